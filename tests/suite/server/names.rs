//! References and rename.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::client::{Client, apply, position, range};

const LIB: &str = "module Lib where
data Shape : Type where
  Round
  Boxed of (inner : Shape) (flag : Bool)
turn : Shape -> Shape
turn = \\s. case s of
  Round -> s
  Boxed a b -> turn a
";
const MAIN: &str = "module Main where
import Lib
import Nat
data Other : Type where { Round }
ball : Shape
ball = turn Round
pair : Shape -> Shape -> Shape
pair = \\x y. let turn = x in turn
broken : Nat
broken = plus True (turn nope)
";
const CLOSED: &str = "module Closed where\nimport Lib\nagain = turn (Boxed Round True)\n";

fn workspace() -> Client {
    let mut client = Client::start();
    client.folder.write("a földer/Lib.pi", LIB);
    client.folder.write("a földer/Closed.pi", CLOSED);
    client.folder.write("a földer/Apart.pi", "module Apart where\nturn = True\nuse = turn\n");
    client.open("Main.pi", MAIN);
    client
}

fn rename(client: &mut Client, name: &str, text: &str, needle: &str, new: &str) -> Value {
    client.ask("rename", name, json!({ "position": position(text, needle), "newName": new }))
}

fn renamed(text: &str, edits: &Value) -> String {
    edits.as_array().unwrap().iter().rev().fold(text.to_owned(), |text, edit| apply(&text, edit))
}

#[test]
fn references_span_the_workspace_and_go_past_errors() {
    let mut client = workspace();
    let mut lines = |needle: &str, with_declaration: bool| {
        let params = json!({ "position": position(MAIN, needle), "context": { "includeDeclaration": with_declaration } });
        let found = client.ask("references", "Main.pi", params);
        let mut lines: Vec<String> = (found.as_array().unwrap().iter())
            .map(|at| {
                format!(
                    "{}:{}",
                    at["uri"].as_str().unwrap().rsplit('/').next().unwrap(),
                    at["range"]["start"]["line"]
                )
            })
            .collect();
        lines.sort();
        lines.join(" ")
    };
    assert_eq!(
        lines("turn Round", true),
        "Closed.pi:2 Lib.pi:4 Lib.pi:5 Lib.pi:7 Main.pi:5 Main.pi:9"
    );
    assert_eq!(lines("turn Round", false), "Closed.pi:2 Lib.pi:7 Main.pi:5 Main.pi:9");
    assert_eq!(lines("Round\npair", true), "Closed.pi:2 Lib.pi:2 Lib.pi:6 Main.pi:5");
    assert_eq!(lines("turn = x", false), "Main.pi:7");
}

#[test]
fn a_renaming_changes_every_use_and_nothing_else() {
    let mut client = workspace();
    let prepared =
        client.ask("prepareRename", "Main.pi", json!({ "position": position(MAIN, "all :") }));
    assert_eq!(prepared, range(MAIN, "ball"));
    let changes = rename(&mut client, "Main.pi", MAIN, "turn Round", "spin")["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    assert_eq!(renamed(LIB, &changes[client.uri("Lib.pi")]), LIB.replace("turn", "spin"));
    assert_eq!(renamed(CLOSED, &changes[client.uri("Closed.pi")]), CLOSED.replace("turn", "spin"));
    assert_eq!(
        renamed(MAIN, &changes[client.uri("Main.pi")]),
        MAIN.replace("turn R", "spin R").replace("turn n", "spin n")
    );

    let changes = rename(&mut client, "Main.pi", MAIN, "Round\npair", "Ball")["changes"].take();
    assert_eq!(renamed(LIB, &changes[client.uri("Lib.pi")]), LIB.replace("Round", "Ball"));
    assert_eq!(
        renamed(MAIN, &changes[client.uri("Main.pi")]),
        MAIN.replace("turn Round", "turn Ball")
    );
    // A variable may hide a definition that is not used under it.
    let changes = rename(&mut client, "Main.pi", MAIN, "x y", "ball")["changes"].take();
    assert_eq!(renamed(MAIN, &changes[client.uri("Main.pi")]), MAIN.replace("x ", "ball "));
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let mut client = workspace();
    client.open("Lib.pi", LIB);
    let lined_up = "module L where\nf : Bool -> Bool\nf = \\b. case b of True -> b\n                  False -> b\n";
    let unparsed = "module U where\nf = True\ng = (f\n";
    client.open("L.pi", lined_up);
    client.open("U.pi", unparsed);
    for (name, text, needle, new, reason) in [
        ("Main.pi", MAIN, "ball", "case", "not a name"),
        ("Main.pi", MAIN, "ball", "a b", "not a name"),
        ("Main.pi", MAIN, "ball", "", "not a name"),
        ("Main.pi", MAIN, "ball", "pair", "declared already"),
        ("Main.pi", MAIN, "ball", "plus", "declared already"),
        ("Main.pi", MAIN, "ball", "nope", "uses the name"),
        ("Main.pi", MAIN, "plus", "add", "built in"),
        ("Main.pi", MAIN, "x y", "y", "mean something else"),
        ("Main.pi", MAIN, "y. let", "x", "mean something else"),
        ("Main.pi", MAIN, "x y", "Shape", "declared already"),
        ("Main.pi", MAIN, "x y", "Zero", "constructor already"),
        ("Lib.pi", LIB, "turn :", "again", "declared already"),
        ("Lib.pi", LIB, "turn :", "s", "mean something else"),
        ("Lib.pi", LIB, "s. case", "turn", "mean something else"),
        ("Lib.pi", LIB, "b -> turn", "a", "mean something else"),
        ("Lib.pi", LIB, "Round", "b", "uses the name"),
        ("Lib.pi", LIB, "Round", "Succ", "numerals"),
        ("L.pi", lined_up, "b.", "longer", "lined up"),
        ("U.pi", unparsed, "f =", "h", "does not parse"),
    ] {
        let error = rename(&mut client, name, text, needle, new);
        assert_eq!(error["code"], -32803, "{needle} to {new}: {error}");
        assert!(error["message"].as_str().unwrap().contains(reason), "{needle} to {new}: {error}");
    }
}
