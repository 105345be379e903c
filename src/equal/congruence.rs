//! Comparing two stuck `case`s as they stand. When they are one function's body under equal
//! arguments, opening their branches may only lead to the same two `case`s again, for ever.

use super::Equality;
use super::equate::verdict;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::limits::tuning::strategy::LONG_ATTEMPT;
use crate::term::{Branch, Term};

impl Equality<'_> {
    /// `false` only means that it is not evident.
    pub(super) fn congruent_branches(
        &mut self,
        left: &[Branch],
        right: &[Branch],
    ) -> Result<bool, Limit> {
        let spent = self.budget.spent();
        let wasted = self.shortcuts.wasted_on_congruence;
        let steps = LONG_ATTEMPT.saturating_sub(wasted);
        let pairs = left.iter().zip(right).map(|(a, b)| (&a.unsafe_body, &b.unsafe_body));
        self.open_cases += 1;
        let outcome = self.attempt(steps, |this| this.all_congruent(pairs));
        self.open_cases -= 1;
        if outcome != Ok(Some(true)) {
            self.shortcuts.wasted_on_congruence += self.budget.spent() - spent;
        }
        Ok(outcome? == Some(true))
    }

    fn all_congruent<'t>(
        &mut self,
        pairs: impl Iterator<Item = (&'t Term, &'t Term)>,
    ) -> Result<bool, Limit> {
        for (a, b) in pairs {
            if !recurse(|| self.congruent(a.unannotated(), b.unannotated()))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the two are alike wherever they mention a bound variable, and equal elsewhere.
    fn congruent(&mut self, a: &Term, b: &Term) -> Result<bool, Limit> {
        self.spend(4)?;
        if a.is_locally_closed() && b.is_locally_closed() {
            return Ok(verdict(self.compare(a.clone(), b.clone()))?.is_none());
        }
        let parts = a.relevant_parts().into_iter().zip(b.relevant_parts());
        Ok(a.node().has_form_of(b.node()) && self.all_congruent(parts)?)
    }
}
