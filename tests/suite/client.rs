//! A small editor for the tests of the language server, which it runs as a process.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

use crate::{BINARY, Scratch};

pub struct Client {
    pub child: Child,
    pub folder: Scratch,
    incoming: mpsc::Receiver<Value>,
    passed_over: VecDeque<Value>,
    counter: i64,
}

/// The protocol's position of the first `needle` in `text`.
pub fn position(text: &str, needle: &str) -> Value {
    let before = &text[..text.find(needle).unwrap()];
    json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
}

/// The protocol's range of the first `needle` in `text`.
pub fn range(text: &str, needle: &str) -> Value {
    let marked = text.replacen(needle, &format!("{needle}\0"), 1);
    json!({ "start": position(text, needle), "end": position(&marked, "\0") })
}

pub fn apply(text: &str, edit: &Value) -> String {
    let offset = |position: &Value| {
        let start: usize = text
            .split_inclusive('\n')
            .take(position["line"].as_u64().unwrap() as usize)
            .map(str::len)
            .sum();
        let units: Vec<u16> = text[start..]
            .encode_utf16()
            .take(position["character"].as_u64().unwrap() as usize)
            .collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    [
        &text[..offset(&edit["range"]["start"])],
        edit["newText"].as_str().unwrap(),
        &text[offset(&edit["range"]["end"])..],
    ]
    .concat()
}

pub fn frame(message: &Value) -> String {
    format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len())
}

impl Client {
    pub fn spawn(flags: &[&str]) -> Client {
        let folder = Scratch::with(&[]);
        let mut command = Command::new(BINARY);
        command
            .arg("lsp")
            .args(flags)
            .env("XDG_CACHE_HOME", folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut output, (sender, incoming)) =
            (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let mut body =
                    vec![0; header["Content-Length:".len()..].trim().parse::<usize>().unwrap() + 2];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Client { child, folder, incoming, passed_over: VecDeque::new(), counter: 0 }
    }

    pub fn start() -> Client {
        Client::spawn(&[]).initialize(json!({}))
    }

    pub fn initialize(mut self, mut params: Value) -> Client {
        params["initializationOptions"]["status"] = json!(true);
        self.request("initialize", params);
        self.notify("initialized", json!({}));
        self
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        format!("file://{}/a%20f%C3%B6lder/{name}", self.folder.path().display())
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.child.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(frame(&json!({ "jsonrpc": "2.0", "method": method, "params": params })));
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(found) = self.passed_over.iter().position(&wanted) {
                return self.passed_over.remove(found).unwrap();
            }
            self.passed_over.push_back(
                self.incoming.recv_timeout(Duration::from_secs(120)).expect("the server answers"),
            );
        }
    }

    /// Sends a request, and returns its id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.counter += 1;
        let id = self.counter;
        self.write(frame(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }),
        ));
        id
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.wait_for(|message| message["id"] == id)
    }

    /// The result of a request about a document, or else its error.
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        let prefix = if method.starts_with("piforall/") { "" } else { "textDocument/" };
        let response = self.request(&format!("{prefix}{method}"), params);
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    pub fn open_without_waiting(&mut self, name: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(name), "languageId": "pi", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.open_without_waiting(name, text);
        self.diagnostics(name)
    }

    pub fn change_without_waiting(&mut self, name: &str, change: Value) {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    pub fn change(&mut self, name: &str, change: Value) -> Vec<Value> {
        self.change_without_waiting(name, change);
        self.diagnostics(name)
    }

    /// The next diagnostics that are published, and whether the check goes on.
    pub fn published(&mut self, name: &str) -> (Vec<Value>, bool) {
        let uri = self.uri(name);
        let mut next = |method: &str| {
            let is_it =
                |message: &Value| message["method"] == method && message["params"]["uri"] == uri;
            self.wait_for(is_it)["params"].take()
        };
        let diagnostics = next("textDocument/publishDiagnostics")["diagnostics"].take();
        (diagnostics.as_array().unwrap().clone(), next("piforall/status")["checking"] == true)
    }

    /// The diagnostics of the next check that finishes.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        loop {
            if let (diagnostics, false) = self.published(name) {
                return diagnostics;
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
