//! `SmartCase`: what a branch learns from an equation that unification leaves stuck.
//!
//! If one side is neutral and does not occur in the other, it is rewritten to the other until the
//! branch ends. That is sound for the same reason as a solved variable: the branch only runs when
//! the two sides are equal.

use moniker::BoundTerm;

use super::context::{Knowledge, StuckEquation};
use super::unify::Outcome;
use super::{Checker, Event, Result};
use crate::equal::Display;
use crate::limits::tuning::strategy::SHORT_ATTEMPT;
use crate::term::{Node, Role, Term};

impl Checker<'_> {
    /// Makes the rewrites anew from all the stuck equations, since what has been learned since
    /// `start` may let an older one go on. Returns whether one clashes.
    pub(super) fn learn_rewrites(&mut self, start: Knowledge) -> Result<bool> {
        if self.stuck_equations().is_empty() || self.knowledge() == start || !self.may_retry() {
            return Ok(false);
        }
        loop {
            let before = self.knowledge();
            self.forget_rewrites();
            for index in (0..before.stuck).rev() {
                let StuckEquation { left, right, .. } = self.stuck_equations()[index].clone();
                if let Outcome::Clash = self.unify_scrutinee(&left, &right)? {
                    self.restore_rewrites(before);
                    return Ok(true);
                }
                for StuckEquation { left, right, .. } in self.take_stuck_since(before) {
                    self.orient(left, right)?;
                }
            }
            if self.knowledge().values == before.values {
                return Ok(false);
            }
        }
    }

    fn orient(&mut self, left: Term, right: Term) -> Result<()> {
        if let Some(None) = self.eq.briefly(SHORT_ATTEMPT, |eq| eq.equate(&left, &right))? {
            return Ok(());
        }
        for (from, to) in [(&left, &right), (&right, &left)] {
            if is_rewritable(from) && !self.occurs_in(from, to)? {
                self.trace(Event::Rewrite { span: self.progress.here, left: from });
                self.learn_rewrite(from.clone(), to.clone());
                break;
            }
        }
        Ok(())
    }

    fn occurs_in(&mut self, part: &Term, whole: &Term) -> Result<bool> {
        let normal = self.eq.briefly(SHORT_ATTEMPT, |eq| {
            Ok((eq.normalize(part, Display::Erased)?, eq.normalize(whole, Display::Erased)?))
        })?;
        let ((part, whole), mut found) = (normal.unwrap_or((part.clone(), whole.clone())), false);
        whole.walk(|subterm| {
            found |= subterm.size().is_some() && subterm.term_eq(&part);
            !found
        });
        Ok(found)
    }
}

/// A variable that is stuck occurs in the other side, and a hole is not a value.
fn is_rewritable(head: &Term) -> bool {
    match head.spine() {
        (function, []) => match function.node() {
            Node::Def(_) => true,
            Node::Contra(_) => false,
            node => node.role() == Role::Eliminator,
        },
        (function, _) => !matches!(function.node(), Node::Hole(_) | Node::Error),
    }
}
