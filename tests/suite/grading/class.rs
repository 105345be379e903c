//! Finding each student's work, in every shape in which it is handed in.

use pretty_assertions::assert_eq;

use super::{GIVEN, TEMPLATE, class, edited, reasons, solution, statuses};

#[test]
fn every_entry_of_a_class_gets_exactly_one_row() {
    let (scratch, solved) = (class(), solution());
    let renamed = edited(&solved, &[("module Sheet", "module Mine")]);
    let helped =
        edited(&solved, &[("import Given", "import Given\nimport Help"), ("s. True", "s. yes")]);
    let help = |body: &str| format!("module Help where\nimport Given\nyes : Claim\nyes = {body}\n");
    let (unit_claim, unit) =
        (GIVEN.replace("Bool", "Unit"), edited(&solved, &[("s. True", "s. ()")]));
    let files: &[(&str, &str)] = &[
        (".DS_Store", ""),
        ("__MACOSX/._ada.pi", ""),
        ("Zoë.pi", &solved),
        ("a;=1+1.pi", &solved),
        ("ambiguous/one.pi", &solved),
        ("ambiguous/two.pi", &unit),
        ("archive.zip", "PK"),
        ("archived/work.tar.gz", ""),
        ("beside/Sheet.pi", TEMPLATE),
        ("beside/done.pi", &solved),
        ("capitals/SHEET.PI", &renamed),
        ("capitals/Scratch.pi", "module Scratch where"),
        ("copied/Sheet.pi", &helped),
        ("deep/__MACOSX/a/Sheet.pi", ""),
        ("deep/a/b/Sheet.pi", &solved),
        ("drafts/Sheet.pi", &solved),
        ("drafts/old.pi", TEMPLATE),
        ("empty/.hidden.pi", &solved),
        ("essay.pdf", "%PDF"),
        ("headed/Scratch.pi", "module Scratch where"),
        ("headed/final.pi", &solved),
        ("help_broken/Help.pi", &help("()")),
        ("help_broken/Sheet.pi", &helped),
        ("help_circular/Help.pi", &help("yes")),
        ("help_circular/Sheet.pi", &helped),
        ("help_good/Sheet.pi", &helped),
        ("help_good/lib/Help.pi", &help("True")),
        ("help_open/Help.pi", &help("TRUSTME")),
        ("help_open/Sheet.pi", &helped),
        ("hijack/Given.pi", &unit_claim),
        ("hijack/Nat.pi", "module Nat where"),
        ("hijack/Sheet.pi", &unit),
        ("notepad.pi.txt", &solved),
        ("notepad/Sheet.pi.txt", &solved),
        ("only/answers.pi", &renamed),
        ("only/notes.txt", ""),
        ("photo/page.jpg", ""),
    ];
    files.iter().for_each(|(name, text)| scratch.write(&format!("in/{name}"), text));
    let (all, none) = ("3,3,solved,solved,solved", "0,3,missing,missing,missing");
    let rows = [
        ("Zoë.pi", all, ""),
        ("a;'=1+1.pi", all, ""),
        ("ambiguous", none, "which of `one.pi` and `two.pi`"),
        ("archive.zip", none, "unpack it"),
        ("archived", none, "`work.tar.gz`: unpack it"),
        ("beside", all, ""),
        ("capitals", all, ""),
        ("copied", "2,3,solved,solved,error", "cannot find the module `Help`"),
        ("deep", all, ""),
        ("drafts", all, ""),
        ("empty", none, "the folder is empty: ask for `Sheet.pi`"),
        ("essay.pdf", none, "not a `.pi` file"),
        ("headed", all, ""),
        ("help_broken", "2,3,solved,solved,error", "Help.pi, line 4: "),
        ("help_circular", "2,3,solved,solved,partial", "it uses `yes`, which is not total"),
        ("help_good", all, ""),
        ("help_open", "2,3,solved,solved,open", "it uses `yes`, which still holds a hole"),
        ("hijack", "2,3,solved,solved,error", "expected `"),
        ("notepad", all, ""),
        ("notepad.pi.txt", all, ""),
        ("only", all, ""),
        ("photo", none, "holds `page.jpg`, but no `.pi` file"),
    ];
    let graded = scratch.run(&["grade", "course/Sheet.pi", "--class", "in", "--csv"]);
    let expected: Vec<String> =
        rows.iter().map(|(name, row, _)| format!("in/{name},{row}")).collect();
    assert_eq!(graded.stdout.replace('\\', "/").lines().skip(1).collect::<Vec<_>>(), expected);
    assert!(graded.status == 1 && graded.stderr.contains("and not `old.pi`"));

    let reasons = reasons(&scratch.json(&["grade", "course/Sheet.pi", "--class", "in"]));
    for ((name, _, cause), own) in rows.iter().zip(reasons.chunks(3)) {
        assert!(own[2].contains(cause), "{name}: {own:?}");
    }
    let results = scratch.run(&["grade", "course/Sheet.pi", "--gradescope", "in/help_good"]);
    assert_eq!((results.status, &results.objects()[0]["score"]), (0, &3.into()));
}

