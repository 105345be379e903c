//! Messages about what a `case` is on, and about its patterns.

use super::Explainer;
use super::written::AN_EQUATION_IS_NO_TEST;
use crate::diagnostic::wording::{list, nearest};
use crate::diagnostic::{Code, Diagnostic, Note};
use crate::source::Span;
use crate::syntax::ast::{Case, CaseStyle, ExprKind, Ident, Relevance};
use crate::syntax::habits;
use crate::term::{DatatypeId, Global, Globals, Node, Term};

/// How many constructors or patterns a message lists.
pub(super) const MAX_LISTED: usize = 12;

impl Explainer<'_, '_> {
    pub(super) fn constructors_of(&self, datatype: DatatypeId) -> Note {
        let names =
            self.globals.constructors(datatype).map(|k| format!("`{}`", self.globals[k].name));
        let mut names: Vec<String> = names.take(MAX_LISTED + 1).collect();
        if let Some(extra) = names.get_mut(MAX_LISTED) {
            *extra = "more".into();
        }
        let name = &self.globals[datatype].name;
        let is_built_in = self.globals[datatype].module == Globals::PRELUDE;
        let fact = match names.len() {
            1 if is_built_in && &**name == "Sigma" => {
                "a value of this type is a pair, `(a, b)`".into()
            }
            0 => format!("`{name}` has no constructors"),
            1 => format!("the constructor of `{name}` is {}", names[0]),
            _ => format!("the constructors of `{name}` are {}", list(&names, "and")),
        };
        Note::fact(fact)
    }

    pub(super) fn not_a_datatype(
        &mut self,
        case: &Case,
        ty: &Term,
        is_unfinished: bool,
    ) -> Diagnostic {
        let note = match self.head_of(ty).node() {
            _ if is_unfinished => {
                Some(Note::fact("a datatype cannot be taken apart inside its own declaration"))
            }
            Node::Equal(..) => Some(Note::help(
                "a proof of an equation is used with `subst a by p`, or with `contra p`",
            )),
            Node::Pi(..) => {
                Some(Note::help("it is a function, so apply it to its arguments first"))
            }
            Node::Type if matches!(case.scrutinee.kind, ExprKind::Equal(..)) => {
                Some(Note::help(AN_EQUATION_IS_NO_TEST))
            }
            Node::Type if matches!(case.scrutinee.kind, ExprKind::App(..)) => {
                Some(Note::help("this is a type, and not a test; only a value can be taken apart"))
            }
            Node::Type => Some(Note::help("a program cannot ask which type it has been given")),
            Node::TyCon(..) => Some(Note::help("any other datatype is taken apart with `case`")),
            Node::Var(_) => Some(Note::fact(
                "the type is a variable: it could be any type, so it has no constructors to match",
            )),
            _ => None,
        };
        let stuck = self.stuck(ty, ty);
        let mut printer = self.printer();
        let note = stuck.map(|stuck| stuck.help(&mut printer)).or(note);
        let (code, needs) = match case.style {
            CaseStyle::Case => (Code::NotADatatype, "`case` needs a value of a datatype"),
            CaseStyle::If => (Code::TypeMismatch, "`if` needs a `Bool`"),
            CaseStyle::LetPair => (Code::TypeMismatch, "this `let` needs a pair"),
        };
        let message = format!("{needs}, but this has type `{}`", printer.term(ty));
        self.about_types(self.error(code, case.scrutinee.span, message).notes(note), printer)
    }

    pub(super) fn unknown_constructor(
        &self,
        name: &str,
        span: Span,
        datatype: DatatypeId,
    ) -> Diagnostic {
        let diagnostic = self
            .error(Code::UnknownName, span, format!("`{name}` is not a constructor"))
            .note(self.constructors_of(datatype));
        match self.constructor_near(name, datatype) {
            Some(near) => diagnostic.suggest(near),
            None => diagnostic,
        }
    }

    fn constructor_near(&self, name: &str, datatype: DatatypeId) -> Option<&str> {
        let names =
            || self.globals.constructors(datatype).take(1000).map(|k| &*self.globals[k].name);
        let ours = habits::of_name(name).and_then(|habit| habit.ours);
        names().find(|&name| Some(name) == ours).or_else(|| nearest(name, names()))
    }

    /// A variable matches everything, so a misspelt constructor changes a program silently.
    pub(super) fn misspelt(&mut self, name: Ident, ty: &Term) -> Option<Diagnostic> {
        if name.name.chars().nth(1).is_none() && !name.name.starts_with(char::is_uppercase) {
            return None;
        }
        let head = if let Node::TyCon(..) = ty.node() { ty.clone() } else { self.head_of(ty) };
        let Node::TyCon(datatype, _) = head.node() else { return None };
        // People often name a variable after a constructor with fields: `Succ succ`.
        let takes_no_fields = |near: &&str| {
            self.globals
                .constructor_named(*datatype, near)
                .is_some_and(|k| self.globals[k].arity == 0)
        };
        let is_meant =
            |near: &&str| takes_no_fields(near) || name.name.starts_with(char::is_uppercase);
        let near = self.constructor_near(name.name, *datatype).filter(is_meant)?;
        let message = format!("`{}` is a variable, and matches everything", name.name);
        Some(self.error(Code::SuspiciousVariable, name.span, message).suggest(near))
    }

    pub(super) fn repeated_variable(&self, name: &str, span: Span, earlier: usize) -> Diagnostic {
        self.error(Code::RepeatedVariable, span, format!("this pattern binds `{name}` twice"))
            .related(self.at(self.view.locals().all[earlier].span), "first bound here")
            .help("a pattern cannot test for equality; use another name, or `_`")
    }

    pub(super) fn pattern_brackets(
        &self,
        span: Span,
        declared: Relevance,
        constructor: Global,
    ) -> Diagnostic {
        let message = match declared {
            Relevance::Relevant => "this field is relevant, so it needs no brackets",
            Relevance::Irrelevant => "this field is irrelevant, so it should be in brackets",
        };
        self.error(Code::PatternBrackets, span, message).note(self.declared_as(constructor))
    }
}
