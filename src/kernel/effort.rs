//! How the kernel spends steps. A term may run for ever, so all work is paid for from the one
//! [`Budget`] of the declaration. The prices are in [`tuning`](crate::limits::tuning::kernel).

use super::{Failure, Kernel, Result};
use crate::limits::tuning::kernel::{
    STEPS_FOR_ATTEMPT, STEPS_FOR_INNER_ATTEMPT, STEPS_PER_CELL, STEPS_PER_NODE,
};
use crate::limits::{Budget, Limit};
use crate::term::work_done;

pub struct Effort {
    pub budget: Budget,
    /// What [`work_done`] said at the last payment.
    nodes_paid_for: u64,
    is_in_attempt: bool,
}

impl Effort {
    pub fn new(budget: Budget) -> Effort {
        Effort { budget, nodes_paid_for: work_done(), is_in_attempt: false }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

impl Kernel<'_> {
    /// Pays `steps`, and for the substitutions that were made since the last payment.
    pub fn pay(&mut self, steps: usize) -> Result {
        let nodes = work_done() - self.effort.nodes_paid_for;
        self.effort.nodes_paid_for += nodes;
        self.effort.budget.spend(steps as u64 + STEPS_PER_NODE * nodes)?;
        Ok(())
    }

    /// Pays for a table of patterns, with its heading.
    pub fn pay_for_table(&mut self, rows: usize, columns: usize) -> Result {
        self.pay(STEPS_PER_CELL * (1 + rows) * columns)
    }

    /// Runs `work` as one of the budget's attempts. `None` means that it took too long, and was
    /// given up.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let is_inner = self.effort.is_in_attempt;
        let steps = if is_inner { STEPS_FOR_INNER_ATTEMPT } else { STEPS_FOR_ATTEMPT };
        let attempt = self.effort.budget.begin_attempt(steps);
        self.effort.is_in_attempt = true;
        // To the budget, a refusal is an answer like any other.
        let answer = match work(self) {
            Err(Failure::Limit(limit)) => Err(limit),
            verdict => Ok(verdict),
        };
        self.effort.is_in_attempt = is_inner;
        match self.effort.budget.end_attempt(attempt, answer)? {
            Some(verdict) => Ok(Some(verdict?)),
            None => Ok(None),
        }
    }
}
