//! Where documents and their imports come from.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::strings;
use crate::client::{Client, position, range};

const MAIN: &str = "module Main where\nimport Lib\nt : flag = True\nt = Refl\n";
const RIGHT: &str = "module Lib where\nflag = True\n";
const WRONG: &str = "module Lib where\nflag = False\n";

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
    assert!(client.diagnostics("Main.pi").is_empty());
    let uri = client.uri("Lib.pi");
    client.wait_for(|it| it["params"] == json!({ "uri": uri, "diagnostics": [] }));
}

#[test]
fn an_import_that_changes_on_disk_is_noticed_unannounced() {
    let mut client = Client::start();
    assert_eq!(strings(&client.open("Main.pi", MAIN), "code"), ["missing-import"]);
    client.folder.write("a földer/Lib.pi", WRONG);
    assert_eq!(strings(&client.diagnostics("Main.pi"), "code"), ["type-mismatch"]);
    client.folder.write("a földer/Lib.pi", RIGHT);
    assert!(client.diagnostics("Main.pi").is_empty());
}

#[test]
fn files_are_watched_where_the_client_allows_it() {
    let workspace = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut client =
        Client::spawn(&[]).initialize(json!({ "capabilities": { "workspace": workspace } }));
    let asked = client.wait_for(|message| message["method"] == "client/registerCapability");
    assert_eq!(asked["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");

    client.folder.write("a földer/Lib.pi", RIGHT);
    assert!(client.open("Main.pi", MAIN).is_empty());
    // Neither its size nor its time gives the change away.
    let path = client.folder.path().join("a földer/Lib.pi");
    let time = path.metadata().unwrap().modified().unwrap();
    client.folder.write("a földer/Lib.pi", "module Lib where\nflag = Unit\n");
    std::fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
    let changes = json!([{ "uri": client.uri("Lib.pi"), "type": 2 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert!(!client.diagnostics("Main.pi").is_empty());
}

#[test]
fn an_import_is_known_by_its_path() {
    let mut client = Client::start();
    client.folder.write("a földer/Lib.pi", RIGHT);
    assert!(client.open("Main.pi", MAIN).is_empty());
    client.open("other/Lib.pi", WRONG);
    // Had that caused a check, its diagnostics would be the next.
    let text = format!("{MAIN}u = nope\n");
    assert_eq!(
        strings(&client.change("Main.pi", json!({ "text": text })), "code"),
        ["unknown-name"]
    );
}

#[test]
fn imports_are_looked_for_in_the_root() {
    let client = Client::spawn(&[]);
    client.folder.write("a földer/course/Lib.pi", RIGHT);
    let root = client.uri("course");
    let mut client = client.initialize(json!({ "rootUri": root }));
    assert!(client.open("course/week1/Main.pi", MAIN).is_empty());
    assert!(client.open("untitled:Untitled-1", MAIN).is_empty());
    let event = json!({ "added": [], "removed": [{ "uri": root, "name": "course" }] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(strings(&client.diagnostics("untitled:Untitled-1"), "code"), ["missing-import"]);
}

#[test]
fn any_spelling_of_a_uri_will_do() {
    let mut client = Client::start();
    client.folder.write("[é] #1/Lib.pi", WRONG);
    let folder = client.folder.path().display().to_string();
    for start in ["file://", "file:", "FILE://localhost"] {
        let uri = format!("{start}{folder}/[é] #1/Main.pi");
        assert_eq!(strings(&client.open(&uri, MAIN), "code"), ["type-mismatch"], "{uri}");
    }
    let encoded = format!("file://{folder}/%5B%C3%A9%5D%20%231/Main.pi");
    assert!(
        client.ask("hover", &encoded, json!({ "position": position(MAIN, "flag") })).is_object()
    );
    // The same path on another machine is another file.
    let remote = format!("file://elsewhere{folder}/[é] #1/Main.pi");
    assert_eq!(strings(&client.open(&remote, MAIN), "code"), ["missing-import"]);
}

#[test]
fn a_client_can_supply_files_of_any_scheme() {
    let (mut client, main, lib) =
        (Client::start(), "vscode-vfs://host/a%20b/Main.pi", "vscode-vfs://host/a%20b/Lib.pi");
    client.notify("piforall/files", json!({ "files": [{ "uri": lib, "text": RIGHT }] }));
    assert!(client.open(main, MAIN).is_empty());
    assert_eq!(
        client.ask("definition", main, json!({ "position": position(MAIN, "flag") }))["uri"],
        lib
    );
    client.notify("piforall/files", json!({ "files": [{ "uri": lib, "text": null }] }));
    assert_eq!(strings(&client.diagnostics(main), "code"), ["missing-import"]);
}

#[test]
fn a_built_in_module_keeps_its_own_imports() {
    let client = Client::spawn(&[]);
    client.folder.write("a földer/Nat.pi", "module Nat where\n");
    let root = client.uri("");
    let (mut client, text) =
        (client.initialize(json!({ "rootUri": root })), "module M where\nimport Vec\n");
    client.open("M.pi", text);
    let uri = client.ask("definition", "M.pi", json!({ "position": position(text, "Vec") }))["uri"]
        .take();
    let built_in = client.request("piforall/builtIn", json!({ "uri": uri }))["result"].take();
    assert_eq!(client.open(uri.as_str().unwrap(), built_in.as_str().unwrap()), Vec::<Value>::new());
}

#[test]
fn a_buffer_is_normalised_like_a_file_but_keeps_its_positions() {
    let mut client = Client::start();
    // A byte-order mark, accents in two forms, and a Greek question mark, which is a semicolon.
    let text =
        "\u{feff}module M where\r\ncafe\u{301} = True\u{37e} the\u{301} = café\u{37e} b = nope\r\n";
    let errors = client.open("M.pi", text);
    assert_eq!((errors.len(), &errors[0]["range"]), (1, &range(text, "nope")));
    let definition =
        client.ask("definition", "M.pi", json!({ "position": position(text, "café") }));
    assert_eq!(definition["range"], range(text, "cafe\u{301}"));
    assert!(
        client.change("M.pi", json!({ "range": range(text, "nope"), "text": "thé" })).is_empty()
    );
    assert!(client.open("T.tartlet", "(define e\u{301} (the Nat zero))\né\n").is_empty());
    assert_eq!(strings(&client.open("Z.pi", "module Z where\0"), "code"), ["unreadable"]);
}

#[test]
fn the_language_id_can_say_tartlet() {
    let mut client = Client::start();
    let document = json!({ "uri": "untitled:1", "languageId": "tartlet", "version": 1, "text": "(the Nat zero)" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert!(client.diagnostics("untitled:1").is_empty());
}
