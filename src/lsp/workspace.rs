//! The open documents: following the client's changes, and publishing what is found.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::document::{Document, Stage};
use super::files::{Reads, Store};
use super::host::{Host, Next};
use super::protocol::{self, CONTENT_MODIFIED};
use super::settings::{self, Capabilities};
use super::text::Change;
use super::uri;
use crate::diagnostic::Severity;
use crate::driver::Options;
use crate::limits::MAX_ERRORS;

/// A check that takes longer than this is published bit by bit, at most this often.
const BETWEEN_PUBLISHING: Duration = Duration::from_millis(200);

pub struct Workspace {
    pub host: Arc<dyn Host>,
    pub store: Arc<Store>,
    pub client: Capabilities,
    /// By the client's own spelling of their URIs.
    pub documents: IndexMap<String, Document>,
    pub roots: Vec<PathBuf>,
    /// The flags and `initializationOptions`, and the settings that go over them.
    pub given: Options,
    settings: Value,
    /// What those come to, with the roots among the folders to look in.
    pub options: Options,
    requests_sent: u64,
}

impl Workspace {
    pub fn new(host: Arc<dyn Host>, options: Options) -> Workspace {
        Workspace {
            store: Arc::new(Store::new(Arc::clone(&host))),
            host,
            client: Capabilities::default(),
            documents: IndexMap::new(),
            roots: Vec::new(),
            given: options.clone(),
            settings: Value::Null,
            options,
            requests_sent: 0,
        }
    }

    /// Sends a request to the client. Its id starts with its method.
    pub fn request(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        let id = format!("{method} {}", self.requests_sent);
        protocol::call(&*self.host, Some(id), method, params);
    }

    /// Takes the client's section of settings.
    pub fn set_settings(&mut self, section: Value) {
        self.settings = section;
        self.configure();
    }

    /// Works out the options again, and rechecks everything if they have changed.
    pub fn configure(&mut self) {
        let mut options = settings::apply(&self.given, &self.settings, self.roots.first());
        options.include.extend(self.roots.iter().cloned());
        if self.roots.is_empty() {
            options.include.extend(self.host.disk().and_then(|disk| disk.working_folder()));
        }
        let essence = |options: &Options| {
            (options.strictness(), options.deny_holes, options.max_steps, options.include.clone())
        };
        if essence(&options) != essence(&self.options) {
            for document in self.documents.values_mut() {
                document.forget_imports(&self.store);
            }
        }
        self.options = options;
    }

    /// The position of a document. A client may spell one URI in several ways.
    pub fn find(&self, uri: &str) -> Option<usize> {
        let position = self.documents.get_index_of(uri);
        // A query tells versions of one path apart.
        if position.is_some() || uri.contains('?') {
            return position;
        }
        let path = uri::to_path(uri);
        self.documents.keys().position(|open| uri::to_path(open) == path)
    }

    pub fn open(&mut self, uri: &str, version: Value, text: &str, is_tartlet: bool) {
        let text = self.store.text_for(uri, text);
        self.store.set_open(&text, true);
        let mut document = Document::new(&self.host, text, Reads::new(&self.store));
        document.version = version;
        // An editor with one mode for both languages calls a `.tartlet` file `piforall` too.
        document.is_tartlet |= is_tartlet;
        if let Some(mut old) = self.documents.insert(uri.into(), document) {
            old.refuse_all(&*self.host, CONTENT_MODIFIED, "the document has been opened again");
        }
    }

    pub fn change<'c>(
        &mut self,
        uri: &str,
        version: Value,
        changes: impl Iterator<Item = Change<'c>>,
    ) {
        let Some(position) = self.find(uri) else { return };
        let document = &mut self.documents[position];
        for change in changes {
            document.text = document.text.changed(change);
        }
        document.version = version;
        document.stage = Stage::Changed;
        self.store.set_open(&document.text, true);
    }

    pub fn close(&mut self, uri: &str) {
        let closed = self.find(uri).and_then(|at| self.documents.shift_remove_index(at));
        let Some((uri, mut document)) = closed else { return };
        document.refuse_all(&*self.host, CONTENT_MODIFIED, "the document has been closed");
        self.store.set_open(&document.text, false);
        // The same file may be open by another path as well.
        for other in self.documents.values() {
            self.store.set_open(&other.text, true);
        }
        let params = json!({ "uri": uri, "diagnostics": [] });
        protocol::call(&*self.host, None, "textDocument/publishDiagnostics", params);
    }

    /// Takes a file from the client, or with no `text` forgets it.
    pub fn supply(&mut self, uri: &str, text: Option<&str>) {
        let supplied = self.store.text_for(uri, text.unwrap_or_default());
        self.store.set_supplied(&supplied, text.is_some());
    }

    /// Notes which documents import a file that is not what it was.
    pub fn compare_imports(&mut self, trust_stamps: bool) {
        for document in self.documents.values_mut() {
            if !document.reads.are_current(trust_stamps) {
                document.forget_imports(&self.store);
            }
        }
    }

    pub fn start_checks(&mut self) {
        for document in self.documents.values_mut().filter(|d| d.stage == Stage::Changed) {
            document.start(&*self.host, &self.options);
        }
    }

    /// Takes in what the sessions have found, and publishes what is due, or with `at_once` all.
    pub fn publish(&mut self, at_once: bool) {
        for position in 0..self.documents.len() {
            let document = &mut self.documents[position];
            document.collect(&*self.host);
            if document.has_news
                && document.stage != Stage::Changed
                && (at_once || is_due(document, self.host.now()))
            {
                self.publish_one(position);
            }
        }
    }

    fn publish_one(&mut self, position: usize) {
        let document = &mut self.documents[position];
        let is_finished = document.stage == Stage::Finished;
        let diagnostics = diagnostics(document, self.client);
        if is_finished || diagnostics != document.published {
            let Document { text, version, .. } = &*document;
            let params = json!({ "uri": text.uri, "version": version, "diagnostics": diagnostics });
            protocol::call(&*self.host, None, "textDocument/publishDiagnostics", params);
            if self.client.wants_status {
                let status =
                    json!({ "uri": text.uri, "version": version, "checking": !is_finished });
                protocol::call(&*self.host, None, "piforall/status", status);
            }
        }
        document.has_news = false;
        document.published = diagnostics;
        document.published_at = self.host.now();
        if is_finished && document.was_asked_early {
            self.ask_for_refresh();
        }
    }

    fn ask_for_refresh(&mut self) {
        if self.client.refreshes_tokens {
            self.request("workspace/semanticTokens/refresh", Value::Null);
        }
        if self.client.refreshes_hints {
            self.request("workspace/inlayHint/refresh", Value::Null);
        }
    }
}

fn is_due(document: &Document, now: Duration) -> bool {
    // Each time everything is sent again, so a long check is reported ever more rarely.
    let pause = BETWEEN_PUBLISHING.max(now.saturating_sub(document.started) / 4);
    document.stage == Stage::Finished
        || document.worker.next() == Next::Slow
        || now >= document.started.max(document.published_at) + pause
}

/// The errors come first.
fn diagnostics(document: &Document, client: Capabilities) -> Vec<Value> {
    let (errors, others): (Vec<_>, Vec<_>) =
        document.analysis.findings().into_iter().partition(|it| it.severity == Severity::Error);
    let shown = errors.into_iter().take(10 * MAX_ERRORS).chain(others);
    let encoder = document.encoder(client);
    shown.map(|finding| encoder.diagnostic(finding)).collect()
}
