//! `publish`: what a course's file holds, what it must not hold, and what stops it being written.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::handout::{folder, marked};
use crate::{Scratch, files, is_updating, read, root};

const SAMPLE: &str = "editors/test/samples/course-v1.json";

const COURSE: [(&str, &str); 10] = [
    (
        "c/course.toml",
        "title = 'Zoë’s <course>'\nid = 'zoe-1'\npages = ['Welcome.md', 'Lesson.pi.md', { section = 'Homework' },
        'sheets/One.pi', { file = 'sheets/Two.pi.md', title = 'The second' }, { section = 'More' }, 'Given.pi', 'Sum.tartlet']",
    ),
    ("c/Welcome.md", "# Welcome\n\n<script>x</script> «secret»\n"),
    ("c/Lesson.pi.md", "# A lesson\n\n```pi\nmodule Lesson where\nimport Given\nseen = given\n```\n"),
    ("c/Given.pi", "module Given where\nimport Deep\ngiven = deep\n"),
    ("c/Deep.pi", "module Deep where\ndeep = True\n«\nsecret = deep\n»\n"),
    (
        "c/sheets/One.pi",
        "module One where\nimport Given\nimport Nat\n«\nimport Lemmas\n»\n{-# POINTS one 2.5 #-}\none : Bool\none = «secret_lemma»\n",
    ),
    ("c/sheets/Two.pi.md", "«secret»\n```pi\nmodule Two where\nimport One\ntwo : Bool\ntwo = «False -- secret\n  »\n```\n"),
    ("c/sheets/Lemmas.pi", "module Lemmas where\nsecret_lemma = True\n"),
    ("c/sheets/Tests.pi", "module Tests where\nimport One\nsecret : one = True\nsecret = Refl\n"),
    ("c/Sum.tartlet", "(define one (the Nat (add1 zero)))\n; «\n(define secret one)\n; »\n"),
];

fn written(scratch: &Scratch) -> String {
    std::fs::read_to_string(scratch.path().join("out/course.json")).unwrap()
}

fn publish(scratch: &Scratch, course: &str) -> Value {
    let run = scratch.run(&["publish", course, "out"]);
    assert_eq!((run.status, &*run.stderr), (0, ""));
    serde_json::from_str(&written(scratch)).unwrap()
}

fn column(files: &Value, field: &str) -> Value {
    files.as_array().unwrap().iter().map(|file| file[field].clone()).collect()
}

#[test]
fn a_course_holds_its_handouts_and_no_answer() {
    let scratch = folder(&COURSE);
    scratch.write("out/index.html", "mine");
    let course = publish(&scratch, "c");
    let kinds = json!(["notes", "notes", "sheet", "sheet", "support", "example"]);
    assert_eq!(column(&course["pages"], "kind"), kinds);
    assert_eq!(column(&course["modules"], "name"), json!(["Deep.pi"]));
    assert_eq!(course["pages"][2]["exercises"], json!([{ "name": "one", "points": 2.5 }]));
    for hidden in ["secret", "Lemmas", "Tests", "ANSWER", "False"] {
        assert!(!written(&scratch).contains(hidden), "{hidden}");
    }
    assert_eq!(scratch.path().join("out").read_dir().unwrap().count(), 2);
    assert_eq!(std::fs::read_to_string(scratch.path().join("out/index.html")).unwrap(), "mine");

    // The sample is what version 1 stored, so it is written only once. The package lacks `editors/`.
    if is_updating() && !root().join(SAMPLE).exists() {
        std::fs::write(root().join(SAMPLE), written(&scratch)).unwrap();
    }
    if root().join("editors").exists() {
        assert_eq!(written(&scratch), read(SAMPLE));
    }
}

#[test]
fn only_a_correction_changes_a_revision() {
    let scratch = folder(&COURSE);
    let first = publish(&scratch, "c");
    let one =
        COURSE[5].1.replace("«secret_lemma»", "«\n     if True then False\n else secret_lemma»");
    scratch.write("c/sheets/One.pi", marked(&one));
    assert_eq!(publish(&scratch, "c"), first);

    scratch.write("c/sheets/One.pi", marked(&format!("-- A hint.\n{one}")));
    scratch.write("c/course.toml", COURSE[0].1.replace("Zoë", "Bo"));
    let second = publish(&scratch, "c");
    let is_new = |&i: &usize| first["pages"][i]["revision"] != second["pages"][i]["revision"];
    assert_eq!((&first["id"], (0..6).filter(is_new).collect()), (&second["id"], vec![2]));

    scratch.write("c/course.toml", COURSE[0].1.replace("id = 'zoe-1'", ""));
    assert!(scratch.run(&["publish", "c", "out"]).stderr.contains("id = \"zoe-1\""));
    assert!(scratch.run(&["publish", "c", "."]).stderr.contains("holds the solutions"));

    // Replacing the course that the playground comes with is the usual way to start.
    assert_eq!(scratch.run(&["publish", root().join("pi").to_str().unwrap(), "ours"]).status, 0);
    assert_eq!(scratch.run(&["publish", "c", "ours"]).stderr, "");
}

