//! Marking by the rules that the template states, and by those of `--safe`.

use pretty_assertions::assert_eq;

use super::{edited, filled, reasons, statuses};
use crate::{Run, Scratch};

const SAFE: &str = "{-# OPTIONS --safe #-}\n";
const SHEET: &str = "module T where
Id : Type
Id = (A : Type) -> A -> A
a : Id -> Id
a = TRUSTME
b : Bool
b = TRUSTME
";
/// It needs one universe to be in itself.
const CIRCULAR: &str = "\\f. let U = Type in let u = (U : U) in f";
const HONEST: &str = "\\f. f";

fn by_class(template: &str, submission: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("T.pi", template), ("in/S.pi", submission)]);
    scratch.json(&[&["grade", "T.pi", "--class", "in", "--max-steps", "1000000"], flags].concat())
}

fn answered(a: &str, b: &str) -> String {
    SHEET.replacen("TRUSTME", a, 1).replacen("TRUSTME", b, 1)
}

#[test]
fn the_template_decides_and_a_refusal_costs_one_exercise() {
    // Levels allow this, and `--no-type-in-type` does not.
    let large = "(\\A. True : Type -> Bool) Type";
    let total = "{-# OPTIONS --total #-}\n";
    let both = "{-# OPTIONS --total --no-type-in-type #-}\n";
    let allowed = format!("{SAFE}{{-# PARTIAL a #-}}\n");
    let cases: &[(&str, &[&str], &str, &str, &str)] = &[
        (SAFE, &[], CIRCULAR, "True", "partial solved"),
        ("", &["--safe"], CIRCULAR, "True", "partial solved"),
        (SAFE, &["--allow-partial"], CIRCULAR, "b", "solved solved"),
        (&allowed, &[], CIRCULAR, "b", "solved partial"),
        (SAFE, &[], HONEST, large, "solved solved"),
        ("", &["--safe"], HONEST, large, "solved solved"),
        ("", &[], HONEST, large, "solved partial"),
        (total, &[], "a", large, "partial solved"),
        (both, &[], HONEST, large, "solved partial"),
    ];
    for &(pragma, flags, a, b, expected) in cases {
        for own in ["", SAFE, both] {
            let submission = format!("{own}{}", answered(a, b));
            let graded = by_class(&format!("{pragma}{SHEET}"), &submission, flags);
            assert_eq!(statuses(&graded), expected, "{pragma}{flags:?}\n{submission}");
        }
    }
    let graded = filled(&format!("{SAFE}{SHEET}"), &[CIRCULAR, "True"], &[]);
    assert!(reasons(&graded)[0].starts_with("it relies on `Type : Type`: line 6"), "{graded:?}");
}

#[test]
fn the_teacher_hears_of_a_misspelt_option() {
    let graded = filled(&format!("{{-# OPTIONS --saef #-}}\n{SHEET}"), &[HONEST, "True"], &[]);
    assert_eq!(graded.with_severity("warning")[0]["code"], "unknown-extension");
}

#[test]
fn what_the_teacher_gives_excuses_only_itself() {
    let given = format!("given : Id -> Id\ngiven = {CIRCULAR}\na : ");
    let sheet = SAFE.to_owned() + &edited(SHEET, &[("a : ", &given)]);
    let graded = filled(&sheet, &["given", "True"], &[]);
    assert_eq!(statuses(&graded), "solved solved");
    assert_eq!(graded.with_severity("warning")[0]["code"], "relies-on-type-in-type");
    let own = format!("let g = given in {CIRCULAR}");
    assert_eq!(statuses(&filled(&sheet, &[&own, "True"], &[])), "partial solved");

    // The kernel reports this cycle on one of its members, which may be the given one.
    let mutual = "{-# LANGUAGE MutualRecursion #-}\nmodule T where
given : Bool\nown : Bool\ngiven = if given then own else own\nown = TRUSTME\n";
    assert_eq!(statuses(&filled(mutual, &["given"], &["--safe"])), "partial");

    // An exercise that is refused in the template already is still the student's.
    let begun = format!("{SAFE}{}", answered(&CIRCULAR.replace("in f", "in TRUSTME"), "TRUSTME"));
    assert_eq!(statuses(&filled(&begun, &["f", "True"], &[])), "partial solved");
}

#[test]
fn what_the_kernel_did_not_finish_is_not_solved_and_starves_nothing() {
    // The checker can do this within the budget, and the kernel cannot.
    let costly = "costly : mult 200 200 = 40000\ncostly = Refl\n";
    let mut helpers = "h0 : Bool\nh0 = True\n".to_owned();
    for i in 1..500 {
        helpers += &format!("h{i} : Bool\nh{i} = if h{} then False else True\n", i - 1);
    }
    let template = format!("{SAFE}{SHEET}");
    let submission = edited(
        &answered("\\f. let p = costly in f", "h499"),
        &[("where\n", &format!("where\nimport Nat\n{costly}{helpers}"))],
    );
    for flags in [&[][..], &["--allow-partial"]] {
        let graded = by_class(&template, &submission, flags);
        assert_eq!(statuses(&graded), "error solved");
        assert!(reasons(&graded)[0].contains("the kernel"), "{graded:?}");
    }
}
