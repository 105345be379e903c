//! An open document: its text, what is known of it so far, and the requests that its session has
//! yet to answer.

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;
use serde_json::Value;

use super::encode::Encoder;
use super::files::{Reads, Store};
use super::host::Host;
use super::protocol::{self, CONTENT_MODIFIED, Error};
use super::session::{Command, Event, Job, Worker};
use super::settings::Capabilities;
use super::text::Text;
use crate::diagnostic::Diagnostic;
use crate::driver::Options;
use crate::ide::analysis::{Analysis, Entry, Finding};
use crate::ide::inquiry::Question;

/// A request is put off this long for the check to finish, which nearly every one does...
const WAIT_FOR_CHECK: Duration = Duration::from_millis(100);
/// ...and this long for all that is quick to check. Then it is answered from what there is.
const WAIT_FOR_DRAFT: Duration = Duration::from_millis(600);
const MAX_ANSWERS_KEPT: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The session has not been told of the last change.
    Changed,
    Started,
    Drafted,
    Finished,
}

pub struct Document {
    pub text: Arc<Text>,
    pub version: Value,
    pub is_tartlet: bool,
    pub reads: Arc<Reads>,
    pub analysis: Analysis,
    pub stage: Stage,
    /// When the check began.
    pub started: Duration,
    pub worker: Worker,
    /// Whether it has entries that have not been published.
    pub has_news: bool,
    /// The diagnostics that the client has, and when it got them.
    pub published: Vec<Value>,
    pub published_at: Duration,
    /// Whether a request was answered before the check had finished.
    pub was_asked_early: bool,
    revision: u64,
    /// The entries of an earlier text, until the session says which of them stand.
    earlier: Vec<Entry>,
    tickets: u64,
    asked: IndexMap<u64, Asked>,
    /// By request. A question stops slow work, which would never end if one were asked over and over.
    answers: IndexMap<String, Value>,
}

struct Asked {
    id: Value,
    request: String,
    /// What to say instead, if the answer will take a while.
    otherwise: Option<Value>,
    is_delayed: bool,
}

impl Document {
    pub fn new(host: &Arc<dyn Host>, text: Arc<Text>, reads: Arc<Reads>) -> Document {
        Document {
            is_tartlet: text.source.is_tartlet(),
            text,
            version: Value::Null,
            reads,
            analysis: Analysis::default(),
            stage: Stage::Changed,
            started: host.now(),
            worker: Worker::new(host),
            has_news: false,
            published: Vec::new(),
            published_at: Duration::ZERO,
            was_asked_early: false,
            revision: 0,
            earlier: Vec::new(),
            tickets: 0,
            asked: IndexMap::new(),
            answers: IndexMap::new(),
        }
    }

    pub fn encoder(&self, client: Capabilities) -> Encoder {
        Encoder {
            text: Arc::clone(&self.text),
            version: self.version.clone(),
            reads: Arc::clone(&self.reads),
            client,
        }
    }

    /// Has the next check start afresh, from the imports on.
    pub fn forget_imports(&mut self, store: &Arc<Store>) {
        self.reads = Reads::new(store);
        self.stage = Stage::Changed;
    }

    /// Starts to check the text as it is now.
    pub fn start(&mut self, host: &dyn Host, options: &Options) {
        self.refuse_all(host, CONTENT_MODIFIED, "the document, or an import, has changed");
        self.answers.clear();
        self.revision += 1;
        self.stage = Stage::Started;
        self.started = host.now();
        self.was_asked_early = false;
        self.has_news = false;
        self.earlier.append(&mut self.analysis.entries);
        self.worker.send(Command::Check(Job {
            revision: self.revision,
            text: Arc::clone(&self.text),
            is_tartlet: self.is_tartlet,
            options: options.clone(),
            reads: Arc::clone(&self.reads),
        }));
    }

