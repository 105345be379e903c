//! Requests that need terms. Each is answered by checking one declaration again, from the nearest
//! checkpoint and with a [`Focus`] on the cursor.

use std::sync::Arc;

use serde_json::Value;

use super::Job;
use super::gate::{Fuel, Stop};
use super::history::{FIRST_TRY, History};
use super::state::{Parts, State};
use crate::check::{Focus, Found, Want};
use crate::diagnostic::Severity;
use crate::limits::Interrupt;
use crate::source::{Source, Span};

/// It is tried with little fuel first, and may be stopped and asked again any number of times.
pub type Question = Box<dyn Fn(&Inquiry) -> Result<Value, Stop> + Send>;

/// What a question may do.
pub struct Inquiry<'h> {
    pub(super) history: &'h History,
    pub(super) fuel: Fuel,
}

impl Inquiry<'_> {
    pub fn job(&self) -> &Job {
        &self.history.job
    }

    pub fn interrupt(&self) -> Interrupt {
        self.history.interrupt.clone()
    }

    /// Whether nothing that has been put off comes before `offset`.
    pub fn is_exact_at(&self, offset: u32) -> bool {
        self.history.parts.position_of(offset) <= self.history.exact
    }

    /// Does work that polls the [`interrupt`](Self::interrupt).
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        let (result, stop) = self.history.gate.run(self.fuel, work);
        stop.map_or(Ok(result), Err)
    }

    /// The state after the part at `offset`, or past the last part at the end of the file.
    pub fn state_after(&self, offset: u32) -> Result<State, Stop> {
        let parts = &self.history.parts;
        let next = parts.len().min(parts.position_of(offset) + 1);
        Ok(self.history.before(parts, next, next)?.state)
    }

    /// Calls `check` with the state before the part at `offset` of the document, or of an edited
    /// copy, and with those parts and that position.
    fn at<T>(
        &self,
        source: &Arc<Source>,
        offset: u32,
        check: impl FnOnce(State, &Parts, usize) -> T,
    ) -> Result<T, Stop> {
        let (own, edited) = (&self.history.parts, &mut None);
        let (parts, shared) = if Arc::ptr_eq(source, &own.source) {
            (own, own.len())
        } else {
            let parts = &*edited.insert(Parts::new(source, self.job().is_tartlet));
            (parts, parts.shared_with(own))
        };
        let position = parts.position_of(offset);
        Ok(check(self.history.before(parts, shared, position)?.state, parts, position))
    }

    /// What the checker knows at `span`, if it gets that far.
    pub fn look(
        &self,
        source: &Arc<Source>,
        span: Span,
        want: Want,
    ) -> Result<Option<Found>, Stop> {
        self.at(source, span.start, |mut state, parts, position| {
            let focus = Focus::new(span, want, self.interrupt());
            let ended = self.run(|| state.check(parts, position, false, Some(focus.clone())));
            self.history.interrupt.set(false);
            focus.take().map_or(ended.map(|_| None), |found| Ok(Some(found)))
        })?
    }

    /// How many errors the part at `offset` has, if that is quick to find out.
    pub fn count_errors(&self, source: &Arc<Source>, offset: u32) -> Result<Option<usize>, Stop> {
        self.at(source, offset, |mut state, parts, position| {
            let check = || state.check(parts, position, false, None);
            let (entry, stop) = self.history.gate.run(Fuel::Polls(FIRST_TRY), check);
            let errors = entry.findings.iter().filter(|found| found.severity == Severity::Error);
            stop.is_none().then_some(errors.count())
        })
    }
}
