//! Messages about a name that is taken, or that means something else than it seems to.

use std::sync::Arc;

use moniker::BoundTerm;

use super::Explainer;
use super::arguments_of;
use crate::diagnostic::wording::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Location, Span};
use crate::syntax::around;
use crate::syntax::ast::WILDCARD;
use crate::syntax::lexer::{self, Kind};
use crate::term::{Global, Node, Relevance};

pub fn duplicate(second: Location, name: &str, first: &Location) -> Diagnostic {
    let same_file = Arc::ptr_eq(&second.source, &first.source);
    let next = around::after(&second.source, second.span).next().map(|token| token.kind);
    let is_indented = !second.source.line_before(second.span.start).is_empty();
    let is_constructor = is_indented && !matches!(next, Some(Kind::Colon | Kind::Equals));
    let diagnostic =
        Diagnostic::at(Code::DuplicateName, second, format!("`{name}` is declared already"));
    let help = if is_constructor {
        "each constructor of a datatype has a name of its own"
    } else if same_file {
        "a name has one signature and one definition, in that order; use `case` for several cases"
    } else {
        "that declaration is in scope here, so choose another name"
    };
    diagnostic.related(first.clone(), "first declared here").help(help)
}

impl Explainer<'_, '_> {
    /// Says so if the name that an error starts with, or is an argument of, hides a definition.
    pub(super) fn explain_hiding(&self, error: &mut Diagnostic) {
        let Some(span) = error.location().map(|at| at.span) else { return };
        let text = self.source.slice(span);
        let first = lexer::tokens(text).next().map(|token| &text[token.span.range()]);
        for name in first.into_iter().chain(self.callee(span).filter(|&name| Some(name) != first)) {
            let Some(entry) = self.scope.get(name) else { continue };
            let fact = match (self.view.locals().position(name), entry.global, entry.rival) {
                (Some(position), Some(hidden), _) => format!(
                    "the variable `{name}`, bound at {}, hides the `{name}` {}",
                    self.at(self.view.locals().all[position].span),
                    self.origin(hidden)
                ),
                (None, Some(chosen), Some(hidden)) => format!(
                    "this is the `{name}` of `{}`, which is imported later and hides that of `{}`",
                    self.globals.location(chosen).source.stem(),
                    self.globals.location(hidden).source.stem()
                ),
                _ => continue,
            };
            error.add_fact(fact);
        }
    }

    /// A lambda that leaves out the first arguments, as `id = \x. x` leaves out the type, gives its
    /// first variable a meaning that was not intended.
    pub(super) fn explain_first_variable(&self, error: &mut Diagnostic) {
        let (Some(ty), Some(first)) = (self.signature(), self.view.locals().all.first()) else {
            return;
        };
        let Node::Pi(Relevance::Relevant, domain, range) = ty.node() else { return };
        let Some(declared) = &range.unsafe_pattern.0.pretty_name else { return };
        let is_value_for_type =
            matches!((domain.node(), first.ty.node()), (Node::Type, Node::Type))
                && first.name.starts_with(char::is_lowercase);
        let are_too_few = self.view.locals().all.len() < arguments_of(ty).count();
        if (is_value_for_type || are_too_few)
            && !first.is_let
            && first.name != WILDCARD
            && !first.name.eq_ignore_ascii_case(declared)
            && first.ty.term_eq(domain)
        {
            error.add_fact(format!(
                "`{}` is the signature's `{declared}`: a lambda takes every argument in order, \
                 types too",
                first.name
            ));
        }
    }

    pub(super) fn reserved_name(&self, name: &str, span: Span) -> Diagnostic {
        let (kind, help) = if self.scope.is_constructor(name) {
            ("constructor", "use another name; to look at a value, use `case`")
        } else {
            ("datatype", "use another name")
        };
        let message = format!("`{}` is a {kind}, so it cannot be a variable", name);
        self.error(Code::ReservedName, span, message).help(help)
    }

    pub(super) fn ambiguous(&self, span: Span, chosen: Global, rival: Global) -> Diagnostic {
        let name = self.globals.name(chosen);
        self.error(
            Code::AmbiguousName,
            span,
            format!("two imports offer `{name}`; the later one is used"),
        )
        .note(format!("this is the one {}", self.origin(chosen)))
        .note(format!("the other is {}", self.origin(rival)))
    }

    pub(super) fn bad_constraint(&self, name: &str, span: Span) -> Diagnostic {
        let message = format!(
            "`{}` is not a parameter or an earlier field, so it cannot be constrained",
            name
        );
        let names =
            self.view.locals().visible().map(|position| self.view.locals().all[position].name);
        let diagnostic = self.error(Code::BadConstraint, span, message);
        match nearest(name, names) {
            Some(near) => diagnostic.suggest(near),
            None => {
                let help = "a constraint has the variable on its left, as in `[n = Succ m]`, and \
                            an index is declared as a parameter: `data T (n : Nat) : Type`";
                diagnostic.help(help)
            }
        }
    }
}