#[test]
fn nothing_is_written_if_a_page_fails() {
    for (name, text) in [
        ("c/Welcome.md", "« secret"),
        ("c/Welcome.md", "« secret {-# END « secret »"),
        ("c/Welcome.md", "{- ANSWER -} secret {- END -}"),
        ("c/Welcome.md", "{- # ANSWER # -} secret {- # END # -}"),
        ("c/Deep.pi", "module Deep where\ndeep = {- ANSWER -} True {- secret -} {- END -}\n"),
        ("c/Lesson.pi.md", "```pi\nmodule Lesson where\nx = y\n```"),
        ("c/Lesson.pi.md", "```pi\nmodule Lesson where\nimport Deep\nx = secret\n```"),
        ("c/Deep.pi", "module Deep where\ndeep = « True\n"),
        ("c/sheets/One.pi", "module One where\none : Bool\none = «TRUSTME»\n"),
        ("c/sheets/Given.pi", "module Given where\n"),
        ("c/Sum.tartlet", "; «\n(define one (the Nat zero))\n; »\none\n"),
    ] {
        let scratch = folder(&COURSE);
        scratch.write(name, marked(text));
        assert_eq!(scratch.run(&["publish", "c", "out"]).status, 1, "{text}");
        assert!(!scratch.path().join("out").exists());
    }
}

#[test]
fn a_bad_table_of_contents_is_explained() {
    let scratch = folder(&COURSE);
    scratch.write("Outside.pi", "module Outside where\n");
    scratch.write("c/sheets/given.pi.md", "");
    let deep = format!("title = 'T'\npages = {}", "[".repeat(100_000));
    let pages = |list: &str| format!("title = 'T'\npages = [{list}]");
    let mut cases = vec![
        ("title = ".into(), "not TOML"),
        (deep, "not TOML"),
        ("titel = 'T'".into(), "did you mean `title`"),
        ("pages = ['Given.pi']".into(), "no `title`"),
        ("title = 3".into(), "must be some text"),
        ("title = 'T'".into(), "no `pages`"),
        ("title = 'T'\npages = 'Given.pi'".into(), "must be a list"),
        (pages(""), "from 1 to"),
        (pages("3"), "a file's name"),
        (pages("{ title = 'T' }"), "no `file`"),
        (pages("{ file = 'Given.pi', hidden = true }"), "`hidden` is not a key"),
        (pages("'Nat.pi'"), "no such file"),
        (pages("'course.toml'"), "is no page"),
        (pages("'Given.pi', './Given.pi'"), "two pages"),
        (pages("'Given.pi', 'sheets/given.pi.md'"), "two pages"),
        (pages("'../Outside.pi'"), "leaves the course's folder"),
        (pages(&format!("'{}'", scratch.path().join("Outside.pi").display())), "leaves the"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../Outside.pi", scratch.path().join("c/Link.pi")).unwrap();
        cases.push((pages("'Link.pi'"), "by a link"));
    }
    for (contents, words) in cases {
        scratch.write("c/course.toml", contents);
        let run = scratch.run(&["publish", "c", "out"]);
        assert!(run.status == 2 && run.stderr.contains(words), "{words}: {run:?}");
    }
    assert_eq!(scratch.run(&["publish", "nowhere", "out"]).status, 2);
    assert!(!scratch.path().join("out").exists());
}

#[test]
fn what_init_writes_can_be_published() {
    let scratch = Scratch::with(&[]);
    scratch.run(&["init", "new"]);
    let course = publish(&scratch, "new/course");
    assert_eq!(column(&course["pages"], "kind"), json!(["notes", "sheet", "support"]));
    assert!(!written(&scratch).contains("Students do not see"));

    // So can all of `pi/`, whose copies of the library must not hide the built-in one.
    let mut pages = Vec::new();
    for shelf in ["homework", "examples", ".", "tartlet"] {
        let paths = files(&format!("pi/{shelf}"));
        pages.extend(
            paths.iter().map(|it| format!("{shelf}/{}", it.file_name().unwrap().display())),
        );
    }
    scratch.write("new/course.toml", format!("title = 'My course'\npages = {pages:?}"));
    let course = publish(&scratch, "new");
    assert_eq!(course["modules"], json!([]));
    let page =
        |name: &str| course["pages"].as_array().unwrap().iter().find(|it| it["name"] == name);
    assert_eq!(page("Nat.pi").unwrap()["importable"], false);
    assert_eq!(page("Sheet5Vectors.pi").unwrap()["kind"], "sheet");
}
