//! A second way to find a definition's calls, for one that hands itself to a helper. In
//! `maybe 0 depth child` the call is made inside `maybe`, on a part of `child`. So a helper that is
//! not recursive is unfolded, and the calls are measured where they then stand.

use super::calls::{holds_hole, lacks_arguments};
use super::size::{in_branch, measure};
use super::{Call, Calls};
use crate::check::{Result, View};
use crate::source::Span;
use crate::term::{
    Arg, Body, FreeVar, Global, Globals, Instantiate, Node, Scope, Term, age, fresh,
};

struct Search<'s> {
    watched: &'s Calls<'s>,
    /// Stands for the place of every call, since a core term has none.
    span: Span,
    parameters: Vec<Term>,
    /// Under a `case` on a hole, the age from which variables may be parts of it.
    unfinished_since: Option<u32>,
    calls: Vec<Call>,
}

/// The calls in `body` of the definitions that are `watched`.
pub fn calls(view: &mut View, watched: &Calls, body: &Term, span: Span) -> Result<Vec<Call>> {
    let mut search =
        Search { watched, span, parameters: Vec::new(), unfinished_since: None, calls: Vec::new() };
    search.visit(view, body, true)?;
    Ok(search.calls)
}

impl Search<'_> {
    /// `at_front` says whether a lambda here receives one of the definition's own arguments.
    fn visit(&mut self, view: &mut View, term: &Term, at_front: bool) -> Result<()> {
        if !self.may_lead_back(term) {
            return Ok(());
        }
        view.deeper(|view| match term.node() {
            Node::Lambda(_, body) if at_front => {
                let x = Term::var(&fresh(&body.unsafe_pattern));
                self.parameters.push(x.clone());
                let found = self.visit(view, &body.instantiate(&x), true);
                self.parameters.pop();
                found
            }
            Node::Lambda(_, body) => self.visit(view, &opened(body), false),
            Node::Pi(_, domain, range) => {
                self.visit(view, domain, false)?;
                self.visit(view, &opened(range), false)
            }
            Node::Let(value, body) => {
                self.visit_unless_function(view, value)?;
                self.visit(view, &body.instantiate(value), at_front)
            }
            Node::Case(scrutinee, branches) => {
                self.visit(view, scrutinee, false)?;
                let outside = self.unfinished_since;
                if outside.is_none() && self.is_unfinished(view, scrutinee) {
                    self.unfinished_since = Some(age(&FreeVar::fresh(None)));
                }
                for branch in branches {
                    in_branch(view, scrutinee, branch, |view, body| {
                        self.visit(view, body, at_front)
                    })?;
                }
                self.unfinished_since = outside;
                Ok(())
            }
            Node::Ann(inner, other) | Node::Subst(inner, other) => {
                self.visit(view, other, false)?;
                self.visit(view, inner, at_front)
            }
            Node::App(..) | Node::Def(_) => self.visit_application(view, term),
            node => {
                let mut parts = Vec::new();
                node.for_each_child(|part, _, _| parts.push(part));
                parts.into_iter().try_for_each(|part| self.visit(view, part, false))
            }
        })
    }

    fn visit_application(&mut self, view: &mut View, term: &Term) -> Result<()> {
        let globals = view.globals();
        let (head, args) = term.spine();
        let is_given_function = args
            .iter()
            .any(|arg| self.is_function(globals, &arg.term) && self.may_lead_back(&arg.term));
        match head.node() {
            Node::Def(id) if self.watched.is_watched(*id) => {
                let mut call = Call::unmeasured(Global::Definition(*id), self.span);
                call.changes = measure(view, &self.parameters, args)?;
                call.is_unfinished = args.iter().any(|arg| self.is_unfinished(view, &arg.term));
                self.calls.push(call);
            }
            Node::Def(id) => {
                if is_given_function
                    && let Body::Checked { term: body, recursive: false, .. } = &globals[*id].body
                {
                    return self.visit(view, &Term::apply(body.clone(), args.into()), false);
                }
            }
            Node::Ann(inner, ty) => {
                self.visit(view, ty, false)?;
                return self.visit(view, &Term::apply(inner.clone(), args.into()), false);
            }
            Node::Lambda(_, body) if let [Arg { term: first, .. }, rest @ ..] = args => {
                self.visit_unless_function(view, first)?;
                return self.visit(view, &Term::apply(body.instantiate(first), rest.into()), false);
            }
            _ => self.visit(view, head, false)?,
        }
        args.iter().try_for_each(|arg| self.visit(view, &arg.term, false))
    }

    /// A function's calls count where it is applied. Any others count even if they are never used.
    fn visit_unless_function(&mut self, view: &mut View, value: &Term) -> Result<()> {
        if self.is_function(view.globals(), value) {
            Ok(())
        } else {
            self.visit(view, value, false)
        }
    }

    /// A lambda, or a watched definition that is short of the arguments that its type lists.
    fn is_function(&self, globals: &Globals, term: &Term) -> bool {
        let (head, args) = term.unannotated().spine();
        match *head.node() {
            Node::Def(id) => {
                self.watched.is_watched(id) && lacks_arguments(globals, id, args.len())
            }
            Node::Lambda(..) => args.is_empty(),
            _ => false,
        }
    }

    /// Whether the term is made of a hole in the definition, and so may yet become smaller.
    fn is_unfinished(&self, view: &View, term: &Term) -> bool {
        let is_part = self.unfinished_since.is_some_and(|oldest| term.has_vars_since(oldest));
        is_part || (self.watched.has_hole && holds_hole(view, term))
    }

    fn may_lead_back(&self, term: &Term) -> bool {
        term.any_part(|part| matches!(*part.node(), Node::Def(id) if self.watched.is_watched(id)))
    }
}

fn opened(scope: &Scope) -> Term {
    scope.instantiate(&Term::var(&fresh(&scope.unsafe_pattern)))
}
