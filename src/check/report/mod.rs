//! The words of the checker's messages: about [`names`], [`types`], [`mismatch`]es and [`patterns`].
//!
//! This file has what they share: printing terms in the user's names, saying what the branch has
//! learned, and staying silent about what only follows from an earlier error.

mod hole;
mod mismatch;
mod names;
mod patterns;
mod stray;
mod totality;
mod types;

pub use hole::missing_definition;
pub use names::duplicate;

use super::{Checker, Failure};
use crate::diagnostic::{Code, Diagnostic};
use crate::equal::Display;
use crate::limits::{Limit, MAX_ERRORS};
use crate::print::{Named, Printer, Style};
use crate::source::Span;
use crate::syntax::ast::WILDCARD;
use crate::term::{FreeVar, Global, Globals, Node, Term};

/// How many of the things learned in a branch a message lists.
const MAX_LEARNED: usize = 6;
/// How many times solutions are substituted into solutions for display.
const MAX_ROUNDS: usize = 16;
const MAX_EXCERPT: usize = 40;

impl Checker<'_> {
    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::new(self.globals, self, Style::Message)
    }

    fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(code, self.at(span), message)
    }

    /// Whether errors are still few enough to be shown, and so worth a search for help.
    fn is_worth_helping(&self) -> bool {
        self.findings.errors <= MAX_ERRORS
    }

    /// Finishes a message about types. If reduction has met a definition that did not check, the
    /// error may well be a consequence of that one, and is not reported.
    fn about_types(&self, mut diagnostic: Diagnostic, mut printer: Printer) -> Failure {
        if self.eq.met_failure {
            return Failure::Consequence;
        }
        let solved =
            self.locals.all.iter().rev().filter(|local| !local.is_let && local.name != WILDCARD);
        let solved = solved.filter_map(|local| Some((&local.var, self.value_of(&local.var)?)));
        let solved: Vec<_> = solved.take(MAX_LEARNED).collect();
        let learned = solved
            .iter()
            .rev()
            .map(|(x, value)| format!("{} = {}", printer.variable(x), printer.term(value)));
        let learned: Vec<String> = learned.collect();
        if !learned.is_empty() {
            let before_help =
                diagnostic.notes.iter().take_while(|note| !note.starts_with("help:")).count();
            diagnostic.notes.insert(before_help, format!("in this branch, {}", learned.join(", ")));
        }
        self.explain_names(diagnostic, &printer).into()
    }

    /// Says what each name that the printer had to make up stands for.
    pub(super) fn explain_names(&self, diagnostic: Diagnostic, printer: &Printer) -> Diagnostic {
        diagnostic.notes(printer.renamed().iter().filter_map(|(thing, name)| {
            let (own, place) = match thing {
                Named::Local(x) => self
                    .locals
                    .find(x)
                    .map(|local| (local.name, format!("bound at {}", self.at(local.span))))?,
                Named::Global(global) => (&**self.globals.name(*global), self.origin(*global)),
            };
            Some(format!(
                "`{name}` is the `{own}` {place}; it is not the `{own}` that is in scope here"
            ))
        }))
    }

    fn origin(&self, global: Global) -> String {
        match self.globals.module(global) {
            Globals::PRELUDE => "that is built in".to_owned(),
            _ => format!("declared at {}", self.globals.location(global)),
        }
    }

    /// What is known of a variable, with the nameless fields of nested patterns filled in.
    pub(super) fn value_of(&self, x: &FreeVar) -> Option<Term> {
        Some(self.substitute(self.eq.definitions.get(x)?, |y| y.pretty_name.is_none()))
    }

    fn substitute(&self, term: &Term, wanted: impl Fn(&FreeVar) -> bool) -> Term {
        let mut term = term.clone();
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            let next = term.subst_all(|x| {
                self.eq
                    .definitions
                    .get(x)
                    .filter(|_| wanted(x))
                    .inspect(|_| changed = true)
                    .cloned()
            });
            if !changed {
                break;
            }
            term = next;
        }
        term
    }

    /// What a term has become here: its normal form, if that is quick to find and not much
    /// larger, and otherwise the term with what this branch has learned put in.
    pub(super) fn simplified(&mut self, term: &Term) -> Term {
        let normal = self.tentatively(|cx| Ok(cx.eq.normalize(term, Display::Message)?));
        let limit = 40 + 4 * term.size().unwrap_or(0);
        normal.filter(|normal| normal.size().is_some_and(|size| size <= limit)).unwrap_or_else(
            || self.substitute(term, |x| self.locals.find(x).is_none_or(|local| !local.is_let)),
        )
    }

    /// The user's own text, if it is short enough to quote.
    fn excerpt(&self, span: Span) -> Option<&str> {
        Some(self.source.slice(span))
            .filter(|text| text.len() <= MAX_EXCERPT && !text.contains('\n'))
    }

    /// "`K` is declared as `K of (A)`"
    fn declared_as(&self, global: Global) -> String {
        let declaration = Printer::new(self.globals, self.scope, Style::Message).signature(global);
        format!("`{}` is declared as `{declaration}`", self.globals.name(global))
    }

    /// The weak-head form of a type, for choosing a hint.
    fn head_of(&mut self, ty: &Term) -> Term {
        self.tentatively(|cx| Ok(cx.eq.whnf(ty)?)).unwrap_or_else(|| Term::new(Node::Error))
    }

    #[cold]
    pub(super) fn limit_reached(&self, span: Span, limit: Limit) -> Failure {
        let unfolding = self.eq.unfolding.filter(|_| limit != Limit::Nesting);
        Diagnostic::limit(self.at(span), limit, unfolding.map(|id| &*self.globals[id].name)).into()
    }
}
