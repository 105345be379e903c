//! Printing a module and then parsing and checking it gives the same module.

use moniker::BoundTerm;
use pretty_assertions::assert_eq;

use super::generate::Generator;
use super::{Checked, for_all};
use crate::library;
use crate::term::{Body, Term};

fn round_trip(first: &Checked) {
    let text = first.modules.print(first.id);
    let second = Checked::new(&text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(second.modules.print(second.id), text);
    // Declarations are numbered in order, so the two modules' terms can be compared directly.
    assert!(first.definitions().eq(second.definitions()));
    for id in first.definitions() {
        let (before, after) = (&first.modules.globals[id], &second.modules.globals[id]);
        assert!(
            same_up_to_numerals(&before.ty, &after.ty),
            "the type of {} changes in\n{text}",
            before.name
        );
        if let Body::Checked { .. } = before.body {
            assert!(
                same_up_to_numerals(first.body(id), second.body(id)),
                "{} changes in\n{text}",
                before.name
            );
        }
    }
}

/// `Succ Zero` is printed as `1`. This also looks at annotations and irrelevant arguments.
fn same_up_to_numerals(a: &Term, b: &Term) -> bool {
    fn expand(term: &Term) -> Term {
        crate::limits::memory::recurse(|| term.clone().peeled().map(|part, _| expand(part)))
    }
    let parts = |term: &Term| {
        let mut parts = Vec::new();
        term.node().for_each_child(|part, _, _| parts.push(part.clone()));
        parts
    };
    let mut waiting = vec![(expand(a), expand(b))];
    while let Some((a, b)) = waiting.pop() {
        if !a.term_eq(&b) || parts(&a).len() != parts(&b).len() {
            return false;
        }
        waiting.extend(parts(&a).into_iter().zip(parts(&b)));
    }
    true
}

#[test]
fn generated_programs() {
    for_all(400, |choices| {
        if let Ok(checked) = Checked::new(&Generator::new(choices).program()) {
            round_trip(&checked);
        }
    });
}

#[test]
fn the_library() {
    for (name, text) in library::FILES.iter().filter(|(name, _)| name.ends_with(".pi")) {
        round_trip(&Checked::new(text).unwrap_or_else(|error| panic!("{name}: {error}")));
    }
}

#[test]
fn forms_that_need_care() {
    let text = r"module M where
import Nat
data Box (A : Type) (n : Nat) [n = 0] : Type where
  Box of [_ : Nat] (A) [x : A] (n : Nat) [n = 1]
annotated : (A : Type) -> ((A : Type)) -> (Succ ((0 : Nat)) = ((1 : Nat))) -> Nat
annotated = \A _ _. 0
stars : (Nat -> Nat) * ([Nat] -> Nat) * (Nat -> (Nat * Nat)) * ((n : Nat) -> n = n * Nat)
equations : ((0 = 0) = (1 = 1)) -> (let x = 1 in x) = (if True then 1 else 0)
hidden : (A : Type) -> A -> (A : Type) -> A -> Nat -> Nat
hidden = \A x A x n. (\plus. plus : Nat -> Nat) (plus n n)
inferred = if True then (case () of () -> 1 : Nat) else 2
nested : Nat -> Nat
nested = \n. plus (case n of
  Succ (Succ k) -> case k of
    Zero -> let (a, b) = ((1, 2) : Nat * Nat) in a
    _ -> subst case () of () -> 0 by (Refl : n = n)
  _ -> 0) 1
";
    round_trip(&Checked::new(text).unwrap_or_else(|error| panic!("{error}")));
}
