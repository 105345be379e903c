//! Reducing a term for a reader. A normal form is seldom what one wants to read, so a step is kept
//! only if it shows a result. One that would show the inside of a function, or the hole of an
//! unfinished one, is taken back, and the call stays under its name.

use moniker::BoundTerm;

use super::Explainer;
use crate::check::{Result, View};
use crate::equal::Display;
use crate::term::{
    Arg, Binding, Body, FreeVar, Instantiate, Node, Relevance, Scope, Term, Unclosed, fresh,
};

/// A larger term is not reduced, since it is cut short when it is printed.
const MAX_SIZE: u64 = 2_000;
/// How many times solutions are substituted into solutions.
const MAX_ROUNDS: usize = 16;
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

impl Explainer<'_, '_> {
    /// What a goal has become here. It is the goal itself, unless the branch has learned something
    /// about it or a part of it computes.
    pub(super) fn computed(&mut self, term: &Term) -> Term {
        let term = &self.view.solved(term);
        if reduced(&mut self.view, term, Unfold::Calls).term_eq(term) {
            term.clone()
        } else {
            reduced(&mut self.view, term, Unfold::Values)
        }
    }

    /// The same for a term that failed to be something, so that its own name is seen through too.
    pub(super) fn simplified(&mut self, term: &Term) -> Term {
        let term = with_learned(&mut self.view, term);
        let head = self.head_of(&term);
        reduced(
            &mut self.view,
            if head.is_type_former() { &head } else { &term },
            Unfold::Functions,
        )
    }
}

/// What is known of a variable, with the nameless fields of nested patterns filled in.
pub fn value_of(view: &View, x: &FreeVar) -> Option<Term> {
    Some(substitute(view, view.value_of_variable(x)?, |y| y.pretty_name.is_none()))
}

/// Puts in the values of the `wanted` variables.
fn substitute(view: &View, term: &Term, wanted: impl Fn(&FreeVar) -> bool) -> Term {
    let mut term = term.clone();
    for _ in 0..MAX_ROUNDS {
        let mut changed = false;
        let next = term.subst_all(|x| {
            let value = view.value_of_variable(x)?;
            if !wanted(x) {
                return None;
            }
            changed = true;
            Some(value.clone())
        });
        if !changed {
            break;
        }
        term = next;
    }
    term
}

fn with_learned(view: &mut View, term: &Term) -> Term {
    let term = view.solved(term);
    substitute(view, &term, |x| view.locals().find(x).is_none_or(|local| !local.is_let))
}

fn reduced(view: &mut View, term: &Term, unfold: Unfold) -> Term {
    let term = with_learned(view, term);
    let Some(size) = term.size().filter(|&size| size <= MAX_SIZE) else { return term };
    let reduced = view.tentatively(|view| reduce(view, &term, unfold));
    reduced.filter(|new| new.size().is_some_and(|new| new <= 40 + 4 * size)).unwrap_or(term)
}

fn reduce(view: &mut View, term: &Term, unfold: Unfold) -> Result<Term> {
    let term = &term.resume();
    view.deeper(|view| {
        let head = view.whnf(term)?;
        if is_progress(view, term.unannotated(), &head, unfold)? {
            let result = match as_numeral(view, &head)? {
                Some(numeral) => numeral,
                None => reduce_parts(view, &head, unfold)?,
            };
            if !shows_insides(&result, term) {
                return Ok(result);
            }
        }
        reduce_parts(view, term.unannotated(), unfold)
    })
}

