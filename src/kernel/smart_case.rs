//! The extension SmartCase: a stuck equation with a neutral side is used as a rewrite.

use moniker::BoundTerm;

use super::{Event, Judgement, Kernel, Result, Stuck, is_head};
use crate::term::Term;

impl Kernel<'_> {
    /// Keeps an equation that is stuck. Each side comes with its head form.
    pub fn put_aside(&mut self, [a, b]: [(&Term, &Term); 2]) -> Result {
        let (mut sides, mut rewritten) = ((a.0, b.0), None);
        for ((left, from), (right, to)) in [(a, b), (b, a)] {
            if rewritten.is_none() && self.smart_case && self.aside(|cx| cx.rewrites(from, to))? {
                (sides, rewritten) = ((left, right), Some(from.clone()));
            }
        }
        self.context.stuck.push(Stuck { left: sides.0.clone(), right: sides.1.clone(), rewritten });
        Ok(())
    }

    /// `from` must be neutral and not occur in `to`, and both must make sense in Γ.
    fn rewrites(&mut self, from: &Term, to: &Term) -> Result<bool> {
        let parts = [self.parts(from), self.parts(to)];
        let mut variables = parts.iter().flatten().filter_map(Term::as_free_var);
        if is_head(from) || !variables.all(|x| self.context.types.contains_key(x)) {
            return Ok(false);
        }
        for part in parts[1].iter().filter(|part| part.is_locally_closed()) {
            if self.holds(self.patience, |cx| cx.equate(part, from))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// WHNF-Rewrite: what a neutral term goes on as, if anything.
    pub fn rewrite(&mut self, term: &Term) -> Result<Option<Term>> {
        // Comparing with `f (f x)` reduces `f x`, which may be the very term in hand.
        let is_in_hand = || self.rewriting.iter().any(|it| it.size().is_some() && it.term_eq(term));
        if self.context.stuck.is_empty() || !self.smart_case || is_head(term) || is_in_hand() {
            return Ok(None);
        }
        self.rewriting.push(term.clone());
        let found = self.judge(Judgement::Rewrite(term), |cx| {
            for Stuck { right, rewritten, .. } in cx.context.stuck.clone() {
                let Some(from) = rewritten else { continue };
                if cx.holds(cx.patience, |cx| cx.congruent(term, &from))? {
                    cx.observe(Event::Gives(&right));
                    return Ok(Some(right));
                }
            }
            Ok(None)
        });
        self.rewriting.pop();
        found
    }
}
