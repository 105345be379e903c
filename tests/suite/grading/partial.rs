//! A statement may speak of a `PARTIAL` exercise, but no proof may gain from its loop.

use pretty_assertions::assert_eq;

use super::{filled, reasons, statuses};
use crate::Run;

/// An exercise `X`, and its answer.
type Partial = (&'static str, &'static str);

const NEGATIVE: Partial = ("X : Type\nX = TRUSTME", "X -> 0 = 1");
const ENDLESS: Partial = ("X : Nat\nX = TRUSTME", "Succ X");
const HALVING: Partial = (
    "X : Nat -> Nat\nX = TRUSTME",
    "\\n. case n of { Zero -> 0; Succ k -> if is_zero k then 0 else Succ (X (pred (pred (plus n 0)))) }",
);

const FAMILIES: &str = "Tower : Nat -> Type
Tower = \\n. case n of { Zero -> Unit; Succ k -> Tower k -> 0 = 1 }
Odd : Nat -> Type
Odd = \\n. case n of { Zero -> 0 = 1; Succ j -> case j of { Zero -> Unit; Succ k -> Odd k } }
data Many (A : Type) : Type where { None; More of (A) (Many A) }
data Is (n : Nat) : Type where { It of (m : Nat) [n = m] }
no_cycle : (n : Nat) -> n = Succ n -> 0 = 1
no_cycle = \\n p. case n of
  Zero -> p
  Succ k -> no_cycle k (down (Succ k) (Succ (Succ k)) p)
";

/// Grades `proof` as an answer to `claim`, which comes after `X` and what is `given`.
fn graded((exercise, answer): Partial, given: &str, claim: &str, proof: &str) -> Run {
    let template = format!(
        "module T where\nimport Nat\n{{-# PARTIAL X #-}}
down : (a : Nat) -> (b : Nat) -> a = b -> pred a = pred b\ndown = \\a b p. subst Refl by p
{FAMILIES}{exercise}\n{given}\nclaim : {claim}\nclaim = TRUSTME\n"
    );
    filled(&template, &[answer, proof], &["--no-type-in-type"])
}

