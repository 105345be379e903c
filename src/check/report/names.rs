//! Messages about names and about brackets.

use std::sync::Arc;

use crate::check::{Checker, Failure};
use crate::diagnostic::wording::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::library;
use crate::limits::MAX_FIELDS;
use crate::source::{Location, Span};
use crate::syntax::ast::{Arg, Binder, Field, Ident, Relevance};
use crate::syntax::lexer::{self, Kind};
use crate::term::{Body, Global, Term};

pub fn duplicate(second: Location, name: &str, first: &Location) -> Diagnostic {
    let same_file = Arc::ptr_eq(&second.source, &first.source);
    let diagnostic =
        Diagnostic::at(Code::DuplicateName, second, format!("`{name}` is declared already"));
    let help = if same_file {
        "help: a name has one signature and one definition, in that order; use `case` for several cases"
    } else {
        "help: that declaration is in scope here, so choose another name"
    };
    diagnostic.related(first.clone(), "first declared here").note(help)
}

impl Checker<'_> {
    #[cold]
    pub(in crate::check) fn unknown_name(&mut self, name: &str, span: Span) -> Failure {
        self.note_scope(span);
        if self.scope.may_be_broken(name) {
            return Failure::Consequence;
        }
        let diagnostic = self.error(Code::UnknownName, span, format!("`{name}` is not in scope"));
        if !self.is_worth_helping() {
            return diagnostic.into();
        }
        let locals = self.locals.visible().rev().map(|position| self.locals.all[position].name);
        let mut globals: Vec<&str> = self.scope.names().map(|(name, _)| &**name).collect();
        globals.sort_unstable();
        let near =
            nearest(name, locals.chain(["Type", "Refl", "TRUSTME", "PRINTME"]).chain(globals));
        let differs_in_case = near.is_some_and(|near| near.eq_ignore_ascii_case(name));
        let diagnostic = match self.where_to_find(name, span).filter(|_| !differs_in_case) {
            Some(help) => diagnostic.note(help),
            None => diagnostic,
        };
        near.into_iter().fold(diagnostic, Diagnostic::suggest).into()
    }

    fn where_to_find(&self, name: &str, span: Span) -> Option<String> {
        let globals = self.globals;
        let named = globals.all().filter(|&global| &**globals.name(global) == name);
        let (here, elsewhere): (Vec<Global>, Vec<Global>) =
            named.partition(|&global| Arc::ptr_eq(&globals.location(global).source, self.source));
        let lacks_body = |global: &Global| matches!(global, Global::Definition(id) if matches!(globals[*id].body, Body::Opaque));
        let rest = &self.source.text()[span.end as usize..];
        let after: Vec<Kind> = lexer::tokens(rest).map(|token| token.kind).take(4).collect();
        let is_grouped = matches!(
            after[..],
            [Kind::Name, Kind::Colon, ..] | [Kind::Name, Kind::Name, Kind::Colon, _]
        );
        if is_grouped && self.source.line_before(span.start).trim_end().ends_with(['(', '[']) {
            Some("help: a binder has one variable: write `(x : A) -> (y : A) -> B`".into())
        } else if here.iter().any(lacks_body) {
            Some(format!("`{name}` has a signature, but comes into scope only with its definition"))
        } else if name == self.owner {
            Some(format!(
                "help: to be recursive, `{name}` needs a signature, and may not occur in it"
            ))
        } else if [format!("\n{name} :"), format!("\n{name} ="), format!("\ndata {name} ")]
            .iter()
            .any(|line| rest.contains(line))
        {
            Some(format!(
                "help: `{name}` is declared further down; a declaration sees only those above it"
            ))
        } else if let Some(&global) =
            elsewhere.iter().rfind(|global| self.scope.loaded().contains(&globals.module(**global)))
        {
            let module = globals.location(global).source.stem();
            Some(format!("help: add `import {module}`; a module does not pass on what it imports"))
        } else if name == "Set" || name == "forall" {
            Some("help: the type of types is `Type`, and a function type is `(x : A) -> B`".into())
        } else {
            library::module_declaring(name)
                .map(|module| format!("help: the library has it: add `import {module}`"))
        }
    }

    #[cold]
    pub(in crate::check) fn reserved_name(&self, x: Ident) -> Failure {
        let (kind, help) = match self.scope.is_constructor(x.name) {
            true => ("constructor", "help: use another name; to look at a value, use `case`"),
            false => ("datatype", "help: use another name"),
        };
        let message = format!("`{}` is a {kind}, so it cannot be a variable", x.name);
        self.error(Code::ReservedName, x.span, message).note(help).into()
    }

    #[cold]
    pub(in crate::check) fn warn_ambiguous(&mut self, span: Span, chosen: Global, rival: Global) {
        let name = self.globals.name(chosen);
        let warning = self
            .error(
                Code::AmbiguousName,
                span,
                format!("two imports offer `{name}`; the later one is used"),
            )
            .note(format!("this is the one {}", self.origin(chosen)))
            .note(format!("the other is {}", self.origin(rival)));
        self.findings.add(warning);
    }

    #[cold]
    pub(in crate::check) fn irrelevant_use(&self, position: usize, span: Span) -> Failure {
        let local = &self.locals.all[position];
        let name = local.name;
        self.error(Code::IrrelevantVariable, span, format!("`{name}` is irrelevant, so it cannot be used here"))
            .label("this needs its value")
            .related(self.at(local.span), "it is bound as irrelevant here")
            .note("an irrelevant variable is erased: it may appear only in `[arguments]` and in annotations")
            .note(format!("help: to compute with `{name}`, take it without brackets, in the type as well"))
            .into()
    }

    #[cold]
    pub(in crate::check) fn binder_brackets(&self, binder: &Binder, ty: &Term) -> Failure {
        let (name, mut printer) = (binder.ident.name, self.printer());
        let (message, help) = match binder.relevance {
            Relevance::Relevant => (
                format!("`{name}` needs brackets: this argument is irrelevant"),
                format!(
                    "help: write `[{name}]`, or put a `[_]` before it if it is meant for a later argument"
                ),
            ),
            Relevance::Irrelevant => (
                format!("`{name}` is in brackets, but this argument is relevant"),
                format!("help: write `{name}`"),
            ),
        };
        let note = format!("from here on, the function has type `{}`", printer.term(ty));
        self.error(Code::WrongBrackets, binder.span, message).note(note).note(help).into()
    }

    #[cold]
    pub(in crate::check) fn argument_brackets(&self, arg: &Arg, ty: &Term) -> Failure {
        let (ty, text) = (self.printer().term(ty), self.excerpt(arg.expr.span).unwrap_or("…"));
        let (message, help) = match arg.relevance {
            Relevance::Relevant => (
                format!("expected an irrelevant argument of type `{ty}`, in brackets"),
                format!(
                    "help: write `[{text}]`; or, if that is a later argument, supply this one first: none is inferred"
                ),
            ),
            Relevance::Irrelevant => (
                format!("expected a relevant argument of type `{ty}`, without brackets"),
                "help: brackets are only for arguments that are in brackets in the type".to_owned(),
            ),
        };
        self.error(Code::WrongBrackets, arg.span, message).note(help).into()
    }

    #[cold]
    pub(in crate::check) fn irrelevant_parameter(&self, binder: &Binder) -> Failure {
        self.error(
            Code::IrrelevantParameter,
            binder.span,
            "a datatype's parameter cannot be irrelevant",
        )
        .note("equality ignores what is irrelevant, so it could not tell `T [A]` from `T [B]`")
        .note("help: use parentheses")
        .into()
    }

    #[cold]
    pub(in crate::check) fn bad_constraint(&self, x: Ident) -> Failure {
        let message = format!(
            "`{}` is not a parameter or an earlier field, so it cannot be constrained",
            x.name
        );
        let near =
            nearest(x.name, self.locals.visible().map(|position| self.locals.all[position].name));
        near.into_iter()
            .fold(self.error(Code::BadConstraint, x.span, message), Diagnostic::suggest)
            .into()
    }

    #[cold]
    pub(in crate::check) fn too_many_fields(&self, extra: &Field) -> Failure {
        let (Field::Typed(_, expr) | Field::Constraint(_, expr)) = extra;
        self.error(
            Code::Limit,
            expr.span,
            format!("there are more than {MAX_FIELDS} fields or parameters"),
        )
        .into()
    }
}
