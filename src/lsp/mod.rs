//! The language server: messages in, messages out. Threads, files and the clock are the
//! [`Host`]'s, so the same server runs natively and as WebAssembly.
//!
//! This file has the life cycle and the order in which messages are dealt with. The `workspace`
//! holds each open `document`, whose `session` checks it and sends back an `analysis`. From that
//! the `features` answer requests.

mod analysis;
mod document;
mod features;
mod files;
mod host;
#[cfg(feature = "cli")]
mod native;
mod protocol;
mod session;
mod settings;
mod text;
mod uri;
mod workspace;

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use crate::driver::Options;
use crate::limits;
use document::Stage;
use features::{Context, Reply};
use protocol::{
    CANCELLED, Call, Error, INVALID_REQUEST, METHOD_NOT_FOUND, Message, NOT_INITIALIZED, Result,
};
use settings::Capabilities;
use workspace::Workspace;

pub use host::{Disk, Host, Limits, Next, Stamp};
#[cfg(feature = "cli")]
pub(crate) use native::serve_for;

/// How long one call of [`Server::work`] goes on with quick checking.
const SLICE: Duration = Duration::from_millis(20);
/// How often imports on disk and the client's process are looked at, when nothing else happens.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShuttingDown,
}

/// A language server for both languages.
pub struct Server {
    phase: Phase,
    workspace: Workspace,
    /// What has not been dealt with yet, and when it came.
    inbox: Vec<(Call, Duration)>,
    client_process: Option<u32>,
    last_look: Duration,
    has_exited: bool,
}

/// The edit that an editor is offered for a diagnostic's fix.
#[cfg(test)]
pub(crate) fn edit_for(
    source: &crate::source::Source,
    diagnostic: &crate::Diagnostic,
) -> Option<(crate::source::Span, String)> {
    let edit = features::edits::fix(source, diagnostic.location()?.span, diagnostic.fix.as_ref()?)?;
    Some((edit.span, edit.text))
}

impl Server {
    /// A server that waits for `initialize`.
    pub fn new(host: impl Host, Limits { steps, depth, nesting, heap }: Limits) -> Server {
        limits::lower(depth, nesting, heap);
        let options = Options { max_steps: steps, ..Options::default() };
        Server::with_options(Arc::new(host), options, None)
    }

    fn with_options(host: Arc<dyn Host>, options: Options, client_process: Option<u32>) -> Server {
        Server {
            phase: Phase::Starting,
            last_look: host.now(),
            workspace: Workspace::new(host, options),
            inbox: Vec::new(),
            client_process,
            has_exited: false,
        }
    }

    /// Takes one JSON-RPC message, for [`work`](Self::work) to deal with.
    pub fn receive(&mut self, message: &str) {
        let host = Arc::clone(&self.workspace.host);
        match protocol::read(message) {
            Ok(Message::Call(call)) if call.method == "$/cancelRequest" && call.id.is_none() => {
                self.cancel(&call.params["id"])
            }
            Ok(Message::Call(call)) => self.inbox.push((call, host.now())),
            Ok(Message::Response { id, result }) => {
                if id.as_str().is_some_and(|id| id.starts_with("workspace/configuration")) {
                    self.workspace.settings = result[0].clone();
                    self.workspace.configure();
                }
            }
            Err(error) => protocol::respond(&*host, &Value::Null, Err(error)),
        }
    }

    /// Deals with what has been received, and sends what has been found. If the host has no
    /// threads, it also checks for a moment.
    pub fn work(&mut self) -> Next {
        let (start, was_slow_next) = (self.workspace.host.now(), self.next() == Next::Slow);
        let is_undisturbed = self.inbox.is_empty();
        if start >= self.last_look + BETWEEN_LOOKS {
            self.last_look = start;
            self.workspace.compare_imports(true);
            self.has_exited |=
                self.client_process.is_some_and(|id| !self.workspace.host.is_alive(id));
        }
        self.read_inbox();
        // Slow work is begun only by a call that the host has been told would do it.
        if was_slow_next && is_undisturbed && self.next() == Next::Slow {
            self.step(Next::Slow);
        }
        while self.step(Next::Quick) && self.workspace.host.now() < start + SLICE {}
        self.read_inbox();
        self.next()
    }

