//! Reducing a term for a reader. A normal form is seldom what one wants to read, so a step is kept
//! only if it shows a result. One that would show the inside of a function, or the hole of an
//! unfinished one, is taken back, and the call stays under its name.

use moniker::BoundTerm;

use super::find_part;
use crate::check::{Checker, Result};
use crate::equal::Display;
use crate::term::{Arg, Binding, Body, Instantiate, Node, Relevance, Scope, Term, Unclosed, fresh};

/// A larger term is not reduced, since it is cut short when it is printed.
const MAX_SIZE: u64 = 2_000;
/// How many names are followed to see whether they abbreviate a type.
const MAX_ALIASES: usize = 8;

/// What may be unfolded besides calls that compute. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unfold {
    Calls,
    /// Names for data, such as `six`.
    Values,
    /// Names for functions, which is how Church numerals are compared.
    Functions,
}

impl Checker<'_> {
    /// What a goal has become here. It is the goal itself, unless the branch has learned something
    /// about it or a part of it computes.
    pub(in crate::check) fn computed(&mut self, term: &Term) -> Term {
        let term = &self.solved(term);
        match self.reduced(term, Unfold::Calls).term_eq(term) {
            true => term.clone(),
            false => self.reduced(term, Unfold::Values),
        }
    }

    /// The same for a term that failed to be something, so that its own name is seen through too.
    pub(in crate::check) fn simplified(&mut self, term: &Term) -> Term {
        let term = self.with_learned(term);
        let head = self.head_of(&term);
        self.reduced(if is_type_former(&head) { &head } else { &term }, Unfold::Functions)
    }

    fn with_learned(&mut self, term: &Term) -> Term {
        let term = self.solved(term);
        self.substitute(&term, |x| self.locals.find(x).is_none_or(|local| !local.is_let))
    }

    fn reduced(&mut self, term: &Term, unfold: Unfold) -> Term {
        let term = self.with_learned(term);
        let Some(size) = term.size().filter(|&size| size <= MAX_SIZE) else { return term };
        let reduced = self.tentatively(|cx| cx.reduce(&term, unfold));
        reduced.filter(|new| new.size().is_some_and(|new| new <= 40 + 4 * size)).unwrap_or(term)
    }

    fn reduce(&mut self, term: &Term, unfold: Unfold) -> Result<Term> {
        let term = &term.resume();
        self.deeper(|cx| {
            let head = cx.eq.whnf(term)?;
            if cx.is_progress(term.unannotated(), &head, unfold)? {
                let result = match cx.as_numeral(&head)? {
                    Some(numeral) => numeral,
                    None => cx.reduce_parts(&head, unfold)?,
                };
                if !shows_insides(&result, term) {
                    return Ok(result);
                }
            }
            cx.reduce_parts(term.unannotated(), unfold)
        })
    }

    /// Whether `head`, which `term` reduces to, says more than `term` does.
    fn is_progress(&mut self, term: &Term, head: &Term, unfold: Unfold) -> Result<bool> {
        let (function, args) = term.spine();
        let is_named = matches!(function.node(), Node::Def(_) | Node::Var(_));
        Ok(match head.spine().0.node() {
            Node::Con(..) | Node::Numeral(..) if !is_named => true,
            _ if head.address() == term.address() => false,
            _ if self.known_rewrites().iter().any(|(left, _)| left.term_eq(term)) => true,
            Node::Case(..) | Node::Hole(_) | Node::Subst(..) | Node::Contra(_) => false,
            _ if !is_named => true,
            _ if is_type_former(head) => !self.is_abbreviation(function),
            Node::Lambda(..) => unfold == Unfold::Functions,
            _ if args.is_empty() => unfold >= Unfold::Values,
            // One stuck call has become another. That is news only if it took something apart.
            Node::Def(_) => self.has_constructed_argument(args)?,
            _ => true,
        })
    }

    fn has_constructed_argument(&mut self, args: &[Arg]) -> Result<bool> {
        for arg in args.iter().filter(|arg| arg.is_relevant()) {
            if let Some(Node::Con(..) | Node::Numeral(..)) =
                self.look_at(&arg.term)?.as_ref().map(Term::node)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a name stands for a type that it need not compute, as `Not` does.
    fn is_abbreviation(&self, name: &Term) -> bool {
        let mut term = name;
        for _ in 0..MAX_ALIASES {
            let Node::Def(id) = term.node() else { break };
            let Body::Checked { term: body, .. } = &self.globals[*id].body else { break };
            term = body.unannotated();
            while let Node::Lambda(_, scope) | Node::Let(_, scope) = term.node() {
                term = scope.unsafe_body.unannotated();
            }
            term = term.spine().0;
        }
        is_type_former(term) || term.as_free_var().is_some()
    }

    fn as_numeral(&mut self, head: &Term) -> Result<Option<Term>> {
        let Node::Con(k, _) = head.node() else { return Ok(None) };
        if self.globals[self.globals[*k].datatype].numerals.is_none() {
            return Ok(None);
        }
        let normal = self.eq.normalize(head, Display::Message)?;
        Ok(matches!(normal.node(), Node::Numeral(..)).then_some(normal))
    }

    fn reduce_parts(&mut self, term: &Term, unfold: Unfold) -> Result<Term> {
        match term.node() {
            Node::Lambda(relevance, body) => self.under(body, Binding::Lambda(*relevance), unfold),
            Node::Pi(relevance, domain, range) => {
                let domain = self.reduce(domain, unfold)?;
                self.under(range, Binding::Pi(*relevance, domain), unfold)
            }
            Node::App(function, args) => {
                let args = args.iter().map(|arg| self.reduce_argument(arg, unfold));
                Ok(Term::apply(function.resume(), args.collect::<Result<_>>()?))
            }
            Node::Case(scrutinee, branches) => {
                Ok(Term::new(Node::Case(self.reduce(scrutinee, unfold)?, branches.clone())))
            }
            Node::Let(..) => Ok(term.clone()),
            _ => term.try_map(|part, _| self.reduce(part, unfold)),
        }
    }

    /// A function that is passed to a stuck call keeps its name.
    fn reduce_argument(&mut self, arg: &Arg, unfold: Unfold) -> Result<Arg> {
        let unfold = match arg.relevance {
            Relevance::Relevant => unfold.min(Unfold::Values),
            Relevance::Irrelevant => Unfold::Calls,
        };
        Ok(Arg { relevance: arg.relevance, term: self.reduce(&arg.term, unfold)? })
    }

    fn under(&mut self, scope: &Scope, binding: Binding, unfold: Unfold) -> Result<Term> {
        let x = fresh(&scope.unsafe_pattern);
        let body = self.reduce(&scope.instantiate(&Term::var(&x)), unfold)?;
        Ok(Unclosed::from(body).under(x, binding).close())
    }
}

fn is_type_former(term: &Term) -> bool {
    matches!(term.node(), Node::Type | Node::Pi(..) | Node::TyCon(..) | Node::Equal(..))
}

/// Whether `result` has a hole, a `case`, or a helper that is given a lambda, and `origin` has not.
pub(super) fn shows_insides(result: &Term, origin: &Term) -> bool {
    let is_lambda = |term: &Term| matches!(term.node(), Node::Lambda(..));
    let is_hole = |term: &Term| matches!(term.node(), Node::Hole(_));
    let is_case = |term: &Term| matches!(term.node(), Node::Case(..) | Node::Subst(..));
    let passes_lambda = |term: &Term| {
        let (function, args) = term.spine();
        matches!(function.node(), Node::Def(_)) && args.iter().any(|arg| is_lambda(&arg.term))
    };
    let is_new = |kind: &dyn Fn(&Term) -> bool| {
        find_part(result, kind).is_some() && find_part(origin, kind).is_none()
    };
    let calls_another = |call: &Term| {
        passes_lambda(call) && find_part(origin, |old| old.term_eq(call.spine().0)).is_none()
    };
    is_new(&is_hole) || is_new(&is_case) || find_part(result, calls_another).is_some()
}
