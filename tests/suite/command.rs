//! Paths, imports, formats, holes and exit statuses.

use std::process::Command;

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::{BINARY, Scratch, files, run_with_input};

const WRONG: &str = "module Wrong where\nx : Bool\nx = ()\n";

#[test]
fn a_bare_name_means_the_built_in_module_unless_holes_are_denied() {
    let empty = Scratch::with(&[]);
    for name in ["Vec.pi", "Vec"] {
        assert_eq!(empty.run(&[name]).stdout, "Vec.pi (built in): ok\n");
    }
    for args in [&["--deny-holes", "Vec.pi"][..], &["./Vec.pi"], &["Nothing.pi"], &["."]] {
        let checked = empty.json(args);
        assert_eq!(
            (checked.status, checked.error_codes()),
            (2, vec!["unreadable".into()]),
            "{args:?}"
        );
    }
}

#[test]
fn imports_are_found_beside_the_file_then_included_then_here_then_built_in() {
    let module = |marker: &str| format!("module Nat where\n{marker} = ()\n");
    let scratch = Scratch::with(&[]);
    let uses = |name: &str| {
        scratch.write("src/Main.pi", format!("module Main where\nimport Nat\nx = {name}\n"));
        scratch.run(&["-I", "included", "src/Main"]).status
    };
    assert_eq!(uses("plus"), 0);
    for (folder, marker) in [(".", "here"), ("included", "included"), ("src", "beside")] {
        scratch.write(&format!("{folder}/Nat.pi"), module(marker));
        assert_eq!((uses(marker), uses("plus")), (0, 1));
    }
    // The library goes on using its own `Nat`.
    assert_eq!(scratch.run(&["Vec"]).status, 0);
}

#[test]
fn an_error_in_an_import_is_shown_once_and_rejects_every_importer() {
    let importer = "module A where\nimport Wrong\ny : x = True\ny = Refl\n";
    let scratch = Scratch::with(&[("Wrong.pi", WRONG), ("A.pi", importer), ("B.pi", importer)]);
    let checked = scratch.run(&["--message-format", "short", "A", "B"]);
    assert_eq!(checked.stdout, "A.pi: rejected, 1 error\nB.pi: rejected, 1 error\n");
    assert_eq!(
        checked.stderr,
        "Wrong.pi:3:5: error[wrong-constructor]: expected `Bool`, found `()`, a constructor of `Unit`\n"
    );
}

#[test]
fn the_later_import_wins_with_a_warning() {
    let main = "module Main where\nimport A\nimport B\nimport B\nt : x = False\nt = Refl\n";
    let scratch = Scratch::with(&[
        ("A.pi", "module A where\nx = True"),
        ("B.pi", "module B where\nx = False"),
        ("Main.pi", main),
    ]);
    let checked = scratch.json(&["Main"]);
    assert_eq!(
        (checked.status, &checked.with_severity("warning")[0]["code"]),
        (0, &json!("ambiguous-name"))
    );
}

#[test]
fn holes_in_imports_are_counted_and_can_be_denied() {
    let main = "module Main where\nimport Open\nf : [A : Type] -> Bool -> A\nf = \\[A] b. if b then PRINTME else TRUSTME\n";
    let scratch =
        Scratch::with(&[("Open.pi", "module Open where\nlater : Bool\n"), ("Main.pi", main)]);
    assert_eq!(scratch.run(&["Main"]).stdout, "Main.pi: ok, 3 holes (1 in imports)\n");
    assert_eq!(
        scratch.json(&["--deny-holes", "Main"]).error_codes(),
        ["missing-definition", "hole", "hole"]
    );

    let hole = &scratch.json(&["Main"]).with_severity("hole")[0];
    let context = json!([
        { "name": "A", "type": "Type", "relevant": false },
        { "name": "b", "type": "Bool", "relevant": true, "value": "True" },
    ]);
    assert_eq!(
        (&hole["definition"], &hole["goal"], &hole["context"]),
        (&json!("f"), &json!("A"), &context)
    );
}

#[test]
fn json_counts_columns_in_characters_and_covers_bad_usage() {
    let scratch = Scratch::with(&[("M.pi", "module M where\n𝔸 = (λx. x : Bool → Bool) nope\n")]);
    let error = &scratch.json(&["M"]).with_severity("error")[0];
    let place =
        ["line", "column", "end_line", "end_column"].map(|field| error[field].as_u64().unwrap());
    assert_eq!(place, [2, 27, 2, 31]);
    let misused = scratch.json(&["--frobnicate"]);
    assert_eq!((misused.status, misused.error_codes()), (2, vec!["usage".into()]));
}

#[test]
fn printed_output_is_a_program() {
    let scratch = Scratch::with(&[]);
    let printed = scratch.run(&["--print", "Vec"]).stdout;
    assert!(printed.contains("Cons of [m : Nat] (A) (Vec A m) [n = Succ m]"));
    scratch.write("Again.pi", printed);
    assert_eq!(scratch.run(&["Again"]).stdout, "Again.pi: ok\n");
}

#[test]
fn colour_and_quiet() {
    let scratch = Scratch::with(&[("Wrong.pi", WRONG)]);
    assert!(scratch.run(&["--color", "always", "Wrong"]).stderr.contains('\u{1b}'));
    let quiet = scratch.run(&["-q", "Wrong"]);
    assert!(
        quiet.stdout.is_empty()
            && quiet.stderr.starts_with("error[")
            && !quiet.stderr.contains('\u{1b}')
    );
}

