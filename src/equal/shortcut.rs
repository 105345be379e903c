//! Ways to decide an equation without reducing it: alpha-equivalence, equal arguments under one
//! function, and a memory of pairs already compared. Each only ever confirms what reduction would
//! find if it ended, and the ones that can fail are paid for out of a small allowance.

use moniker::BoundTerm;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Equality;
use super::equate::{Unequal, differ};
use crate::limits::Limit;
use crate::limits::tuning::caches::{TRAIL_LENGTH, WORTH_REMEMBERING};
use crate::limits::tuning::strategy::{
    SHORTCUT_EARNING_RATE, SHORTCUT_GRANT, SMALL_ENOUGH_TO_MATCH, SMALLEST_SHORTCUT,
};
use crate::term::{Identity, Term};

#[derive(Default)]
pub(super) struct Shortcuts {
    started_at: u64,
    wasted: u64,
    pub wasted_on_congruence: u64,
    /// By address. The identities stop the addresses from being reused, but keep no term alive.
    known: FxHashMap<(usize, usize), (bool, Identity, Identity)>,
    size_after_sweep: usize,
}

/// Shared pairs that will turn out equal exactly if the comparison in hand does.
#[derive(Default)]
pub(super) struct Trail(SmallVec<[Pair; 1]>);

struct Pair {
    key: (usize, usize),
    /// How many steps had been spent when it was met.
    spent: u64,
    a: Identity,
    b: Identity,
}

impl Shortcuts {
    pub fn starting_at(spent: u64) -> Shortcuts {
        Shortcuts { started_at: spent, ..Shortcuts::default() }
    }
}

/// Alpha-equivalence, where it is quick to decide.
#[inline]
pub fn plainly_alike(a: &Term, b: &Term) -> bool {
    a.address() == b.address()
        || (!a.has_thunk()
            && a.size().is_some_and(|size| size <= SMALL_ENOUGH_TO_MATCH)
            && a.term_eq(b))
}

impl Equality<'_> {
    /// `false` only means that it is not evident.
    #[inline]
    pub(super) fn evidently_equal(&mut self, a: &Term, b: &Term) -> Result<bool, Limit> {
        if plainly_alike(a, b) {
            return Ok(true);
        }
        let spent = self.budget.spent();
        let wasted = self.shortcuts.wasted;
        let earned = SHORTCUT_GRANT + (spent - self.shortcuts.started_at) / SHORTCUT_EARNING_RATE;
        let allowance = earned.saturating_sub(wasted) / 4;
        if allowance < SMALLEST_SHORTCUT {
            return Ok(false);
        }
        let equal = self.attempt(allowance, |this| this.alpha_equivalent(a, b))? == Some(true)
            || self.attempt(allowance, |this| this.same_call(&a.resume(), &b.resume()))?
                == Some(true);
        if !equal {
            self.shortcuts.wasted = wasted + 4 + (self.budget.spent() - spent);
        }
        Ok(equal)
    }

    fn alpha_equivalent(&mut self, a: &Term, b: &Term) -> Result<bool, Limit> {
        let a = self.settle(a)?;
        let b = self.settle(b)?;
        match a.size() {
            Some(size) if a.size() == b.size() => {
                self.budget.spend(size / 2).map(|()| a.term_eq(&b))
            }
            _ => Ok(false),
        }
    }

    /// The outcome of an earlier comparison of these two values. Without this, two trees with
    /// shared branches would take exponential time.
    #[inline]
    pub(super) fn recall(
        &self,
        a: &Term,
        b: &Term,
        trail: &mut Trail,
    ) -> Option<Result<(), Unequal>> {
        let key = (a.address(), b.address());
        if key.0 == key.1 {
            return Some(Ok(()));
        } else if !a.is_shared() || !b.is_shared() {
            return None;
        } else if let Some((equal, ..)) = self.shortcuts.known.get(&key) {
            return Some(if *equal { Ok(()) } else { differ(a, b) });
        } else if trail.0.len() < TRAIL_LENGTH {
            trail.0.push(Pair {
                key,
                spent: self.budget.spent(),
                a: a.identity(),
                b: b.identity(),
            });
        }
        None
    }

    pub(super) fn remember(&mut self, trail: Trail, outcome: &Result<(), Unequal>) {
        if let Err(Unequal::Unknown(_)) = outcome {
            return;
        }
        let Shortcuts { known, size_after_sweep, .. } = &mut self.shortcuts;
        for Pair { key, spent, a, b } in trail.0 {
            if self.budget.spent() - spent >= WORTH_REMEMBERING && a.is_alive() && b.is_alive() {
                known.insert(key, (outcome.is_ok(), a, b));
            }
        }
        if known.len() > 1024 + 2 * *size_after_sweep {
            known.retain(|_, (_, a, b)| a.is_alive() && b.is_alive());
            *size_after_sweep = known.len();
        }
    }
}
