//! moniker numbers variables from one 32-bit counter for the whole process. This test drives it to
//! its end, so it has a process to itself.

use moniker::FreeVar;
use piforall::{Options, check_text};

const PROGRAM: &str = "{-# LANGUAGE InferredArguments #-}
module M where
data Nat : Type where { Zero; Succ of (Nat) }
data Two (A : Type) (B : Type) : Type where { Both of (a : A) (b : B) }
swap : [A : Type] -> [B : Type] -> Two A B -> Two B A
swap = \\t. case t of { Both a b -> Both b a }
second : Nat -> Nat -> Nat -> Nat
second = \\a b c. let d = a in let e = b in e
right : (x : Nat) -> (y : Nat) -> (t : Two Nat Nat) -> (t = Both x y) -> swap t = Both (second x y x) x
right = \\x y t p. subst Refl by p
wrong : (x : Nat) -> (y : Nat) -> second x y x = x
wrong = \\x y. Refl
";

fn draw() -> u32 {
    FreeVar::<()>::fresh_unnamed().unique_id.to_string().parse().unwrap()
}

fn check() {
    let report = check_text("M.pi", PROGRAM, &Options::default());
    assert_eq!(report.declarations(), ["Nat", "Two", "swap", "second", "right"]);
    assert_eq!(
        report.diagnostics().iter().map(|d| d.code()).collect::<Vec<_>>(),
        ["type-mismatch"]
    );
}

#[test]
#[ignore = "draws four billion numbers, which can take a minute or two"]
fn threads_that_check_while_the_counter_wraps_get_the_same_verdicts() {
    check();
    for _ in draw()..u32::MAX - 5_000 {
        FreeVar::<()>::fresh_unnamed();
    }
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..100).for_each(|_| check()));
        }
    });
    assert!(draw() < 1 << 24);
}
