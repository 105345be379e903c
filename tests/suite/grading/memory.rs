//! A submission fits in a small machine, and what it wastes costs only the exercise that wastes it.

use pretty_assertions::assert_eq;

use super::{edited, reasons, statuses};
use crate::Scratch;

const SHEET: &str = "module Sheet where
import Nat
first : Nat
first = TRUSTME
hog : Bool
hog = TRUSTME
last : mult 20 20 = 400
last = TRUSTME
";
const TESTS: &str = "module Tests where\nimport Nat\nimport Sheet\none : first = 1\none = Refl\n";
const NUMBERS: &str = "data N (A : Type) : Type where { Zero; Succ of (N A) }\n";

/// The sheet, solved, with `extra` in the middle, of which `hog` uses the names in `used`.
fn submission(extra: &str, used: &[String]) -> String {
    let uses: String = used.iter().map(|name| format!("let u = {name} in ")).collect();
    let edits = [
        ("first = TRUSTME\n", &*format!("first = 1\n{extra}\n")),
        ("hog = TRUSTME", &format!("hog = {uses}True")),
        ("last = TRUSTME", "last = Refl"),
    ];
    edited(SHEET, &edits)
}

fn course(submission: &str) -> Scratch {
    Scratch::with(&[("Sheet.pi", SHEET), ("Tests.pi", TESTS), ("in/ada/Sheet.pi", submission)])
}

/// Declarations that hold over 10 MB each, and their names.
fn large(prefix: &str, count: usize) -> (String, Vec<String>) {
    let names: Vec<String> = (0..count).map(|i| format!("{prefix}{i}")).collect();
    let text: String = names.iter().map(|x| format!("{x} : N Unit\n{x} = 99000\n")).collect();
    (format!("{NUMBERS}{text}"), names)
}

/// The statuses under `--gradescope`, which must have stayed under 600 MB.
#[cfg(target_os = "linux")]
fn within_600_mb(scratch: &Scratch) -> String {
    let mut child = std::process::Command::new(crate::BINARY)
        .args(["grade", "Sheet.pi", "--tests", "Tests.pi", "--gradescope", "in/ada"])
        .current_dir(scratch.path())
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    // The system keeps the peak, but only while the process lives.
    let mut peak_kb = 0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        if let Some((_, rest)) = status.split_once("VmHWM:") {
            peak_kb = rest.split_whitespace().next().unwrap().parse().unwrap();
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!((1..600_000_000 / 1024).contains(&peak_kb), "{peak_kb} kB");
    let output = child.wait_with_output().unwrap().stdout;
    let results: serde_json::Value = serde_json::from_slice(&output).unwrap();
    let tests = results["tests"].as_array().unwrap().iter();
    let statuses = tests.map(|test| test["output"].as_str().unwrap().split(':').next().unwrap());
    statuses.collect::<Vec<_>>().join(" ")
}

#[test]
#[cfg(target_os = "linux")]
fn terms_stack_and_messages_are_bounded() {
    let (declarations, names) = large("x", 80);
    let endless = "A : Type\nA = A -> Nat\nB : Type\nB = B -> Nat\ndeep : A = B\ndeep = Refl\n";
    let long = "L".repeat(900);
    let holes = format!(
        "{long} = Nat\nholes : {}Nat\nholes = \\{}. {}0{}",
        format!("{long} -> ").repeat(200),
        "v ".repeat(200),
        "plus PRINTME (".repeat(4000),
        ")".repeat(4000),
    );
    for (extra, used) in [
        (declarations, names),
        (endless.into(), vec!["deep".into()]),
        (holes, vec!["holes".into()]),
    ] {
        let scratch = course(&submission(&extra, &used));
        assert_eq!(within_600_mb(&scratch), "solved error solved", "{}", used[0]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn modules_share_the_bound_and_a_class_gets_the_same_marks() {
    let modules: Vec<(String, Vec<String>)> =
        (0..8).map(|i| large(&format!("m{i}x"), 10)).collect();
    let used: Vec<String> = modules.iter().flat_map(|(_, names)| names.clone()).collect();
    let imports: String = (0..8).map(|i| format!("import M{i}\n")).collect();
    let scratch = course(&submission("", &used).replacen("import", &format!("{imports}import"), 1));
    for (i, (text, _)) in modules.iter().enumerate() {
        scratch.write(&format!("in/ada/M{i}.pi"), format!("module M{i} where\n{text}"));
    }
    assert_eq!(within_600_mb(&scratch), "solved error solved");
    let graded = scratch.json(&["grade", "Sheet.pi", "--tests", "Tests.pi", "--class", "in"]);
    assert_eq!(statuses(&graded), "solved error solved");
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_file_keeps_its_marks() {
    let declarations: String = (0..1_300_000).map(|i| format!("a{i}=()\n")).collect();
    for junk in [declarations, format!("z = {}", "(".repeat(16_000_000))] {
        let scratch = course(&submission(&junk, &["a7".to_owned()]));
        let hog = if junk.starts_with('a') { "solved" } else { "error" };
        assert_eq!(within_600_mb(&scratch), format!("solved {hog} solved"));
    }
}

#[test]
fn what_is_left_of_a_huge_file_is_judged_as_ever_and_keeps_its_lines() {
    let junk = "junk = ()\n".repeat(50_000);
    let helpers = "data Two : Type where\n  One\n  Other\nspin : Bool\nspin = spin\nbad = nope";
    for (used, status, reason) in [
        ("Other", "solved", ""),
        ("spin", "partial", "line 50009: `spin` calls itself"),
        ("bad", "error", "so only a part of it was checked"),
    ] {
        let scratch = course(&submission(&format!("{junk}{helpers}"), &[used.into()]));
        let graded = scratch.json(&["grade", "Sheet.pi", "--class", "in"]);
        assert_eq!(statuses(&graded), format!("solved {status} solved"));
        assert!(reasons(&graded)[1].contains(reason), "{}", graded.stdout);
    }
}
