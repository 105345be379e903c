//! The open documents: following the client's changes, and publishing what is found.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::analysis::{Finding, Place};
use super::document::{Document, Stage};
use super::files::{Reads, Store};
use super::host::{Host, Next};
use super::protocol::{self, CONTENT_MODIFIED, Error, items};
use super::settings::{self, Capabilities};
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
    pub settings: Value,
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

    /// Works out the options again, and rechecks everything if they have changed.
    pub fn configure(&mut self) {
        let mut options = settings::apply(&self.given, &self.settings, self.roots.first());
        let working = || self.host.disk()?.working_folder().filter(|_| self.roots.is_empty());
        options.include.extend(self.roots.iter().cloned().chain(working()));
        let essence = |options: &Options| {
            let Options { total, no_type_in_type, deny_holes, max_steps, .. } = *options;
            (total, no_type_in_type, deny_holes, max_steps, options.include.clone())
        };
        if essence(&options) != essence(&self.options) {
            for document in self.documents.values_mut() {
                (document.reads, document.stage) = (Reads::new(&self.store), Stage::Changed);
            }
        }
        self.options = options;
    }

    /// The position of a document. A client may spell one URI in several ways.
    pub fn find(&self, uri: &str) -> Option<usize> {
        self.documents.get_index_of(uri).or_else(|| {
            let path = Some(uri::to_path(uri)).filter(|_| !uri.contains('?'))?;
            self.documents.keys().position(|open| uri::to_path(open) == path)
        })
    }

    pub fn open(&mut self, item: &Value) -> Option<()> {
        let uri = item["uri"].as_str()?;
        let text = self.store.text_for(uri, item["text"].as_str()?);
        self.store.set_open(&text, true);
        let mut document = Document::new(&self.host, text, Reads::new(&self.store));
        document.version = item["version"].clone();
        // An editor with one mode for both languages calls a `.tartlet` file `piforall` too.
        document.is_tartlet |= item["languageId"] == "tartlet";
        let mut old = self.documents.insert(uri.into(), document)?;
        old.refuse_all(&*self.host, CONTENT_MODIFIED, "the document has been opened again");
        Some(())
    }

    pub fn change(&mut self, params: &Value) -> Option<()> {
        let position = self.find(params["textDocument"]["uri"].as_str()?)?;
        let document = &mut self.documents[position];
        for change in items(&params["contentChanges"]) {
            document.text = document.text.changed(change).unwrap_or(Arc::clone(&document.text));
        }
        document.version = params["textDocument"]["version"].clone();
        document.stage = Stage::Changed;
        self.store.set_open(&document.text, true);
        Some(())
    }

    pub fn close(&mut self, uri: &str) -> Option<()> {
        let (uri, mut document) = self.documents.shift_remove_index(self.find(uri)?)?;
        document.refuse_all(&*self.host, CONTENT_MODIFIED, "the document has been closed");
        self.store.set_open(&document.text, false);
        // The same file may be open by another path as well.
        self.documents.values().for_each(|other| self.store.set_open(&other.text, true));
        let params = json!({ "uri": uri, "diagnostics": [] });
        protocol::call(&*self.host, None, "textDocument/publishDiagnostics", params);
        Some(())
    }

    /// Has the client make the edit of a code action that it was given as a command.
    pub fn execute_command(&mut self, params: &Value) -> protocol::Result<()> {
        if params["command"] != settings::APPLY_EDIT {
            return Err(Error::missing("command"));
        }
        let action = &params["arguments"][0];
        let uri = action["textDocument"]["uri"].as_str();
        let uri = uri.ok_or_else(|| Error::missing("arguments"))?;
        let version = self.find(uri).map(|position| &self.documents[position].version);
        if version != Some(&action["textDocument"]["version"]) {
            let reason = "the document has changed since this was offered";
            return Err(Error(CONTENT_MODIFIED, reason.into()));
        }
        let edit = json!({ "label": action["title"], "edit": action["edit"] });
        self.request("workspace/applyEdit", edit);
        Ok(())
    }

    pub fn supply(&mut self, files: &Value) {
        for file in items(files) {
            let (Some(uri), text) = (file["uri"].as_str(), file["text"].as_str()) else { continue };
            let supplied = self.store.text_for(uri, text.unwrap_or_default());
            self.store.set_supplied(&supplied, text.is_some());
        }
    }

    /// Notes which documents import a file that is not what it was.
    pub fn compare_imports(&mut self, trust_stamps: bool) {
        for document in self.documents.values_mut() {
            if !document.reads.are_current(trust_stamps) {
                (document.reads, document.stage) = (Reads::new(&self.store), Stage::Changed);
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
            let (document, now) = (&mut self.documents[position], self.host.now());
            document.collect(&*self.host);
            let is_finished = document.stage == Stage::Finished;
            // Each time everything is sent again, so a long check is reported ever more rarely.
            let pause = BETWEEN_PUBLISHING.max(now.saturating_sub(document.started) / 4);
            let is_due = now >= document.started.max(document.published.1) + pause
                || document.worker.next() == Next::Slow;
            if !document.has_news
                || document.stage == Stage::Changed
                || !(is_finished || is_due || at_once)
            {
                continue;
            }
            let diagnostics = self.diagnostics(&self.documents[position]);
            let document = &mut self.documents[position];
            if is_finished || diagnostics != document.published.0 {
                let (uri, version) = (&document.text.uri, &document.version);
                let params = json!({ "uri": uri, "version": version, "diagnostics": diagnostics });
                protocol::call(&*self.host, None, "textDocument/publishDiagnostics", params);
                if self.client.wants_status {
                    let status =
                        json!({ "uri": uri, "version": version, "checking": !is_finished });
                    protocol::call(&*self.host, None, "piforall/status", status);
                }
            }
            (document.has_news, document.published) = (false, (diagnostics, self.host.now()));
            if is_finished && document.was_asked_early {
                self.ask_for_refresh();
            }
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

    fn diagnostics(&self, document: &Document) -> Vec<Value> {
        let (errors, others): (Vec<_>, Vec<_>) =
            document.analysis.findings().into_iter().partition(|f| f.severity == Severity::Error);
        let shown = errors.into_iter().take(10 * MAX_ERRORS).chain(others);
        shown.map(|finding| self.diagnostic(document, finding)).collect()
    }

    pub fn diagnostic(&self, document: &Document, finding: &Finding) -> Value {
        let text = &document.text;
        let severity = match finding.severity {
            Severity::Error => 1,
            Severity::Warning => 2,
            Severity::Hole => 3,
        };
        let (mut message, mut related) = (finding.message.clone(), Vec::new());
        for (place, label) in &finding.related {
            if self.client.related_information {
                let location = self.location(document, place);
                related.extend(location.map(|at| json!({ "location": at, "message": label })));
            } else {
                let source = place.file.as_ref().unwrap_or(&text.source);
                let line = source.line_index(place.span.start) + 1;
                message += &format!("\n{}, line {line}: {label}", source.stem());
            }
        }
        let mut diagnostic = json!({
            "range": text.range(finding.span),
            "severity": severity,
            "code": finding.code.name(),
            "source": "piforall",
            "message": message,
        });
        if !related.is_empty() {
            diagnostic["relatedInformation"] = related.into();
        }
        diagnostic
    }

    /// `None` for a place in the prelude, which is no file.
    pub fn location(&self, document: &Document, place: &Place) -> Option<Value> {
        Some(match &place.file {
            Some(file) => document.reads.text_of(file)?.location(place.span),
            None => document.text.location(place.span),
        })
    }
}
