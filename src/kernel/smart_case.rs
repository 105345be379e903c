//! The extension SmartCase: a stuck equation with a neutral side is used as a rewrite. That is
//! sound for the same reason as a solved variable: the branch only runs when the sides are equal.

use moniker::BoundTerm;

use super::{Event, Judgement, Kernel, Result, is_head};
use crate::term::{Node::Def, Relevance::Relevant, Term};

impl Kernel<'_> {
    /// Adds a rewrite from a side that is neutral and does not occur in the other, if one is so.
    pub fn orient(&mut self, left: &Term, right: &Term) -> Result {
        for (from, to) in [(left, right), (right, left)] {
            let occurs = |cx: &mut Self| cx.aside(|cx| cx.occurs(from, to));
            if !is_head(from) && self.attempt(self.patience, occurs)? != Some(true) {
                self.context.rewrites.push((from.clone(), to.clone()));
                break;
            }
        }
        Ok(())
    }

    /// Whether `part` is met on reducing the term and its parts, short of unfolding a recursion.
    fn occurs(&mut self, part: &Term, term: &Term) -> Result<bool> {
        let unfolds = matches!(term.node(), Def(f) if self.signature.defined.contains_key(f));
        let is_whole = term.is_locally_closed() && !unfolds;
        let head = if is_whole { self.whnf(term)? } else { term.clone() };
        let mut found = Ok(is_whole && self.holds(None, |cx| cx.congruent(&head, part))?);
        head.node().for_each_child(|child, _, relevance| {
            if found == Ok(false) && relevance == Relevant {
                found = self.aside(|cx| cx.occurs(part, child));
            }
        });
        found
    }

    /// WHNF-Rewrite: what a neutral term goes on as, if anything.
    pub fn rewrite(&mut self, term: &Term) -> Result<Option<Term>> {
        // Comparing with `f (f x)` reduces `f x`, which may be the very term in hand.
        let is_in_hand = || self.rewriting.iter().any(|it| it.size().is_some() && it.term_eq(term));
        if self.context.rewrites.is_empty() || is_head(term) || is_in_hand() {
            return Ok(None);
        }
        self.rewriting.push(term.clone());
        let found = self.judge(Judgement::Rewrite, |cx| {
            for (from, to) in cx.context.rewrites.clone() {
                if cx.holds(cx.patience, |cx| cx.congruent(term, &from))? {
                    cx.observe(Event::Gives(&to));
                    return Ok(Some(to));
                }
            }
            Ok(None)
        });
        self.rewriting.pop();
        found
    }
}
