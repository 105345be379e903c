//! The language server, over its pipes.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::client::{Client, apply, frame, position};

const START: &str = "module M where\nimport Logic\nimport Nat\nimport Vec\n";

fn strings(items: &[Value], field: &str) -> Vec<String> {
    items.iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_life_cycle() {
    let mut client = Client::spawn();
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    assert_eq!(
        client.request("initialize", json!({ "capabilities": {} }))["result"]["capabilities"]["hoverProvider"],
        true
    );
    client.notify("something/unknown", json!({}));
    client.notify("textDocument/didOpen", json!({ "malformed": true }));
    assert_eq!(client.request("something/unknown", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    client.write("Content-Length: 3\r\n\r\n{{{");
    assert_eq!(client.wait_for(|message| message["id"].is_null())["error"]["code"], -32700);
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.child.wait().unwrap().code(), Some(0));

    let mut rude = Client::start();
    rude.notify("exit", Value::Null);
    assert_eq!(rude.child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_cancelled_request_is_answered_once() {
    let mut client = Client::start();
    let params = json!({ "textDocument": { "uri": client.uri("M.pi") } });
    let request = json!({ "jsonrpc": "2.0", "id": "x", "method": "textDocument/documentSymbol", "params": params });
    let cancel = json!({ "jsonrpc": "2.0", "method": "$/cancelRequest", "params": { "id": "x" } });
    client.write(&(frame(&request) + &frame(&cancel)));
    // The cancellation may come too late, and then the protocol asks for the result.
    let response = client.wait_for(|message| message["id"] == "x");
    assert!(response["error"]["code"] == -32800 || response.get("result").is_some());
}

#[test]
fn positions_are_utf16_and_edits_may_be_incremental() {
    let (mut client, text) =
        (Client::start(), "module M where\r\n𝔸 = (λ𝕩. 𝕩 : Bool → Bool) nope\r\n");
    let error = client.open("M.pi", text).remove(0);
    assert_eq!(
        (&error["code"], &error["range"]["start"]),
        (&json!("unknown-name"), &position(text, "nope"))
    );
    let hover = client.ask("hover", "M.pi", json!({ "position": position(text, "𝕩 :") }));
    assert_eq!(hover["contents"]["value"], "```pi\n𝕩 : Bool\n```\n");
    assert_eq!(
        client.change("M.pi", json!({ "range": error["range"], "text": "True" })),
        Vec::<Value>::new()
    );
}

#[test]
fn importers_follow_unsaved_buffers() {
    let mut client = Client::start();
    client.folder.write("a földer/Lib.pi", "module Lib where\nflag = True\n");
    let main = "module Main where\nimport Lib\nt : flag = True\nt = Refl\n";
    assert!(client.open("Main.pi", main).is_empty());
    client.open("Lib.pi", "module Lib where\n\n-- A `flag`.\nflag = False\n");
    assert_eq!(strings(&client.diagnostics("Main.pi"), "code"), ["type-mismatch"]);

    let at = json!({ "position": position(main, "flag") });
    assert_eq!(
        client.ask("hover", "Main.pi", at.clone())["contents"]["value"],
        "```pi\nflag : Bool\n```\n```text\nA `flag`.\n```\n"
    );
    let definition = client.ask("definition", "Main.pi", at);
    assert_eq!(
        (&definition["uri"], &definition["range"]["start"]["line"]),
        (&json!(client.uri("Lib.pi")), &json!(3))
    );

    client.change("Lib.pi", json!({ "text": "module Lib where\nflag = nope\n" }));
    assert_eq!(client.diagnostics("Main.pi")[0]["range"]["start"], position(main, "Lib"));
    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": client.uri("Lib.pi") } }),
    );
    assert!(client.diagnostics("Main.pi").is_empty() && client.diagnostics("Lib.pi").is_empty());
}

#[test]
fn navigation_completion_and_colours() {
    let mut client = Client::start();
    let text = format!(
        "{START}{{- two\nlines -}}\ndata Two : Type where {{ A; B }}\nf : Nat -> Nat\nf = \\outer. case outer of\n  Zero -> PRINTME\n  Succ inner -> plus inner 1\nlater = 0\n"
    );
    client.open("M.pi", &text);
    let at = |needle| json!({ "position": position(&text, needle) });
    assert_eq!(
        client.ask("hover", "M.pi", at("PRINTME"))["contents"]["value"],
        "```pi\nouter : Nat, with outer = 0\n⊢ Nat\n```\n"
    );
    assert_eq!(
        client.ask("definition", "M.pi", at("inner 1"))["range"]["start"],
        position(&text, "inner ->")
    );
    let built_in = client.ask("definition", "M.pi", at("plus"))["uri"].take();
    assert!(
        std::fs::read_to_string(&built_in.as_str().unwrap()["file://".len()..])
            .unwrap()
            .contains("module Nat")
    );

    let symbols = client.ask("documentSymbol", "M.pi", json!({}));
    assert_eq!(strings(symbols.as_array().unwrap(), "name"), ["Two", "f", "later"]);
    assert_eq!(strings(symbols[0]["children"].as_array().unwrap(), "name"), ["A", "B"]);

    let offered =
        strings(client.ask("completion", "M.pi", at("PRINTME")).as_array().unwrap(), "label");
    assert_eq!(
        ["outer", "plus", "Cons", "f", "inner", "later", "cong"]
            .map(|name| offered.contains(&name.into())),
        [true, true, true, true, false, false, false]
    );

    let tokens: Vec<u64> =
        serde_json::from_value(client.ask("semanticTokens/full", "M.pi", json!({}))["data"].take())
            .unwrap();
    let tokens: Vec<&[u64]> = tokens.chunks(5).map(|token| &token[..4]).collect();
    assert_eq!(tokens[..2], [[0, 0, 6, 0], [0, 7, 1, 9]]);
    assert_eq!(tokens[9..13], [[1, 0, 6, 1], [1, 0, 8, 1], [1, 0, 4, 0], [0, 5, 3, 5]]);
}

/// Applies each action at `needle`, checks that the result has no error, and returns the results.
fn act(declarations: &str, needle: &str) -> Vec<String> {
    let (mut client, text) = (Client::start(), format!("{START}{declarations}"));
    client.open("M.pi", &text);
    let range = json!({ "start": position(&text, needle), "end": position(&text, needle) });
    let actions = client.ask(
        "codeAction",
        "M.pi",
        json!({ "range": range, "context": { "diagnostics": [] } }),
    );
    let results = actions.as_array().unwrap().iter().map(|action| {
        let edited = apply(&text, &action["edit"]["changes"][client.uri("M.pi")][0]);
        let problems = client.change("M.pi", json!({ "text": edited }));
        assert!(problems.iter().all(|problem| problem["severity"] == 3), "{edited}\n{problems:?}");
        let is_refinement = action["title"].as_str().unwrap().starts_with("Refine");
        (!is_refinement).then(|| edited.split_once("\nf = ").unwrap().1.to_owned())
    });
    results.flatten().collect()
}

#[test]
fn actions_on_holes() {
    assert_eq!(
        act("f : [A : Type] -> (n : Nat) -> Not (n = n)\nf = TRUSTME", "TRUSTME"),
        ["\\[A] n p. TRUSTME"]
    );
    assert_eq!(
        act("f : [n : Nat] -> Vec Bool (Succ n) -> 0 = 0\nf = \\[n] v. TRUSTME", "TRUSTME"),
        ["\\[n] v. Refl", "\\[n] v. case v of\n  Cons [m] b v1 -> TRUSTME"]
    );
    assert_eq!(
        act(
            "f : Nat -> Nat\nf = \\n. case n of Zero -> 0\n                  Succ k -> plus TRUSTME 1",
            "TRUSTME"
        )[2],
        "\\n. case n of Zero -> 0\n                  Succ k -> plus (case k of\n                    Zero -> TRUSTME\n                    Succ n1 -> TRUSTME) 1"
    );
    assert_eq!(act("f : Void -> Nat\nf = \\v. TRUSTME", "TRUSTME"), ["\\v. case v of {}"]);
    assert_eq!(
        act(
            "f : Bool -> Bool -> Bool\nf = \\a b. case a of { True -> TRUSTME; False -> a }",
            "TRUSTME"
        )
        .len(),
        3
    );
    assert_eq!(act("f : Bool -> (Bool * Nat)\nf = \\a. (TRUSTME, case a of True -> 0\n                            False -> 1)", "TRUSTME").len(), 2);
}

#[test]
fn actions_on_errors() {
    let on_case =
        |branches: &str| act(&format!("f : Nat -> Nat\nf = \\n. {branches}"), "case").concat();
    assert_eq!(
        on_case("case n of\n   Succ Zero -> 0\n"),
        "\\n. case n of\n   Succ Zero -> 0\n   Zero -> TRUSTME\n   Succ (Succ n1) -> TRUSTME\n"
    );
    assert_eq!(
        on_case("case n of { Zero -> 0 }"),
        "\\n. case n of { Zero -> 0; Succ n1 -> TRUSTME }"
    );
    assert_eq!(on_case("case n of {}"), "\\n. case n of { Zero -> TRUSTME; Succ n1 -> TRUSTME }");
    assert_eq!(on_case("case n of\n"), "\\n. case n of\n  Zero -> TRUSTME\n  Succ n1 -> TRUSTME\n");
    assert_eq!(
        on_case("Succ (case n of Zero -> 0)"),
        "\\n. Succ (case n of Zero -> 0\n                        Succ n1 -> TRUSTME)"
    );
    assert_eq!(act("f : 1 = 1\nf = refl", "refl"), ["Refl"]);
}

#[test]
fn a_runaway_or_half_typed_file_does_not_stall_it() {
    let (mut client, text) =
        (Client::start(), format!("{START}spin : Nat\nspin = spin\nt : spin = 0\nt = Refl\n"));
    client.open_without_waiting("M.pi", &text);
    assert!(
        client.ask("hover", "M.pi", json!({ "position": position(&text, "spin") })).is_object()
    );
    assert_eq!(strings(&client.diagnostics("M.pi"), "code"), ["limit"]);

    let whole = crate::read("tests/solutions/Sheet2Sigma.pi");
    for end in (0..whole.len()).step_by(13) {
        client.change("M.pi", json!({ "text": whole[..end] }));
        let cursor = json!({ "line": whole[..end].matches('\n').count(), "character": 999 });
        assert!(client.ask("completion", "M.pi", json!({ "position": cursor })).is_array());
        client.ask("hover", "M.pi", json!({ "position": cursor }));
    }
}