    /// Once the server has ended: whether `shutdown` came first.
    pub fn exit(&self) -> Option<bool> {
        self.has_exited.then_some(self.phase == Phase::ShuttingDown)
    }

    /// How soon [`work`](Self::work) should be called, even if nothing happens.
    #[cfg(feature = "cli")]
    fn patience(&self) -> Duration {
        let has_news = self.workspace.documents.values().any(|document| document.has_news);
        match self.next() {
            Next::Idle if self.inbox.is_empty() && !has_news => BETWEEN_LOOKS,
            Next::Idle => SLICE,
            Next::Quick | Next::Slow => Duration::ZERO,
        }
    }

    fn next(&self) -> Next {
        let documents = self.workspace.documents.values();
        documents.map(|document| document.worker.next()).max().unwrap_or(Next::Idle)
    }

    /// Takes a step of this kind in some document. Returns whether there was one to take.
    fn step(&mut self, kind: Next) -> bool {
        let mut workers =
            self.workspace.documents.values_mut().map(|document| &mut document.worker);
        workers.find(|worker| worker.next() == kind).map(|worker| worker.step()).is_some()
    }

    fn cancel(&mut self, id: &Value) {
        let waiting = self.inbox.iter().position(|(call, _)| call.id.as_ref() == Some(id));
        if waiting.map(|position| self.inbox.remove(position)).is_some()
            || self.workspace.documents.values_mut().any(|document| document.withdraw(id))
        {
            protocol::respond(&*self.workspace.host, id, Err(Error(CANCELLED, "cancelled".into())));
        }
    }

    /// Deals with each message that need not wait. A request waits a moment for its document's
    /// check, and holds up only the later messages about that document.
    fn read_inbox(&mut self) {
        self.workspace.publish(false);
        let (mut waiting, mut is_ending) = (Vec::<(Call, Duration)>::new(), false);
        let mut is_compared = self.inbox.is_empty();
        for (call, since) in std::mem::take(&mut self.inbox) {
            let is_end = matches!(&*call.method, "shutdown" | "exit");
            if call.id.is_some() && !std::mem::replace(&mut is_compared, true) {
                self.workspace.compare_imports(true);
                self.workspace.start_checks();
            }
            let is_behind =
                waiting.iter().any(|(earlier, _)| is_end || earlier.uri() == call.uri());
            if is_ending || is_behind || self.must_wait(&call, since) {
                is_ending |= is_end;
                waiting.push((call, since));
            } else if !self.has_exited {
                is_compared &= call.id.is_some();
                self.deal_with(call);
            }
        }
        self.inbox = waiting;
        if !is_compared {
            self.workspace.compare_imports(true);
        }
        self.workspace.start_checks();
    }

    fn must_wait(&self, call: &Call, since: Duration) -> bool {
        let (workspace, now) = (&self.workspace, self.workspace.host.now());
        let document = call.uri().and_then(|uri| workspace.find(uri));
        let mut all = workspace.documents.values();
        match (&*call.method, document.map(|position| &workspace.documents[position])) {
            ("shutdown", _) => all.any(|one| one.is_answering() || !one.is_ready(since, now)),
            ("exit", _) => all.any(|one| one.is_answering()),
            (_, Some(document)) if call.id.is_some() => !document.is_ready(since, now),
            (_, document) => document.is_some_and(|document| document.is_answering()),
        }
    }

    fn deal_with(&mut self, mut call: Call) {
        let Some(id) = call.id.take() else { return self.notice(&call) };
        if let Some(result) = self.answer(&id, &call).transpose() {
            protocol::respond(&*self.workspace.host, &id, result);
        }
    }

