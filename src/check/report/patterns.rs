//! Messages about what a `case` is on, and about its patterns.

use super::written::AN_EQUATION_IS_NO_TEST;
use crate::check::{Checker, Failure, Result};
use crate::diagnostic::Code;
use crate::diagnostic::wording::{list, nearest};
use crate::print::Visible;
use crate::syntax::ast::{self, Case, CaseStyle, ExprKind, Ident, Relevance};
use crate::syntax::habits;
use crate::term::{DatatypeId, Global, Globals, Node, Term};

/// How many constructors or patterns a message lists.
pub(super) const MAX_LISTED: usize = 12;

impl Checker<'_> {
    pub(super) fn constructors_of(&self, datatype: DatatypeId) -> String {
        let names =
            self.globals.constructors(datatype).map(|k| format!("`{}`", self.globals[k].name));
        let mut names: Vec<String> = names.take(MAX_LISTED + 1).collect();
        if let Some(extra) = names.get_mut(MAX_LISTED) {
            *extra = "more".into();
        }
        let name = &self.globals[datatype].name;
        let is_built_in = self.globals[datatype].module == Globals::PRELUDE;
        match names.len() {
            1 if is_built_in && &**name == "Sigma" => {
                "a value of this type is a pair, `(a, b)`".into()
            }
            0 => format!("`{name}` has no constructors"),
            1 => format!("the constructor of `{name}` is {}", names[0]),
            _ => format!("the constructors of `{name}` are {}", list(&names, "and")),
        }
    }

    /// `if` and `let (x, y)` have patterns that the user did not write, so should not hear about.
    pub(in crate::check) fn expect_sugar_fits(
        &mut self,
        case: &Case,
        datatype: DatatypeId,
        ty: &Term,
    ) -> Result<()> {
        let fits = |branch: &ast::Branch| {
            self.globals.constructor_named(datatype, branch.pattern.head.name).is_some()
        };
        if case.style == CaseStyle::Case || case.branches.iter().all(fits) {
            return Ok(());
        }
        Err(self.not_a_datatype(case, ty, false))
    }

    #[cold]
    pub(in crate::check) fn not_a_datatype(
        &mut self,
        case: &Case,
        ty: &Term,
        is_unfinished: bool,
    ) -> Failure {
        let help = match self.head_of(ty).node() {
            _ if is_unfinished => {
                Some("a datatype cannot be taken apart inside its own declaration")
            }
            Node::Equal(..) => {
                Some("help: a proof of an equation is used with `subst a by p`, or with `contra p`")
            }
            Node::Pi(..) => Some("help: it is a function, so apply it to its arguments first"),
            Node::Type if matches!(case.scrutinee.kind, ExprKind::Equal(..)) => {
                Some(AN_EQUATION_IS_NO_TEST)
            }
            Node::Type if matches!(case.scrutinee.kind, ExprKind::App(..)) => {
                Some("help: this is a type, and not a test; only a value can be taken apart")
            }
            Node::Type => Some("help: a program cannot ask which type it has been given"),
            Node::TyCon(..) => Some("help: any other datatype is taken apart with `case`"),
            Node::Var(_) => Some(
                "the type is a variable: it could be any type, so it has no constructors to match",
            ),
            _ => None,
        };
        let stuck = self.stuck(ty, ty);
        let mut printer = self.printer();
        let help = stuck.map(|stuck| stuck.help(&mut printer)).or(help.map(str::to_owned));
        let (code, needs) = match case.style {
            CaseStyle::Case => (Code::NotADatatype, "`case` needs a value of a datatype"),
            CaseStyle::If => (Code::TypeMismatch, "`if` needs a `Bool`"),
            CaseStyle::LetPair => (Code::TypeMismatch, "this `let` needs a pair"),
        };
        let message = format!("{needs}, but this has type `{}`", printer.term(ty));
        self.about_types(self.error(code, case.scrutinee.span, message).notes(help), printer)
    }

    #[cold]
    pub(in crate::check) fn unknown_constructor(&mut self, name: Ident, ty: &Term) -> Failure {
        let (head, is_known) = (self.head_of(ty), self.meaning(name.name).is_some());
        let Node::TyCon(datatype, _) = head.node() else {
            return self.unknown_name(name.name, name.span);
        };
        if !is_known
            && (self.scope.incomplete
                || self.globals.constructor_named(*datatype, name.name).is_some())
        {
            return self.unknown_name(name.name, name.span);
        }
        let diagnostic = self
            .error(Code::UnknownName, name.span, format!("`{}` is not a constructor", name.name))
            .note(self.constructors_of(*datatype));
        match self.constructor_near(name.name, *datatype) {
            Some(near) => diagnostic.suggest(near).into(),
            None => diagnostic.into(),
        }
    }

    fn constructor_near(&self, name: &str, datatype: DatatypeId) -> Option<&str> {
        let names =
            || self.globals.constructors(datatype).take(1000).map(|k| &*self.globals[k].name);
        let ours = habits::of_name(name).and_then(|habit| habit.ours);
        names().find(|&name| Some(name) == ours).or_else(|| nearest(name, names()))
    }

    /// A variable matches everything, so a misspelt constructor changes a program silently.
    pub(in crate::check) fn warn_if_misspelt(&mut self, name: Ident, ty: &Term) {
        if name.name.chars().nth(1).is_none() && !name.name.starts_with(char::is_uppercase) {
            return;
        }
        let head = if let Node::TyCon(..) = ty.node() { ty.clone() } else { self.head_of(ty) };
        let Node::TyCon(datatype, _) = head.node() else { return };
        // People often name a variable after a constructor with fields: `Succ succ`.
        let takes_no_fields = |near: &&str| {
            self.globals
                .constructor_named(*datatype, near)
                .is_some_and(|k| self.globals[k].arity == 0)
        };
        let is_meant =
            |near: &&str| takes_no_fields(near) || name.name.starts_with(char::is_uppercase);
        let Some(near) = self.constructor_near(name.name, *datatype).filter(is_meant) else {
            return;
        };
        let message = format!("`{}` is a variable, and matches everything", name.name);
        let warning = self.error(Code::SuspiciousVariable, name.span, message).suggest(near);
        self.findings.add(warning);
    }

    #[cold]
    pub(in crate::check) fn repeated_variable(&self, name: Ident, earlier: usize) -> Failure {
        self.error(
            Code::RepeatedVariable,
            name.span,
            format!("this pattern binds `{}` twice", name.name),
        )
        .related(self.at(self.locals.all[earlier].span), "first bound here")
        .note("help: a pattern cannot test for equality; use another name, or `_`")
        .into()
    }

    #[cold]
    pub(in crate::check) fn warn_pattern_brackets(
        &mut self,
        part: &ast::Pattern,
        declared: Relevance,
        constructor: Global,
    ) {
        let message = match declared {
            Relevance::Relevant => "this field is relevant, so it needs no brackets",
            Relevance::Irrelevant => "this field is irrelevant, so it should be in brackets",
        };
        let warning = self
            .error(Code::PatternBrackets, part.span, message)
            .note(self.declared_as(constructor));
        self.findings.add(warning);
    }
}
