//! One source: what a handout has in place of each answer, and that none leaks.

use pretty_assertions::assert_eq;

use super::{reasons, statuses};
use crate::{Run, Scratch, files, read};

const HEAD: &str = "module S where\nimport Nat\n";

/// `«` and `»` stand for the marks.
pub fn marked(text: &str) -> String {
    text.replace('«', "{-# ANSWER #-}").replace('»', "{-# END #-}")
}

pub fn folder(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(&[]);
    files.iter().for_each(|(name, text)| scratch.write(name, marked(text)));
    scratch
}

fn assert_secret(run: &Run) {
    assert!(!format!("{run:?}").contains("secret"), "{run:?}");
}

#[test]
fn what_takes_the_place_of_each_kind_of_answer() {
    let f = "f : Nat -> Nat\n";
    for (solution, handout) in [
        ("f = « \\n. n {- secret -} »\n", "f = TRUSTME\n"),
        ("f = \\n. plus«(Succ n)»n\n", "f = \\n. plus TRUSTME n\n"),
        ("f = \\n. Succ («plus n\n       n») -- given\n", "f = \\n. Succ (TRUSTME) -- given\n"),
        ("f = \\n.\n«\n       n -- secret\n»\n", "f = \\n.\n  TRUSTME\n"),
        ("f = \\n.\n    «\n  n\n    »\n", "f = \\n.\n    TRUSTME\n"),
        ("«\nf = \\n. n\n»\n", ""),
        (
            "f = \\n. n\n\n«\nsecret = 1\n»\n\ng : Nat\ng = «secret»\n",
            "f = \\n. n\n\ng : Nat\ng = TRUSTME\n",
        ),
        ("f = « \\n. n\nsecret = 1\n»\ng = 2\n", "f = TRUSTME\ng = 2\n"),
        ("f = \\n. «n»\n« -- secret\n-- secret\n»\n-- given\n", "f = \\n. TRUSTME\n-- given\n"),
        (
            "f = \\n. case n of «\n      Zero -> 0\n      Succ k -> k »\n",
            "f = \\n. case n of\n  _ -> TRUSTME\n",
        ),
        (
            "f = \\n. case n of\n   Zero -> 0\n«\n   Succ Zero -> 1\n   Succ (Succ k) -> k\n»\n",
            "f = \\n. case n of\n   Zero -> 0\n   _ -> TRUSTME\n",
        ),
        (
            "f = \\n. case n of Zero ->\n«\n                     0\n»\n                  Succ k -> «k»\n",
            "f = \\n. case n of Zero ->\n                    TRUSTME\n                  Succ k -> TRUSTME\n",
        ),
        (
            "f = \\n. case n of { Zero -> 0; «Succ k -> k» }\n",
            "f = \\n. case n of { Zero -> 0; _ -> TRUSTME }\n",
        ),
        ("f = {-#answer#-} \\n. n {-# END f #-}\n", "f = TRUSTME\n"),
        ("-- g = «secret»\n{- «\nsecret » -}\nf = «\\n. n»\n", "-- g =\n{- -}\nf = TRUSTME\n"),
        ("-- Between `«` and `»`.\nf = «\\n. n»\n", "-- Between `«` and `»`.\nf = TRUSTME\n"),
    ] {
        for ending in ["\n", "\r\n"] {
            let scratch =
                folder(&[("S.pi", &format!("{HEAD}{f}{solution}").replace('\n', ending))]);
            let run = scratch.run(&["handout", "S"]);
            assert_eq!(run.stderr, "", "{solution}");
            assert_eq!(run.stdout, marked(&format!("{HEAD}{f}{handout}")));
        }
    }
}

#[test]
fn our_own_sheets_can_be_cut_from_their_solutions() {
    for path in files("tests/solutions") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let (sheet, solution) = (read(format!("pi/homework/{name}")), read(&path));
        // Each definition that the sheet leaves wholly open becomes an answer.
        let mut text = String::new();
        for paragraph in solution.split_inclusive("\n\n") {
            let is_open = |line: &&str| {
                line.split_once(" =")
                    .is_some_and(|(x, _)| sheet.contains(&format!("\n{x} = TRUSTME\n")))
            };
            text += &match paragraph.lines().find(is_open) {
                Some(line) => paragraph.replace(line, &line.replacen(" =", " = «\n ", 1)) + "»\n\n",
                None => paragraph.to_owned(),
            };
        }
        let scratch = folder(&[(name, &text)]);
        let handout = scratch.run(&["handout", name]);
        assert_eq!((handout.status, &*handout.stderr), (0, ""), "{name}");
        assert_eq!(scratch.run(&["grade", name, name]).status, 0);
        scratch.write("in/Untouched.pi", handout.stdout);
        assert!(statuses(&scratch.json(&["grade", name, "in"])).split(' ').all(|it| it == "open"));
    }
}

#[test]
fn marks_that_give_no_handout_are_refused_but_not_by_a_plain_check() {
    for body in [
        "secret = 1\nx : Nat\nx = « secret\n",
        "secret = 1\nx : Nat\nx = secret »\n",
        "-- «\nsecret = 1\n-- »\nx : Nat\nx = «1»\n",
        "secret = 1\nx : Nat\nx = « « secret » »\n",
        "secret = 1\nx : Nat\nx = « secret -- »\n",
        "«\nsecret = 1\nx = Succ » secret\n",
        &"«»".repeat(1001),
    ] {
        let scratch = folder(&[("S.pi", &format!("{HEAD}{body}"))]);
        assert_eq!(scratch.run(&["S.pi"]).stdout, "S.pi: ok\n");
        assert_eq!(scratch.json(&["handout", "S.pi"]).error_codes(), ["bad-answer"], "{body}");
        let graded = scratch.run(&["grade", "S.pi", "S.pi"]);
        assert_eq!(graded.status, 2);
        assert_secret(&graded);
    }
}