    /// `None` means that a session will answer.
    fn answer(&mut self, id: &Value, call: &Call) -> Result<Option<Value>> {
        let refuse = |code: i32, message: &str| Err(Error(code, message.to_owned()));
        let workspace = &mut self.workspace;
        Ok(Some(match (self.phase, &*call.method) {
            (Phase::Starting, "initialize") => self.initialize(&call.params),
            (Phase::Starting, _) => return refuse(NOT_INITIALIZED, "`initialize` must come first"),
            (Phase::ShuttingDown, _) => {
                return refuse(INVALID_REQUEST, "the server is shutting down");
            }
            (_, "initialize") => {
                return refuse(INVALID_REQUEST, "the server is initialized already");
            }
            (_, "shutdown") => {
                workspace.publish(true);
                for (_, mut document) in workspace.documents.drain(..) {
                    document.refuse_all(&*workspace.host, CANCELLED, "the server is shutting down");
                }
                self.phase = Phase::ShuttingDown;
                Value::Null
            }
            (_, "workspace/executeCommand") => {
                workspace.execute_command(&call.params)?;
                Value::Null
            }
            (_, "piforall/library") => features::library(),
            (_, "piforall/builtIn") => {
                let uri = call.params["uri"].as_str().ok_or_else(|| Error::missing("uri"))?;
                json!(workspace.store.built_in(uri))
            }
            (_, method) => {
                let Some(handler) = features::handler(method) else {
                    return refuse(METHOD_NOT_FOUND, &format!("`{method}` is not supported"));
                };
                let uri = call.uri().ok_or_else(|| Error::missing("textDocument"))?;
                let Some(position) = workspace.find(uri) else { return Ok(Some(Value::Null)) };
                let document = &mut workspace.documents[position];
                document.was_asked_early |= document.stage != Stage::Finished;
                let document = &workspace.documents[position];
                match handler(&Context { workspace, document, params: &call.params })? {
                    Reply::Now(result) => result,
                    Reply::Ask { question, otherwise } => {
                        let request = format!("{method} {}", call.params);
                        let document = &mut workspace.documents[position];
                        document.ask(&*workspace.host, id.clone(), request, question, otherwise);
                        return Ok(None);
                    }
                }
            }
        }))
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let workspace = &mut self.workspace;
        self.phase = Phase::Running;
        let process = params["processId"].as_u64().and_then(|id| id.try_into().ok());
        self.client_process = self.client_process.or(process);
        (workspace.client, workspace.roots) = (Capabilities::read(params), settings::roots(params));
        let (given, root) = (&params["initializationOptions"], workspace.roots.first());
        workspace.given = settings::apply(&workspace.given, given, root);
        workspace.configure();
        settings::initialize_result(&workspace.client)
    }

    /// A notification gets no reply, so one that is unknown or malformed is dropped.
    fn notice(&mut self, call @ Call { method, params, .. }: &Call) {
        let workspace = &mut self.workspace;
        match &**method {
            "exit" => self.has_exited = true,
            _ if self.phase != Phase::Running => {}
            "initialized" => {
                let registrations = workspace.client.registrations();
                if !registrations.is_empty() {
                    let params = json!({ "registrations": registrations });
                    workspace.request("client/registerCapability", params);
                }
                self.ask_for_settings();
            }
            "textDocument/didOpen" => _ = workspace.open(&params["textDocument"]),
            "textDocument/didChange" => _ = workspace.change(params),
            "textDocument/didClose" => _ = call.uri().map(|uri| workspace.close(uri)),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                workspace.compare_imports(false)
            }
            "piforall/files" => workspace.supply(&params["files"]),
            "workspace/didChangeConfiguration" => match &params["settings"]["piforall"] {
                Value::Null => self.ask_for_settings(),
                section => {
                    workspace.settings = section.clone();
                    workspace.configure();
                }
            },
            "workspace/didChangeWorkspaceFolders" => {
                let removed = settings::folders(&params["event"]["removed"]);
                workspace.roots.retain(|root| !removed.contains(root));
                workspace.roots.extend(settings::folders(&params["event"]["added"]));
                workspace.configure();
            }
            _ => {}
        }
    }

    fn ask_for_settings(&mut self) {
        if self.workspace.client.gives_settings {
            let params = json!({ "items": [{ "section": "piforall" }] });
            self.workspace.request("workspace/configuration", params);
        }
    }
}