/// Whether `head`, which `term` reduces to, says more than `term` does.
fn is_progress(view: &mut View, term: &Term, head: &Term, unfold: Unfold) -> Result<bool> {
    let (function, args) = term.spine();
    let is_named = matches!(function.node(), Node::Def(_) | Node::Var(_));
    Ok(match head.spine().0.node() {
        Node::Con(..) | Node::Numeral(..) if !is_named => true,
        _ if head.address() == term.address() => false,
        _ if view.known_rewrites().iter().any(|(left, _)| left.term_eq(term)) => true,
        Node::Case(..) | Node::Hole(_) | Node::Subst(..) | Node::Contra(_) => false,
        _ if !is_named => true,
        _ if head.is_type_former() => !is_abbreviation(view, function),
        Node::Lambda(..) => unfold == Unfold::Functions,
        _ if args.is_empty() => unfold >= Unfold::Values,
        // One stuck call has become another. That is news only if it took something apart.
        Node::Def(_) => has_constructed_argument(view, args)?,
        _ => true,
    })
}

fn has_constructed_argument(view: &mut View, args: &[Arg]) -> Result<bool> {
    for arg in args.iter().filter(|arg| arg.is_relevant()) {
        if let Some(Node::Con(..) | Node::Numeral(..)) =
            view.whnf_briefly(&arg.term)?.as_ref().map(Term::node)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a name stands for a type that it need not compute, as `Not` does.
fn is_abbreviation(view: &View, name: &Term) -> bool {
    let mut term = name;
    for _ in 0..MAX_ALIASES {
        let Node::Def(id) = term.node() else { break };
        let Body::Checked { term: body, .. } = &view.globals()[*id].body else { break };
        term = body.unannotated();
        while let Node::Lambda(_, scope) | Node::Let(_, scope) = term.node() {
            term = scope.unsafe_body.unannotated();
        }
        term = term.spine().0;
    }
    term.is_type_former() || term.as_free_var().is_some()
}

fn as_numeral(view: &mut View, head: &Term) -> Result<Option<Term>> {
    let Node::Con(k, _) = head.node() else { return Ok(None) };
    if view.globals()[view.globals()[*k].datatype].numerals.is_none() {
        return Ok(None);
    }
    let normal = view.normalize(head, Display::Message)?;
    Ok(matches!(normal.node(), Node::Numeral(..)).then_some(normal))
}

fn reduce_parts(view: &mut View, term: &Term, unfold: Unfold) -> Result<Term> {
    match term.node() {
        Node::Lambda(relevance, body) => under(view, body, Binding::Lambda(*relevance), unfold),
        Node::Pi(relevance, domain, range) => {
            let domain = reduce(view, domain, unfold)?;
            under(view, range, Binding::Pi(*relevance, domain), unfold)
        }
        Node::App(function, args) => {
            let args = args.iter().map(|arg| reduce_argument(view, arg, unfold));
            Ok(Term::apply(function.resume(), args.collect::<Result<_>>()?))
        }
        Node::Case(scrutinee, branches) => {
            Ok(Term::new(Node::Case(reduce(view, scrutinee, unfold)?, branches.clone())))
        }
        Node::Let(..) => Ok(term.clone()),
        _ => term.try_map(|part, _| reduce(view, part, unfold)),
    }
}

/// A function that is passed to a stuck call keeps its name.
fn reduce_argument(view: &mut View, arg: &Arg, unfold: Unfold) -> Result<Arg> {
    let unfold = match arg.relevance {
        Relevance::Relevant => unfold.min(Unfold::Values),
        Relevance::Irrelevant => Unfold::Calls,
    };
    Ok(Arg { relevance: arg.relevance, term: reduce(view, &arg.term, unfold)? })
}

fn under(view: &mut View, scope: &Scope, binding: Binding, unfold: Unfold) -> Result<Term> {
    let x = fresh(&scope.unsafe_pattern);
    let body = reduce(view, &scope.instantiate(&Term::var(&x)), unfold)?;
    Ok(Unclosed::from(body).under(x, binding).close())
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
    let is_new = |kind: &dyn Fn(&Term) -> bool| result.any_part(kind) && !origin.any_part(kind);
    let calls_another =
        |call: &Term| passes_lambda(call) && !origin.any_part(|old| old.term_eq(call.spine().0));
    is_new(&is_hole) || is_new(&is_case) || result.any_part(calls_another)
}
