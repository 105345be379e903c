//! What goes on around the rules: paying for them, and telling an observer of them.

use super::{Context, Failure, Kernel, Result};
use crate::limits::memory::recurse;
use crate::term::{ConId, Pattern, Term, work_done};

#[derive(Clone, Copy)]
pub enum Judgement<'t> {
    Infer(&'t Term),                 // Γ ⊢ a ⇒ A
    Check(&'t Term, &'t Term),       // Γ ⊢ a ⇐ A
    Whnf(&'t Term),                  // whnf a ⇝ v
    Congruent(&'t Term, &'t Term),   // Γ ⊢ a ⇔ b, by their forms as they stand
    Convertible(&'t Term, &'t Term), // Γ ⊢ a ⇔ b, by reducing both first
    Pattern(&'t Pattern, &'t Term),  // Γ ⊢ pat : A ⇒ Δ
    Unify(&'t Term, &'t Term),       // ⊢ a ~ b ⇒ Δ
    Covered(&'t Term),               // some branch matches a
    Split(ConId, &'t Term),          // the same, where a is this constructor of this type
    Rewrite,                         // under SmartCase, what a neutral term goes on as
    Aside,                           // any other work
}

pub enum Event<'t> {
    Begin(Judgement<'t>), // those that begin before its end are its premises
    Gives(&'t Term),      // it has inferred this type, or has reduced its term to this one
    End(Result),
}

pub type Observer<'a> = &'a mut dyn FnMut(Event, &Context);

/// How long to try for. `None` is the whole budget.
pub type Steps = Option<u64>;

/// Something for the kernel `K` to do.
pub trait Work<K, T>: FnOnce(&mut K) -> Result<T> {}
impl<K, T, F: FnOnce(&mut K) -> Result<T>> Work<K, T> for F {}

impl Kernel<'_> {
    /// The one hook: nothing else leaves the kernel but its verdict.
    pub fn observe(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer(event, &self.context);
        }
    }

    /// Decides a judgement by `rule`. All recursion passes through here, and so stays in bounds.
    pub fn judge<T>(&mut self, judgement: Judgement, rule: impl Work<Self, T>) -> Result<T> {
        self.pay(8)?;
        self.budget.descend().map_err(Failure::Limit)?;
        self.observe(Event::Begin(judgement));
        let result = recurse(|| rule(self));
        self.observe(Event::End(result.as_ref().map(drop).map_err(|failure| *failure)));
        self.budget.ascend();
        result
    }

    pub fn aside<T>(&mut self, work: impl Work<Self, T>) -> Result<T> {
        self.judge(Judgement::Aside, work)
    }

    /// Pays for `steps`, and for the substitutions made since the last payment.
    pub fn pay(&mut self, steps: usize) -> Result {
        let before = std::mem::replace(&mut self.work_paid, work_done());
        self.budget.spend(steps as u64 + 4 * (self.work_paid - before)).map_err(Failure::Limit)
    }

    /// Runs `work`, but gives it up if it needs more than `steps`. An attempt inside another gets
    /// only a share, so that the outer one can go on without it.
    pub fn attempt<T>(&mut self, steps: Steps, work: impl Work<Self, T>) -> Result<Option<T>> {
        let Some(steps) = steps else { return work(self).map(Some) };
        let share = if self.budget.in_attempt() { steps / 16 } else { steps };
        let attempt = self.budget.begin_attempt(share);
        let finished = match work(self) {
            Err(Failure::Limit(limit)) => Err(limit),
            verdict => Ok(verdict),
        };
        self.budget.end_attempt(attempt, finished).map_err(Failure::Limit)?.transpose()
    }

    /// Whether `work` succeeds within `steps`.
    pub fn holds(&mut self, steps: Steps, work: impl Work<Self, ()>) -> Result<bool> {
        match self.attempt(steps, work) {
            Err(Failure::Refused(_)) => Ok(false),
            outcome => Ok(outcome?.is_some()),
        }
    }
}
