//! What a session lends to a question: its states, and some of its time.

use std::sync::Arc;

use super::gate::Fuel;
use super::history::{FIRST_TRY, History};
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
        let own = self.parts();
        let is_own = Arc::ptr_eq(&parts.source, &own.source);
        let shared = if is_own { own.len() } else { parts.shared_with(own) };
        Ok(self.history.before(parts, shared, position)?.state)
    }

    fn interrupt(&self) -> &Interrupt {
        &self.history.interrupt
    }

    fn start_work(&self) {
        self.history.gate.start(self.fuel);
    }

    fn start_optional_work(&self) {
        self.history.gate.start(Fuel::Polls(FIRST_TRY));
    }

    fn end_work(&self) -> Result<(), Stop> {
        self.history.gate.stop().map_or(Ok(()), Err)
    }
}