#[test]
fn a_proof_gains_nothing_by_unfolding_its_statement() {
    let omega = "\\d. d d";
    let family = ("X : Bool -> Type\nX = TRUSTME", "\\b. if b then X b -> 0 = 1 else Unit");
    let fix = ("X : [A : Type] -> (A -> A) -> A\nX = TRUSTME", "\\[A] f. f (X [A] f)");
    let late = ("X : Bool -> Nat\nX = TRUSTME", "\\b. if b then Succ (X b) else 0");
    let helped = ("X : Type\nX = TRUSTME", "Unit -> X -> 0 = 1");
    let cases: &[(Partial, &str, &str, &str)] = &[
        (NEGATIVE, "", "X -> 0 = 1", omega),
        (NEGATIVE, "", "X", omega),
        (helped, "", "X -> 0 = 1", "\\d. d () d"),
        (
            NEGATIVE,
            "Not : Type -> Type\nNot = \\A. A -> 0 = 1\nBoth = X * Not X",
            "Both",
            "(\\d. d d, \\d. d d)",
        ),
        (NEGATIVE, "data W : Type where { K of (X) }", "W -> 0 = 1", "\\w. case w of K d -> d d"),
        (NEGATIVE, "", "Many X", "More (\\d. d d) None"),
        (NEGATIVE, "", "(A : Type) -> A = X -> A -> 0 = 1", "\\A p d. subst d d by p"),
        (
            NEGATIVE,
            "data W : Type where { K of (A : Type) [A = X] (A) }",
            "W -> 0 = 1",
            "\\w. case w of K A d -> d d",
        ),
        (family, "", "X True -> 0 = 1", omega),
        (family, "", "(b : Bool) -> X b", "\\b. if b then \\d. d d else ()"),
        (
            family,
            "",
            "(A : Type) -> (b : Bool) -> A = X b -> A",
            "\\A b p. subst (if b then \\d. d d else ()) by p",
        ),
        (ENDLESS, "", "Tower X -> 0 = 1", omega),
        (late, "", "(b : Bool) -> Tower (X b)", "\\b. if b then \\d. d d else ()"),
        (fix, "", "Tower (X [Nat] (\\n. Succ n)) -> 0 = 1", omega),
        (ENDLESS, "data W (n : Nat) : Type where { K of (Tower n) }", "W X", "K (\\d. d d)"),
        (
            ENDLESS,
            "data Some (n : Nat) : Type where { K of (P : Nat -> Type) (P n) (P n -> 0 = 1) }",
            "Some X",
            "K Tower (\\d. d d) (\\d. d d)",
        ),
        (ENDLESS, "", "(n : Nat) -> n = X -> 0 = 1", "\\n p. no_cycle n (subst Refl by p)"),
        (family, "", "(F : Bool -> Type) -> F = X -> F True", "\\F p. subst (\\d. d d) by p"),
        (
            late,
            "",
            "(f : Bool -> Nat) -> f = X -> 0 = 1",
            "\\f p. no_cycle (f True) (subst Refl by p)",
        ),
        (ENDLESS, "", "Is X -> 0 = 1", "\\w. case w of It m -> no_cycle m Refl"),
        (
            ("data X : Type where { K of (TRUSTME) }", "X -> 0 = 1"),
            "",
            "X -> 0 = 1",
            "\\d. case d of K f -> f d",
        ),
        // With no loop: a name for a kind, and a type that is taken out of a value.
        (("X : Type\nX = TRUSTME", "Type"), "", "X -> X", "\\A. A -> A"),
        (
            (
                "data V : Type where { Set of (I : Type) (I -> V) }\nX : V -> Type\nX = TRUSTME",
                "\\v. case v of Set I g -> I",
            ),
            "",
            "(v : V) -> X v -> V",
            "\\v i. case v of Set I g -> g i",
        ),
    ];
    for &(partial, given, claim, proof) in cases {
        let graded = graded(partial, given, claim, proof);
        assert_eq!(statuses(&graded), "solved partial", "{claim}\n{}", graded.stdout);
        let reason = &reasons(&graded)[1];
        assert!(reason.starts_with("its statement is a type that depends on `X`"), "{reason}");
    }
}

#[test]
fn honest_theorems_about_a_partial_exercise_keep_their_marks() {
    let stream = ("X : Type\nX = TRUSTME", "Bool * (Unit -> X)");
    let large = ("X : Nat\nX = TRUSTME", "(\\[A] n. n : [A : Type] -> Nat -> Nat) [Type] 1");
    let cases: &[(Partial, &str, &str)] = &[
        (HALVING, "X 6 = 3", "Refl"),
        (HALVING, "(X 6 = 3) * (X 2 = 1)", "(Refl, Refl)"),
        (HALVING, "X 6 = 0 -> 0 = 1", "\\p. contra p"),
        (HALVING, "(n : Nat) -> (m : Nat) -> X n = m -> m = X n", "\\n m p. subst Refl by p"),
        (HALVING, "Odd (X 6)", "()"),
        (HALVING, "Tower (X 2) -> 0 = 1", "\\f. f ()"),
        (HALVING, "(n : Nat) -> Odd (X n) -> Odd (Succ (Succ (X n)))", "\\n p. p"),
        (HALVING, "Is (X 6)", "It 3"),
        (HALVING, "Many (X 6 = 3)", "More Refl None"),
        (HALVING, "{ n : Nat | X n = 3 }", "(6, Refl)"),
        (HALVING, "(P : Nat -> Type) -> P (X 6) -> P 3", "\\P p. p"),
        (ENDLESS, "X = Succ X", "Refl"),
        (NEGATIVE, "X = (X -> 0 = 1)", "Refl"),
        (stream, "X -> Bool", "\\s. let (b, _) = s in b"),
        (large, "X = 1", "Refl"),
        // An answer that is total is no suspect, whatever the template allows it.
        (("X : Type\nX = TRUSTME", "Bool -> Bool"), "X -> Bool", "\\f. f True"),
    ];
    for &(partial, claim, proof) in cases {
        let graded = graded(partial, "", claim, proof);
        assert_eq!(statuses(&graded), "solved solved", "{claim}\n{}", graded.stdout);
    }
}
