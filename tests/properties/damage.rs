//! One small change to a core term, which mostly makes it ill-typed. Every variable keeps a binder.

use moniker::{BinderIndex, BoundPattern, BoundVar, ScopeOffset};

use super::Choices;
use crate::term::Relevance::{self, Irrelevant, Relevant};
use crate::term::{Arg, Branch, Node, Pattern, Term, Var};

/// For each scope around a subterm, outermost first, whether each of its variables has a name.
type Scopes = Vec<Vec<bool>>;

pub fn damage(term: &Term, choices: &mut Choices) -> Term {
    let mut all = Vec::new();
    collect(term, &mut all);
    let closed: Vec<Term> = all.iter().filter(|it| it.is_locally_closed()).cloned().collect();
    let mut countdown = (choices.below(256) * 256 + choices.below(256)) % all.len() + 1;
    visit(term, &mut Vec::new(), &mut countdown, &mut |part, scopes| {
        change(part, scopes, &closed, choices)
    })
}

fn collect(term: &Term, all: &mut Vec<Term>) {
    all.push(term.clone());
    term.node().for_each_child(|part, _, _| collect(part, all));
}

/// Changes the subterm at which the `countdown` ends.
fn visit(
    term: &Term,
    scopes: &mut Scopes,
    countdown: &mut usize,
    change: &mut impl FnMut(&Term, &Scopes) -> Term,
) -> Term {
    *countdown = countdown.wrapping_sub(1);
    if *countdown == 0 {
        return change(term, scopes);
    }
    let binders = match term.node() {
        Node::Case(_, branches) => branches.iter().map(|it| it.unsafe_pattern.binders()).collect(),
        Node::Lambda(_, it) | Node::Pi(_, _, it) | Node::Let(_, it) => {
            vec![it.unsafe_pattern.binders()]
        }
        _ => Vec::new(),
    };
    let mut binders =
        binders.iter().map(|it| it.iter().map(|x| x.0.pretty_name.is_some()).collect());
    term.map(|part, under| {
        let depth = scopes.len();
        scopes.extend(binders.by_ref().take(under as usize));
        let part = visit(part, scopes, countdown, change);
        scopes.truncate(depth);
        part
    })
}

fn change(term: &Term, scopes: &Scopes, closed: &[Term], choices: &mut Choices) -> Term {
    let changed = match (term.node(), choices.below(4)) {
        (_, 3) => None,
        (Node::Lambda(relevance, body), _) => Some(Node::Lambda(flip(*relevance), body.clone())),
        (Node::Pi(relevance, a, b), _) => Some(Node::Pi(flip(*relevance), a.clone(), b.clone())),
        (Node::Numeral(numerals, n), _) => Some(Node::Numeral(*numerals, n ^ 1)),
        (Node::Equal(a, b), _) => Some(Node::Equal(b.clone(), a.clone())),
        (Node::Subst(_, proof), 0) => Some(Node::Contra(proof.clone())),
        (Node::Subst(inner, _) | Node::Ann(inner, _), _) => return inner.clone(),
        (Node::App(f, args), _) => return Term::apply(f.clone(), shuffle(args, choices).into()),
        // The printer counts on `Succ` having its one field.
        (Node::Con(k, args), _) if args.len() > 1 => {
            Some(Node::Con(*k, shuffle(args, choices).into()))
        }
        // It also writes `Sigma` as sugar, which has no brackets.
        (Node::TyCon(t, args), _) if args.len() == 1 => {
            Some(Node::TyCon(*t, shuffle(args, choices).into()))
        }
        (Node::Case(a, branches), _) if !branches.is_empty() => {
            Some(Node::Case(a.clone(), change_branches(branches, choices).into()))
        }
        _ => None,
    };
    let named = scopes.iter().rev().zip(0..).flat_map(|(binders, scope)| {
        let positions = binders.iter().zip(0..).filter(|(is_named, _)| **is_named);
        positions.map(move |(_, binder)| (ScopeOffset(scope), BinderIndex(binder)))
    });
    match (changed, choices.pick(&named.collect::<Vec<_>>())) {
        (Some(node), _) => Term::new(node),
        (None, Some((scope, binder))) if choices.below(3) != 2 => {
            Term::new(Node::Var(Var::Bound(BoundVar { scope, binder, pretty_name: None })))
        }
        _ => choices.pick(closed).unwrap_or_else(Term::ty),
    }
}

fn flip(relevance: Relevance) -> Relevance {
    if relevance == Relevant { Irrelevant } else { Relevant }
}

/// Drops an argument, or changes its brackets, or gives it the term of another.
fn shuffle(args: &[Arg], choices: &mut Choices) -> Vec<Arg> {
    let (mut args, i, j) = (args.to_vec(), choices.below(args.len()), choices.below(args.len()));
    match choices.below(4) {
        0 => drop(args.remove(i)),
        1 => args[i].relevance = flip(args[i].relevance),
        _ => args[i].term = args[j].term.clone(),
    }
    args
}

/// Drops a branch, or moves it, or gives it the pattern of another that binds as many variables.
fn change_branches(branches: &[Branch], choices: &mut Choices) -> Vec<Branch> {
    let (i, j) = (choices.below(branches.len()), choices.below(branches.len()));
    let names = |pattern: &Pattern| {
        pattern.binders().iter().map(|x| x.0.pretty_name.is_some()).collect::<Vec<_>>()
    };
    let (mut changed, pattern) = (branches.to_vec(), &branches[j].unsafe_pattern);
    match choices.below(3) {
        0 if names(pattern) == names(&branches[i].unsafe_pattern) => {
            changed[j].unsafe_pattern = branches[i].unsafe_pattern.clone();
            changed[i].unsafe_pattern = pattern.clone();
        }
        1 => changed.swap(i, j),
        _ => drop(changed.remove(i)),
    }
    changed
}
