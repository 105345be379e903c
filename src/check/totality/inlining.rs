//! A second way to find a definition's calls, for one that hands itself to a helper. In
//! `maybe 0 depth child` the call is made inside `maybe`, on a part of `child`. So a helper that is
//! not recursive is unfolded, and the calls are measured where they then stand.

use super::Call;
use crate::check::{Checker, Result};
use crate::source::Span;
use crate::term::{Arg, Body, Global, Instantiate, Node, Scope, Term, fresh};

struct Search {
    /// Stands for the place of every call, since a core term has none.
    span: Span,
    parameters: Vec<Term>,
    calls: Vec<Call>,
}

impl Checker<'_> {
    pub(super) fn calls_after_inlining(&mut self, body: &Term, span: Span) -> Result<Vec<Call>> {
        let mut search = Search { span, parameters: Vec::new(), calls: Vec::new() };
        self.find_calls(body, true, &mut search)?;
        Ok(search.calls)
    }

    /// `at_front` says whether a lambda here receives one of the definition's own arguments.
    fn find_calls(&mut self, term: &Term, at_front: bool, search: &mut Search) -> Result<()> {
        if !self.may_lead_back(term) {
            return Ok(());
        }
        self.deeper(|cx| match term.node() {
            Node::Lambda(_, body) if at_front => {
                let x = Term::var(&fresh(&body.unsafe_pattern));
                search.parameters.push(x.clone());
                let found = cx.find_calls(&body.instantiate(&x), true, search);
                search.parameters.pop();
                found
            }
            Node::Lambda(_, body) => cx.find_calls(&opened(body), false, search),
            Node::Pi(_, domain, range) => {
                cx.find_calls(domain, false, search)?;
                cx.find_calls(&opened(range), false, search)
            }
            Node::Let(value, body) => {
                cx.find_calls_unless_function(value, search)?;
                cx.find_calls(&body.instantiate(value), at_front, search)
            }
            Node::Case(scrutinee, branches) => {
                cx.find_calls(scrutinee, false, search)?;
                branches.iter().try_for_each(|branch| {
                    cx.in_branch(scrutinee, branch, |cx, body| {
                        cx.find_calls(body, at_front, search)
                    })
                })
            }
            Node::Ann(inner, other) | Node::Subst(inner, other) => {
                cx.find_calls(other, false, search)?;
                cx.find_calls(inner, at_front, search)
            }
            Node::App(..) | Node::Def(_) => cx.find_calls_in_application(term, search),
            node => {
                let mut parts = Vec::new();
                node.for_each_child(|part, _, _| parts.push(part));
                parts.into_iter().try_for_each(|part| cx.find_calls(part, false, search))
            }
        })
    }

    fn find_calls_in_application(&mut self, term: &Term, search: &mut Search) -> Result<()> {
        let (head, args) = term.spine();
        let is_given_function =
            args.iter().any(|arg| self.is_function(&arg.term) && self.may_lead_back(&arg.term));
        match head.node() {
            Node::Def(id) if self.is_watched(*id) => {
                let mut call = Call::unmeasured(Global::Definition(*id), search.span);
                call.changes = self.measure(&search.parameters, args)?;
                search.calls.push(call);
            }
            Node::Def(id)
                if is_given_function
                    && let Body::Checked { term: body, recursive: false, .. } =
                        &self.globals[*id].body =>
            {
                return self.find_calls(&Term::apply(body.clone(), args.into()), false, search);
            }
            Node::Ann(inner, ty) => {
                self.find_calls(ty, false, search)?;
                return self.find_calls(&Term::apply(inner.clone(), args.into()), false, search);
            }
            Node::Lambda(_, body) if let [Arg { term: first, .. }, rest @ ..] = args => {
                self.find_calls_unless_function(first, search)?;
                return self.find_calls(
                    &Term::apply(body.instantiate(first), rest.into()),
                    false,
                    search,
                );
            }
            Node::Def(_) => {}
            _ => self.find_calls(head, false, search)?,
        }
        args.iter().try_for_each(|arg| self.find_calls(&arg.term, false, search))
    }

    /// A function's calls count where it is applied. Any others count even if they are never used.
    fn find_calls_unless_function(&mut self, value: &Term, search: &mut Search) -> Result<()> {
        if self.is_function(value) { Ok(()) } else { self.find_calls(value, false, search) }
    }

    /// A lambda, or a watched definition that is short of the arguments that its type lists.
    fn is_function(&self, term: &Term) -> bool {
        let (head, args) = term.unannotated().spine();
        let Node::Def(id) = *head.node() else {
            return matches!(term.unannotated().node(), Node::Lambda(..));
        };
        self.is_watched(id) && self.lacks_arguments(id, args.len())
    }

    fn may_lead_back(&self, term: &Term) -> bool {
        let mut found = false;
        term.walk(|part| {
            found |= matches!(*part.node(), Node::Def(id) if self.is_watched(id));
            !found
        });
        found
    }
}

fn opened(scope: &Scope) -> Term {
    scope.instantiate(&Term::var(&fresh(&scope.unsafe_pattern)))
}
