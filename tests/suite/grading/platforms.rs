//! A class of each platform, from its zip to its gradebook.

mod archives;
mod feedback;

use pretty_assertions::assert_eq;

use super::{TEMPLATE, class, edited, solution};
use crate::{Run, Scratch, zipped};

const HELP: &str = "module Help where\nimport Given\nyes : Claim\nyes = True\n";

/// The solution, resting on [`HELP`].
fn helped() -> String {
    edited(&solution(), &[("import Given", "import Given\nimport Help"), ("s. True", "s. yes")])
}

/// One exercise of the three is solved.
fn draft() -> String {
    TEMPLATE.replacen("TRUSTME", "Refl", 1)
}

fn grade(scratch: &Scratch, platform: &str, rest: &[&str]) -> Run {
    let command = ["grade", "course/Sheet.pi", "--class", "in.zip", "--platform", platform];
    scratch.run(&[&command, rest].concat())
}

/// For each row, these of its columns, joined by `|`.
fn columns(graded: &Run, wanted: &[&str]) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(graded.stdout.as_bytes());
    let headings = reader.headers().unwrap().clone();
    let at = |name: &&str| headings.iter().position(|own| own == *name).unwrap();
    let cells = |row: csv::StringRecord| {
        wanted.iter().map(|name| &row[at(name)]).collect::<Vec<_>>().join("|")
    };
    reader.records().map(|row| cells(row.unwrap())).collect()
}

/// `export` has `{before>after}` where a cell is to change. Returns the notices.
fn expect_filled(scratch: &Scratch, platform: &str, column: &str, export: &str) -> Vec<String> {
    let side = |i: usize| -> String {
        let pieces = export.split(['{', '}']).enumerate();
        pieces.map(|(n, it)| if n % 2 == 0 { it } else { it.split('>').nth(i).unwrap() }).collect()
    };
    scratch.write("export.csv", side(0));
    let rest = ["--into", "export.csv", "--column", column, "--output", "new.csv", "--quiet"];
    let graded = grade(scratch, platform, &rest);
    assert!(graded.status < 2 && graded.stdout.is_empty(), "{graded:?}");
    let files = ["export.csv", "new.csv"].map(|name| crate::read(scratch.path().join(name)));
    assert_eq!(files, [side(0), side(1)]);
    let lines = graded.stderr.lines().skip_while(|line| !line.starts_with("filled in")).skip(1);
    lines.map(|line| line.trim().to_owned()).collect()
}

fn canvas() -> Scratch {
    let (scratch, solved) = (class(), solution());
    let literate = |code: &str| format!("# Mine\n\n```pi\n{code}```\n");
    let everything = zipped(&[
        ("work/Sheet.pi", &*helped()),
        ("work/Help.pi", HELP),
        ("work/Other.pi", "module Other where"),
        ("manifest.json", "{}"),
        ("__MACOSX/work/._Sheet.pi", ""),
    ]);
    let files: &[(&str, Vec<u8>)] = &[
        ("ada_11_900_Sheet-1.pi", solved.clone().into()),
        ("bo_LATE_12_901_Sheet-2.pi", helped().into()),
        ("bo_LATE_12_902_Help-1.pi", HELP.into()),
        ("bo_12_800_Help.pi", HELP.replace("True", "TRUSTME").into()),
        ("cy_13_903_my_1_2_work.zip", everything),
        ("di_14_99_Sheet.pi", solved.clone().into()),
        ("di_14_904_Sheet (1).pi", draft().into()),
        ("ed_15_905_Sheet.pi-1.md", literate(&helped()).into()),
        ("ed_15_906_Help-3.pi.md", literate(HELP).into()),
        ("flo_16_text.html", "<p>Refl</p>".into()),
        ("gus_17_907_Sheet.pi", draft().into()),
        ("gus_17_908_rest.pdf", "%PDF".into()),
        ("team_b_18_909_Sheet.pi", solved.clone().into()),
        ("team_b_18_910_notes.pdf", "%PDF".into()),
        ("=hal_19_911_Sheet.pi", solved.clone().into()),
        ("LATE_anon_Xy12z_912_Sheet.pi", solved.clone().into()),
        ("stray.pi", solved.into()),
    ];
    scratch.write("in.zip", zipped(files));
    scratch
}

