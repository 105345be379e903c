//! Stopping work that has had its turn.
//!
//! A budget polls its interrupt as it starts and then every few thousand steps, and those polls
//! are counted here as fuel. This is no second budget: work that is stopped is done again later,
//! and work that ends has had the whole budget, so its result is exactly the command's.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::ide::inquiry::Stop;
use crate::limits::Interrupt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fuel {
    Polls(u64),
    /// Until the budget runs out, or a command is waiting.
    Unlimited,
}

const NEVER: u64 = u64::MAX;

#[derive(Default)]
pub struct Gate {
    polls: AtomicU64,
    /// The count of polls at which the fuel is gone.
    end: AtomicU64,
    is_command_waiting: AtomicBool,
    has_stopped: AtomicBool,
}

impl Gate {
    pub fn interrupt(self: &Arc<Gate>) -> Interrupt {
        let gate = Arc::clone(self);
        Interrupt::when(move || gate.poll())
    }

    /// Whether the work must stop.
    fn poll(&self) -> bool {
        let polls = self.polls.fetch_add(1, SeqCst);
        let is_over = match self.end.load(SeqCst) {
            NEVER => self.is_command_waiting.load(SeqCst),
            end => polls >= end,
        };
        if is_over {
            self.has_stopped.store(true, SeqCst);
        }
        self.has_stopped.load(SeqCst)
    }

    pub fn polls(&self) -> u64 {
        self.polls.load(SeqCst)
    }

    /// This may be called from any thread.
    pub fn set_command_waiting(&self, is_waiting: bool) {
        self.is_command_waiting.store(is_waiting, SeqCst);
    }

    pub fn start(&self, fuel: Fuel) {
        let end = match fuel {
            Fuel::Polls(polls) => self.polls() + polls,
            Fuel::Unlimited => NEVER,
        };
        self.end.store(end, SeqCst);
        self.has_stopped.store(false, SeqCst);
    }

    /// Whether the work since the last [`start`](Self::start) has been cut short, and why.
    pub fn outcome(&self) -> Result<(), Stop> {
        if !self.has_stopped.load(SeqCst) {
            Ok(())
        } else if self.end.load(SeqCst) == NEVER {
            Err(Stop::Overtaken)
        } else {
            Err(Stop::OutOfFuel)
        }
    }
}
