//! Any text as a file in an editor, which is asked for derivations, goals and actions on each line.
#![no_main]

use std::time::Duration;

use piforall::server::{Host, Limits, Next, Server};
use serde_json::{Value, json};

struct Client;

impl Host for Client {
    fn send(&self, message: &str) {
        assert!(serde_json::from_str::<Value>(message).is_ok());
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut server = Server::new(Client, Limits { steps: 100_000, ..Limits::default() });
    let mut send = |message: Value| {
        server.receive(&message.to_string());
        while server.work() != Next::Idle {}
    };
    let document =
        json!({ "uri": "file:///M.pi", "languageId": "piforall", "version": 1, "text": text });
    send(
        json!({ "jsonrpc": "2.0", "id": 0, "method": "initialize", "params": { "capabilities": {} } }),
    );
    send(
        json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } }),
    );
    let lines: Vec<&str> = text.lines().collect();
    for (line, words) in lines.iter().enumerate().rev().take(8) {
        let position = json!({ "line": line, "character": words.len().saturating_sub(1) });
        let params = json!({
            "textDocument": { "uri": "file:///M.pi" }, "position": position,
            "range": { "start": position, "end": position }, "context": { "diagnostics": [] },
        });
        for method in ["piforall/derivation", "piforall/goal", "textDocument/codeAction"] {
            send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        }
    }
});
