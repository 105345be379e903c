//! Whatever the checker learns from equations, the kernel learns too. These programs are not built
//! to be well typed: they assume random equations in random order, and try their luck.

use std::cell::Cell;

use super::{Checked, Choices, for_all};
use crate::kernel::{Declaration, Failure, Signature};

const PRELUDE: &str = r"module M where
data Nat : Type where { Zero; Succ of (Nat) }
data Two (a : Nat) (b : Nat) : Type where
  Same of [a = b]
  Apart of [m : Nat] [a = Succ m] [b = 0]
plus : Nat -> Nat -> Nat
plus = \a b. case a of { Zero -> b; Succ k -> Succ (plus k b) }
pred : Nat -> Nat
pred = \a. case a of { Zero -> Zero; Succ k -> k }
";

/// A number, which is often one of the `earlier` ones, and joins them.
fn number(choices: &mut Choices, earlier: &mut Vec<String>, depth: u32) -> String {
    let form = choices.below(if depth == 0 { 4 } else { 11 });
    let text = match form {
        0 | 1 => ["x", "y", "z", "0"][choices.below(4)].to_owned(),
        2..=4 => choices.pick(earlier).unwrap_or("x".into()),
        5 => {
            let [a, b] = [(); 2].map(|()| number(choices, earlier, depth - 1));
            format!("(plus {a} {b})")
        }
        _ => format!(
            "({} {})",
            ["f", "f", "g", "Succ", "pred"][form - 6],
            number(choices, earlier, depth - 1)
        ),
    };
    earlier.push(text.clone());
    text
}

/// Statements that share their hypotheses, and have the same proof.
fn program(choices: &mut Choices) -> String {
    let (mut earlier, mut hypotheses, mut proof) = (Vec::new(), String::new(), "@".to_owned());
    let mut sides = Vec::new();
    for i in 0..3 {
        let [a, b] = [(); 2].map(|()| number(choices, &mut earlier, 2));
        let (hypothesis, step) = match choices.below(8) {
            0..=3 => (format!("{a} = {b}"), format!("subst @ by p{i}")),
            4 => {
                let [c, d] = [(); 2].map(|()| number(choices, &mut earlier, 1));
                (format!("Two {a} {c} = Two {b} {d}"), format!("subst @ by p{i}"))
            }
            5 => ("Unit".into(), format!("case {a} of {{ Zero -> @; Succ k{i} -> TRUSTME }}")),
            6 => ("Unit".into(), format!("case {a} of {{ Zero -> TRUSTME; Succ k{i} -> @ }}")),
            _ => {
                let branches = ["Same -> @", "Same -> TRUSTME; Apart [_] -> @", "Apart [_] -> @"];
                (
                    format!("Two {a} {b}"),
                    format!("case p{i} of {{ {} }}", branches[choices.below(3)]),
                )
            }
        };
        sides.extend([a, b]);
        hypotheses += &format!("(p{i} : {hypothesis}) -> ");
        proof = proof.replace('@', &format!("({step})"));
    }
    let variables = "(f : Nat -> Nat) -> (g : Nat -> Nat) -> (x : Nat) -> (y : Nat) -> (z : Nat)";
    let mut statement = |i| {
        let around = choices.pick(&["", "", "f", "pred", "plus y"]).unwrap();
        let [a, b] = [(); 2].map(|()| match choices.below(4) {
            0 => number(choices, &mut earlier, 1),
            _ => format!("({around} {})", choices.pick(&sides).unwrap()),
        });
        let proof = proof.replace('@', if i == 0 { "contra p2" } else { "Refl" });
        format!(
            "t{i} : {variables} -> {hypotheses}{a} = {b}\nt{i} = \\f g x y z p0 p1 p2. {proof}\n"
        )
    };
    PRELUDE.to_owned() + &(0..8).map(&mut statement).collect::<String>()
}

fn expect_as_much_learned(pragma: &str) {
    let (proofs, unfinished) = (Cell::new(0), Cell::new(0));
    for_all(200, |mut choices| {
        let text = pragma.to_owned() + &program(&mut choices);
        let (checked, mut signature) = (Checked::despite_errors(&text), Signature::default());
        for declaration in checked.declarations() {
            match checked.kernel(&signature, 5_000_000).check_declaration(&declaration) {
                Ok(()) => {}
                Err(Failure::Limit(_)) => unfinished.set(unfinished.get() + 1),
                Err(failure) => {
                    let Declaration::Definition(id, _) = declaration else { panic!("{failure:?}") };
                    panic!("{failure:?} on {} in\n{text}", checked.modules.globals[id].name)
                }
            }
            signature.add(&checked.modules.globals, &declaration);
        }
        let is_proof = |it: &&_| matches!(it, Declaration::Definition(..));
        proofs.set(proofs.get() + checked.declarations().iter().filter(is_proof).count() - 2);
    });
    assert!(
        proofs.get() > 100 && unfinished.get() * 50 < proofs.get(),
        "{unfinished:?} of {proofs:?}"
    );
}

#[test]
fn by_unification() {
    expect_as_much_learned("");
}

#[test]
fn by_rewriting() {
    expect_as_much_learned("{-# LANGUAGE SmartCase #-}\n");
}
