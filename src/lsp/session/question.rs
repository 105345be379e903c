//! What a session lends to a question: its states, and some of its time.

use std::sync::Arc;

use super::gate::Fuel;
use super::history::{History, SHARED};
use crate::driver::Options;
use crate::ide::inquiry::{Scheduler, Stop};
use crate::ide::parts::Parts;
use crate::ide::state::State;
use crate::limits::Interrupt;
use crate::modules::Search;

/// For one try of one question.
pub struct QuestionScheduler<'h> {
    pub history: &'h History,
    pub fuel: Fuel,
}

impl Scheduler for QuestionScheduler<'_> {
    fn parts(&self) -> &Parts {
        &self.history.parts
    }

    fn options(&self) -> &Options {
        &self.history.job.options
    }

    fn search(&self) -> Search {
        Arc::clone(&self.history.job.reads).search(self.options())
    }

    fn exact_parts(&self) -> usize {
        self.history.exact
    }

    fn state_before(&self, parts: &Parts, position: usize) -> Result<State, Stop> {
        self.history.state_before(parts, position)
    }

    fn interrupt(&self) -> &Interrupt {
        &self.history.interrupt
    }

    fn start_work(&self) {
        self.history.gate.start(self.fuel);
    }

    fn start_optional_work(&self) {
        self.history.gate.start(Fuel::Polls(SHARED));
    }

    fn end_work(&self) -> Result<(), Stop> {
        self.history.gate.outcome()
    }
}
