//! The words of Tartlet's messages.

use super::check::Checker;
use super::forms::KEYWORDS;
use super::print;
use super::reader::Sexp;
use super::term::{Constant, Eliminator, Node};
use super::value::Thunk;
use crate::diagnostic::wording::nearest;
use crate::diagnostic::{Assumption, Code, Diagnostic, Failure, Hole, Result};
use crate::source::{Location, Span};

const STEPS_FOR_MESSAGE: u64 = 200_000;
/// How many variables a hole lists, and how many names are searched for a misspelling.
const MAX_LISTED: usize = 200;

impl Checker<'_> {
    fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(code, self.source.at(span), message)
    }

    fn show(&mut self, ty: &Thunk, value: &Thunk) -> String {
        let attempt = self.machine.budget.begin_attempt(STEPS_FOR_MESSAGE);
        let term = self.machine.read_back(ty, value);
        match self.machine.budget.end_attempt(attempt, term) {
            Ok(Some(term)) => self.print(&term, print::MESSAGE),
            _ => "…".into(),
        }
    }

    pub fn show_type(&mut self, ty: &Thunk) -> String {
        self.show(&Constant::U.into(), ty)
    }

    pub fn hole(&mut self, span: Span, ty: &Thunk) -> Result<Node> {
        let (goal, names) = (self.show_type(ty), self.printed_names());
        let levels = (names.len().saturating_sub(MAX_LISTED)..names.len())
            .filter(|&level| self.names[level].is_some());
        let context = levels.collect::<Vec<_>>().into_iter().map(|level| {
            let ty = self.show_type(&self.machine.types[level].clone());
            Assumption { name: names[level].clone(), ty, relevant: true, value: None }
        });
        let context: Vec<Assumption> = context.collect();
        let message = format!("the goal in `{}` is `{goal}`", self.owner);
        let mut diagnostic =
            self.error(Code::Hole, span, message).notes(context.iter().map(Assumption::to_string));
        diagnostic.hole =
            Some(Hole { definition: self.owner.into(), goal, reduced_goal: None, context });
        self.holes.push(diagnostic);
        Ok(Node::Todo(self.machine.read_back_type(ty)?))
    }

    pub fn mismatch(&mut self, span: Span, expected: &Thunk, found: &Thunk) -> Failure {
        let message =
            format!("expected `{}`, found `{}`", self.show_type(expected), self.show_type(found));
        self.error(Code::TypeMismatch, span, message).into()
    }

    pub fn not_the_same(&mut self, span: Span, ty: &Thunk, from: &Thunk, to: &Thunk) -> Failure {
        let (from, to, ty) = (self.show(ty, from), self.show(ty, to), self.show_type(ty));
        self.error(Code::TypeMismatch, span, format!("`{from}` is not the same `{ty}` as `{to}`"))
            .into()
    }

    pub fn wrong_constructor(&mut self, span: Span, keyword: &str, ty: &Thunk) -> Failure {
        let found = match keyword {
            "λ" => "a function",
            "cons" => "a pair",
            "quote" => "an atom",
            "same" => "a proof of an equation",
            "sole" => "`sole`",
            _ => "a number",
        };
        let message = format!("expected `{}`, found {found}", self.show_type(ty));
        self.error(Code::TypeMismatch, span, message).into()
    }

    pub fn wrong_target(&mut self, span: Span, eliminator: Eliminator, ty: &Thunk) -> Failure {
        let (code, wanted) = match eliminator {
            Eliminator::Apply => (Code::NotAFunction, "a function"),
            Eliminator::Replace => (Code::NotAnEquation, "a proof of an equation"),
            _ => (Code::TypeMismatch, "a pair"),
        };
        let message = format!("expected {wanted}, but this has type `{}`", self.show_type(ty));
        self.error(code, span, message).into()
    }

    pub fn cannot_synthesize(&self, expr: &Sexp) -> Failure {
        match expr.symbol() {
            Some(keyword) if !matches!(keyword, "zero" | "same" | "sole" | "TODO") => self
                .error(
                    Code::SyntaxError,
                    expr.span,
                    format!("`{keyword}` starts a form: write `({keyword} ...)`"),
                )
                .into(),
            _ => self
                .error(Code::CannotInfer, expr.span, "the type of this cannot be synthesized")
                .note("help: say its type with `(the type expression)`")
                .into(),
        }
    }

    pub fn unbound(&self, name: &str, span: Span) -> Failure {
        let defined = self.program.definitions.keys().rev().take(MAX_LISTED).map(|name| &**name);
        let candidates = self
            .names
            .iter()
            .rev()
            .flatten()
            .copied()
            .chain(defined)
            .chain(KEYWORDS.iter().copied());
        let diagnostic =
            self.error(Code::UnknownName, span, format!("`{name}` is not in scope")).notes(
                (name == self.owner)
                    .then_some("a definition cannot use itself; `ind-Nat` is the way to recur"),
            );
        nearest(name, candidates).into_iter().fold(diagnostic, Diagnostic::suggest).into()
    }

    pub fn already_defined(&self, name: &str, span: Span, first: &Location) -> Failure {
        self.error(Code::DuplicateName, span, format!("`{name}` is defined already"))
            .related(first.clone(), "first defined here")
            .into()
    }

    pub fn malformed(&self, expr: &Sexp, usage: &str) -> Failure {
        self.error(Code::SyntaxError, expr.span, format!("expected the form `{usage}`")).into()
    }

    pub fn not_a_name(&self, expr: &Sexp) -> Failure {
        let message = expr
            .symbol()
            .map_or("expected a name".into(), |word| format!("`{word}` cannot be used as a name"));
        self.error(Code::SyntaxError, expr.span, message).into()
    }

    pub fn numeral(&self, expr: &Sexp) -> Result<u64> {
        let too_large =
            |_| self.error(Code::NumeralTooLarge, expr.span, "this numeral is too large").into();
        self.source.slice(expr.span).parse().map_err(too_large)
    }
}