#[test]
fn canvas_from_its_zip_to_its_gradebook() {
    let scratch = canvas();
    let graded = grade(&scratch, "canvas", &["--csv"]);
    assert_eq!(
        columns(&graded, &["id", "name", "late", "points", "attention"]),
        [
            "19|'=hal|no|3|",
            "anon_Xy12z|anon_Xy12z|yes|3|",
            "11|ada|no|3|",
            "12|bo|yes|3|",
            "13|cy|no|3|",
            "14|di|no|1|",
            "15|ed|no|3|",
            "16|flo|no|0|the folder holds `text.html`, but no `.pi` file: ask for `Sheet.pi`",
            "17|gus|no|1|`rest.pdf` came with it, and may hold more answers",
            "|stray.pi||3|its name does not say whose it is",
            "18|team_b|no|3|",
        ]
    );
    assert!(graded.stderr.contains("\n  hard  8 solved, 2 open, 1 missing\n"), "{graded:?}");

    let export = "\u{feff}Student,ID,SIS Login ID,Section,Hw 1 (7),Hw 10 (8),Total\r
,,,,Manual Posting,,\r
    Points Possible,,,,10.00,5.00,(read only)\r
\"L, \"\"Ada\"\"\",11,007,\"A,\nB\",{>3},1.50,=1+1\r
\"N, Bo\",12,,A,{\"\">\"3\"},,\r
\"O, Cy\",13,,A,EX,,\r
\"P, Di\",14,,A,{2.00>1},,\r
\"Q, Ed\",15,,A,{3.00>3},,\r
\"R, Flo\",16,,A,,,\r
\"S, Gus\",17,,A,{>1},,\r
\"T, Ivy\",18,,A,{>3},,\r
\"U, Jo\",20,,A,,,\r
\"Student, Test\",99,,A,,,";
    assert_eq!(
        expect_filled(&scratch, "canvas", "Hw 1", export),
        [
            "`Hw 1 (7)`: it is out of 10.00, but the sheet is out of 3",
            "=hal (19): not in the export, so its 3 points are not entered",
            "anon_Xy12z: it is anonymous, and the export does not have its code, so its 3 points are not entered",
            "stray.pi: not in the export, so its 3 points are not entered",
            "O, Cy (13): left as it was: the export says `EX`",
            "P, Di (14): entered 1 in place of 2.00",
            "R, Flo (16): left as it was: the folder holds `text.html`, but no `.pi` file: ask for `Sheet.pi`",
            "S, Gus (17): entered 1, which may be too few: `rest.pdf` came with it, and may hold more answers",
            "U, Jo (20): left as it was: no submission was matched",
        ]
    );
}