#[test]
fn files_as_people_save_them() {
    let text = "-- Gödel\nmodule M where\ngröße : Bool -> Bool\ngröße = \\b. case b of\n\tTrue -> b\n        False -> b\nx = größe nope\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
    };
    let forms: [Vec<u8>; 8] = [
        text.into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("= größe", "= gro\u{308}ße").into(),
    ];
    let scratch = Scratch::with(&[]);
    for form in forms {
        scratch.write("M.pi", form);
        assert_eq!(
            scratch.run(&["--message-format", "short", "M"]).stderr,
            "M.pi:7:11: error[unknown-name]: `nope` is not in scope\n"
        );
    }
}

#[test]
fn a_guessed_encoding_is_named_and_an_ending_may_be_in_capitals() {
    let scratch = Scratch::with(&[("in/A.TARTLET", "(the U U)")]);
    scratch.write("in/B.PI", b"module B where\nx = \xa6\xcb y. y\n");
    let checked = scratch.run(&["in"]);
    assert!(checked.stdout.contains("A.TARTLET: ok") && checked.stderr.contains("Windows-1252"));
}

#[test]
fn init_writes_the_library_and_overwrites_nothing() {
    let scratch = Scratch::with(&[("course/Maybe.pi", "mine")]);
    assert!(scratch.run(&["init", "course"]).stdout.ends_with("kept 1 that were there already\n"));
    assert_eq!(std::fs::read_to_string(scratch.path().join("course/Maybe.pi")).unwrap(), "mine");
    assert_eq!(
        scratch.run(&["course/homework"]).stdout.lines().count(),
        files("pi/homework").len()
    );
    assert_eq!(scratch.run(&["init", "course/Maybe.pi"]).status, 2);
}

#[test]
fn help_version_and_completions() {
    let scratch = Scratch::with(&[]);
    assert_eq!(scratch.json(&["Nat", "-q", "explain"]).error_codes(), ["usage"]);
    assert!(scratch.run(&["--help"]).stdout.contains("Examples:"));
    assert_eq!(
        scratch.run(&["--version"]).stdout,
        format!("piforall {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(scratch.run(&["completions", "bash"]).stdout.contains("--deny-holes"));
    assert_eq!((scratch.run(&[]).status, scratch.run(&["explain", "nothing"]).status), (2, 2));
}

#[test]
#[cfg(target_os = "linux")]
fn a_failure_to_write_is_reported_unless_the_reader_has_gone() {
    let scratch = Scratch::with(&[("T.pi", "module T where\nx : Bool\n"), ("in", "True\n")]);
    let commands: [&[&str]; 8] = [
        &["Vec"],
        &["--print", "Vec"],
        &["--message-format=json", "Vec"],
        &["grade", "--csv", "T.pi", "T.pi"],
        &["eval", "Nat", "1"],
        &["repl"],
        &["completions", "bash"],
        &["--help"],
    ];
    for args in commands {
        let run = |output: std::process::Stdio| {
            let input = std::fs::File::open(scratch.path().join("in")).unwrap();
            let mut command = Command::new(BINARY);
            command.args(args).current_dir(scratch.path()).stdin(input).stdout(output);
            let result = command.output().unwrap();
            (result.status.code().unwrap(), String::from_utf8(result.stderr).unwrap())
        };
        let (status, complaint) = run(std::fs::File::create("/dev/full").unwrap().into());
        assert!(status == 2 && complaint.contains("No space left"), "{args:?}: {complaint}");
        let closed = std::io::pipe().unwrap().1;
        assert_eq!(run(closed.into()), (scratch.run(args).status, String::new()), "{args:?}");
    }
}

#[test]
fn a_dash_is_standard_input() {
    let template = "module T where\nx : Bool\nx = TRUSTME\n";
    let scratch = Scratch::with(&[("T.pi", template), ("-", WRONG), ("-.pi", WRONG)]);
    let module = "\u{feff}module M where\r\nimport T\r\ny = True\r\n";
    let solved = template.replace("TRUSTME", "True");
    for (args, input, output) in [
        (&["-"][..], module, "<stdin>: ok, 1 hole (1 in imports)\n"),
        (&["-"], "; a note\n(the U U)", "(the U U)\n<stdin>: ok\n"),
        (&["eval", "-", "y"], module, "True : Bool\n"),
        (&["repl", "-"], WRONG, "<stdin>: rejected, 1 error\n"),
        (&["grade", "T", "-"], &solved, "-: 1 of 1 solved\n  x  solved\n"),
    ] {
        assert_eq!(run_with_input(scratch.path(), args, input).stdout, output);
    }
}

#[test]
fn an_include_folder_that_is_not_there_gets_a_warning() {
    let checked = Scratch::with(&[]).json(&["-I", "nowhere", "-I", ".", "Nat"]);
    let warnings = checked.with_severity("warning");
    assert_eq!((checked.status, warnings.len()), (0, 1));
    assert_eq!(
        (&warnings[0]["code"], &warnings[0]["file"]),
        (&json!("ignored-path"), &json!("nowhere"))
    );
}
