//! The kernel as a user meets it: `--verify`, `derive`, `:derive` and `:steps`.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::{Scratch, files, read, root, run, run_with_input};

const PROGRAM: &str = r"module M where
import Nat
import Vec
first : [A : Type] -> [n : Nat] -> Vec A (Succ n) -> A
first = \[A] [n] v. case v of
  Cons [m] x rest -> x
two : plus 1 1 = 2
two = Refl
same_é' : [α : Type] -> α -> α
same_é' = \[α] ж. ж
spin : Nat -> Nat
spin = \n. spin (Succ n)
unsigned = plus 1
";

fn scratch() -> Scratch {
    Scratch::with(&[("M.pi", PROGRAM)])
}

fn derive(args: &[&str]) -> String {
    let run = scratch().run(&[&["derive", "M"], args].concat());
    assert_eq!((run.status, &*run.stderr), (0, ""));
    run.stdout
}

fn prompt(input: &str) -> String {
    let run = run_with_input(scratch().path(), &["repl", "-q", "M"], input);
    run.stdout + &run.stderr
}

/// A judgement and all those above it.
fn judgements(tree: &Value) -> Vec<&Value> {
    let premises = tree["premises"].as_array().unwrap().iter().flat_map(judgements);
    std::iter::once(tree).chain(premises).collect()
}

#[test]
fn verify_counts_what_it_could_not_finish_in_imports_too() {
    let costly = "module Costly where
import Nat
t : minus (mult 30 30) (mult 30 30) = 0
t = Refl
";
    let scratch =
        Scratch::with(&[("Costly.pi", costly), ("U.pi", "module U where\nimport Costly\n")]);
    let starved = scratch.json(&["--verify", "--max-steps", "100000", "U"]);
    let (warnings, summary) = (starved.with_severity("warning"), starved.objects().pop().unwrap());
    assert_eq!((starved.status, warnings.len(), &summary["unverified"]), (0, 1, &1.into()));
    assert_eq!((&warnings[0]["code"], &warnings[0]["line"]), (&"not-verified".into(), &4.into()));
    assert_eq!(scratch.json(&["--verify", "U"]).objects()[0]["unverified"], 0);
    assert_eq!(scratch.json(&["U"]).objects()[0].get("unverified"), None);
}

#[test]
fn under_safe_a_derivation_has_levels() {
    let text = "module M where\nid : (A : Type) -> A -> A\nid = \\A x. x\n\
        data V : Type where { Set of (Type) }\nsmall = id Type V\ndata Any : Type where { Pack of (A : Type) (A) }\n";
    let scratch = Scratch::with(&[("M.pi", text)]);
    for subject in ["small", "id Type V"] {
        let derived = scratch.run(&["derive", "--safe", "M", subject]);
        assert_eq!(derived.status, 0, "{}", derived.stderr);
        for line in ["⊢ id Type^1 V^0 ⇒ Type^1", "⊢ Type^1 ⇒ Type^2", "⊢ V^0 ⇒ Type^1"]
        {
            assert!(derived.stdout.contains(line), "{line}\n{}", derived.stdout);
        }
    }
    let refused = "(\\b a. if b then Pack Any a else a : Bool -> Any -> Any)";
    assert_eq!(scratch.run(&["derive", "M", refused]).status, 0);
    assert_eq!(scratch.json(&["derive", "--safe", "M", refused]).error_codes(), ["universe-cycle"]);
}

#[test]
fn what_rests_on_an_error_is_no_disagreement() {
    let text = "module M where\nbad : Bool\nbad = Type\nuse : Bool\nuse = bad\n\
        data D : Type where { K of (True) }\nd : D\nd = K\nworse = \\x. x\nalso = worse\n";
    let scratch = Scratch::with(&[("M.pi", text)]);
    let (plain, verified) = (scratch.json(&["M"]), scratch.json(&["--verify", "M"]));
    assert_eq!((verified.status, verified.error_codes()), (1, plain.error_codes()));
}

#[test]
fn a_branch_shows_what_it_learns_and_why_another_is_not_needed() {
    let lines = derive(&["first"]);
    let lines: Vec<&str> = lines.lines().skip(4).collect();
    assert_eq!(
        lines,
        [
            "I-Var             ├ ⊢ v ⇒ Vec A (Succ n)",
            "Pat-Con           ├ Cons [m] x rest : Vec A (Succ n) ⇒ [m : Nat], x : A, rest : Vec A m, m = n",
            "unify             ├ v ~ Cons [m] x rest ⇒ v = Cons [m] x rest",
            "C-Infer           ├ [m : Nat], x : A, rest : Vec A m, m = n, v = Cons [m] x rest ⊢ x ⇐ A",
            "I-Var             │ ├ ⊢ x ⇒ A",
            "E-Refl            │ └ ⊢ A ⇔ A",
            "exhaustive        └ some branch matches v",
            "impossible          └ Nil : Vec A (Succ n) needs no branch",
            "unify                 └ Succ n ~ 0 ⇒ impossible",
        ]
    );
}

#[test]
fn depth_cuts_and_steps_open() {
    assert_eq!(derive(&["two"]), "C-Refl  ⊢ Refl ⇐ plus 1 1 = 2\nE-Beta  └ ⊢ plus 1 1 ⇔ 2\n");
    assert_eq!(derive(&["two", "--depth", "0"]), "C-Refl  ⊢ Refl ⇐ plus 1 1 = 2\n        └ …\n");
    assert_eq!(derive(&["two", "--depth", "1"]), derive(&["two"]));
    assert_eq!(derive(&["two", "--steps"]).matches("WHNF-Case").count(), 2);
}

