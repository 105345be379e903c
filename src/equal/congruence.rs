//! Comparing two stuck `case`s as they stand. When they are one function's body under equal
//! arguments, opening their branches may only lead to the same two `case`s again, for ever.

use moniker::BoundTerm;

use super::Equality;
use super::equate::{same_patterns, same_shape, verdict};
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::limits::tuning::verdict::STEPS_FOR_CONGRUENCE;
use crate::term::{Branch, Node, Relevance, Term};

impl Equality<'_> {
    /// `false` only means that it is not evident.
    pub(super) fn congruent_branches(
        &mut self,
        left: &[Branch],
        right: &[Branch],
    ) -> Result<bool, Limit> {
        let (spent, wasted) = (self.budget.spent(), self.shortcuts.wasted_on_congruence);
        let steps = STEPS_FOR_CONGRUENCE.saturating_sub(wasted);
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
        let same_form = match (a.node(), b.node()) {
            _ if a.is_locally_closed() && b.is_locally_closed() => {
                return Ok(verdict(self.compare(a.clone(), b.clone()))?.is_none());
            }
            (Node::Var(x), Node::Var(y)) => x.term_eq(y),
            (Node::Pi(r, ..), Node::Pi(q, ..)) | (Node::Lambda(r, _), Node::Lambda(q, _)) => r == q,
            (Node::App(_, xs), Node::App(_, ys)) => same_shape(xs, ys),
            (Node::TyCon(s, _), Node::TyCon(t, _)) => s == t,
            (Node::Con(j, _), Node::Con(k, _)) => j == k,
            (Node::Case(_, xs), Node::Case(_, ys)) => same_patterns(xs, ys),
            (Node::Let(..), Node::Let(..)) | (Node::Equal(..), Node::Equal(..)) => true,
            (Node::Subst(..), Node::Subst(..)) | (Node::Contra(_), Node::Contra(_)) => true,
            _ => false,
        };
        Ok(same_form && self.all_congruent(relevant_parts(a).into_iter().zip(relevant_parts(b)))?)
    }
}

fn relevant_parts(term: &Term) -> Vec<&Term> {
    let mut parts = Vec::new();
    term.node().for_each_child(|part, _, relevance| {
        parts.extend((relevance == Relevance::Relevant).then_some(part));
    });
    parts
}