#[test]
#[cfg(unix)]
fn a_link_does_not_lead_out_of_a_student_s_folder() {
    let scratch = class();
    scratch.write("Solution.pi", solution());
    scratch.write("in/ada/notes.txt", "");
    let link = scratch.path().join("in/ada/Sheet.pi");
    std::os::unix::fs::symlink("../../Solution.pi", link).unwrap();
    let graded = scratch.json(&["grade", "course/Sheet.pi", "--class", "in"]);
    assert_eq!(statuses(&graded), "missing missing missing");
}

#[test]
fn without_class_a_folder_that_yields_nothing_gets_a_row_and_skipped_files_a_warning() {
    let scratch = class();
    scratch.write("in/ada/Sheet.pi", solution());
    for name in ["in/ada/scans/1.png", "in/bo/work.zip", "in/cy/a/Sheet.pi.txt", "in/di.zip"] {
        scratch.write(name, "");
    }
    let graded = scratch.run(&["grade", "course/Sheet.pi", "in", "--csv"]);
    let rows = graded.stdout.replace('\\', "/");
    let rows: Vec<&str> =
        rows.lines().skip(1).map(|row| row.split(",3,").next().unwrap()).collect();
    assert_eq!((graded.status, rows), (1, vec!["in/ada/Sheet.pi", "in/bo,0", "in/cy,0"]));
    for word in ["ignored-path", "1.png", "work.zip", "Sheet.pi.txt", "di.zip"] {
        assert!(graded.stderr.contains(word), "{word}");
    }
}

