//! How hard the checker tries. This file keeps the rules within their budget, and [`passes`]
//! checks a declaration again when the first try may have given up too soon.

mod passes;

use super::{Checker, Failure, Result, Setting};
use crate::limits::memory::recurse;
use crate::limits::tuning::effort::STEPS_FOR_SUGGESTION;
use crate::limits::tuning::verdict::BRIEF_LOOK;
use crate::limits::{Limit, max_nesting};
use crate::source::Span;
use crate::term::Term;
use passes::{Doubts, Pass};

pub struct Effort {
    pass: Pass,
    doubts: Doubts,
    nesting: u32,
    /// The innermost expression or pattern that a rule is being applied to.
    pub here: Span,
    /// The outermost one.
    pub root: Span,
    /// Whether any pass has left an equation stuck.
    pub has_left_stuck: bool,
}

impl Effort {
    pub fn new(setting: Setting) -> Effort {
        let (pass, doubts) = (Pass::first(setting.strictness), Doubts::default());
        Effort {
            pass,
            doubts,
            nesting: 0,
            here: Span::default(),
            root: Span::default(),
            has_left_stuck: false,
        }
    }
}

impl Checker<'_> {
    /// Applies a rule to the expression or pattern at `span`, within the limits.
    #[inline]
    pub(super) fn within<T>(
        &mut self,
        span: Span,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.effort.here, span);
        self.effort.nesting += 1;
        // The first level is the declaration.
        if self.effort.nesting <= 2 {
            self.effort.root = span;
        }
        let result = match self.effort.nesting <= max_nesting() {
            true => self.spend(0).and_then(|()| recurse(|| rule(self))),
            false => Err(Limit::Nesting.into()),
        };
        self.effort.nesting -= 1;
        self.effort.here = outer;
        match result.and_then(|value| self.spend(0).map(|()| value)) {
            Err(Failure::Limit(limit)) => Err(self.limit_reached(span, limit)),
            result => result,
        }
    }

    /// Goes one call deeper into a term, which unlike an expression may be endless.
    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(4)?;
        self.eq.budget.descend()?;
        let result = recurse(|| work(self));
        self.eq.budget.ascend();
        result
    }

    /// Pays for `steps`, and for the substitutions made since the last payment.
    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Result<()> {
        self.eq.budget.spend(steps)?;
        Ok(self.eq.charge()?)
    }

    /// Runs `work` for at most `steps`. `None` means that it failed, or needed more.
    pub(super) fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let attempt = self.eq.budget.begin_attempt(steps);
        // After a failure the budget says whether the whole declaration must stop.
        let result = self.scoped(work).map_err(|_| Limit::Steps);
        Ok(self.eq.budget.end_attempt(attempt, result)?)
    }

    /// An attempt that a verdict may rest on: a later pass waits for longer.
    pub(super) fn briefly<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(factor) = self.eq.patience else { return self.scoped(work).map(Some) };
        let result = self.attempt(steps * factor, work)?;
        self.eq.was_cut_short |= result.is_none();
        Ok(result)
    }

    /// Tries something that only serves a hint. It may fail, or take too long, and leaves no trace.
    pub(super) fn tentatively<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Option<T> {
        let before = (self.eq.met_failure, self.eq.unfolding, self.eq.was_cut_short);
        let doubts = std::mem::take(&mut self.effort.doubts);
        let steps = self.eq.budget.spare(STEPS_FOR_SUGGESTION);
        let result = self.without_solving(|cx| cx.attempt(steps, work));
        (self.eq.met_failure, self.eq.unfolding, self.eq.was_cut_short) = before;
        self.effort.doubts = doubts;
        result.ok().flatten()
    }

    /// The weak-head form of a term that need not be run, if it is quick to find.
    pub(super) fn look_at(&mut self, term: &Term) -> Result<Option<Term>> {
        Ok(self.eq.briefly(BRIEF_LOOK, |eq| eq.whnf(term))?)
    }
}
