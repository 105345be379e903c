//! What all messages share: printing terms in the user's names, and saying what the branch has
//! learned.

use std::sync::Arc;

use super::computed::value_of;
use crate::check::{Result, Scope, Setting, View};
use crate::diagnostic::{Code, Diagnostic};
use crate::print::{Named, Printer, Style};
use crate::source::{Location, Source, Span};
use crate::syntax::around;
use crate::syntax::ast::WILDCARD;
use crate::syntax::lexer::Kind;
use crate::term::{Body, FreeVar, Global, Globals, Node, Relevance, Term};

/// How many of the things learned in a branch a message lists.
const MAX_LEARNED: usize = 6;
const MAX_EXCERPT: usize = 40;

/// Puts one problem into words, in the context where it arose.
pub struct Explainer<'v, 'a> {
    pub view: View<'v, 'a>,
    pub globals: &'a Globals,
    pub scope: &'a Scope,
    pub source: &'a Arc<Source>,
    /// The name being declared.
    pub owner: &'a str,
    /// Whether the message will be shown, and so is worth a search for help.
    pub is_worth_helping: bool,
}

impl<'v, 'a> Explainer<'v, 'a> {
    pub fn new(view: View<'v, 'a>, is_worth_helping: bool) -> Explainer<'v, 'a> {
        let Setting { globals, scope, source, owner, .. } = view.setting();
        Explainer { view, globals, scope, source, owner, is_worth_helping }
    }

    /// `None` means that `work` took too long.
    pub fn tentatively<T>(
        &mut self,
        work: impl FnOnce(&mut Explainer<'_, 'a>) -> Result<T>,
    ) -> Option<T> {
        let is_worth_helping = self.is_worth_helping;
        self.view.tentatively(|view| work(&mut Explainer::new(view.reborrow(), is_worth_helping)))
    }

    pub fn at(&self, span: Span) -> Location {
        self.source.at(span)
    }

    pub fn printer(&self) -> Printer<'_> {
        self.view.printer(Style::Message)
    }

    pub fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(code, self.at(span), message)
    }

    /// Finishes a message about types.
    pub fn about_types(&self, mut diagnostic: Diagnostic, mut printer: Printer) -> Diagnostic {
        let mut learned = Vec::new();
        for (x, value) in self.learned() {
            learned.push(format!("{} = {}", printer.variable(x), printer.term(&value)));
        }
        for (left, right) in self.view.known_rewrites().iter().rev().take(MAX_LEARNED).rev() {
            learned.push(printer.term(&Term::new(Node::Equal(left.clone(), right.clone()))));
        }
        if !learned.is_empty() {
            diagnostic.add_fact(format!("in this branch, {}", learned.join(", ")));
        }
        self.explain_ruled_out(&mut diagnostic);
        self.explain_hiding(&mut diagnostic);
        self.explain_first_variable(&mut diagnostic);
        self.explain_names(diagnostic, &printer)
    }

    /// The newest variables that unification has solved, with their values, oldest first.
    fn learned(&self) -> Vec<(&FreeVar, Term)> {
        let named = self.view.locals().all.iter().rev().filter(|x| !x.is_let && x.name != WILDCARD);
        let solved =
            named.filter_map(|local| Some((&local.var, value_of(&self.view, &local.var)?)));
        let mut solved: Vec<_> = solved.take(MAX_LEARNED).collect();
        solved.reverse();
        solved
    }

    /// Says what each name that the printer had to make up stands for.
    pub fn explain_names(&self, mut diagnostic: Diagnostic, printer: &Printer) -> Diagnostic {
        for (thing, name) in printer.renamed() {
            let (own, place) = match thing {
                Named::Global(global) => (&**self.globals.name(*global), self.origin(*global)),
                Named::Local(x) => match self.view.locals().find(x) {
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

    pub fn origin(&self, global: Global) -> String {
        match self.globals.module(global) {
            Globals::PRELUDE => "that is built in".to_owned(),
            _ => format!("declared at {}", self.globals.location(global)),
        }
    }

    /// The user's own text, if it is short enough to quote.
    pub fn excerpt(&self, span: Span) -> Option<&str> {
        Some(self.source.slice(span))
            .filter(|text| text.len() <= MAX_EXCERPT && !text.contains('\n'))
    }

    /// The tokens just before and just after a span, on its line.
    pub fn neighbours(&self, span: Span) -> (Option<Kind>, Option<Kind>) {
        let mut before = around::before(self.source, span);
        let mut after = around::after(self.source, span);
        (before.next().map(|token| token.kind), after.next().map(|token| token.kind))
    }

    /// Proposes to write `text` for the expression at `span`, in parentheses if it is an argument.
    pub fn propose(
        &self,
        diagnostic: Diagnostic,
        span: Span,
        reason: &str,
        text: &str,
    ) -> Diagnostic {
        let is_argument = self.neighbours(span).0.is_some_and(Kind::can_end_expression);
        let text =
            if is_argument && text.contains(' ') { format!("({text})") } else { text.into() };
        diagnostic.propose(format!("{reason}: write `{text}`"), span, text)
    }

    /// The type of the definition in hand, if it has a signature. One that is a name is looked up.
    pub fn signature(&self) -> Option<&Term> {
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
    pub fn declared_as(&self, global: Global) -> String {
        let declaration = Printer::new(self.globals, self.scope, Style::Message).signature(global);
        format!("`{}` is declared as `{declaration}`", self.globals.name(global))
    }

    /// The weak-head form of a type, for choosing a hint.
    pub fn head_of(&mut self, ty: &Term) -> Term {
        self.tentatively(|cx| cx.view.whnf(ty)).unwrap_or_else(|| Term::new(Node::Error))
    }

    /// Whether the two can quickly be seen to be equal.
    pub fn seem_equal(&mut self, a: &Term, b: &Term) -> bool {
        matches!(self.tentatively(|cx| cx.view.equate(a, b)), Some(None))
    }
}

/// The relevance and the name of each argument that a function type has as it stands.
pub fn arguments_of(mut ty: &Term) -> impl Iterator<Item = (Relevance, Option<&str>)> {
    std::iter::from_fn(move || {
        let Node::Pi(relevance, _, range) = ty.node() else { return None };
        ty = &range.unsafe_body;
        Some((*relevance, range.unsafe_pattern.0.pretty_name.as_deref()))
    })
}
