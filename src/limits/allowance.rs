//! How the declarations of one file share out the work that may be spent on it.

use super::{Budget, DEFAULT_STEPS, Interrupt};

/// Hands out a budget for each declaration of a file.
#[derive(Clone, Debug)]
pub struct Allowance {
    max_steps: u64,
    interrupt: Interrupt,
    runaways: u32,
}

impl Allowance {
    /// `max_steps` for each declaration, where 0 means no limit on steps, depth or heap.
    pub fn new(max_steps: u64, interrupt: Interrupt) -> Allowance {
        Allowance { max_steps, interrupt, runaways: 0 }
    }

    /// Once several declarations have run away the rest get less, so that a file full of them is
    /// still answered soon.
    pub fn budget(&self) -> Budget {
        let cap = match self.runaways {
            ..3 => u64::MAX,
            3..30 => DEFAULT_STEPS / 100,
            30.. => DEFAULT_STEPS / 10_000,
        };
        Budget::new(self.max_steps.min(cap), self.interrupt.clone())
    }

    pub fn note_runaway(&mut self) {
        self.runaways += 1;
    }

    pub fn forgive(&mut self) {
        self.runaways = 0;
    }
}