#[test]
fn answers_that_were_handed_in_and_not_marked_ask_for_attention() {
    let (scratch, solved) = (class(), solution());
    let side = "side : (s : Side) -> Claim\nside = \\s. True\n";
    let (first, second) = solved.split_once("side :").unwrap();
    let files: &[(&str, Vec<u8>)] = &[
        ("a_1_1_Sheet.pi", draft().into()),
        ("a_1_2_Final.pi", solved.clone().into()),
        ("b_2_1_Sheet.pi", draft().into()),
        ("b_2_2_Backup.pi", draft().into()),
        ("c_3_1_all.zip", zipped(&[("Sheet.pi", TEMPLATE), ("scans/1.PDF", "%PDF")])),
        ("d_4_1_all.zip", zipped(&[("Sheet.pi", &*draft()), ("handout.pdf", "%PDF")])),
        ("e_5_1_Sheet.pi", first.into()),
        ("e_5_2_Mine.pi", format!("module Mine where\n{side}").into()),
        ("f_6_1_Sheet.pi.md", format!("```pi\n{first}```\n```haskell\nside :{second}```").into()),
        ("g_7_1_Sheet.pi", first.into()),
        ("h_8_1_Sheet.pi", draft().into()),
        ("h_8_2_Answers.pi", solved.replace("module Sheet", "module Answers").into()),
        ("i_9_1_all.zip", zipped(&[("Sheet.pi", draft()), ("Sheet.pi (1).txt", solved.clone())])),
        ("j_10_1_all.zip", zipped(&[("Sheet.pi", &solved)])),
        ("j_10_2_Sheet.pi", draft().into()),
        ("k_11_1_Sheet.pi", helped().into()),
        (
            "l_12_1_work.zip",
            zipped(&[("Sheet.pi", TEMPLATE), ("earlier/Sheet.pi.1.bak", &draft())]),
        ),
        (
            "m_13_1_work.zip",
            zipped(&[("Sheet.pi", &*draft()), ("earlier/Sheet.pi.1.bak", TEMPLATE)]),
        ),
        ("n_14_1_Other.pi", first.replace("module Sheet", "module Other").into()),
    ];
    scratch.write("in.zip", zipped(files));
    let graded = grade(&scratch, "canvas", &["--csv", "--feedback", "letters"]);
    assert_eq!(
        columns(&graded, &["points", "attention"]),
        [
            "1|`Final.pi` was not marked, but answers `hard` and `side`",
            "1|",
            "0|`all.zip/scans/1.PDF` came with it, and may hold more answers",
            "1|",
            "2|`side` is not answered, but `Mine.pi` has something of that name",
            "2|`side` is not answered, but `Sheet.pi.md` has something of that name",
            "2|",
            "1|`hard` is not answered, but `Answers.pi` has something of that name",
            "1|`Sheet.pi (1).txt` was not marked, but answers `hard` and `side`",
            "1|`all.zip/Sheet.pi` was not marked, but answers `hard` and `side`",
            "2|it imports `Help`, but no file of that name came with it",
            "0|`earlier/Sheet.pi.1.bak` was not marked, but answers `easy`",
            "1|",
            "2|the file that was marked is neither named nor headed like the sheet",
        ]
    );
    let letter = crate::read(scratch.path().join("letters/a_1_feedback.txt"));
    assert!(letter.contains("`Sheet.pi` was marked, and not `Final.pi`"), "{letter}");
}

#[test]
fn marks_by_hand_are_asked_for_and_outlast_a_second_run() {
    let scratch = class();
    scratch.write("course/Sheet.pi", format!("{TEMPLATE}{{-# MANUAL side #-}}\n"));
    let files = ["a_1_1_Sheet.pi", "b_2_2_Sheet.pi"].map(|name| (name, solution()));
    scratch.write("in.zip", zipped(&files));
    assert_eq!(
        expect_filled(&scratch, "canvas", "Hw", "Student,ID,Hw (1)\nA,1,{>2}\nB,2,2.5\nC,3,\n"),
        [
            "C (3): left as it was: no submission was matched",
            "A (1): entered 2, which may be too few: mark `side` by hand, for 1 of the 3 points",
            "B (2): left as it was: 2.5 is more than 2, and may hold your marks by hand",
        ]
    );
    grade(&scratch, "canvas", &["--output", "marks.json"]);
    assert!(crate::read(scratch.path().join("marks.json")).starts_with("{\"submission\":"));
}

#[test]
fn a_class_is_not_marked_in_silence_by_a_solution_that_would_lose_marks() {
    let scratch = class();
    let answer = |code: &str| format!("{{-# ANSWER #-}} {code} {{-# END #-}}\n");
    let lemma = format!("module First where\nyes : Bool\nyes = {}", answer("True"));
    let sheet = format!("module Sheet where\nimport First\nalso : Bool\nalso = {}", answer("yes"));
    scratch.write("course/First.pi", lemma);
    scratch.write("course/Sheet.pi", &sheet);
    scratch.write("in.zip", zipped(&[("a_1_1_Sheet.pi", sheet)]));
    let graded = grade(&scratch, "canvas", &[]);
    assert!(graded.stderr.contains("the solution's own `also` is marked `open`"), "{graded:?}");
}

#[test]
fn a_stray_space_before_a_signature_does_not_cost_the_answer_above() {
    let scratch = class();
    let stray = edited(&solution(), &[("\nside :", "\n side :")]);
    scratch.write("in.zip", zipped(&[("a_1_1_Sheet.pi", stray)]));
    let graded = grade(&scratch, "canvas", &["--csv"]);
    assert_eq!(columns(&graded, &["easy", "hard"]), ["solved|solved"]);
}

