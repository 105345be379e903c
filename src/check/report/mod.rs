//! The words of the checker's messages. A rule that fails calls one of these functions, which first
//! decides on help, reducing in the context of the error, and only then prints and builds.
//!
//! | about | read |
//! | --- | --- |
//! | names | [`unknown`], [`library`], [`names`] |
//! | two terms that differ | [`mismatch`], [`constraints`], [`difference`], [`stuck`] |
//! | a form in the wrong place | [`forms`], [`written`], [`uninferred`], [`arguments`], [`equations`] |
//! | brackets | [`brackets`], [`irrelevance`] |
//! | `case` | [`patterns`], [`coverage`], [`stray`] |
//! | holes, and how far terms are reduced for reading | [`hole`], [`computed`] |
//! | the stricter options, and the extensions | [`totality`], [`unsolved`], [`extensions`] |
//! | a whole declaration that failed; trying advice before it is given | [`hindsight`] |
//!
//! This file has what they share: printing terms in the user's names, saying what the branch has
//! learned, and staying silent about what only follows from an earlier error.

mod arguments;
mod brackets;
mod computed;
mod constraints;
mod constructor_type;
mod coverage;
mod difference;
mod equations;
mod extensions;
mod forms;
mod hindsight;
mod hole;
mod irrelevance;
mod library;
mod mismatch;
mod names;
mod patterns;
mod stray;
mod stuck;
mod totality;
mod uninferred;
mod unknown;
mod unsolved;
mod written;

pub use hole::missing_definition;
pub use names::duplicate;

use super::{Checker, Failure};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::{Limit, MAX_ERRORS};
use crate::print::{Named, Printer, Style};
use crate::source::Span;
use crate::syntax::around;
use crate::syntax::ast::WILDCARD;
use crate::syntax::lexer::Kind;
use crate::term::{Body, FreeVar, Global, Globals, Node, Relevance, Term};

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
        let mut learned = Vec::new();
        for (x, value) in self.learned() {
            learned.push(format!("{} = {}", printer.variable(x), printer.term(&value)));
        }
        for (left, right) in self.known_rewrites().iter().rev().take(MAX_LEARNED).rev() {
            learned.push(printer.term(&Term::new(Node::Equal(left.clone(), right.clone()))));
        }
        if !learned.is_empty() {
            diagnostic.add_fact(format!("in this branch, {}", learned.join(", ")));
        }
        self.explain_ruled_out(&mut diagnostic);
        self.explain_hiding(&mut diagnostic);
        self.explain_first_variable(&mut diagnostic);
        self.explain_names(diagnostic, &printer).into()
    }

    /// The newest variables that unification has solved, with their values, oldest first.
    fn learned(&self) -> Vec<(&FreeVar, Term)> {
        let named = self.locals.all.iter().rev().filter(|x| !x.is_let && x.name != WILDCARD);
        let solved = named.filter_map(|local| Some((&local.var, self.value_of(&local.var)?)));
        let mut solved: Vec<_> = solved.take(MAX_LEARNED).collect();
        solved.reverse();
        solved
    }

    /// Says what each name that the printer had to make up stands for.
    pub(super) fn explain_names(
        &self,
        mut diagnostic: Diagnostic,
        printer: &Printer,
    ) -> Diagnostic {
        for (thing, name) in printer.renamed() {
            let (own, place) = match thing {
                Named::Global(global) => (&**self.globals.name(*global), self.origin(*global)),
                Named::Local(x) => match self.locals.find(x) {
                    Some(local) => (local.name, format!("bound at {}", self.at(local.span))),
                    None => continue,
                },
            };
            diagnostic.add_fact(format!(
                "`{name}` is the `{own}` {place}; it is hidden by the `{own}` that is in scope here"
            ));
        }
        diagnostic
    }

    fn origin(&self, global: Global) -> String {
        match self.globals.module(global) {
            Globals::PRELUDE => "that is built in".to_owned(),
            _ => format!("declared at {}", self.globals.location(global)),
        }
    }

    /// What is known of a variable, with the nameless fields of nested patterns filled in.
    pub(super) fn value_of(&self, x: &FreeVar) -> Option<Term> {
        Some(self.substitute(self.value_of_variable(x)?, |y| y.pretty_name.is_none()))
    }

    /// Puts in the values of the `wanted` variables.
    fn substitute(&self, term: &Term, wanted: impl Fn(&FreeVar) -> bool) -> Term {
        let mut term = term.clone();
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            let next = term.subst_all(|x| {
                let value = self.value_of_variable(x).filter(|_| wanted(x));
                changed |= value.is_some();
                value.cloned()
            });
            if !changed {
                break;
            }
            term = next;
        }
        term
    }

    /// The user's own text, if it is short enough to quote.
    fn excerpt(&self, span: Span) -> Option<&str> {
        Some(self.source.slice(span))
            .filter(|text| text.len() <= MAX_EXCERPT && !text.contains('\n'))
    }

    /// The tokens just before and just after a span, on its line.
    fn neighbours(&self, span: Span) -> (Option<Kind>, Option<Kind>) {
        let (mut before, mut after) =
            (around::before(self.source, span), around::after(self.source, span));
        (before.next().map(|token| token.kind), after.next().map(|token| token.kind))
    }

    /// Proposes to write `text` for the expression at `span`, in parentheses if it is an argument.
    fn propose(&self, diagnostic: Diagnostic, span: Span, reason: &str, text: &str) -> Diagnostic {
        let is_argument = self.neighbours(span).0.is_some_and(Kind::can_end_expression);
        let text =
            if is_argument && text.contains(' ') { format!("({text})") } else { text.into() };
        diagnostic.propose(format!("help: {reason}: write `{text}`"), span, text)
    }

    /// The type of the definition in hand, if it has a signature. One that is a name is looked up.
    fn signature(&self) -> Option<&Term> {
        let Global::Definition(id) = self.scope.get(self.owner)?.global? else { return None };
        let Body::Opaque = self.globals[id].body else { return None };
        let ty = &self.globals[id].ty;
        if let Node::Def(alias) = ty.node()
            && let Body::Checked { term, .. } = &self.globals[*alias].body
        {
            return Some(term);
        }
        Some(ty)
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

    /// Whether the two can quickly be seen to be equal.
    fn seem_equal(&mut self, a: &Term, b: &Term) -> bool {
        matches!(self.tentatively(|cx| Ok(cx.eq.equate(a, b)?)), Some(None))
    }

    #[cold]
    pub(super) fn limit_reached(&self, span: Span, limit: Limit) -> Failure {
        let unfolding = self.eq.unfolding.filter(|_| limit != Limit::Nesting);
        Diagnostic::limit(self.at(span), limit, unfolding.map(|id| &*self.globals[id].name)).into()
    }
}

/// The first part of `term`, from the outside in, that is `wanted`.
fn find_part(term: &Term, mut wanted: impl FnMut(&Term) -> bool) -> Option<Term> {
    let mut found = None;
    term.walk(|part| {
        if found.is_none() && wanted(part) {
            found = Some(part.clone());
        }
        found.is_none()
    });
    found
}

/// The relevance and the name of each argument that a function type has as it stands.
fn arguments_of(mut ty: &Term) -> impl Iterator<Item = (Relevance, Option<&str>)> {
    std::iter::from_fn(move || {
        let Node::Pi(relevance, _, range) = ty.node() else { return None };
        ty = &range.unsafe_body;
        Some((*relevance, range.unsafe_pattern.0.pretty_name.as_deref()))
    })
}