#[test]
fn a_name_may_be_imported_or_lack_a_signature_or_be_an_expression() {
    assert!(derive(&["plus"]).starts_with("C-Lambda"));
    assert!(derive(&["unsigned"]).lines().next().unwrap().ends_with("⊢ plus 1 ⇒ Nat -> Nat"));
    assert!(derive(&["(\\x. x : Nat -> Nat)"]).starts_with("I-Annot"));
}

#[test]
fn what_has_no_derivation_gets_an_error() {
    let scratch = scratch();
    scratch.write("Bad.pi", "module Bad where\nbad : Bool\nbad = Type\ngood = True\n");
    scratch.write("T.tartlet", "(define a (the Nat zero))");
    for (file, subject, status, code) in [
        ("M", "frist", 1, "unknown-name"),
        ("M", "\\x. x", 1, "cannot-infer"),
        ("M", "(", 1, "unclosed-delimiter"),
        ("Bad", "bad", 1, "unknown-name"),
        ("Missing", "x", 2, "unreadable"),
        ("T.tartlet", "a", 2, "usage"),
    ] {
        let run = scratch.json(&["derive", file, subject]);
        assert_eq!((run.status, run.error_codes().pop().unwrap()), (status, code.to_owned()));
    }
    let beside_an_error = scratch.run(&["derive", "Bad", "good"]);
    assert_eq!(
        (beside_an_error.status, &*beside_an_error.stdout),
        (1, "I-DCon-Simple  ⊢ True ⇒ Bool\n")
    );
}

#[test]
fn each_rule_that_the_library_uses_is_stated() {
    for file in [files("pi"), files("pi/examples")].concat() {
        let text = read(&file);
        let names = text.lines().filter_map(|line| line.split_once(" = ")).map(|(name, _)| name);
        let names: Vec<&str> = names.filter(|name| !name.contains(' ')).collect();
        let input: String = names.iter().map(|name| format!(":derive {name}\n")).collect();
        let args = ["repl", "-q", "--message-format", "json", file.to_str().unwrap()];
        let objects = run_with_input(root(), &args, &input).objects();
        assert_eq!(
            objects.iter().map(|it| it["name"].as_str().unwrap()).collect::<Vec<_>>(),
            names
        );
        objects.iter().for_each(expect_rules_stated);
    }
    let opened = run(root(), &["derive", "Nat", "plus_succ", "--steps", "--format", "json"]);
    expect_rules_stated(&opened.objects()[0]);
}

fn expect_rules_stated(object: &Value) {
    for judgement in judgements(&object["derivation"]) {
        let rule = judgement["rule"].as_str().unwrap();
        assert!(object["rules"][rule]["conclusion"].is_string(), "{rule}");
    }
}

#[test]
fn a_rewrite_is_in_the_context_and_is_a_step() {
    let text = "{-# LANGUAGE SmartCase #-}\nmodule S where\n\
        t : (f : Unit -> Bool) -> f () = True -> f () = True\nt = \\f p. subst Refl by p\n";
    let lines = Scratch::with(&[("S.pi", text)]).run(&["derive", "S", "t", "--steps"]).stdout;
    assert!(
        lines.contains("p = Refl, f () = True ⊢ Refl") && lines.contains("WHNF-Rewrite"),
        "{lines}"
    );
}

#[test]
fn a_deep_or_wide_derivation_is_cut() {
    let deep = format!("{}0{}", "plus 1 (".repeat(500), ")".repeat(500));
    let wide = (0..12).fold("0".to_owned(), |term, _| format!("(plus {term} {term})"));
    let scratch = Scratch::with(&[(
        "B.pi",
        &format!("module B where\nimport Nat\ndeep = {deep}\nwide = {wide}\n"),
    )]);
    for (name, most) in [("deep", 1_000), ("wide", 10_100)] {
        let lines = scratch.run(&["derive", "B", name]).stdout;
        assert!(lines.contains("└ …") && lines.lines().count() < most, "{}", lines.lines().count());
    }
}

#[test]
fn latex_keeps_names_as_text() {
    let latex = derive(&["same_é' [Bool]", "--format", "latex"]);
    assert!(latex.starts_with("\\documentclass") && latex.ends_with("\\end{document}\n"));
    assert!(latex.contains(r"same\_\'{e}' [Bool]") && latex.contains(r"[$\alpha$ : Type]"));
    assert!(derive(&["same_é'", "--format", "latex"]).contains(r"\letter{ж}{0436}"));
}

#[test]
fn the_prompt_derives_what_was_typed() {
    let lines = prompt("id : Bool -> Bool\nid = \\b. b\n:derive id\n");
    assert_eq!(lines.lines().next(), Some("C-Lambda  ⊢ \\b. b ⇐ Bool -> Bool"));
}

#[test]
fn steps_go_into_scrutinees_and_fields_and_end() {
    let lines = prompt(":steps Succ (if (True : Bool) then let y = 1 in y else 0)\n");
    let expected = "              Succ (if (True : Bool) then (let y = 1 in y) else 0)
WHNF-Annot  ⇝ Succ (if True then (let y = 1 in y) else 0)
WHNF-Case   ⇝ Succ (let y = 1 in y)
WHNF-Let    ⇝ 2
";
    assert_eq!(lines, expected);
    assert_eq!(prompt(":steps True\n"), "True\n");
    let endless = prompt(":steps spin 0\n");
    assert_eq!((endless.lines().count(), endless.lines().last().unwrap().trim()), (202, "⇝ …"));
}
