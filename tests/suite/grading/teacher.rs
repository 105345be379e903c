//! What a teacher can say: points, `PARTIAL`, tests, and `--no-type-in-type`.

use pretty_assertions::assert_eq;
use serde_json::json;

use super::{edited, filled, reasons, statuses};
use crate::{Run, Scratch, root, run};

const SHEET: &str = "module Sheet where
import Nat
{-# POINTS double 2.5 #-}
{-# POINTS triple 3 #-}
one : Nat
one = 1
double : Nat -> Nat
double = TRUSTME
triple : Nat -> Nat
triple = TRUSTME
";
const TESTS: &str = "module Tests where
import Nat
import Sheet
model = (\\n. mult 2 n : Nat -> Nat)
doubles : double one = model 1
doubles = Refl
agree : triple 2 = double 3
agree = Refl
";

fn answered(double: &str, triple: &str) -> String {
    let (double, triple) = (format!("double = {double}"), format!("triple = {triple}"));
    edited(SHEET, &[("double = TRUSTME", &double), ("triple = TRUSTME", &triple)])
}

fn tested(submission: &str, tests: &str, flags: &[&str]) -> Run {
    let scratch =
        Scratch::with(&[("Sheet.pi", SHEET), ("Tests.pi", tests), ("in/S.pi", submission)]);
    let command = ["grade", "Sheet", "in/S.pi", "--tests", "Tests", "--max-steps", "1000000"];
    scratch.run(&[&command, flags].concat())
}

const JSON: &[&str] = &["--message-format=json"];

#[test]
fn a_failing_test_blames_what_it_mentions_unless_something_is_unsolved() {
    for (double, triple, expected) in [
        ("mult 2", "mult 3", "solved solved"),
        ("\\n. n", "TRUSTME", "wrong open"),
        ("mult 2", "\\n. n", "wrong wrong"),
        ("TRUSTME", "\\n. n", "open solved"),
        ("mult 2", "triple", "solved partial"),
    ] {
        assert_eq!(statuses(&tested(&answered(double, triple), TESTS, JSON)), expected);
    }
    let endless = tested(&answered("double", "TRUSTME"), TESTS, &[JSON[0], "--allow-partial"]);
    assert_eq!(reasons(&endless)[0], "it does not finish the test `doubles`");
}

#[test]
fn a_student_can_neither_bend_nor_read_nor_trip_over_the_tests() {
    let right = answered("mult 2", "mult 3");
    let bent = edited(&answered("\\n. n", "TRUSTME"), &[("one = 1", "one = 2")]);
    let copied =
        edited(&answered("model", "mult 3"), &[("import Nat", "import Nat\nimport Tests")]);
    for (submission, expected) in [
        (bent, "changed open"),
        (edited(&right, &[("one : Nat\none = 1\n", "")]), "changed solved"),
        (copied, "error solved"),
        (
            format!("{right}doubles = True\nmodel = ()\ndata Nat : Type where {{}}\n"),
            "solved solved",
        ),
        (edited(&right, &[("module Sheet", "module Mine")]), "solved solved"),
    ] {
        assert_eq!(statuses(&tested(&submission, TESTS, JSON)), expected, "{submission}");
    }
}

#[test]
fn tests_that_could_never_pass_are_refused() {
    for edit in [
        ("import Sheet", ""),
        ("import Nat", "import Nowhere"),
        ("agree = Refl", "agree = TRUSTME"),
        ("agree = Refl", ""),
        ("agree = Refl", "agree = (Refl"),
        ("triple 2", "tripel 2"),
        ("triple 2", "triple True"),
        ("mult 2 n", "True"),
    ] {
        let graded = tested(SHEET, &edited(TESTS, &[edit]), &[]);
        assert_eq!((graded.status, graded.stdout.as_str()), (2, ""), "{edit:?}");
    }
}

#[test]
fn points_in_every_format_come_from_the_template_alone() {
    let submission = edited(&answered("mult 2", "TRUSTME"), &[("2.5", "100")]);
    let output = |flag| tested(&submission, TESTS, &[flag]).stdout;
    assert!(output("-q").starts_with("in/S.pi: 1 of 2 solved, 2.5 of 5.5 points\n"));
    let csv = "submission,solved,total,double,triple,points,max_points\nin/S.pi,1,2,solved,open,2.5,5.5\n";
    assert_eq!((output("--csv"), output("--excel")), (csv.into(), format!("\u{feff}{csv}")));
    let marks = tested(&submission, TESTS, JSON).objects();
    assert_eq!((&marks[1]["points"], &marks[1]["max_points"]), (&json!(0), &json!(3)));
    let results = json!({ "score": 2.5, "tests": [
        { "name": "double", "score": 2.5, "max_score": 2.5, "status": "passed",
          "output": "solved", "output_format": "text" },
        { "name": "triple", "score": 0, "max_score": 3, "status": "failed",
          "output": "open: it still holds a hole", "output_format": "text" },
    ] });
    assert_eq!(tested(&submission, TESTS, &["--gradescope"]).objects(), [results]);
}

#[test]
fn a_mistake_in_a_pragma_is_an_error() {
    for pragma in [
        "POINTS tripel 3",
        "POINTS one 3",
        "POINTS double 3",
        "POINTS triple -1",
        "POINTS triple 0.125",
        "POINTS triple",
        "POINT triple 3",
        "partial triple",
        "PARTIAL tripel",
    ] {
        let graded = filled(&edited(SHEET, &[("POINTS triple 3", pragma)]), &[], &[]);
        assert_eq!((graded.status, graded.error_codes()), (2, vec!["usage".into()]), "{pragma}");
    }
}

#[test]
fn partial_allows_one_exercise_its_recursion_and_lends_it_to_no_proof() {
    let template = "module T where
{-# PARTIAL fix #-}
fix : [A : Type] -> (A -> A) -> A
fix = TRUSTME
unfolds : fix [Bool] (\\b. True) = True
unfolds = TRUSTME
";
    let fix = "\\[A] f. f (fix [A] f)";
    let cheat = "fix [fix [Bool] (\\b. True) = True] (\\p. p)";
    assert_eq!(statuses(&filled(template, &[fix, "Refl"], &[])), "solved solved");
    assert_eq!(statuses(&filled(template, &[fix, cheat], &[])), "solved partial");
    let own_pragma = "unfolds {-# PARTIAL unfolds #-}";
    assert_eq!(statuses(&filled(template, &[fix, own_pragma], &[])), "solved partial");
}

const PARADOX: &str = "data V : Type where { Set of (I : Type) (I -> V) }
no : [A : Type] -> (v : V) -> v = Set V (\\x. x) -> A
no = \\[A] v p. case v of Set I g -> subst no [A] (g v) Refl by p
";

#[test]
fn a_paradox_earns_a_warning_and_in_a_class_no_marks() {
    let template =
        "module T where\nhonest : Bool\nhonest = TRUSTME\nlie : True = False\nlie = TRUSTME\n";
    let submission = edited(
        template,
        &[
            ("lie :", &format!("{PARADOX}lie :")),
            ("lie = TRUSTME", "lie = no [True = False] (Set V (\\x. x)) Refl"),
            ("TRUSTME", "True"),
        ],
    );
    let allowed = format!("{template}{{-# PARTIAL lie #-}}");
    let scratch =
        Scratch::with(&[("T.pi", template), ("P.pi", &allowed), ("in/S.pi", &submission)]);
    for (args, expected, warnings) in [
        (&["T", "in"][..], "solved solved", 1),
        (&["T", "in", "--no-type-in-type"], "solved partial", 0),
        (&["T", "--class", "in"], "solved partial", 0),
        (&["P", "--class", "in"], "solved solved", 0),
    ] {
        let graded = scratch.json(&[&["grade"], args].concat());
        assert_eq!(
            (&*statuses(&graded), graded.with_severity("warning").len()),
            (expected, warnings)
        );
    }
    assert_eq!(scratch.run(&["grade", "T", "--gradescope", "in"]).objects()[0]["score"], 1);
}

#[test]
fn a_template_that_relies_on_type_in_type_is_warned_of_once_and_costs_no_marks() {
    let template = "module T where
id : (A : Type) -> A -> A
id = \\A a. a
B = id Type Bool
b : B
b = TRUSTME
same : id Type Bool = Bool
same = TRUSTME
";
    let graded = filled(template, &["True", "Refl"], &["--no-type-in-type", "in/S.pi"]);
    assert_eq!((graded.status, graded.with_severity("warning").len()), (0, 1), "{graded:?}");
}

#[test]
fn only_the_template_s_extensions_may_be_used() {
    let template =
        "module T where\nid : [A : Type] -> A -> A\nid = \\[A] a. a\nb : Bool\nb = TRUSTME\n";
    let pragma = "{-# LANGUAGE InferredArguments #-}\n";
    let inferring = format!("{pragma}{}", template.replace("TRUSTME", "id True"));
    let scratch = Scratch::with(&[("T.pi", template), ("S.pi", &inferring)]);
    let graded = scratch.json(&["grade", "T", "S.pi"]);
    assert!(reasons(&graded)[0].ends_with("the template does not allow `InferredArguments`"));
    assert_eq!(statuses(&filled(&format!("{pragma}{template}"), &["id True"], &[])), "solved");
}

#[test]
fn a_cycle_counts_against_the_student_even_if_a_given_definition_closes_it() {
    let template = "{-# LANGUAGE MutualRecursion #-}
module T where
a : Bool
b : Bool
a = TRUSTME
b = if a then b else False
";
    assert_eq!(statuses(&filled(template, &["b"], &[])), "partial");
    assert_eq!(statuses(&filled(template, &["True"], &["--verify"])), "solved");
}

#[test]
fn an_exercise_whose_given_part_is_not_total_is_warned_of() {
    let sheet = "module Sheet where\nimport Nat\nf : Nat -> Nat\nf = \\n. if is_zero n then TRUSTME else f (pred n)\n";
    for (pragma, warnings) in [("", 1), ("{-# PARTIAL f #-}", 0)] {
        let scratch = Scratch::with(&[("Sheet.pi", &format!("{sheet}{pragma}"))]);
        let graded = scratch.json(&["grade", "Sheet.pi", "Sheet.pi"]);
        assert_eq!(graded.with_severity("warning").len(), warnings);
    }
}

#[test]
fn gradescope_gets_no_score_for_a_path_that_is_not_there() {
    let graded = Scratch::with(&[("Sheet.pi", SHEET)]).run(&[
        "grade",
        "Sheet.pi",
        "--gradescope",
        "nowhere",
    ]);
    assert_eq!((graded.status, graded.stdout.as_str()), (2, ""));
}

#[test]
fn a_reason_says_that_the_student_s_copy_of_a_module_is_not_used() {
    let own = "module Nat where\ndata Nat : Type where { Zero; Succ of (Nat) }\nmine = (\\n. n : Nat -> Nat)\n";
    let scratch = Scratch::with(&[
        ("Sheet.pi", SHEET),
        ("in/ada/Nat.pi", own),
        ("in/ada/Sheet.pi", &answered("mine", "mult 3")),
    ]);
    let graded = scratch.json(&["grade", "Sheet.pi", "--class", "in"]);
    assert_eq!(statuses(&graded), "error solved");
    assert!(reasons(&graded)[0].contains("the template's `Nat` is used"), "{graded:?}");
}

#[test]
fn tests_import_from_beside_the_template_and_never_from_the_student() {
    let model = |n: u32| format!("module Model where\nimport Nat\nsix : Nat\nsix = {n}\n");
    let tests = "module Tests where\nimport Nat\nimport Model\nimport Sheet\n\
        doubles : double 3 = six\ndoubles = Refl\n";
    let importing =
        |double| edited(&answered(double, "mult 3"), &[("import Nat", "import Nat\nimport Model")]);
    let scratch = Scratch::with(&[
        ("course/Sheet.pi", SHEET),
        ("course/Model.pi", &model(6)),
        ("course/Tests.pi", tests),
        ("hidden/Tests.pi", tests),
        ("in/ada/Sheet.pi", &importing("mult 2")),
        ("in/ada/Model.pi", &model(3)),
        ("in/bo/Sheet.pi", &importing("\\n. n")),
        ("in/bo/Model.pi", &model(3)),
    ]);
    let grade =
        |tests| scratch.json(&["grade", "course/Sheet.pi", "--tests", tests, "--class", "in"]);
    for tests in ["course/Tests.pi", "hidden/Tests.pi"] {
        assert_eq!(statuses(&grade(tests)), "solved solved wrong solved", "{tests}");
    }

    // A helper beside the tests comes first. One that uses an exercise could only see its hole.
    let helper = edited(&model(6), &[("import Nat", "import Nat\nimport Sheet")]);
    scratch.write("hidden/Model.pi", edited(&helper, &[("6", "plus one 2")]));
    assert_eq!(statuses(&grade("hidden/Tests.pi")), "wrong solved solved solved");
    scratch.write("hidden/Model.pi", edited(&helper, &[("6", "triple 2")]));
    assert_eq!(grade("hidden/Tests.pi").error_codes(), ["usage"]);
}

#[test]
fn each_axiom_that_answers_may_rely_on_is_warned_of_once() {
    let template = "module T where\nimport Near\nb : Bool\nb = TRUSTME\n";
    let answer = |imports, term| edited(template, &[("Near", imports), ("TRUSTME", term)]);
    let scratch = Scratch::with(&[
        ("T.pi", template),
        ("Near.pi", "module Near where\nimport Far\nheld : Bool\nheld = TRUSTME\nfine = backed\n"),
        (
            "Far.pi",
            "{-# LANGUAGE MutualRecursion #-}\nmodule Far where\nbare : Bool\nbacked = bare\n",
        ),
        ("Aside.pi", "module Aside where\nunoffered : Bool\nunoffered = TRUSTME\n"),
        ("in/ada.pi", &answer("Near", "held")),
        ("in/bo.pi", &answer("Near", "fine")),
        ("in/cy.pi", &answer("Aside", "unoffered")),
    ]);
    let graded = scratch.json(&["grade", "T.pi", "--class", "in"]);
    assert_eq!(statuses(&graded), "solved solved open");
    let warnings = graded.with_severity("warning");
    let places: Vec<_> = warnings.iter().map(|it| json!([it["code"], it["file"]])).collect();
    assert_eq!(places, [json!(["axiom", "Far.pi"]), json!(["axiom", "Near.pi"])]);
}

#[test]
fn excluded_middle_is_refuted_as_the_manual_says() {
    let file = "tests/suite/grading/ExcludedMiddle.pi";
    let checked = run(root(), &["--total", "--no-type-in-type", "--verify", file]);
    assert_eq!(checked.stdout, format!("{file}: ok, 1 hole, type-checked by the kernel too\n"));
}
