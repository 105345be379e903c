//! Advice is true: applying a quick fix removes its error. This holds over programs that are damaged
//! at random, and over the mistakes of `tests/messages/newcomers`, whose messages are checked too.

use std::cell::Cell;
use std::path::PathBuf;

use pretty_assertions::assert_eq;

use super::generate::Generator;
use super::{Choices, for_all};
use crate::diagnostic::{Diagnostic, json};
use crate::limits::{Allowance, Interrupt};
use crate::modules::{Modules, Search};
use crate::source::{Origin, Source};
use crate::syntax::lexer::{self, Kind};
use crate::{library, lsp};

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    let allowance = Allowance::new(9_000_000, Interrupt::default());
    let mut modules = Modules::new(Search::default(), allowance, Default::default());
    let id = modules.load(Source::new("M.pi", Origin::Typed, text));
    modules[id].diagnostics.clone()
}

/// Applies each error's fix by itself. Returns how many there were.
fn check_fixes(text: &str, found: &[Diagnostic]) -> usize {
    let mut fixes = 0;
    for error in found.iter().filter(|diagnostic| diagnostic.is_error()).take(3) {
        let at = error.location().unwrap();
        let Some((span, new)) = lsp::edit_for(&at.source, error) else { continue };
        let mut mended = text.to_owned();
        mended.replace_range(span.range(), &new);
        // Where the error would be now: before the edit, after it, or anywhere in it.
        let (start, new_end) = (at.span.start, span.start + new.len() as u32);
        let place = match start {
            _ if start < span.start => start..=start,
            _ if start >= span.end => start - span.end + new_end..=start - span.end + new_end,
            _ => span.start..=new_end,
        };
        for after in diagnostics(&mended) {
            let is_there = after.location().is_some_and(|at| place.contains(&at.span.start));
            assert!(!(is_there && after.code == error.code), "{error}is now\n{after}in\n{mended}");
        }
        fixes += 1;
    }
    fixes
}

/// The text with one slip in it.
fn damaged(text: &str, choices: &mut Choices) -> String {
    let tokens: Vec<_> = lexer::tokens(text).filter(|token| token.kind != Kind::Comment).collect();
    let at = (choices.below(256) * 256 + choices.below(256)) % tokens.len();
    let (range, word) = (tokens[at].span.range(), &text[tokens[at].span.range()]);
    let rest_of_line = range.end + text[range.end..].find('\n').unwrap_or(0);
    let (end, new) = match (tokens[at].kind, choices.below(3)) {
        (Kind::Import, _) | (Kind::Name, 0) => (rest_of_line, String::new()),
        (Kind::Name | Kind::Refl | Kind::Type, 1) => (range.end, word.to_lowercase()),
        (Kind::Name, _) => (range.end, format!("{word}e")),
        (Kind::Dot, _) => (range.end, " ->".to_owned()),
        (Kind::Arrow, _) => (range.end, "=>".to_owned()),
        (Kind::Equals, 0) => (range.end, ":=".to_owned()),
        (Kind::Equals, _) => (range.end, "==".to_owned()),
        (Kind::Colon, _) => (range.end, "::".to_owned()),
        (Kind::OpenParen | Kind::OpenBracket, how) => {
            let end = range.end + text[range.end..].find([')', ']']).unwrap();
            (end + 1, if how == 0 { String::new() } else { text[range.end..end].to_owned() })
        }
        _ => (range.end, String::new()),
    };
    [&text[..range.start], &new, &text[end..]].concat()
}

#[test]
fn in_damaged_programs() {
    let small = ["Logic", "Equality", "Bool", "Maybe", "List", "Product"];
    let fixes = Cell::new(0);
    for_all(200, |mut choices| {
        let mut slip = Choices([0; 3].map(|_| choices.below(256) as u8).to_vec().into_iter());
        let text = match small.get(choices.below(small.len() + 2)) {
            Some(module) => library::module(module).unwrap().to_owned(),
            None => Generator::new(choices).program(),
        };
        let text = damaged(&text, &mut slip);
        fixes.set(fixes.get() + check_fixes(&text, &diagnostics(&text)));
    });
    assert!(fixes.get() > 30, "only {} fixes were offered", fixes.get());
}

/// A mistake with what is said of it. Unless it has a header, it is in a module that imports `Nat`.
fn with_messages(mistake: &str) -> String {
    let is_said = |line: &&str| line.starts_with("--> ") || line.starts_with("--| ");
    let mut shown = mistake.lines().filter(|line| !is_said(line)).collect::<Vec<_>>().join("\n");
    let header = if shown.starts_with("module") { "" } else { "module M where\nimport Nat\n" };
    let text = format!("{header}{shown}\n");
    let found = diagnostics(&text);
    check_fixes(&text, &found);
    for diagnostic in &found {
        shown += &format!("\n--> {}: {}", diagnostic.code(), diagnostic.message);
        for note in json::notes(diagnostic) {
            shown.extend(note.lines().map(|line| format!("\n--| {line}")));
        }
    }
    shown
}

#[test]
fn in_the_mistakes_of_newcomers() {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/messages/newcomers");
    for file in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let before = std::fs::read_to_string(&file).unwrap();
        let mistakes: Vec<String> = before.trim_end().split("\n\n").map(with_messages).collect();
        let after = mistakes.join("\n\n") + "\n";
        match std::env::var_os("UPDATE") {
            Some(_) => std::fs::write(&file, after).unwrap(),
            None => assert_eq!(after, before, "{file:?}"),
        }
    }
}

#[test]
fn terms_that_look_alike_are_told_apart() {
    let long = |last: &str| format!("{}{last}", "Bool -> ".repeat(200));
    let list = |last: &str| format!("{}Cons {last} Nil{}", "Cons 0 (".repeat(90), ")".repeat(90));
    let text = format!(
        "module M where\nimport Nat\nimport List\n\
         f : {}\nf = TRUSTME\ng : {}\ng = f\n\
         same : ({} : List Nat) = ({} : List Nat)\nsame = Refl\n",
        long("Bool"),
        long("Unit"),
        list("1"),
        list("2"),
    );
    let found = diagnostics(&text);
    assert!(found[1].message.contains("-> Unit` in it, found one with `Bool -> "), "{}", found[1]);
    assert_eq!(
        found[2].message,
        "`Refl` does not prove this equation, although its sides look alike"
    );
    let note = found[2].notes[0].to_string();
    assert!(note.contains("Cons 1 Nil") && note.contains("Cons 2 Nil"));
}

#[test]
fn junk_that_repeats_itself_is_still_reported() {
    let found = diagnostics(&format!("module M where\n{}", "a;".repeat(1_000)));
    assert!(found.len() > 900, "{}", found.len());
}
