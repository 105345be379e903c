//! The language server: messages in, messages out. Threads, files and the clock are the
//! [`Host`]'s, so the same server runs natively and as WebAssembly.
//!
//! This file has the life cycle, and the order in which messages are dealt with. The [`workspace`]
//! holds each open [`document`], whose [`session`] keeps it checked. What is said about a program
//! is up to [`ide`](crate::ide): [`requests`] asks it, between [`decode`] and [`encode`].

mod decode;
mod document;
mod encode;
mod files;
mod host;
#[cfg(feature = "cli")]
mod native;
mod notifications;
mod project;
mod protocol;
mod requests;
mod session;
mod settings;
mod text;
mod uri;
mod workspace;

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;

use crate::driver::Options;
use crate::limits;
use protocol::{CANCELLED, Error, INVALID_REQUEST, Message, NOT_INITIALIZED, Result, RpcRequest};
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
    inbox: Vec<(RpcRequest, Duration)>,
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
    let edit =
        crate::ide::edits::fix(source, diagnostic.location()?.span, diagnostic.fix.as_ref()?)?;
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
            Ok(Message::Request(request)) => {
                if request.method == "$/cancelRequest" && request.id.is_none() {
                    self.cancel(&request.params["id"]);
                } else {
                    self.inbox.push((request, host.now()));
                }
            }
            Ok(Message::Response { id, result }) => {
                if id.as_str().is_some_and(|id| id.starts_with("workspace/configuration")) {
                    self.workspace.set_settings(result[0].clone());
                }
            }
            Err(error) => protocol::respond(&*host, &Value::Null, Err(error)),
        }
    }

    /// Deals with what has been received, and sends what has been found. If the host has no
    /// threads, it also checks for a moment.
    pub fn work(&mut self) -> Next {
        let start = self.workspace.host.now();
        let was_slow_next = self.next() == Next::Slow;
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
        if self.has_exited { Some(self.phase == Phase::ShuttingDown) } else { None }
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
        let mut documents = self.workspace.documents.values_mut();
        let Some(document) = documents.find(|it| it.worker.next() == kind) else { return false };
        document.worker.step();
        true
    }

    fn cancel(&mut self, id: &Value) {
        let waiting = self.inbox.iter().position(|(request, _)| request.id.as_ref() == Some(id));
        if let Some(position) = waiting {
            self.inbox.remove(position);
        } else if !self.workspace.documents.values_mut().any(|document| document.withdraw(id)) {
            return;
        }
        protocol::respond(&*self.workspace.host, id, Err(Error::new(CANCELLED, "cancelled")));
    }

    /// Deals with each message that need not wait. A request waits a moment for its document's
    /// check, and holds up only the later messages about that document.
    fn read_inbox(&mut self) {
        self.workspace.publish(false);
        let mut waiting: Vec<(RpcRequest, Duration)> = Vec::new();
        let mut is_ending = false;
        // Imports are compared before the first request, and again after any notification.
        let mut must_compare = !self.inbox.is_empty();
        for (request, since) in std::mem::take(&mut self.inbox) {
            if must_compare && request.id.is_some() {
                self.workspace.compare_imports(true);
                self.workspace.start_checks();
                must_compare = false;
            }
            let is_end = matches!(request.method.as_str(), "shutdown" | "exit");
            let is_behind =
                waiting.iter().any(|(earlier, _)| is_end || earlier.uri() == request.uri());
            if is_ending || is_behind || self.must_wait(&request, since) {
                is_ending |= is_end;
                waiting.push((request, since));
            } else if !self.has_exited {
                must_compare |= request.id.is_none();
                self.deal_with(&request);
            }
        }
        self.inbox = waiting;
        if must_compare {
            self.workspace.compare_imports(true);
        }
        self.workspace.start_checks();
    }

    fn must_wait(&self, request: &RpcRequest, since: Duration) -> bool {
        let workspace = &self.workspace;
        let now = workspace.host.now();
        let document = request.uri().and_then(|uri| workspace.find(uri));
        let mut all = workspace.documents.values();
        match (request.method.as_str(), document.map(|position| &workspace.documents[position])) {
            ("shutdown", _) => all.any(|one| one.is_answering() || !one.is_ready(since, now)),
            ("exit", _) => all.any(|one| one.is_answering()),
            (_, Some(document)) if request.id.is_some() => !document.is_ready(since, now),
            (_, document) => document.is_some_and(|document| document.is_answering()),
        }
    }

    fn deal_with(&mut self, request: &RpcRequest) {
        if let Some(id) = &request.id {
            if let Some(result) = self.answer(id, request).transpose() {
                protocol::respond(&*self.workspace.host, id, result);
            }
        } else if request.method == "exit" {
            self.has_exited = true;
        } else if self.phase == Phase::Running {
            notifications::notice(&mut self.workspace, request);
        }
    }

    /// `None` means that a session will answer.
    fn answer(&mut self, id: &Value, request: &RpcRequest) -> Result<Option<Value>> {
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => Ok(Some(self.initialize(&request.params))),
            (Phase::Starting, _) => {
                Err(Error::new(NOT_INITIALIZED, "`initialize` must come first"))
            }
            (Phase::Running, "initialize") => {
                Err(Error::new(INVALID_REQUEST, "the server is initialized already"))
            }
            (Phase::Running, "shutdown") => {
                self.shut_down();
                Ok(Some(Value::Null))
            }
            (Phase::Running, _) => requests::answer(&mut self.workspace, id, request),
            (Phase::ShuttingDown, _) => {
                Err(Error::new(INVALID_REQUEST, "the server is shutting down"))
            }
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Running;
        let process = params["processId"].as_u64().and_then(|id| id.try_into().ok());
        self.client_process = self.client_process.or(process);
        let workspace = &mut self.workspace;
        workspace.client = Capabilities::read(params);
        workspace.roots = settings::roots(params);
        let given = &params["initializationOptions"];
        workspace.given = settings::apply(&workspace.given, given, workspace.roots.first());
        workspace.configure();
        settings::initialize_result(&workspace.client)
    }

    fn shut_down(&mut self) {
        self.phase = Phase::ShuttingDown;
        let workspace = &mut self.workspace;
        workspace.publish(true);
        for (_, mut document) in workspace.documents.drain(..) {
            document.refuse_all(&*workspace.host, CANCELLED, "the server is shutting down");
        }
    }
}