    /// Takes in what the session has found.
    pub fn collect(&mut self, host: &dyn Host) {
        while let Ok((revision, event)) = self.worker.events.try_recv() {
            // The session builds on its entries for earlier texts too, so those are all kept.
            let is_current = revision == self.revision;
            match event {
                Event::Kept(count) => {
                    self.earlier.truncate(count);
                    if is_current {
                        self.analysis.entries = std::mem::take(&mut self.earlier);
                    }
                }
                Event::Checked(position, entry) => {
                    let entries =
                        if is_current { &mut self.analysis.entries } else { &mut self.earlier };
                    match entries.get_mut(position) {
                        Some(draft) => *draft = *entry,
                        None => entries.push(*entry),
                    }
                    self.has_news |= is_current;
                    self.answers.retain(|_, answer| !answer.is_null());
                }
                _ if !is_current || self.stage == Stage::Changed => {}
                Event::Drafted => self.stage = Stage::Drafted,
                Event::Finished => self.finish(),
                Event::Delayed(ticket) => self.delay(host, ticket),
                Event::Answer(ticket, answer) => self.answer(host, ticket, answer),
                Event::Starting(_) => {}
            }
        }
    }

    fn finish(&mut self) {
        self.stage = Stage::Finished;
        self.has_news = true;
        self.answers.clear();
        if let (Some(fault), Some(end)) = (self.text.fault(), self.analysis.entries.last_mut()) {
            let diagnostic = Diagnostic::unreadable(&self.text.source.name, &fault);
            end.findings = vec![Finding::new(&diagnostic, &self.text.source)];
        }
    }

    /// Whether a request that came at the time `since` should be answered now.
    pub fn is_ready(&self, since: Duration, now: Duration) -> bool {
        let waited = now.saturating_sub(since.max(self.started));
        match self.stage {
            Stage::Changed => false,
            Stage::Started => waited >= WAIT_FOR_DRAFT,
            Stage::Drafted => {
                now.saturating_sub(self.started) >= WAIT_FOR_CHECK || !self.worker.has_thread()
            }
            Stage::Finished => true,
        }
    }

    /// Whether an answer is due in a moment, so that an edit had better wait for it.
    pub fn is_answering(&self) -> bool {
        self.asked.values().any(|asked| !asked.is_delayed)
    }

    /// Has the session answer the request `id`, whose method and parameters are `request`.
    pub fn ask(
        &mut self,
        host: &dyn Host,
        id: Value,
        request: String,
        question: Question<Value>,
        otherwise: Option<Value>,
    ) {
        if let Some(answer) = self.answers.get(&request) {
            return protocol::respond(host, &id, Ok(answer.clone()));
        }
        self.tickets += 1;
        self.asked.insert(self.tickets, Asked { id, request, otherwise, is_delayed: false });
        self.worker.send(Command::Ask(self.tickets, question));
    }

    fn delay(&mut self, host: &dyn Host, ticket: u64) {
        let Some(asked) = self.asked.get_mut(&ticket) else { return };
        asked.is_delayed = true;
        if let Some(answer) = asked.otherwise.take() {
            self.worker.send(Command::Withdraw(ticket));
            self.answer(host, ticket, answer);
        }
    }

    fn answer(&mut self, host: &dyn Host, ticket: u64, answer: Value) {
        let Some(Asked { id, request, .. }) = self.asked.shift_remove(&ticket) else { return };
        protocol::respond(host, &id, Ok(answer.clone()));
        if self.answers.len() >= MAX_ANSWERS_KEPT {
            self.answers.shift_remove_index(0);
        }
        self.answers.insert(request, answer);
    }

    /// Stops work on the request `id`. Returns whether it was this document's.
    pub fn withdraw(&mut self, id: &Value) -> bool {
        let position = self.asked.values().position(|asked| asked.id == *id);
        let found = position.and_then(|position| self.asked.shift_remove_index(position));
        let Some((ticket, _)) = found else { return false };
        self.worker.send(Command::Withdraw(ticket));
        true
    }

    pub fn refuse_all(&mut self, host: &dyn Host, code: i32, reason: &str) {
        for (_, Asked { id, .. }) in self.asked.drain(..) {
            protocol::respond(host, &id, Err(Error::new(code, reason)));
        }
    }
}
