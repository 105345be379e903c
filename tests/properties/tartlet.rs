//! In Tartlet, equality on values agrees with comparing the normal forms that are read back.

use std::cell::Cell;

use super::Program;
use super::check::Checker;
use super::reader;
use super::term::{Node, Term};
use crate::limits::{Allowance, Interrupt};
use crate::properties::{Choices, for_all};
use crate::source::{Origin, Source};

const TYPES: [&str; 9] = [
    "Nat",
    "Atom",
    "Trivial",
    "Absurd",
    "U",
    "(→ Nat Nat)",
    "(Pair Nat Trivial)",
    "(→ Trivial Nat)",
    "(→ (→ Nat Nat) Nat)",
];
/// Two variables of each type, `a0` and `b0` to `a8` and `b8`, and a proof of an equation.
fn binders() -> Vec<(String, &'static str)> {
    let pairs = TYPES
        .iter()
        .enumerate()
        .flat_map(|(i, ty)| [(format!("a{i}"), *ty), (format!("b{i}"), *ty)]);
    pairs.chain([("p".into(), "(= Nat a0 b0)")]).collect()
}

fn expression(choices: &mut Choices, ty: usize, depth: u32) -> String {
    let choice = choices.below(if depth == 0 { 2 } else { 12 });
    let (name, variable) = (TYPES[ty], format!("{}{ty}", ["a", "a", "b"][choices.below(3)]));
    let which = choices.below(4);
    let mut part = |ty: usize| expression(choices, ty, depth.saturating_sub(1));
    match (choice, ty) {
        (0, _) | (1..=5, 3) => variable,
        (1, 0) => ["0", "1", "zero", "(add1 zero)"][which].into(),
        (1..=5, 1) => ["'a", "'b"][which % 2].into(),
        (1..=5, 2) => "sole".into(),
        (1, 4) => TYPES[which].into(),
        (1, _) => variable,
        (2, 0) => format!("(add1 {})", part(0)),
        (3, 0) => format!("(car (the {} {}))", TYPES[6], part(6)),
        (4 | 5, 0) => {
            let (function, argument) = [(5, 0), (7, 2), (8, 5), (5, 0)][which];
            format!("((the {} {}) {})", TYPES[function], part(function), part(argument))
        }
        (2 | 3, 4) => format!("(= {} {} {})", TYPES[which], part(which), part(which)),
        (4 | 5, 4) => format!(
            "({} ((a0 Nat)) {})",
            ["Π", "Σ"][which % 2],
            part(4).replace("(replace p", "(replace (the (= Nat 0 0) same)")
        ),
        (2..=5, 6) => format!("(cons {} {})", part(0), part(2)),
        (2..=5, _) => format!("(λ (x) ((the {name} {}) x))", part(ty)),
        (6, _) => format!("(rec {name} {} {} (λ (k r) r))", part(0), part(ty)),
        (7, _) => {
            format!("(ind-Nat {} (λ (k) {name}) {} (λ (k r) {}))", part(0), part(ty), part(ty))
        }
        (8, _) => format!("(ind-Absurd {} {name})", part(3)),
        (9, _) => format!("(replace p (λ (k) {name}) {})", part(ty)),
        _ => format!("((the (→ {name} {name}) (λ (x) x)) {})", part(ty)),
    }
}

/// Indices make this plain structure, except that all terms marked as absurd are the same.
fn alpha_equivalent(a: &Term, b: &Term) -> bool {
    let all = |xs: &[Term], ys: &[Term]| xs.iter().zip(ys).all(|(x, y)| alpha_equivalent(x, y));
    match (a.node(), b.node()) {
        (Node::Absurdity(_), Node::Absurdity(_)) => true,
        (Node::Var(x), Node::Var(y)) => x == y,
        (Node::Constant(x), Node::Constant(y)) => x == y,
        (Node::Number(m), Node::Number(n)) => m == n,
        (Node::Quote(x), Node::Quote(y)) => x == y,
        (Node::Lambda(_, x), Node::Lambda(_, y)) | (Node::Add1(x), Node::Add1(y)) => {
            alpha_equivalent(x, y)
        }
        (Node::Pi(_, a, x), Node::Pi(_, b, y))
        | (Node::Sigma(_, a, x), Node::Sigma(_, b, y))
        | (Node::Cons(a, x), Node::Cons(b, y)) => alpha_equivalent(a, b) && alpha_equivalent(x, y),
        (Node::Equal(xs), Node::Equal(ys)) => all(xs, ys),
        (Node::Eliminate(e, s, xs), Node::Eliminate(f, t, ys)) => {
            e == f && alpha_equivalent(s, t) && all(xs, ys)
        }
        _ => false,
    }
}

#[test]
fn equality_on_values_agrees_with_normal_forms() {
    let (equal, different) = (Cell::new(0), Cell::new(0));
    let typed: String = binders().iter().map(|(name, ty)| format!("({name} {ty})")).collect();
    let names: String = binders().iter().map(|(name, _)| format!("{name} ")).collect();
    for_all(3000, |mut choices| {
        let ty = choices.below(TYPES.len());
        let mut closed = || {
            format!(
                "(the (Π ({typed}) {}) (λ ({names}) {}))\n",
                TYPES[ty],
                expression(&mut choices, ty, 2)
            )
        };
        let source = Source::new("T.tartlet", Origin::Typed, &(closed() + &closed()));
        let (program, forms) =
            (Program::new(Allowance::new(0, Interrupt::default())), reader::read(&source).forms);
        let mut checker = Checker::new(&program, &source, "it");
        let [(a, ty), (b, _)] = [0, 1].map(|i| {
            let (term, ty) = checker
                .synth(&forms[i].0)
                .unwrap_or_else(|_| panic!("ill typed: {}", source.text()));
            (checker.delay(&term), ty)
        });
        let machine = &mut checker.machine;
        let expected = alpha_equivalent(
            &machine.read_back(&ty, &a).unwrap(),
            &machine.read_back(&ty, &b).unwrap(),
        );
        assert_eq!(machine.equal(&ty, &a, &b), Ok(expected), "{}", source.text());
        let tally = if expected { &equal } else { &different };
        tally.set(tally.get() + 1);
    });
    assert!(equal.get() > 700 && different.get() > 700, "{equal:?} equal, {different:?} different");
}
