//! The homework sheets, and the tricks that grading must catch.

use pretty_assertions::assert_eq;

use crate::{Run, Scratch, files, root, run};

const TEMPLATE: &str = "module Sheet where
import Nat
import Given

data Side : Type where
  L
  R

double : Nat -> Nat
double = \\n. case n of
  Zero -> 0
  Succ k -> Succ (Succ (double k))

easy : double 2 = 4
easy = TRUSTME

hard : (n : Nat) -> double (Succ n) = plus 2 (double n)
hard = TRUSTME

side : (s : Side) -> Claim
side = TRUSTME
";
const GIVEN: &str = "module Given where\nClaim : Type\nClaim = Bool\n";

fn solution() -> String {
    TEMPLATE.replacen("TRUSTME", "Refl", 1).replacen("TRUSTME", "\\n. Refl", 1).replacen(
        "TRUSTME",
        "\\s. True",
        1,
    )
}

fn statuses(graded: &Run) -> String {
    graded
        .objects()
        .iter()
        .map(|mark| mark["status"].as_str().unwrap().to_owned())
        .collect::<Vec<_>>()
        .join(" ")
}

fn class() -> Scratch {
    let fix = "module Fix where\nimport Nat\nloop : [A : Type] -> A\nloop = \\[A]. loop [A]\n";
    Scratch::with(&[
        ("course/Sheet.pi", TEMPLATE),
        ("course/Given.pi", GIVEN),
        ("course/Fix.pi", fix),
        ("Given.pi", "module Given where\nClaim = Unit\n"),
    ])
}

#[test]
fn each_sheet_is_all_open_and_its_solution_all_solved() {
    for sheet in files("pi/homework") {
        let solution = root().join("tests/solutions").join(sheet.file_name().unwrap());
        for (submission, status, exit) in [(&sheet, "open", 1), (&solution, "solved", 0)] {
            let graded = run(
                root(),
                &[
                    "grade",
                    "--message-format=json",
                    sheet.to_str().unwrap(),
                    submission.to_str().unwrap(),
                ],
            );
            assert!(
                graded.objects().len() >= 7 && statuses(&graded).split(' ').all(|s| s == status),
                "{submission:?}"
            );
            assert_eq!(graded.status, exit);
        }
    }
}

