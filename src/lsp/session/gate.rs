//! Stopping a check that has had its turn.
//!
//! A budget polls its interrupt as it starts and then every few thousand steps, and those polls
//! are counted here as fuel. So a check that ends within its fuel has had the whole budget, and
//! its result is exactly the command's.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::ide::inquiry::Stop;
use crate::limits::Interrupt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fuel {
    Polls(u64),
    /// Until the budget runs out, or something more urgent has waited long enough.
    Unlimited,
}

const NEVER: u64 = u64::MAX;

pub struct Gate {
    polls: AtomicU64,
    /// The count of polls at which the fuel is gone.
    end: AtomicU64,
    /// The count of polls at which work with unlimited fuel makes way.
    deadline: AtomicU64,
    has_stopped: AtomicBool,
}

impl Gate {
    pub fn new() -> Arc<Gate> {
        let (end, deadline) = (NEVER.into(), NEVER.into());
        Arc::new(Gate { polls: 0.into(), end, deadline, has_stopped: false.into() })
    }

    pub fn interrupt(self: &Arc<Gate>) -> Interrupt {
        let gate = Arc::clone(self);
        Interrupt::when(move || {
            let end = match gate.end.load(Relaxed) {
                NEVER => gate.deadline.load(Relaxed),
                end => end,
            };
            let is_over = gate.polls.fetch_add(1, Relaxed) >= end;
            gate.has_stopped.fetch_or(is_over, Relaxed) || is_over
        })
    }

    pub fn polls(&self) -> u64 {
        self.polls.load(Relaxed)
    }

    /// From any thread: something is waiting, and unlimited work may go on for only `polls` more.
    pub fn hurry(&self, polls: u64) {
        self.deadline.fetch_min(self.polls() + polls, Relaxed);
    }

    /// Nothing is waiting any more.
    pub fn relax(&self) {
        self.deadline.store(NEVER, Relaxed);
    }

    pub fn start(&self, fuel: Fuel) {
        let end = match fuel {
            Fuel::Polls(polls) => self.polls() + polls,
            Fuel::Unlimited => NEVER,
        };
        self.end.store(end, Relaxed);
        self.has_stopped.store(false, Relaxed);
    }

    /// Why the work since the last [`start`](Self::start) was cut short, if it was.
    pub fn stop(&self) -> Option<Stop> {
        if !self.has_stopped.load(Relaxed) {
            None
        } else if self.end.load(Relaxed) == NEVER {
            Some(Stop::Overtaken)
        } else {
            Some(Stop::OutOfFuel)
        }
    }

    /// The result of `work`, and whether it was cut short.
    pub fn run<T>(&self, fuel: Fuel, work: impl FnOnce() -> T) -> (T, Option<Stop>) {
        self.start(fuel);
        (work(), self.stop())
    }
}