#[test]
fn a_class_must_be_a_folder_with_someone_in_it() {
    let scratch = class();
    scratch.write("in/.hidden", "");
    for rest in [
        &["--class", "in"][..],
        &["--class", "nowhere"],
        &["--class", "Given.pi"],
        &["--gradescope", "Given.pi", "in"],
        &["--gradescope", "--csv", "in"],
    ] {
        assert_eq!(scratch.run(&[&["grade", "course/Sheet.pi"], rest].concat()).status, 2);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_utf_8_stay_apart() {
    use std::os::unix::ffi::OsStrExt;
    let scratch = class();
    scratch.write("in/.keep", "");
    for name in [b"in/zo\xe8.pi", b"in/zo\xeb.pi"] {
        std::fs::write(scratch.path().join(std::ffi::OsStr::from_bytes(name)), solution()).unwrap();
    }
    let graded = scratch.run(&["grade", "course/Sheet.pi", "--class", "in", "--csv"]).stdout;
    assert!(graded.contains("\nin/zo\\xe8.pi,") && graded.contains("\nin/zo\\xeb.pi,"), "{graded}");
}

#[test]
fn litter_gets_no_row_and_a_stray_hand_in_keeps_its_own() {
    let scratch = class();
    let litter = [
        "desktop.ini",
        "THUMBS.DB",
        "submission_metadata.yml",
        "index.html",
        "$RECYCLE.BIN/old.pi",
        "cy.pi~",
        "#cy.pi#",
        "di/Desktop.ini",
    ];
    for name in litter.into_iter().chain(["ada.zip", "bo.pdf", "cy.pi", "ed.pi~", "flo.yml"]) {
        scratch.write(&format!("in/{name}"), "");
    }
    let rows = |args: &[&str]| {
        let graded = scratch.run(&[&["grade", "course/Sheet.pi", "--csv"], args].concat());
        let names = graded.stdout.lines().skip(1).map(|row| &row[3..row.find(',').unwrap()]);
        names.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(rows(&["--class", "in"]), "ada.zip bo.pdf cy.pi di ed.pi~ flo.yml");
    assert_eq!(rows(&["in"]), "cy.pi di");
}

#[test]
fn of_several_versions_the_one_that_the_manual_names_is_marked() {
    let (done, draft) = (&solution(), &TEMPLATE.replacen("TRUSTME", "Refl", 1));
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[("Sheet.pi", done), ("Sheet (1).pi", draft)], "solved solved solved"),
        (&[("Sheet.pi", draft), ("Sheet (1).pi", done)], "solved open open"),
        (&[("Sheet.pi", done), ("Backup/Sheet.pi", draft)], "solved solved solved"),
        (&[("a/Sheet.pi", done), ("a/b/Sheet.pi", draft), ("x.pi", draft)], "solved solved solved"),
        (&[("mine.pi", done), ("backup/mine.pi", draft)], "solved solved solved"),
        (&[("Sheet.pi", TEMPLATE), ("Sheet (1).pi", done)], "solved solved solved"),
        (&[("Sheet.pi", TEMPLATE), ("work/Sheet.pi", done)], "solved solved solved"),
        (
            &[("Sheet.pi", &format!("-- Mine\n{TEMPLATE}")), ("work/Sheet.pi", done)],
            "solved solved solved",
        ),
        (&[("Sheet.pi", ""), ("Sheet (1).pi", done)], "solved solved solved"),
        (&[("Sheet.pi", TEMPLATE), ("Sheet (1).pi", TEMPLATE)], "open open open"),
        (&[("a/Sheet.pi", done), ("b/Sheet.pi", done)], "solved solved solved"),
        (&[("a/Sheet.pi", done), ("b/Sheet.pi", draft)], "missing missing missing"),
    ];
    for (files, expected) in cases {
        let scratch = class();
        files.iter().for_each(|(name, text)| scratch.write(&format!("in/ada/{name}"), text));
        let graded = scratch.json(&["grade", "course/Sheet.pi", "--class", "in"]);
        let names: Vec<&str> = files.iter().map(|(name, _)| *name).collect();
        assert_eq!(statuses(&graded), *expected, "{names:?}");
        let warnings = usize::from(!expected.starts_with("missing"));
        assert_eq!(graded.with_severity("warning").len(), warnings, "{names:?}");
    }
}

#[test]
fn a_reason_asks_for_class_only_if_it_was_not_given() {
    let scratch = class();
    let edits = [("import Given", "import Given\nimport Help"), ("s. True", "s. yes")];
    scratch.write("in/ada/Sheet.pi", edited(&solution(), &edits));
    for (args, asks) in
        [(&["in"][..], true), (&["--class", "in"], false), (&["--gradescope", "in/ada"], false)]
    {
        let marks = scratch.run(&[&["grade", "course/Sheet.pi"], args].concat()).stdout;
        assert!(marks.contains("must lie in their folder"), "{marks}");
        assert_eq!(marks.contains("needs `--class`"), asks, "{marks}");
    }
}