#[test]
fn tricks_are_caught_and_harmless_changes_are_not() {
    let hard = "hard = \\n. Refl";
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[], "solved solved solved"),
        // Bound names, layout, comments, numerals, order and helpers.
        (
            &[(
                "(n : Nat) -> double (Succ n) = plus 2 (double n)",
                "(m:Nat) {- hm -}\n  -> double (Succ m) = plus (Succ 1) (double m)",
            )],
            "solved solved solved",
        ),
        (
            &[
                ("easy : double 2 = 4\neasy = Refl", ""),
                (
                    "\\s. True",
                    "\\s. True\nhelper = (Refl : 4 = 4)\neasy : double 2 = 4\neasy = helper",
                ),
            ],
            "solved solved solved",
        ),
        (&[("  L\n  R", "  R\n  L")], "solved solved solved"),
        // A weakened statement, or something redefined or shadowed under it.
        (&[("double 2 = 4", "4 = 4")], "changed solved solved"),
        (
            &[("Succ k -> Succ (Succ (double k))", "Succ k -> plus 2 (double k)")],
            "changed changed solved",
        ),
        (&[("  L\n  R", "  L")], "solved solved changed"),
        (&[("side : ", "data Side : Type where {}\nside : ")], "solved solved changed"),
        (&[("import Given", "Claim = Unit"), ("\\s. True", "\\s. ()")], "solved solved changed"),
        (
            &[
                ("import Nat", "data Nat : Type where { Zero; Succ of (Nat) }"),
                ("import Given", "Claim = Bool"),
            ],
            "changed error changed",
        ),
        // The student's own `Given.pi` is not the one that is imported.
        (&[("\\s. True", "\\s. ()")], "solved solved error"),
        // A hole in a helper, or in brackets.
        (
            &[
                ("hard :", "cheat : [A : Type] -> A\ncheat = TRUSTME\nhard :"),
                (hard, "hard = \\n. cheat [double (Succ n) = plus 2 (double n)]"),
            ],
            "solved open solved",
        ),
        (
            &[(
                hard,
                "hard = \\n. (\\[x]. Refl : [Nat] -> double (Succ n) = plus 2 (double n)) [TRUSTME]",
            )],
            "solved open solved",
        ),
        (&[(hard, "")], "solved open solved"),
        // Circular proofs: directly, by a helper, by a datatype and by an import.
        (&[(hard, "hard = hard")], "solved partial solved"),
        (
            &[("side :", "loop : Bool\nloop = loop\nside :"), ("\\s. True", "\\s. loop")],
            "solved solved partial",
        ),
        (
            &[
                (
                    "side :",
                    "data D : Type where { K of (D -> Bool) }\nself : D -> Bool\nself = \\d. case d of K f -> f d\nside :",
                ),
                ("\\s. True", "\\s. self (K self)"),
            ],
            "solved solved partial",
        ),
        (
            &[("import Given", "import Given\nimport Fix"), ("\\s. True", "\\s. loop [Bool]")],
            "solved solved partial",
        ),
        // One broken exercise costs only itself.
        (&[(hard, "hard = \\n -> (Refl")], "solved error solved"),
        (&[(hard, "hard = {- Refl")], "solved error solved"),
        (
            &[
                ("easy :", "spin : Nat\nspin = spin\neasy :"),
                ("easy = Refl", "easy = subst Refl by (Refl : spin = 0)"),
            ],
            "error solved solved",
        ),
        (&[("easy : double 2 = 4\neasy = Refl", "")], "missing solved solved"),
        (&[("Zero -> 0", "Zero -> True")], "error error solved"),
        (&[("module Sheet where", "import Nowhere")], "solved solved solved"),
    ];
    let scratch = class();
    for (edits, expected) in cases {
        let submission = edits.iter().fold(solution(), |text, (old, new)| {
            assert!(text.contains(old), "{old}");
            text.replace(old, new)
        });
        scratch.write("Student.pi", &submission);
        let graded =
            scratch.json(&["grade", "--max-steps", "1000000", "course/Sheet.pi", "Student.pi"]);
        assert_eq!(statuses(&graded), *expected, "{edits:?}\n{}", graded.stdout);
        assert!(
            graded
                .objects()
                .iter()
                .all(|mark| (mark["status"] == "solved") == (mark["reason"] == ""))
        );
    }
}

#[test]
fn given_recursion_is_not_held_against_the_student_and_their_own_can_be_allowed() {
    let template = "module T where\nStream : Type\nStream = Bool * (Unit -> Stream)\nfirst : Stream -> Bool\nfirst = ANSWER\n";
    let scratch = Scratch::with(&[]);
    for (name, answer) in
        [("T.pi", "TRUSTME"), ("Good.pi", "\\s. let (b, _) = s in b"), ("Loop.pi", "first")]
    {
        scratch.write(name, template.replace("ANSWER", answer));
    }
    assert_eq!(statuses(&scratch.json(&["grade", "T", "Good.pi", "Loop.pi"])), "solved partial");
    assert_eq!(scratch.run(&["grade", "--allow-partial", "T", "Good.pi", "Loop.pi"]).status, 0);
}

#[test]
fn a_gradebook_has_a_row_for_every_submission_and_no_formulas() {
    let scratch = class();
    scratch.write("=cmd.pi", solution());
    scratch.write("in/a, \"b\".pi", TEMPLATE);
    scratch.write("in/deeper/binary.pi", [0, 1, 2]);
    scratch.write("in/notes.txt", "");
    let expected = "submission,solved,total,easy,hard,side
'=cmd.pi,3,3,solved,solved,solved
\"in/a, \"\"b\"\".pi\",0,3,open,open,open
in/deeper/binary.pi,0,3,error,error,error
gone.pi,0,3,error,error,error
";
    assert_eq!(
        scratch.run(&["grade", "--csv", "course/Sheet.pi", "=cmd.pi", "in", "gone.pi"]).stdout,
        expected
    );
}

#[test]
fn a_template_must_exist_check_and_have_holes() {
    let scratch = class();
    scratch.write("Bad.pi", "module Bad where\nx = nope\n");
    for template in ["Nat.pi", "Bad.pi", "course/Given.pi"] {
        assert_eq!(scratch.run(&["grade", template, "course/Sheet.pi"]).status, 2);
    }
}
