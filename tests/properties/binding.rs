//! The laws of opening, closing and substitution, on random terms that need not be well typed.

use moniker::{Binder, BoundTerm, ScopeState};

use super::{Choices, for_all};
use crate::term::{Arg, Binding, FreeVar, Instantiate, Node, Relevance, Scope, Term, Unclosed};

/// Built with moniker's own `Scope::new`, so that our quicker ways are compared against it.
fn term(choices: &mut Choices, variables: &[FreeVar], depth: u32) -> Term {
    let scope = |choices: &mut Choices| {
        let x = FreeVar::fresh_named("x");
        Scope::new(Binder(x.clone()), term(choices, &[variables, &[x]].concat(), depth - 1))
    };
    let part = |choices: &mut Choices| term(choices, variables, depth - 1);
    match choices.below(if depth == 0 { 3 } else { 9 }) {
        0 => Term::ty(),
        1 | 2 => choices.pick(variables).map_or_else(Term::ty, |x| Term::var(&x)),
        3 | 4 => Term::apply(part(choices), [Arg::relevant(part(choices))].into()),
        5 => Term::new(Node::Lambda(Relevance::Relevant, scope(choices))),
        6 => Term::new(Node::Pi(Relevance::Relevant, part(choices), scope(choices))),
        7 => Term::new(Node::Let(part(choices), scope(choices))),
        _ => Term::new(Node::Equal(part(choices), part(choices))),
    }
}

fn variables() -> [FreeVar; 3] {
    ["x", "y", "z"].map(FreeVar::fresh_named)
}

#[test]
fn opening_undoes_closing_and_closing_undoes_opening() {
    for_all(500, |mut choices| {
        let all = variables();
        let (body, x) = (term(&mut choices, &all, 5), &all[choices.below(3)]);
        let scope = Scope::new(Binder(x.clone()), body.clone());
        assert!(!scope.free_vars().contains(x));
        assert_eq!(scope.unsafe_body.is_locally_closed(), !body.free_vars().contains(x));

        let mut opened = scope.unsafe_body.clone();
        opened.open_term(ScopeState::new(), &vec![Binder(x.clone())]);
        assert!(opened.term_eq(&body));

        let (fresh, opened) = scope.clone().unbind();
        assert!(Scope::new(fresh, opened).term_eq(&scope));
    });
}

#[test]
fn instantiating_is_opening_and_then_substituting() {
    for_all(500, |mut choices| {
        let all = variables();
        let (body, value) = (term(&mut choices, &all, 5), term(&mut choices, &all, 3));
        let scope = Scope::new(Binder(all[1].clone()), body.clone());
        let (Binder(fresh), opened) = scope.clone().unbind();
        assert!(scope.instantiate(&value).term_eq(&opened.subst(&fresh, &value)));
        assert!(scope.instantiate(&value).term_eq(&body.subst(&all[1], &value)));
    });
}

#[test]
fn substitutions_compose() {
    for_all(500, |mut choices| {
        let all = variables();
        let [x, y, _] = &all;
        let (t, a, b) = (
            term(&mut choices, &all, 5),
            term(&mut choices, &all, 3),
            term(&mut choices, &all[1..], 3),
        );
        assert!(t.subst(x, &Term::var(x)).term_eq(&t));
        assert!(b.subst(x, &a).term_eq(&b));
        // t[a/x][b/y] = t[b/y][a[b/y]/x], since x is not free in b
        assert!(t.subst(x, &a).subst(y, &b).term_eq(&t.subst(y, &b).subst(x, &a.subst(y, &b))));
    });
}

#[test]
fn closing_a_run_is_closing_one_binder_at_a_time() {
    for_all(500, |mut choices| {
        let all = variables();
        let mut expected = term(&mut choices, &all, 4);
        let mut run = Unclosed::from(expected.clone());
        for (i, x) in all.iter().enumerate().rev() {
            let value = term(&mut choices, &all[..i], 3);
            expected = Term::new(Node::Let(value.clone(), Scope::new(Binder(x.clone()), expected)));
            run = run.under(x.clone(), Binding::Let(value));
        }
        let closed = run.close();
        assert!(closed.term_eq(&expected) && closed.is_locally_closed() && !closed.has_free_vars());
    });
}
