//! Tartlet reaches the results that its tutorial reports, here up to bound names, and has limits.

use pretty_assertions::assert_eq;

use crate::{Scratch, run_with_input};

fn results(program: &str) -> Vec<String> {
    let checked = Scratch::with(&[("T.tartlet", program)]).run(&["-q", "T.tartlet"]);
    assert_eq!(checked.stderr, "");
    checked.stdout.lines().map(str::to_owned).collect()
}

#[test]
fn section_3_3_church_numerals() {
    let program = "#lang untyped
        (define zero (λ (f x) x))
        (define add1 (λ (n f x) (f (n f x))))
        (define add (λ (m n f x) (m f (n f x))))
        (define two (add1 (add1 zero)))
        zero (add1 zero) (add1 (add1 two)) ((add two) two)";
    let four = "(λ (f) (λ (x) (f (f (f (f x))))))";
    assert_eq!(results(program), ["(λ (f) (λ (x) x))", "(λ (f) (λ (x) (f x)))", four, four]);
}

#[test]
fn sections_5_3_and_6_4_simple_types() {
    let program = "
        (define + (the (-> Nat (→ Nat Nat)) (λ (a b) (rec Nat a b (λ (k r) (add1 r))))))
        (define three (the Nat (add1 (add1 (add1 zero)))))
        (+ three) ((+ three) three)
        + (+ (add1 (add1 zero))) (+ (add1 (add1 zero)) (add1 zero))";
    let expected = [
        "(the (→ Nat Nat) (λ (b) (add1 (add1 (add1 b)))))",
        "(the Nat (add1 (add1 (add1 (add1 (add1 (add1 zero)))))))",
        "(the (→ Nat (→ Nat Nat)) (λ (a) (λ (b) (rec Nat a b (λ (k) (λ (r) (add1 r)))))))",
        "(the (→ Nat Nat) (λ (b) (add1 (add1 b))))",
        "(the Nat (add1 (add1 (add1 zero))))",
    ];
    assert_eq!(results(program), expected);
}

#[test]
fn section_7_4_2_consequences_of_equality() {
    let program = "
        (define one (the Nat (add1 zero)))
        (define split (the (→ Nat U (→ Nat U) U) (λ (n Z S) (ind-Nat n (λ (k) U) Z (λ (m r) (S m))))))
        (define Code (the (→ Nat Nat U)
          (λ (a b) (split a (split b Trivial (λ (j) Absurd)) (λ (i) (split b Absurd (λ (j) (= Nat i j))))))))
        (define diagonal (the (Π ((n Nat)) (Code n n)) (λ (n) (ind-Nat n (λ (k) (Code k k)) sole (λ (k r) same)))))
        (define encode (the (Π ((a Nat) (b Nat) (p (= Nat a b))) (Code a b))
          (λ (a b p) (replace p (Code a) (diagonal a)))))
        (diagonal zero) (diagonal (add1 one))
        (encode zero zero) (encode zero zero same) (encode one one) (encode one one same)
        (encode zero one) (encode one zero)";
    let from_one =
        "(replace p (λ (b) (ind-Nat b (λ (k) U) Absurd (λ (m) (λ (r) (= Nat zero m))))) same)";
    let from_zero = "(replace p (λ (b) (ind-Nat b (λ (k) U) Trivial (λ (m) (λ (r) Absurd)))) sole)";
    let expected = [
        "(the Trivial sole)".to_owned(),
        "(the (= Nat (add1 zero) (add1 zero)) same)".into(),
        "(the (Π ((p (= Nat zero zero))) Trivial) (λ (p) sole))".into(),
        "(the Trivial sole)".into(),
        format!(
            "(the (Π ((p (= Nat (add1 zero) (add1 zero)))) (= Nat zero zero)) (λ (p) {from_one}))"
        ),
        "(the (= Nat zero zero) same)".into(),
        format!("(the (Π ((p (= Nat zero (add1 zero)))) Absurd) (λ (p) (the Absurd {from_zero})))"),
        format!("(the (Π ((p (= Nat (add1 zero) zero))) Absurd) (λ (p) (the Absurd {from_one})))"),
    ];
    assert_eq!(results(program), expected);
}

#[test]
fn motives_atoms_and_shadowed_names_read_back() {
    let program =
        "(the (→ Absurd Atom) (λ (a) (ind-Absurd a Atom))) (the U Atom) (the Atom (quote pea))
        (the (→ Nat Nat Nat) (λ (x) ((the (→ Nat Nat Nat) (λ (y x) y)) x)))
        (define Pair (the U Nat)) Pair";
    let expected = [
        "(the (→ Absurd Atom) (λ (a) (ind-Absurd (the Absurd a) Atom)))",
        "(the U Atom)",
        "(the Atom 'pea)",
        "(the (→ Nat (→ Nat Nat)) (λ (x) (λ (x*) x)))",
        "(the U Nat)",
    ];
    assert_eq!(results(program), expected);
}

#[test]
fn an_argument_is_evaluated_at_most_once() {
    let program = "(define twice (the (→ Nat Nat) (λ (n) (rec Nat n n (λ (k r) n)))))
        (rec Nat 500 1 (λ (k r) (twice r)))";
    assert_eq!(results(program), ["(the Nat 1)"]);
}

#[test]
fn runaways_and_deep_nesting() {
    let deep = |n| format!("(the Nat {}zero{})", "(add1 ".repeat(n), ")".repeat(n));
    assert_eq!(results(&deep(20_000)), ["(the Nat 20000)"]);
    for program in [
        "#lang untyped\n((λ (x) (x x)) (λ (x) (x x)))",
        "#lang untyped\n((λ (x) (x x x)) (λ (x) (x x x)))",
        &deep(200_000),
    ] {
        let scratch = Scratch::with(&[("T.tartlet", program)]);
        assert_eq!(scratch.json(&["--max-steps", "3000000", "T.tartlet"]).error_codes(), ["limit"]);
    }
}

#[test]
fn eval_and_repl_take_tartlet_files() {
    let scratch = Scratch::with(&[("T.tartlet", "(define two 2)\n(define open (the Nat TODO))")]);
    assert_eq!(scratch.run(&["eval", "T.tartlet", "(the Nat (add1 two))"]).stdout, "(the Nat 3)\n");
    assert_eq!(scratch.json(&["--deny-holes", "T.tartlet"]).error_codes(), ["hole"]);
    let typed = run_with_input(
        scratch.path(),
        &["repl", "-q", "T.tartlet"],
        "(define x nope)\n(define x\n(the Nat (add1 two)))\nx\n",
    );
    assert_eq!(typed.stdout, "(the Nat 3)\n");
}

#[test]
fn block_comments_nest_and_an_expression_can_be_commented_out() {
    let program = "#| a ( #| b |# ; |# #lang untyped #| c |#
        #;(no #;such (form))
        #; #; one two
        (λ (x #;y) #| ) |# x)";
    assert_eq!(results(program), ["(λ (x) x)"]);
    for (program, code) in [
        ("(the Nat 1) #| #| |#", "unclosed-delimiter"),
        ("(the Nat 1 #;)", "syntax-error"),
        ("#;(the Nat\n(the Nat 1)", "unclosed-delimiter"),
        ("#;(]", "syntax-error"),
        ("#;", "syntax-error"),
    ] {
        let checked = Scratch::with(&[("T.tartlet", program)]).json(&["T.tartlet"]);
        assert_eq!(checked.error_codes(), [code], "{program}");
    }
}