#[test]
fn what_is_left_open_inside_braces_costs_only_its_exercise() {
    for open in ["(Refl", "[Refl", "let x = Refl", "if True", "subst Refl", "case n"] {
        let scratch = class();
        let broken = format!("\\n. case n of {{ Zero -> Refl; Succ k -> {open} }}");
        scratch.write(
            "in.zip",
            zipped(&[("a_1_1_Sheet.pi", edited(&solution(), &[("\\n. Refl", &broken)]))]),
        );
        let graded = grade(&scratch, "canvas", &["--csv"]);
        assert_eq!(columns(&graded, &["easy", "hard", "side"]), ["solved|error|solved"], "{open}");
    }
}

#[test]
fn what_would_spoil_a_gradebook_or_an_input_is_refused() {
    let scratch = canvas();
    let export = "Student,ID,Hw (1),Hw (2),Total\nPoints Possible,,3,3,(read only)\nAda,11,,,\n";
    scratch.write("export.csv", export);
    scratch.write("open.csv", "Student,ID,Hw\n\"Ada,11,\n");
    scratch.write("other.csv", "Name,Hw\nAda,\n");
    for (file, column, fault) in [
        ("export.csv", "Hw", "could be any of"),
        ("export.csv", "Hx", "has no column `Hx`"),
        ("export.csv", "ID", "who the students are"),
        ("export.csv", "Total", "read only"),
        ("open.csv", "Hw", "never closed"),
        ("other.csv", "Hw", "no column `ID`"),
        ("in.zip", "Hw", "not CSV"),
    ] {
        let graded = grade(&scratch, "canvas", &["--into", file, "--column", column, "-o", "new"]);
        assert!(graded.status == 2 && graded.stderr.contains(fault), "{graded:?}");
    }
    for input in ["in.zip", "course/../course/Sheet.pi"] {
        assert!(grade(&scratch, "canvas", &["-o", input]).stderr.contains("would overwrite"));
    }
    assert!(!scratch.path().join("new").exists());
    grade(&scratch, "canvas", &["--into", "export.csv", "--column", "Hw (2)", "-o", "export.csv"]);
    assert_eq!(crate::read(scratch.path().join("export.csv")), export.replace("11,,", "11,,3"));
}

