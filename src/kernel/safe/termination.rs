//! The size-change principle of Lee, Jones and Ben-Amram: a recursion ends if every endless chain
//! of calls would make some value smaller again and again.
//!
//! A chain is summed up by how the arguments at its end compare with the parameters at its start.
//! There are only so many such summaries. It is enough to look at those that come back to where
//! they began, and stay the same when repeated: each must make some parameter smaller than itself.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Call;
use super::calls::{Change, Changes};
use crate::kernel::{Kernel, Result};
use crate::term::Global;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Chain {
    start: Global,
    end: Global,
    changes: Changes,
}

/// How a chain was found: by which call, after which earlier chain.
type Origin = (usize, Option<usize>);

impl Kernel<'_> {
    /// A chain of the group's calls that may be repeated for ever, if there is one.
    pub(super) fn endless_calls(&mut self) -> Result<Option<Vec<Call>>> {
        let Some(group) = &mut self.group else { return Ok(None) };
        let mut calls = std::mem::take(&mut group.calls);
        // Nothing can be measured by a datatype that is still being defined.
        if group.members.iter().any(|member| matches!(member, Global::Datatype(_))) {
            calls.iter_mut().for_each(|call| call.changes.clear());
        }

        let mut chains: IndexMap<Chain, Origin, FxBuildHasher> = IndexMap::default();
        for (i, call) in calls.iter().enumerate() {
            let changes = call.changes.clone();
            chains
                .entry(Chain { start: call.caller, end: call.callee, changes })
                .or_insert((i, None));
        }
        let mut next = 0;
        while let Some((chain, _)) = chains.get_index(next) {
            let chain = chain.clone();
            if self.may_repeat_for_ever(&chain)? {
                return Ok(Some(calls_of(next, &chains, &calls)));
            }
            self.pay(calls.len())?;
            for (i, call) in calls.iter().enumerate().filter(|(_, call)| call.caller == chain.end) {
                let changes = self.compose(&chain.changes, &call.changes)?;
                let longer = Chain { start: chain.start, end: call.callee, changes };
                chains.entry(longer).or_insert((i, Some(next)));
            }
            next += 1;
        }
        Ok(None)
    }

    fn may_repeat_for_ever(&mut self, Chain { start, end, changes }: &Chain) -> Result<bool> {
        let shrinks =
            changes.iter().any(|(&(_, from, to), &change)| from == to && change == Change::Smaller);
        Ok(start == end && !shrinks && self.compose(changes, changes)? == *changes)
    }

    /// What is known after the `first` changes and then the `second`.
    fn compose(&mut self, first: &Changes, second: &Changes) -> Result<Changes> {
        self.pay_for_table(first.len() + 16, second.len() + 16)?;
        let mut both = Changes::new();
        for (&(measure, from, middle), &before) in first {
            let onward = (measure, middle, 0)..=(measure, middle, usize::MAX);
            for (&(_, _, to), &after) in second.range(onward) {
                let known = both.entry((measure, from, to)).or_insert(Change::NoLarger);
                *known = before.max(after).max(*known);
            }
        }
        Ok(both)
    }
}

/// The calls of the chain at this position, in order.
fn calls_of(
    position: usize,
    chains: &IndexMap<Chain, Origin, FxBuildHasher>,
    calls: &[Call],
) -> Vec<Call> {
    let mut found = Vec::new();
    let mut chain = Some(position);
    while let Some(position) = chain {
        let (call, earlier) = chains[position];
        found.push(calls[call].clone());
        chain = earlier;
    }
    found.reverse();
    found
}