#[test]
fn the_solution_must_be_complete_and_the_handout_must_check() {
    for (text, code) in [
        ("module S where\nx : Bool\nx = «Type»\n", "type-mismatch"),
        ("module S where\nx : Bool\nx = «TRUSTME»\n", "hole"),
        ("module S where\nx : Bool\nx = «True»\ny : Bool\n", "missing-definition"),
        ("{-# OPTIONS --safe #-}\nmodule S where\nx : Bool\nx = «x»\n", "not-structural"),
        ("module S where\nx : Bool\nx = «True»\np : x = True\np = Refl\n", "type-mismatch"),
        ("module S where\n«\nh = True\n»\nx : Bool\nx = «h»\n{-# INLINE h #-}\n", "bad-answer"),
        ("module S where\nx : Bool\nx = «True»\n{-# POINTS y 2 #-}\n", "usage"),
        (
            "{-# OPTIONS --safe #-}\nmodule S where\n{-# PARTIAL x #-}\nx : Bool\nx = «x»\ny : Bool\ny = «x»\n",
            "bad-answer",
        ),
    ] {
        let scratch = folder(&[("S.pi", text)]);
        assert_eq!(scratch.json(&["handout", "S.pi"]).error_codes(), [code], "{text}");
        let run = scratch.run(&["handout", "S.pi"]);
        assert_eq!((run.status, &*run.stdout), (1, ""));
    }
    let partial = "{-# OPTIONS --safe #-}\nmodule S where\n{-# PARTIAL x #-}\n«\nh : Bool\nh = h\n»\nx : Bool\nx = «h»\n";
    assert_eq!(folder(&[("S.pi", partial)]).run(&["handout", "S.pi"]).status, 0);
}

#[test]
fn what_may_not_be_meant_gets_a_warning() {
    for body in [
        "x = 1\n",
        "«\n{-# POINTS x 2 #-}\n»\nx : Nat\nx = «1»\n",
        "x : Nat\nx = «x»\n",
        "x : Nat\nx = «1»\n-- ANSWER\ny = 2\n-- END\n",
    ] {
        let run = folder(&[("S.pi", &format!("{HEAD}{body}"))]).json(&["handout", "S.pi"]);
        let codes: Vec<_> =
            run.with_severity("warning").iter().map(|it| it["code"].clone()).collect();
        assert_eq!((run.status, codes), (0, vec!["suspicious-handout".into()]), "{body}");
    }
}

#[test]
fn to_a_submission_every_solution_is_its_handout() {
    let sheet = |name: &str, imports: &str, answer: &str| {
        format!(
            "module {name} where\n{imports}«\nsecret = True\n»\n{answer} : Bool\n{answer} = «secret»\n"
        )
    };
    let scratch = folder(&[
        ("t/S.pi", &sheet("S", "import First\nimport Via\n", "x")),
        ("t/First.pi", &sheet("First", "", "first")),
        ("t/Via.pi", "module Via where\nimport First\nvia = first\n"),
        ("t/Copy.pi.md", &format!("```pi\n{}```\n", sheet("Copy", "", "copy"))),
        ("t/Broken.pi", "module Broken where\nbroken : Bool\nbroken = « True -- secret\n"),
        ("lib/Far.pi", &sheet("Far", "", "far")),
    ]);
    for (import, answer, status) in [
        ("", "True", "solved"),
        ("import First", "first", "open"),
        ("import Via", "via", "open"),
        ("import Copy", "copy", "open"),
        ("import Far", "far", "open"),
        ("import Broken", "broken", "error"),
        ("import First", "secre", "error"),
        ("import S", "True", "error"),
    ] {
        scratch
            .write("class/a/S.pi", format!("module S where\n{import}\nx : Bool\nx = {answer}\n"));
        let graded = scratch.json(&["grade", "t/S.pi", "-I", "lib", "--class", "class"]);
        assert_eq!(statuses(&graded), status, "{import}: {graded:?}");
        assert_eq!(graded.with_severity("warning").len(), 0);
        assert_secret(&graded);
    }
    scratch.write("A.pi", "module S where\nimport Via\nx : Bool\nx = via\n");
    assert_eq!(
        reasons(&scratch.json(&["grade", "t/S.pi", "A.pi"])),
        ["it uses `first`, which is an exercise of `First`, and a hole here"]
    );
    scratch.write("A.pi", "module S where\nimport First\nx : Bool\nx = secret\n");
    assert_eq!(statuses(&scratch.json(&["grade", "t/S.pi", "A.pi"])), "error");
}

#[test]
fn the_errors_of_a_template_quote_its_handout() {
    let scratch =
        folder(&[("S.pi", "module S where\nx : Bool\nx = if «secret» then Type else True\n")]);
    let graded = scratch.run(&["grade", "S.pi", "S.pi"]);
    assert!(graded.status == 2 && graded.stderr.contains("x = if TRUSTME then Type"), "{graded:?}");
    assert_secret(&graded);
}
