//! Where the values of a term's loose variables are kept while its substitution is deferred: in a
//! row of slots, filled from left to right as reduction passes binders.

use std::rc::Rc;

use crate::limits::tuning::caches::{MAX_CAPTURED, NODES_SEARCHED_FOR_VARIABLES};
use crate::term::chain::Chain;
use crate::term::{Node, Pattern, Term, Var};

const BOUND: &str = "a term is reduced with a value for each binder around it";

/// A bound variable: how many scopes away it is bound, and by which binder there.
type Position = (u32, usize);

/// A slot, or a field of the constructor in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    slot: u32,
    field: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The variables that a thunk took along. They have the first slots.
    captured: Option<Rc<[Position]>>,
    /// For each scope that was entered since, where its first variable is.
    scopes: Chain<Address>,
    pub slots: u32,
    /// Whether a `case` has chosen a branch on the way here.
    pub has_progressed: bool,
}

impl Address {
    const WHOLE: u32 = u32::MAX;

    pub(super) fn slot(slot: u32) -> Address {
        Address { slot, field: Address::WHOLE }
    }

    /// The slot, if the address is all of it.
    pub(super) fn whole_slot(self) -> Option<u32> {
        (self.field == Address::WHOLE).then_some(self.slot)
    }

    #[inline(always)]
    pub fn get(self, slots: &[Term]) -> Term {
        let value = &slots[self.slot as usize];
        if self.field == Address::WHOLE { value.clone() } else { value.field(self.field as usize) }
    }
}

impl Layout {
    /// Under one more variable, which has the next slot.
    pub(super) fn with_variable(mut self) -> Layout {
        self.scopes.push(Address::slot(self.slots));
        Layout { slots: self.slots + 1, ..self }
    }

    /// In a branch of a `case` whose scrutinee is in `slot`, which may be the next one.
    pub(super) fn in_branch(&self, pattern: &Pattern, slot: u32) -> Layout {
        let mut scopes = self.scopes.clone();
        let slots = self.slots.max(slot + 1);
        let (address, slots) = match pattern {
            Pattern::Var(_) => (Address::slot(slot), slots),
            Pattern::Con(_, parts) if parts.flat => (Address { slot, field: 0 }, slots),
            Pattern::Con(..) => (Address { slot: slots, field: 0 }, slots + 1),
        };
        scopes.push(address);
        Layout { captured: self.captured.clone(), scopes, slots, has_progressed: true }
    }

    pub(super) fn address(&self, (scope, binder): Position) -> Address {
        match self.scopes.get(scope) {
            Some(&address) if address.field == Address::WHOLE => address,
            Some(&address) => Address { field: binder as u32, ..address },
            None => {
                let outside = (scope - self.scopes.len(), binder);
                let captured = self.captured.as_deref().unwrap_or_default();
                Address::slot(captured.iter().position(|&x| x == outside).expect(BOUND) as u32)
            }
        }
    }

    /// Carries out the substitution in a term that lies under `depth` more binders.
    pub fn apply(&self, term: &Term, depth: u32, slots: &[Term]) -> Term {
        term.fill(depth, |scope, binder| self.address((scope, binder)).get(slots))
    }

    /// What a thunk of `term` has to take along, and its own layout. That is just the
    /// variables it uses, if they are quickly found, and otherwise every slot, if they are few.
    pub(super) fn capture(&self, term: &Term) -> Option<(Box<[Address]>, Layout)> {
        let Some(used) = loose_variables(term) else {
            let layout = Layout { has_progressed: false, ..self.clone() };
            let all = || (0..self.slots).map(Address::slot).collect();
            return (self.slots as usize <= MAX_CAPTURED).then(|| (all(), layout));
        };
        let addresses = used.iter().map(|&x| self.address(x)).collect();
        Some((
            addresses,
            Layout { slots: used.len() as u32, captured: Some(used.into()), ..Layout::default() },
        ))
    }
}

/// From left to right, so that a suspended call has its arguments in order.
fn loose_variables(term: &Term) -> Option<Vec<Position>> {
    let mut found = Vec::new();
    let mut waiting = vec![(term, 0)];
    let mut effort = 0;
    while let Some((term, depth)) = waiting.pop() {
        let first = waiting.len();
        match term.node() {
            _ if term.reach() <= depth => {}
            Node::Var(Var::Bound(x)) => {
                let position = (x.scope.0 - depth, x.binder.to_usize());
                found.extend((!found.contains(&position)).then_some(position));
            }
            node => node.for_each_child(|part, binders, _| waiting.push((part, depth + binders))),
        }
        waiting[first..].reverse();
        effort += waiting.len() - first;
        if effort > NODES_SEARCHED_FOR_VARIABLES || found.len() > MAX_CAPTURED {
            return None;
        }
    }
    Some(found)
}
