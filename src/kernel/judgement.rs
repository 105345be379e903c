//! What goes on around the rules: paying for them, and telling an observer of them.

use super::{Context, Failure, Kernel, Result};
use crate::limits::memory::recurse;
use crate::term::{Pattern, Term, work_done};

#[derive(Clone, Copy)]
pub enum Judgement<'t> {
    /// `Γ ⊢ a ⇒ A`
    Infer(&'t Term),
    /// `Γ ⊢ a ⇐ A`
    Check(&'t Term, &'t Term),
    /// `whnf a ⇝ v`
    Whnf(&'t Term),
    /// `Γ ⊢ a ⇔ b`, by their outermost forms as they stand.
    Congruent(&'t Term, &'t Term),
    /// `Γ ⊢ a ⇔ b`, by reducing both first.
    Convertible(&'t Term, &'t Term),
    /// `Γ ⊢ pat : A ⇒ Δ`
    Pattern(&'t Pattern, &'t Term),
    /// `⊢ a ~ b ⇒ Δ`
    Unify(&'t Term, &'t Term),
    /// Some branch matches this term, whatever its value.
    Covered(&'t Term),
    /// Under SmartCase, a stuck equation may say what this neutral term is.
    Rewrite(&'t Term),
    /// Anything that is only a step on the way to one of the others.
    Aside,
}

pub enum Event<'t> {
    /// The judgements that begin before its `End` are its premises.
    Begin(Judgement<'t>),
    End(Result),
    /// The judgement in hand has inferred this type, or has reduced its term to this one.
    Gives(&'t Term),
}

pub type Observer<'a> = &'a mut dyn FnMut(Event, &Context);

impl Kernel<'_> {
    /// The one hook: nothing else leaves the kernel but its verdict.
    pub(super) fn observe(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer(event, &self.context);
        }
    }

    /// Decides a judgement by `rule`. All recursion passes through here, and so stays in bounds.
    pub(super) fn judge<T>(
        &mut self,
        judgement: Judgement,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.pay(8)?;
        self.budget.descend().map_err(Failure::Limit)?;
        self.observe(Event::Begin(judgement));
        let result = recurse(|| rule(self));
        self.observe(Event::End(result.as_ref().map(|_| ()).map_err(|failure| *failure)));
        self.budget.ascend();
        result
    }

    pub(super) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.judge(Judgement::Aside, work)
    }

    /// Pays for `steps`, and for the substitutions made since the last payment.
    pub(super) fn pay(&mut self, steps: usize) -> Result {
        let before = std::mem::replace(&mut self.work_paid, work_done());
        self.budget.spend(steps as u64 + 4 * (self.work_paid - before)).map_err(Failure::Limit)
    }

    /// Runs `work`, but gives it up if it needs more than `steps`. An attempt inside another gets
    /// only a share, so that the outer one can go on without it.
    pub(super) fn attempt<T>(
        &mut self,
        steps: Option<u64>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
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
    pub(super) fn holds(
        &mut self,
        steps: Option<u64>,
        work: impl FnOnce(&mut Self) -> Result,
    ) -> Result<bool> {
        match self.attempt(steps, work) {
            Err(Failure::Refused(_)) => Ok(false),
            outcome => Ok(outcome?.is_some()),
        }
    }
}
