//! `SmartCase`: a neutral result that is equal to the left side of a rewrite goes on as the right.

use super::Equality;
use super::equate::verdict;
use crate::limits::Limit;
use crate::limits::tuning::verdict::{MAX_REWRITE_NESTING, STEPS_FOR_REWRITE};
use crate::term::{Node, Role, Term};

#[derive(Clone, Default)]
pub struct Rewrites {
    /// The left sides are neutral. Only the rules from `first` on apply.
    pub rules: Vec<(Term, Term)>,
    pub first: usize,
    /// The rules that are being tried, one inside the other.
    trying: Vec<usize>,
}

impl Equality<'_> {
    #[inline]
    pub(super) fn has_rewrites(&self) -> bool {
        self.rewrites.first < self.rewrites.rules.len()
    }

    #[cold]
    pub(super) fn rewrite(&mut self, value: &Term) -> Result<Option<Term>, Limit> {
        let (head, args) = value.spine();
        if !matches!(value.node(), Node::Def(_)) && value.node().role() != Role::Eliminator {
            return Ok(None);
        }
        for rule in self.rewrites.first..self.rewrites.rules.len() {
            self.spend(4)?;
            // A rule's own side is reduced when it is compared, which tries the rule again.
            if self.rewrites.trying.iter().filter(|&&other| other == rule).count()
                >= MAX_REWRITE_NESTING
            {
                continue;
            }
            let (left, right) = self.rewrites.rules[rule].clone();
            let front = left.spine().1.len();
            let front =
                if front < args.len() && self.is_call_of(head, &left) { front } else { args.len() };
            let subject = Term::apply(head.clone(), args[..front].into());
            self.rewrites.trying.push(rule);
            // What the rule's side waits for is not what the value does.
            let blocker = self.blocker.take();
            let is_equal =
                self.attempt(STEPS_FOR_REWRITE, |this| this.matches_side(&subject, &left));
            self.blocker = blocker;
            self.rewrites.trying.pop();
            if is_equal? == Some(true) {
                return Ok(Some(Term::apply(right, args[front..].into())));
            }
        }
        Ok(None)
    }

    fn is_call_of(&self, head: &Term, side: &Term) -> bool {
        match (head.node(), side.spine().0.node()) {
            (Node::Def(f), Node::Def(g)) => f == g,
            (Node::Def(_), _) | (_, Node::Def(_)) => false,
            _ => true,
        }
    }

    /// Calls are unfolded only at the outermost try, and two recursive ones never: they could
    /// only be equal by induction.
    fn matches_side(&mut self, value: &Term, side: &Term) -> Result<bool, Limit> {
        let only_as_calls = match (self.folded_call(value), self.folded_call(side)) {
            (None, None) => false,
            (Some(true), Some(true)) => true,
            _ => self.rewrites.trying.len() > 1,
        };
        if only_as_calls {
            return self.same_call(value, side);
        }
        let outcome = self.compare_heads(value, side).and_then(|last| self.compare_last(last));
        Ok(verdict(outcome)?.is_none())
    }
}
