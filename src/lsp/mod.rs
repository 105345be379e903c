//! The language server: the protocol's life cycle and its loop of messages.
//!
//! [`workspace`] holds the open files and checks them. Requests are answered by [`navigation`],
//! [`completion`], [`highlighting`] and [`actions`]; [`convert`] speaks the protocol's positions.

mod actions;
mod completion;
mod convert;
mod highlighting;
mod navigation;
mod workspace;

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Write};
use std::sync::mpsc;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notifications, Notification as _};
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{self as lsp, PublishDiagnosticsParams};
use serde_json::{Value, json};

use crate::driver::Options;
use workspace::Workspace;

enum Event {
    Message(Message),
    /// Input that was no message.
    Garbage(String),
    /// The diagnostics of a check that was too long to wait for, and the number of that check.
    Checked(u64, PublishDiagnosticsParams),
    EndOfInput,
}

#[derive(PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShuttingDown,
}

struct Server {
    phase: Phase,
    workspace: Workspace,
}

/// Serves until `exit` or the end of the input. Returns whether `shutdown` came first.
pub fn serve(options: Options) -> bool {
    let (sender, events) = mpsc::channel();
    let mut server =
        Server { phase: Phase::Starting, workspace: Workspace::new(options, sender.clone()) };
    std::thread::spawn(move || read_messages(&sender));

    // All that has arrived is handled before anything is checked, so a burst of edits costs one check.
    while let Ok(first) = events.recv() {
        let mut batch: VecDeque<Event> = std::iter::once(first).chain(events.try_iter()).collect();
        while let Some(event) = batch.pop_front() {
            match event {
                Event::Message(Message::Request(request))
                    if batch.iter().any(|later| cancels(later, &request.id)) =>
                {
                    send(Response::new_err(
                        request.id,
                        ErrorCode::RequestCanceled as i32,
                        "cancelled".into(),
                    ));
                }
                Event::Message(Message::Request(request)) => send(server.answer(request)),
                Event::Message(Message::Notification(note))
                    if note.method != notifications::Exit::METHOD =>
                {
                    server.notice(note)
                }
                Event::Message(Message::Response(_)) => {}
                Event::Garbage(cause) => reject_garbage(&cause),
                Event::Checked(number, diagnostics) => {
                    server.workspace.finish_long_check(number, diagnostics)
                }
                Event::Message(Message::Notification(_)) | Event::EndOfInput => {
                    return server.phase == Phase::ShuttingDown;
                }
            }
        }
        server.workspace.check_changed();
    }
    false
}

fn read_messages(events: &mpsc::Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        let event = match Message::read(&mut input) {
            Ok(Some(message)) => Event::Message(message),
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                Event::Garbage(error.to_string())
            }
            Ok(None) | Err(_) => break,
        };
        let _ = events.send(event);
    }
    let _ = events.send(Event::EndOfInput);
}

/// If the editor has gone, the end of the input will say so.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::BufWriter::new(io::stdout().lock()));
}

/// This response has no id, which `lsp_server` cannot express.
fn reject_garbage(cause: &str) {
    let message: String = cause.chars().take(200).collect();
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": message });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut output = io::stdout().lock();
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}

fn cancels(event: &Event, id: &RequestId) -> bool {
    matches!(event, Event::Message(Message::Notification(note))
        if note.method == notifications::Cancel::METHOD && note.params["id"] == json!(id))
}

fn capabilities() -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        save: Some(lsp::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let tokens = lsp::SemanticTokensOptions {
        legend: highlighting::legend(),
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    lsp::ServerCapabilities {
        position_encoding: Some(lsp::PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(lsp::OneOf::Left(true)),
        document_symbol_provider: Some(lsp::OneOf::Left(true)),
        completion_provider: Some(lsp::CompletionOptions::default()),
        semantic_tokens_provider: Some(tokens.into()),
        code_action_provider: Some(true.into()),
        ..Default::default()
    }
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse = |code: ErrorCode, message: &str| Err((code, message.to_owned()));
        let result = match (&self.phase, method.as_str()) {
            (Phase::Starting, requests::Initialize::METHOD) => {
                self.phase = Phase::Running;
                let name = json!({ "name": "piforall", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": capabilities(), "serverInfo": name }))
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::ShuttingDown, _) => {
                refuse(ErrorCode::InvalidRequest, "the server is shutting down")
            }
            (_, requests::Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (_, requests::Shutdown::METHOD) => {
                self.workspace.check_changed();
                self.phase = Phase::ShuttingDown;
                Ok(Value::Null)
            }
            (_, requests::HoverRequest::METHOD) => {
                self.handle::<requests::HoverRequest>(params, navigation::hover)
            }
            (_, requests::GotoDefinition::METHOD) => {
                self.handle::<requests::GotoDefinition>(params, navigation::definition)
            }
            (_, requests::DocumentSymbolRequest::METHOD) => {
                self.handle::<requests::DocumentSymbolRequest>(params, navigation::symbols)
            }
            (_, requests::Completion::METHOD) => {
                self.handle::<requests::Completion>(params, completion::complete)
            }
            (_, requests::SemanticTokensFullRequest::METHOD) => {
                self.handle::<requests::SemanticTokensFullRequest>(params, highlighting::tokens)
            }
            (_, requests::CodeActionRequest::METHOD) => {
                self.handle::<requests::CodeActionRequest>(params, actions::actions)
            }
            _ => refuse(ErrorCode::MethodNotFound, &format!("`{method}` is not supported")),
        };
        match result {
            Ok(value) => Response::new_ok(id, value),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn handle<R: requests::Request>(
        &mut self,
        params: Value,
        handler: fn(&Workspace, R::Params) -> R::Result,
    ) -> Result<Value, (ErrorCode, String)> {
        let params = serde_json::from_value(params)
            .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        self.workspace.check_changed();
        Ok(json!(handler(&self.workspace, params)))
    }

    /// A notification gets no reply, so one that is unknown or malformed is dropped.
    fn notice(&mut self, Notification { method, params }: Notification) {
        let workspace = &mut self.workspace;
        let _ = match method.as_str() {
            _ if self.phase != Phase::Running => Ok(()),
            notifications::DidOpenTextDocument::METHOD => {
                serde_json::from_value(params).map(|params| workspace.open(params))
            }
            notifications::DidChangeTextDocument::METHOD => {
                serde_json::from_value(params).map(|params| workspace.change(params))
            }
            notifications::DidCloseTextDocument::METHOD => {
                serde_json::from_value(params).map(|params| workspace.close(params))
            }
            notifications::DidSaveTextDocument::METHOD
            | notifications::DidChangeWatchedFiles::METHOD => {
                workspace.disk_changed();
                Ok(())
            }
            _ => Ok(()),
        };
    }
}
