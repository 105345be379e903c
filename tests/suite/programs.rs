//! The library, the programs of `tests/language` with their verdicts, and those of
//! `tests/messages` with the exact text of their messages.

use std::path::Path;

use pretty_assertions::assert_eq;

use crate::{Run, files, is_updating, read, root, run};

/// Checks a file in its own folder, with the flags in its `-- flags:` line.
fn check(file: &Path, more: &[&str]) -> Run {
    let text = read(file);
    let flags = text
        .lines()
        .filter_map(|line| line.strip_prefix("-- flags:"))
        .flat_map(str::split_whitespace);
    let args: Vec<&str> = flags
        .chain(more.iter().copied())
        .chain([file.file_name().unwrap().to_str().unwrap()])
        .collect();
    run(file.parent().unwrap(), &args)
}

#[test]
fn the_library_has_no_errors_or_warnings_and_only_homework_has_holes() {
    let checked = run(root(), &["--message-format", "json", "pi"]);
    assert_eq!((checked.status, checked.with_severity("warning")), (0, vec![]));
    assert!(
        checked
            .with_severity("hole")
            .iter()
            .all(|hole| hole["file"].as_str().unwrap().contains("homework"))
    );
}

#[test]
fn the_library_is_total_unless_an_example_says_why_not() {
    for file in [files("pi"), files("pi/examples"), files("pi/homework")].concat() {
        let says_why_not = read(&file).contains("does not pass `--total`");
        assert_eq!(check(&file, &["--total"]).status, i32::from(says_why_not), "{file:?}");
    }
}

/// A header says `accept`, `warn`, `reject`, `mismatch` or `limit`; the first error is on the line
/// marked `error`. Files with no header are there to be imported. The verdicts are model-labelled.
#[test]
fn each_program_gets_the_verdict_in_its_header() {
    for file in files("tests/language") {
        let text = read(&file);
        let Some((_, expected)) = text.lines().next().unwrap().split_once("expect: ") else {
            continue;
        };
        let checked = check(&file, &["--message-format", "json", "--max-steps", "15000000"]);
        let verdict = match (checked.status, checked.error_codes()) {
            (0, _) if checked.with_severity("warning").is_empty() => "accept",
            (0, _) => "warn",
            (_, codes) if codes.contains(&"limit".into()) => "limit",
            (_, codes) if expected == "mismatch" && codes == ["type-mismatch"] => "mismatch",
            _ => "reject",
        };
        assert_eq!(verdict, expected, "{file:?}: {}", checked.stdout);
        if let Some(line) =
            text.lines().position(|line| line.ends_with("-- error") || line.ends_with("; error"))
        {
            assert_eq!(checked.with_severity("error")[0]["line"], line + 1, "{file:?}");
        }
        if text.contains("--total") && expected == "reject" {
            assert!(
                checked
                    .error_codes()
                    .iter()
                    .all(|code| code == "not-structural" || code == "not-positive"),
                "{file:?}"
            );
        }
    }
}

#[test]
fn messages_match_their_snapshots() {
    for file in
        files("tests/messages").into_iter().filter(|file| file.extension().unwrap() != "txt")
    {
        let (checked, snapshot) = (check(&file, &[]), file.with_extension("txt"));
        let output: String = (checked.stderr + &checked.stdout)
            .lines()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect();
        if is_updating() {
            std::fs::write(&snapshot, &output).unwrap();
        }
        assert_eq!(output, read(&snapshot), "{file:?}");
    }
}
