//! The checking of one document, in small steps, on a thread of its own if the host has threads.
//!
//! A [`Session`] owns all the terms. It takes [`Command`]s and gives [`Event`]s, which are plain
//! data. [`history`] decides what to check next, [`checkpoints`] has the states to go back to, and
//! [`gate`] stops what takes too long. A [`question`] goes before all slow work.

mod checkpoints;
mod gate;
mod history;
mod question;
mod worker;

use std::sync::Arc;

use serde_json::Value;

use super::files::Reads;
use super::host::Next;
use super::text::Text;
use crate::driver::Options;
use crate::ide::analysis::Entry;
use crate::ide::inquiry::{Inquiry, Question, Stop};
use crate::source::Span;
use gate::{Fuel, Gate};
use history::History;
use question::QuestionScheduler;

pub use worker::Worker;

/// The fuel of a question's first try, which is about four million steps.
const QUESTION: u64 = 1000;

/// One version of a document, and all else that its check depends on.
#[derive(Clone)]
pub struct Job {
    pub revision: u64,
    pub text: Arc<Text>,
    pub is_tartlet: bool,
    pub options: Options,
    /// A new one whenever the settings or an imported file have changed.
    pub reads: Arc<Reads>,
}

pub enum Command {
    /// It does away with every question that is still open.
    Check(Job),
    Ask(u64, Question<Value>),
    Withdraw(u64),
}

pub enum Event {
    /// A job has begun, and this many of the old entries stand.
    Kept(usize),
    Starting(Span),
    /// The entry at a position, which is new or replaces a draft.
    Checked(usize, Box<Entry>),
    /// All that is quick has been checked.
    Drafted,
    Finished,
    /// A question will take a while.
    Delayed(u64),
    Answer(u64, Value),
}

/// When a question is tried next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// Before all checking, with little fuel.
    First,
    /// After all that is quick.
    Slow,
    /// When the whole document has been checked.
    Last,
}

struct OpenQuestion {
    ticket: u64,
    question: Question<Value>,
    turn: Turn,
}

#[derive(Clone, Copy)]
enum Task {
    /// The question at this position.
    Answer(usize),
    Check,
}

type Reporter = Box<dyn Fn(&Job, Event)>;

struct Session {
    gate: Arc<Gate>,
    history: Option<History>,
    questions: Vec<OpenQuestion>,
    report: Reporter,
}

impl Session {
    fn obey(&mut self, command: Command) {
        match command {
            Command::Check(job) => {
                self.questions.clear();
                let old = self.history.take().filter(|old| old.can_go_on_with(&job));
                let (kept, history) = match old {
                    Some(mut history) => (history.edit(job), history),
                    None => (0, History::new(job, &self.gate)),
                };
                (self.report)(&history.job, Event::Kept(kept));
                self.history = Some(history);
            }
            Command::Ask(ticket, question) => {
                self.questions.push(OpenQuestion { ticket, question, turn: Turn::First });
            }
            Command::Withdraw(ticket) => self.questions.retain(|open| open.ticket != ticket),
        }
    }

    /// What is most urgent, and whether that is quick or slow.
    fn task(&self) -> Option<(Task, Next)> {
        let history = self.history.as_ref()?;
        let question = |turn: Turn| self.questions.iter().position(|open| open.turn == turn);
        if let Some(position) = question(Turn::First) {
            Some((Task::Answer(position), Next::Quick))
        } else if !history.is_finished() && !history.is_at_slow_part() {
            Some((Task::Check, Next::Quick))
        } else if let Some(position) = question(Turn::Slow) {
            Some((Task::Answer(position), Next::Slow))
        } else if !history.is_finished() {
            Some((Task::Check, Next::Slow))
        } else {
            question(Turn::Last).map(|position| (Task::Answer(position), Next::Slow))
        }
    }

    fn next(&self) -> Next {
        self.task().map_or(Next::Idle, |(_, next)| next)
    }

    fn step(&mut self) {
        match self.task() {
            Some((Task::Check, _)) => self.check(),
            Some((Task::Answer(position), _)) => self.answer(position),
            None => {}
        }
    }

    fn check(&mut self) {
        let Some(history) = &mut self.history else { return };
        let job = history.job.clone();
        let report = |event: Event| (self.report)(&job, event);
        let was_drafted = history.is_drafted();
        // If it is overtaken, it stays the next thing to check.
        let _ = history.step(&report);
        if history.is_finished() {
            report(Event::Finished);
        } else if history.is_drafted() && !was_drafted {
            report(Event::Drafted);
        }
    }

    fn answer(&mut self, position: usize) {
        let Some(history) = &self.history else { return };
        let report = |event: Event| (self.report)(&history.job, event);
        let open = &mut self.questions[position];
        let fuel = if open.turn == Turn::First { Fuel::Polls(QUESTION) } else { Fuel::Unlimited };
        match (open.question)(&Inquiry { scheduler: &QuestionScheduler { history, fuel } }) {
            Ok(answer) => {
                report(Event::Answer(open.ticket, answer));
                self.questions.remove(position);
            }
            Err(Stop::OutOfFuel) => {
                open.turn = Turn::Slow;
                report(Event::Delayed(open.ticket));
            }
            Err(Stop::TooEarly) => {
                open.turn = Turn::Last;
                report(Event::Delayed(open.ticket));
            }
            // It keeps its turn.
            Err(Stop::Overtaken) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::limits::memory;
    use crate::lsp::Host;
    use crate::lsp::files::Store;

    struct Silent;

    impl Host for Silent {
        fn send(&self, _: &str) {}

        fn now(&self) -> Duration {
            Duration::ZERO
        }
    }

    #[test]
    fn edits_leave_neither_terms_nor_texts_behind() {
        let host: Arc<dyn Host> = Arc::new(Silent);
        let store = Arc::new(Store::new(Arc::clone(&host)));
        let reads = Reads::new(&store);
        let mut worker = Worker::new(&host);
        let mut sources = Vec::new();
        let mut held = Vec::new();
        for revision in 0..200 {
            // Each declaration is edited in turn, and then again.
            let line = |i: u64| format!("x{i} = plus {i} {}\n", u64::from(i == revision % 40));
            let lines: String = (0..40).map(line).collect();
            let text =
                store.text_for("test:/M.pi", &format!("module M where\nimport Nat\n{lines}"));
            sources.push(Arc::downgrade(&text.source));
            let options = Options::default();
            let reads = Arc::clone(&reads);
            worker.send(Command::Check(Job { revision, text, is_tartlet: false, options, reads }));
            while worker.next() != Next::Idle {
                worker.step();
            }
            held.push(memory::held());
        }
        assert_eq!(held[199], held[79]);
        assert!(sources[1..160].iter().all(|source| source.strong_count() == 0));
    }
}
