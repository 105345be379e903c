//! The extension SmartCase: a stuck equation with a neutral side is used as a rewrite. That is
//! sound for the same reason as a solved variable: the branch only runs when the sides are equal.

use moniker::BoundTerm;

use super::{Event, Judgement, Kernel, Result, is_derived};
use crate::term::Node::Def;
use crate::term::Term;

impl Kernel<'_> {
    /// WHNF-Rewrite: what a neutral term goes on as, if anything.
    ///
    /// ```text
    /// a = b ∈ Γ    Γ ⊢ a' ⇔ a
    /// ───────────────────────
    ///         a' ⇝ b
    /// ```
    pub fn rewrite(&mut self, term: &Term) -> Result<Option<Term>> {
        if self.context.rewrites.is_empty() || term.is_head_form() || self.is_rewriting(term) {
            return Ok(None);
        }
        self.rewriting.push(term.clone());
        let found = self.judge(Judgement::Rewrite, |cx| cx.find_rewrite(term));
        self.rewriting.pop();
        found
    }

    fn find_rewrite(&mut self, term: &Term) -> Result<Option<Term>> {
        for (from, to) in self.context.rewrites.clone() {
            if self.if_affordable(|cx| is_derived(cx.congruent(term, &from)))? == Some(true) {
                self.observe(Event::Gives(&to));
                return Ok(Some(to));
            }
        }
        Ok(None)
    }

    /// Comparing with `f (f x)` reduces `f x`, which may be the very term in hand.
    fn is_rewriting(&self, term: &Term) -> bool {
        self.rewriting.iter().any(|other| other.size().is_some() && other.term_eq(term))
    }

    /// Adds a rewrite from a side that is neutral and does not occur in the other, if one is so.
    /// That test only keeps rewriting from going round in circles, so it may be given up.
    pub fn add_rewrite(&mut self, left: &Term, right: &Term) -> Result {
        for (from, to) in [(left, right), (right, left)] {
            if from.is_head_form() {
                continue;
            }
            let occurs = self.if_affordable(|cx| cx.unrecorded(|cx| cx.occurs(from, to)))?;
            if occurs != Some(true) {
                self.context.rewrites.push((from.clone(), to.clone()));
                break;
            }
        }
        Ok(())
    }

    /// Whether `sought` is met on reducing the term and its parts, short of unfolding a recursion.
    fn occurs(&mut self, sought: &Term, term: &Term) -> Result<bool> {
        let unfolds =
            matches!(term.unshifted().node(), Def(f) if self.signature.defined.contains_key(f));
        let mut term = term.clone();
        if term.is_locally_closed() && !unfolds {
            term = self.whnf(&term)?;
            if is_derived(self.congruent(&term, sought))? {
                return Ok(true);
            }
        }
        for part in term.relevant_parts() {
            if self.unrecorded(|cx| cx.occurs(sought, part))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
