//! `eval`, and the REPL on a pipe.

use pretty_assertions::assert_eq;

use crate::{Scratch, run_with_input};

const MODULE: &str = "module M where
import Bool
import Nat
import Vec

-- Never ends.
spin : Nat
spin = spin
choose : Bool -> Nat -> Nat -> Nat
choose = \\b x y. if b then x else y
down : Nat -> Nat
down = \\n. choose (is_zero n) 0 (down (pred n))
open : Nat
open = TRUSTME
";

#[test]
fn normal_forms() {
    let scratch = Scratch::with(&[("M.pi", MODULE)]);
    for (expression, result) in [
        ("mult 600 700", "420000 : Nat"),
        ("(\\n. plus n 1 : Nat -> Nat)", "\\n. plus n 1 : Nat -> Nat"),
        ("(\\n. plus 2 n : Nat -> Nat)", "\\n. Succ (Succ n) : Nat -> Nat"),
        ("plus", "\\m n. plus m n : Nat -> Nat -> Nat"),
        ("down", "\\n. down n : Nat -> Nat"),
        ("(\\n. let f = plus n in f (f 0) : Nat -> Nat)", "\\n. plus n (plus n 0) : Nat -> Nat"),
        ("(\\b. xor b True : Bool -> Bool)", "\\b. if b then False else True : Bool -> Bool"),
        ("(\\n. choose False n : Nat -> Nat -> Nat)", "\\n y. y : Nat -> Nat -> Nat"),
        ("(\\y. choose True y : Nat -> Nat -> Nat)", "\\y y'. y : Nat -> Nat -> Nat"),
        ("replicate [Nat] 2 (pred 8)", "Cons [1] 7 (Cons [0] 7 Nil) : Vec Nat 2"),
        ("choose True 1 spin", "1 : Nat"),
    ] {
        assert_eq!(scratch.run(&["eval", "M", expression]).stdout, format!("{result}\n"));
    }
}

#[test]
fn erasure() {
    let scratch = Scratch::with(&[("M.pi", MODULE)]);
    let erased = |expression| scratch.run(&["eval", "--erase", "M", expression]).stdout;
    assert_eq!(erased("v4"), "Cons False (Cons True (Cons True Nil)) : Vec Bool 3\n");
    assert!(erased("head").starts_with("\\vector. case vector of { Cons first _ -> first } : "));
}

#[test]
fn failures() {
    let scratch = Scratch::with(&[("M.pi", MODULE)]);
    for (expression, code) in [
        ("spin", "limit"),
        ("plus True", "wrong-constructor"),
        ("(1", "unclosed-delimiter"),
        ("", "syntax-error"),
    ] {
        let evaluated = scratch.json(&["eval", "--max-steps", "100000", "M", expression]);
        assert_eq!((evaluated.status, evaluated.error_codes()), (1, vec![code.into()]));
    }
    assert_eq!(scratch.run(&["eval", "Nowhere", "1"]).status, 2);
}

#[test]
fn the_prompt_survives_its_errors() {
    let scratch = Scratch::with(&[("M.pi", MODULE)]);
    let input = "import Nat
double : Nat
  -> Nat
double = \\n. True
double = \\n. case n of
  Zero -> 0
  Succ k -> Succ (Succ (double k))
double 21
nope
data Colour : Type where
  Red
  Green

:t Red
:whnf double 1
x = 1
x = Succ x
(x = 2)
x
:load Nowhere
:nonsense
double x
:load M
:info spin
:holes
:browse
:reload
:quit
1
";
    let typed = run_with_input(scratch.path(), &["repl", "--message-format", "short"], input);
    let expected = "42 : Nat
Red : Colour
Succ (Succ (double 0)) : Nat
2 = 2 : Type
2 : Nat
4 : Nat
M.pi: ok, 1 hole
-- Never ends.
spin : Nat
spin = spin
-- declared at M.pi:7:1
spin : Nat
choose : Bool -> Nat -> Nat -> Nat
down : Nat -> Nat
open : Nat
M.pi: ok, 1 hole
";
    assert_eq!(typed.stdout, expected);
    let codes: Vec<&str> =
        typed.stderr.lines().map(|line| line.split(['[', ']']).nth(1).unwrap()).collect();
    assert_eq!(codes, ["wrong-constructor", "unknown-name", "unreadable", "usage", "hole"]);
}
