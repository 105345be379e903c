//! The machine's instructions: what [`Code`] does with the outermost node of its term, and what
//! that costs.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::layout::Address;
use super::{BranchTable, Code, State};
use crate::term::thunk::Parts;
use crate::term::{Arg, ConId, DefinitionId, Node, Relevance, Term};

#[derive(Debug)]
#[repr(u8)]
pub enum Instruction {
    /// Go on with a variable, or with a term that has none.
    Enter(Operand),
    /// A constructor with few fields.
    Con(State, Operands),
    /// Any other constructor, or a type former.
    Head(Operand),
    Call(DirectCall),
    /// The arguments of a function that is not a definition, and the function.
    Apply(Operands, Rc<Code>),
    /// The body, and [`Code::closure`].
    Lambda(Relevance, Rc<Code>, Box<OnceCell<Operand>>),
    Let(Operand, Rc<Code>),
    Case(Case),
    /// The proof, and what it rewrites.
    Subst(Operand, Rc<Code>),
    Contra(Operand),
}

/// How to get `a[values]` for a part `a`, without reducing it.
#[derive(Debug)]
#[repr(u8)]
pub enum Operand {
    Variable(Address),
    Suspend(State, Rc<Code>, Box<[Address]>),
    /// A constructor with few fields is built at once, which costs no more than to suspend it.
    Con(State, Operands),
    WideCon(ConId, Operands),
    Closed(Term),
    /// There is too much to take along, so the substitution is carried out.
    Substitute(Rc<Code>),
}

pub type Operands = Box<[(Relevance, Operand)]>;

#[derive(Debug)]
pub struct DirectCall {
    pub function: DefinitionId,
    /// This many of the first arguments are in the right slots already.
    pub in_place: u32,
    pub arguments: Operands,
    /// For a branch that is a call on variables alone, where those are. Otherwise it is empty.
    pub parts: Box<[Address]>,
    /// Whether the arguments have been found to be just those of the function's lambdas.
    pub fits: Cell<bool>,
}

#[derive(Debug)]
pub struct Case {
    pub scrutinee: Scrutinee,
    /// Where the reduced scrutinee goes: to its own slot if it has one, or else to the next.
    pub slot: u32,
    pub by_constructor: BranchTable,
    /// All the branches. One with a nested pattern takes a slot for the values of its variables.
    pub branches: Box<[Rc<Code>]>,
}

#[derive(Debug)]
#[repr(u8)]
pub enum Scrutinee {
    InSlot,
    Call(DirectCall),
    Other(Operand),
}

impl Instruction {
    /// In steps of the budget.
    pub(super) fn cost(&self) -> usize {
        let call = |call: &DirectCall| {
            2 + usize::from(!call.arguments.is_empty()) + cost_of_all(&call.arguments, 1)
        };
        match self {
            Instruction::Lambda(..) => 0,
            Instruction::Con(_, fields) | Instruction::Head(Operand::WideCon(_, fields)) => {
                cost_of_all(fields, 2)
            }
            Instruction::Enter(only)
            | Instruction::Head(only)
            | Instruction::Subst(only, _)
            | Instruction::Contra(only) => only.cost(),
            Instruction::Call(only) => call(only),
            Instruction::Apply(arguments, _) => 1 + cost_of_all(arguments, 1),
            Instruction::Let(value, _) => 2 + value.cost(),
            Instruction::Case(case) => {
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
            Operand::Suspend(.., addresses) => addresses.len() / 8,
            Operand::Con(_, fields) | Operand::WideCon(_, fields) => cost_of_all(fields, 0),
            // The rest is paid for as a substitution. This much makes sure that is soon.
            Operand::Substitute(_) => 128,
        }
    }

    /// The part, with the values in `slots`. Reducing one copy of it reduces them all.
    #[inline(always)]
    pub fn delay(&self, slots: &[Term]) -> Term {
        match self {
            Operand::Variable(address) => address.get(slots),
            Operand::Suspend(state, code, addresses) => {
                Term::suspend(*state, code, addresses, slots)
            }
            _ => self.build(slots),
        }
    }

    #[inline(never)]
    fn build(&self, slots: &[Term]) -> Term {
        match self {
            Operand::Variable(_) | Operand::Suspend(..) => self.delay(slots),
            Operand::Con(state, fields) => Term::thunk(*state, None, delay_all(fields, slots)),
            Operand::WideCon(k, fields) => {
                let fields = fields
                    .iter()
                    .map(|&(relevance, ref field)| Arg { relevance, term: field.delay(slots) });
                Term::new(Node::Con(*k, fields.collect()))
            }
            Operand::Closed(term) => term.delay(),
            Operand::Substitute(code) => code.substituted(slots).delay(),
        }
    }
}
