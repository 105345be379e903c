//! What a [`Plan`] says to do with the outermost node of its term, and what that costs.

use std::cell::OnceCell;
use std::rc::Rc;

use super::layout::Place;
use super::suspension::Parts;
use super::{BranchTable, Plan, State};
use crate::term::{Arg, ConId, DefinitionId, Node, Relevance, Term};

#[derive(Debug)]
#[repr(u8)]
pub enum Op {
    /// Go on with a variable, or with a term that has none.
    Enter(Operand),
    /// A constructor with few fields.
    Con(State, Operands),
    /// Any other constructor, or a type former.
    Head(Operand),
    Call(Call),
    /// The arguments of a function that is not a definition, and the function.
    Apply(Operands, Rc<Plan>),
    /// The body, and [`Plan::closure`].
    Lambda(Rc<Plan>, Box<OnceCell<Operand>>),
    Let(Operand, Rc<Plan>),
    Case(Case),
    /// The proof, and what it rewrites.
    Subst(Operand, Rc<Plan>),
    Contra(Operand),
}

/// How to get `a[values]` for a part `a`, without reducing it.
#[derive(Debug)]
#[repr(u8)]
pub enum Operand {
    Variable(Place),
    Suspend(State, Rc<Plan>, Box<[Place]>),
    /// A constructor with few fields is built at once, which costs no more than to suspend it.
    Con(State, Operands),
    WideCon(ConId, Operands),
    Closed(Term),
    /// There is too much to take along, so the substitution is carried out.
    Substitute(Rc<Plan>),
}

pub type Operands = Box<[(Relevance, Operand)]>;

#[derive(Debug)]
pub struct Call {
    pub function: DefinitionId,
    /// This many of the first arguments are in the right slots already.
    pub in_place: u32,
    pub arguments: Operands,
    /// For a branch that is a call on variables alone, where those are. Otherwise it is empty.
    pub parts: Box<[Place]>,
}

#[derive(Debug)]
pub struct Case {
    pub scrutinee: Scrutinee,
    /// Where the reduced scrutinee goes: to its own slot if it has one, or else to the next.
    pub slot: u32,
    pub by_constructor: BranchTable,
    /// All the branches. One with a nested pattern takes a slot for the values of its variables.
    pub branches: Box<[Rc<Plan>]>,
}

#[derive(Debug)]
#[repr(u8)]
pub enum Scrutinee {
    InSlot,
    Call(Call),
    Other(Operand),
}

impl Op {
    /// In steps of the budget.
    pub(super) fn cost(&self) -> usize {
        let call = |call: &Call| {
            2 + usize::from(!call.arguments.is_empty()) + cost_of_all(&call.arguments, 1)
        };
        match self {
            Op::Lambda(..) => 0,
            Op::Con(_, fields) | Op::Head(Operand::WideCon(_, fields)) => cost_of_all(fields, 2),
            Op::Enter(only) | Op::Head(only) | Op::Subst(only, _) | Op::Contra(only) => only.cost(),
            Op::Call(only) => call(only),
            Op::Apply(arguments, _) => 1 + cost_of_all(arguments, 1),
            Op::Let(value, _) => 2 + value.cost(),
            Op::Case(case) => {
                let scrutinee = match &case.scrutinee {
                    Scrutinee::InSlot => 0,
                    Scrutinee::Call(only) => call(only),
                    Scrutinee::Other(only) => only.cost(),
                };
                2 + case.branches.len() / 4 + scrutinee
            }
        }
    }
}

fn cost_of_all(operands: &Operands, each: usize) -> usize {
    operands.iter().map(|(_, operand)| each + operand.cost()).sum()
}

/// The fields of a constructor that has few.
#[inline(always)]
pub(super) fn delay_all(fields: &Operands, slots: &[Term]) -> Parts {
    match &fields[..] {
        [] => [None, None, None],
        [(_, a)] => [Some(a.delay(slots)), None, None],
        [(_, a), (_, b)] => [Some(a.delay(slots)), Some(b.delay(slots)), None],
        [(_, a), (_, b), (_, c), ..] => {
            [Some(a.delay(slots)), Some(b.delay(slots)), Some(c.delay(slots))]
        }
    }
}

impl Operand {
    fn cost(&self) -> usize {
        match self {
            Operand::Variable(_) | Operand::Closed(_) => 0,
            Operand::Suspend(.., places) => places.len() / 8,
            Operand::Con(_, fields) | Operand::WideCon(_, fields) => cost_of_all(fields, 0),
            // The rest is paid for as a substitution. This much makes sure that is soon.
            Operand::Substitute(_) => 128,
        }
    }

    /// The part, with the values in `slots`. Reducing one copy of it reduces them all.
    #[inline(always)]
    pub fn delay(&self, slots: &[Term]) -> Term {
        match self {
            Operand::Variable(place) => place.get(slots),
            Operand::Suspend(state, plan, places) => Term::suspend(*state, plan, places, slots),
            _ => self.build(slots),
        }
    }

    #[inline(never)]
    fn build(&self, slots: &[Term]) -> Term {
        match self {
            Operand::Variable(_) | Operand::Suspend(..) => self.delay(slots),
            Operand::Con(state, fields) => Term::suspension(*state, None, delay_all(fields, slots)),
            Operand::WideCon(k, fields) => {
                let fields = fields
                    .iter()
                    .map(|&(relevance, ref field)| Arg { relevance, term: field.delay(slots) });
                Term::new(Node::Con(*k, fields.collect()))
            }
            Operand::Closed(term) => term.delay(),
            Operand::Substitute(plan) => plan.substituted(slots).delay(),
        }
    }
}