#[test]
fn moodle_from_its_zip_to_its_worksheet_and_its_gradebook() {
    let (scratch, solved) = (class(), solution());
    scratch.write("course/Sheet.pi", format!("{TEMPLATE}{{-# POINTS easy 0.5 #-}}\n"));
    let files: &[(&str, &str)] = &[
        ("Ada O'Neil_1_assignsubmission_file_/Sheet (1).pi", &helped()),
        ("Ada O'Neil_1_assignsubmission_file_/Sheet.pi", &draft()),
        ("Ada O'Neil_1_assignsubmission_file_/Help (1).pi", HELP),
        ("Ada O'Neil_1_assignsubmission_onlinetext_/onlinetext.html", "Here it is"),
        ("Li Wei_2_assignsubmission_file/Sheet.pi", &solved),
        ("Li Wei_3_assignsubmission_file/Sheet.pi", &draft()),
        ("Team 1_2_assignsubmission_file/Sheet.pi", &draft()),
        ("Zoe\u{308} Roy_4_assignsubmission_file_Sheet.pi", &helped()),
        ("Zoe\u{308} Roy_4_assignsubmission_file_Help.pi", HELP),
    ];
    scratch.write("in.zip", zipped(files));
    assert_eq!(
        columns(&grade(&scratch, "moodle", &["--csv"]), &["id", "name", "points", "attention"]),
        ["1|Ada O'Neil|2.5|", "2|Li Wei|2.5|", "3|Li Wei|0.5|", "2|Team 1|0.5|", "4|Zoë Roy|2.5|"]
    );

    let worksheet = "\u{feff}Identifier,\"Full name\",Status,Group,Grade,\"Maximum Grade\"
\"Participant 1\",\"Ada O'Neil\",Submitted,,{>2.5},2.50
\"Participant 2\",\"Li Wei\",Submitted,,{>2.5},2.50
\"Participant 3\",\"Li Wei\",Submitted,,{>0.5},2.50
\"Participant 4\",\"Zoë Roy\",Submitted,,{>2.5},2.50
\"Participant 5\",\"Bo Ek\",Submitted,\"Team 1\",{>0.5},2.50
\"Participant 6\",\"Cy Ek\",Submitted,\"Team 1\",{>0.5},2.50
";
    assert_eq!(expect_filled(&scratch, "moodle", "Grade", worksheet), [""; 0]);

    let german = "ID,Name,Bewertung,Bestwertung
Teilnehmer/in1,Ada O'Neil,{>\"2,5\"},\"2,50\"
Teilnehmer/in2,Li Wei,{>\"2,5\"},\"2,50\"
";
    let notices = expect_filled(&scratch, "moodle", "Bewertung", german);
    assert!(notices[1].starts_with("Team 1 (2): the export has another name"), "{notices:?}");

    let gradebook = "First name;Last name;ID number;Assignment: Hw (Real)
Ada;O'Neil;4;{->2,5}
Wei;Li;2;-
Zoë;Roy;1;{->2,5}
";
    let notices = expect_filled(&scratch, "moodle", "Hw", gradebook);
    assert_eq!(notices[1], "Wei Li: left as it was: it could be Li Wei (2) or Li Wei (3)");
    let notices = expect_filled(&scratch, "moodle", "Hw", &format!("{gradebook}Li;Wei;3;-\n"));
    assert_eq!(notices.iter().filter(|it| it.contains("several of this name")).count(), 2);

    scratch.write("in.zip", zipped(&[("Participant_7_assignsubmission_file/Sheet.pi", &solved)]));
    let anonymous = "Identifier,Status,Grade\nParticipant 7,Submitted,{>2.5}\n";
    assert_eq!(expect_filled(&scratch, "moodle", "Grade", anonymous), [""; 0]);
}

#[test]
fn classroom_from_its_zip_to_its_grades_and_its_roster() {
    let scratch = class();
    let files: &[(&str, &str)] = &[
        ("all/hw-1-Ada-L/src/Sheet.pi", &helped()),
        ("all/hw-1-Ada-L/src/Help.pi", HELP),
        ("all/hw-1-Ada-L/Sheet.pi", TEMPLATE),
        ("all/hw-1-Ada-b/Sheet.pi", &draft()),
        ("all/hw-1-Ada-b/README.md", ""),
        ("all/hw-1-cy/.git/HEAD", ""),
    ];
    scratch.write("in.zip", zipped(files));
    let expected = ["Ada-L|3|", "Ada-b|1|", "cy|0|the folder is empty: ask for `Sheet.pi`"];
    let wanted = ["id", "points", "attention"];
    assert_eq!(columns(&grade(&scratch, "classroom", &["--csv"]), &wanted), expected);

    let grades = r#""github_username","roster_identifier","student_repository_name","points_awarded"
"ada-l","Ada L","hw-1-Ada-L",{"0">"3"}
"renamed","Ada B","hw-1-Ada-b",{"0">"1"}
"cy","Cy","hw-1-cy","0"
"#;
    assert_eq!(expect_filled(&scratch, "classroom", "points_awarded", grades).len(), 1);
    let roster = "identifier,github_username{>,Hw}\nAda L,ada-l{>,3}\nDi,{>,}\n";
    assert_eq!(expect_filled(&scratch, "classroom", "Hw", roster).len(), 3);

    // On the disk, where the folder's name tells where the usernames start.
    for (name, text) in &files[..5] {
        scratch.write(&name.replace("all", "hw-1-submissions"), text);
    }
    let command = ["grade", "course/Sheet.pi", "--csv", "--class", "hw-1-submissions"];
    let graded = scratch.run(&[&command[..], &["--platform", "classroom"]].concat());
    assert_eq!(columns(&graded, &wanted), expected[..2]);
    assert!(scratch.run(&command).stderr.contains("--platform classroom"));
}

#[test]
fn a_plain_class_is_warned_of_only_if_its_names_are_a_platform_s() {
    for (name, platform) in [
        ("ada_11_900_Sheet.pi", "canvas"),
        ("Ada_1_assignsubmission_file/Sheet.pi", "moodle"),
        ("ada-l_2/Sheet.pi", ""),
    ] {
        let scratch = class();
        scratch.write(&format!("in/{name}"), solution());
        let graded = scratch.run(&["grade", "course/Sheet.pi", "--class", "in"]);
        assert_eq!((graded.status, graded.stderr.is_empty()), (0, platform.is_empty()));
        assert!(graded.stderr.contains(platform));
    }
}
