//! Choosing the branch of a `case` by the number of a constructor.

use std::rc::Rc;

use super::Code;
use crate::term::{Branch, Pattern, Term};

/// The branch for each constructor that decides the matter by itself, as it does unless a nested
/// pattern comes first.
#[derive(Debug, Default)]
pub struct BranchTable {
    first: u32,
    /// From the `first` constructor that a pattern mentions to the last.
    branches: Box<[Option<Rc<Code>>]>,
    /// For any other.
    otherwise: Option<Rc<Code>>,
}

impl BranchTable {
    /// It is left empty if the few constructors that are mentioned lie far apart.
    pub(super) fn new(branches: &[Branch], bodies: &[Rc<Code>]) -> BranchTable {
        let mentioned = || {
            branches.iter().zip(bodies).map_while(|(branch, body)| match &branch.unsafe_pattern {
                Pattern::Con(k, parts) => Some((k.number(), parts.flat.then_some(body))),
                Pattern::Var(_) => None,
            })
        };
        let numbers = || mentioned().map(|(number, _)| number);
        let first = numbers().min().unwrap_or(0);
        let last = numbers().max().unwrap_or(0);
        let length = (last - first) as usize + 1;
        if length > 16 + 4 * branches.len() {
            return BranchTable::default();
        }
        let mut table = vec![None; length];
        let otherwise = bodies.get(mentioned().count());
        for (number, body) in mentioned() {
            table[(number - first) as usize].get_or_insert(body);
        }
        let branches = table.into_iter().map(|body| body.unwrap_or(otherwise).cloned()).collect();
        BranchTable { first, branches, otherwise: otherwise.cloned() }
    }

    /// `None` means that the patterns have to be tried in turn.
    #[inline(always)]
    pub fn get(&self, value: &Term) -> Option<&Rc<Code>> {
        let index = value.constructor()?.number().wrapping_sub(self.first);
        self.branches.get(index as usize).unwrap_or(&self.otherwise).as_ref()
    }
}
