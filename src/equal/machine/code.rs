//! The compiler. A function's body is reduced again and again, so what does not
//! depend on its arguments is worked out once: where each variable is kept, which of them each
//! argument takes along, and what each step costs. A part is compiled when it is first reached.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::layout::{Address, Layout};
use super::{BranchTable, Case, DirectCall, Instruction, Operand, Operands, Scrutinee, State};
use crate::limits::memory;
use crate::term::thunk::INLINE;
use crate::term::{Arg, Body, Branch, Node, Pattern, Relevance, Term, Var};

/// Near enough for the limit on the heap, with its operands and its layout.
const CODE_BYTES: usize = 2 * size_of::<Code>();
/// How many levels of constructors in an argument are built at once.
const EAGER_DEPTH: u32 = 2;

/// A term, with its first instruction and the addresses of its variables.
#[derive(Debug)]
#[repr(C)] // What every step reads comes first.
pub struct Code {
    instruction: OnceCell<(u32, Instruction)>,
    /// The code of a definition are not tallied: they grow only with its text, and which file
    /// reached them first must not matter.
    is_tallied: bool,
    pub(super) layout: Layout,
    pub(super) term: Term,
}

/// The body of a definition that has checked.
pub fn compile(term: Term, recursive: bool) -> Body {
    let mut inside = term.unannotated();
    let mut brackets = Vec::new();
    while let Node::Lambda(relevance, scope) = inside.node() {
        inside = scope.unsafe_body.unannotated();
        brackets.push(*relevance);
    }
    let code = Code::of_body(inside, brackets.len());
    Body::Checked { brackets: brackets.into(), code, term, recursive }
}

impl Code {
    /// For a locally closed term.
    pub(super) fn of(term: &Term) -> Rc<Code> {
        Code::new(term, Layout::default(), true)
    }

    /// For what lies under the `arity` lambdas of a definition.
    fn of_body(inside: &Term, arity: usize) -> Rc<Code> {
        Code::new(
            inside,
            (0..arity).fold(Layout::default(), |layout, _| layout.with_variable()),
            false,
        )
    }

    fn new(term: &Term, layout: Layout, is_tallied: bool) -> Rc<Code> {
        memory::hold(if is_tallied { CODE_BYTES } else { 0 });
        Rc::new(Code { instruction: OnceCell::new(), is_tallied, layout, term: term.clone() })
    }

    fn part(&self, term: &Term, layout: Layout) -> Rc<Code> {
        Code::new(term, layout, self.is_tallied)
    }

    /// The first step, and what it costs.
    #[inline(always)]
    pub(super) fn instruction(&self) -> &(u32, Instruction) {
        self.instruction.get_or_init(|| self.compile())
    }

    /// The first step of a code that waits for a scrutinee.
    #[inline(always)]
    pub(super) fn case(&self) -> &Case {
        let Some((_, Instruction::Case(case))) = self.instruction.get() else {
            unreachable!("only a `case` waits")
        };
        case
    }

    /// The branches of that `case`, as they are written.
    pub(super) fn branches(&self) -> &[Branch] {
        match self.term.unannotated().node() {
            Node::Case(_, branches) => branches,
            _ => &[],
        }
    }

    /// The term, with its substitution carried out.
    pub(super) fn substituted(&self, slots: &[Term]) -> Term {
        self.layout.apply(&self.term, 0, slots)
    }

    /// A lambda that gets no argument, as a value.
    pub(super) fn closure(&self) -> Operand {
        self.operand(self.term.unannotated(), 0)
    }

    #[inline(never)]
    fn compile(&self) -> (u32, Instruction) {
        let term = self.term.unannotated();
        let layout = || self.layout.clone();
        let instruction = match term.node() {
            Node::Def(_) | Node::App(..) if let Some(call) = self.call(term, true) => {
                Instruction::Call(call)
            }
            Node::App(function, args) => {
                Instruction::Apply(self.operands(args, EAGER_DEPTH), self.part(function, layout()))
            }
            Node::Lambda(relevance, body) => Instruction::Lambda(
                *relevance,
                self.part(&body.unsafe_body, layout().with_variable()),
                Box::default(),
            ),
            Node::Let(value, body) => Instruction::Let(
                self.operand(value, EAGER_DEPTH),
                self.part(&body.unsafe_body, layout().with_variable()),
            ),
            Node::Case(scrutinee, branches) => self.compile_case(scrutinee, branches),
            Node::Subst(inner, proof) => {
                Instruction::Subst(self.operand(proof, 0), self.part(inner, layout()))
            }
            Node::Contra(proof) => Instruction::Contra(self.operand(proof, 0)),
            Node::Con(k, fields) if !term.is_inert() && fields.len() <= INLINE => {
                Instruction::Con(State::con(*k, fields), self.operands(fields, EAGER_DEPTH))
            }
            Node::Con(k, fields) if !term.is_inert() => {
                Instruction::Head(Operand::WideCon(*k, self.operands(fields, EAGER_DEPTH)))
            }
            Node::Var(_) | Node::Thunk(_) | Node::Error => {
                Instruction::Enter(self.operand(term, 0))
            }
            // These have nothing to reduce. A name was taken above, and no annotation is left.
            Node::Type
            | Node::Pi(..)
            | Node::Equal(..)
            | Node::TyCon(..)
            | Node::Refl
            | Node::Con(..)
            | Node::Numeral(..)
            | Node::Hole(_)
            | Node::Shifted(..)
            | Node::Def(_)
            | Node::Ann(..) => Instruction::Head(self.operand(term, 0)),
        };
        (instruction.cost() as u32, instruction)
    }

    fn call(&self, term: &Term, is_last: bool) -> Option<DirectCall> {
        let (head, args) = term.spine();
        let Node::Def(function) = *head.node() else { return None };
        let arguments = self.operands(args, EAGER_DEPTH);
        let stays = |(slot, (_, argument)): &(u32, &(Relevance, Operand))| {
            is_last
                && matches!(argument, Operand::Variable(address) if *address == Address::slot(*slot))
        };
        let in_place = (0..).zip(&arguments).take_while(stays).count() as u32;
        let parts = arguments.iter().map(|(_, argument)| match argument {
            Operand::Variable(address) if is_last && self.layout.has_progressed => Some(*address),
            _ => None,
        });
        let parts = parts.collect::<Option<_>>().unwrap_or_default();
        Some(DirectCall { function, in_place, arguments, parts, fits: Cell::new(false) })
    }

    fn compile_case(&self, scrutinee: &Term, branches: &[Branch]) -> Instruction {
        let body = |branch: &Branch, slot: u32| {
            self.part(&branch.unsafe_body, self.layout.in_branch(&branch.unsafe_pattern, slot))
        };
        // A variable matches without looking, so the scrutinee may never be needed.
        if let Some(first @ Branch { unsafe_pattern: Pattern::Var(_), .. }) = branches.first() {
            return Instruction::Let(
                self.operand(scrutinee, EAGER_DEPTH),
                body(first, self.layout.slots),
            );
        }
        let (scrutinee, slot) = match self.call(scrutinee, false) {
            Some(call) => (Scrutinee::Call(call), self.layout.slots),
            None => match self.operand(scrutinee, EAGER_DEPTH) {
                Operand::Variable(address) if let Some(slot) = address.whole_slot() => {
                    (Scrutinee::InSlot, slot)
                }
                other => (Scrutinee::Other(other), self.layout.slots),
            },
        };
        let bodies: Box<[Rc<Code>]> = branches.iter().map(|branch| body(branch, slot)).collect();
        let by_constructor = BranchTable::new(branches, &bodies);
        Instruction::Case(Case { scrutinee, slot, by_constructor, branches: bodies })
    }

    fn operands(&self, args: &[Arg], eagerness: u32) -> Operands {
        args.iter().map(|arg| (arg.relevance, self.operand(&arg.term, eagerness))).collect()
    }

    fn operand(&self, term: &Term, eagerness: u32) -> Operand {
        match term.node() {
            _ if term.is_locally_closed() => Operand::Closed(term.clone()),
            Node::Var(Var::Bound(x)) => {
                Operand::Variable(self.layout.address((x.scope.0, x.binder.to_usize())))
            }
            Node::Con(k, fields) if eagerness > 0 && fields.len() <= INLINE => {
                Operand::Con(State::con(*k, fields), self.operands(fields, eagerness - 1))
            }
            node => match self.layout.capture(term) {
                Some((addresses, layout)) => {
                    // The fields of a datatype's constructor have to be delayed first.
                    let is_head = term.is_head_form() && !matches!(node, Node::Con(..));
                    let state = if is_head { State::Closure } else { State::Waiting };
                    Operand::Suspend(state, self.part(term, layout), addresses)
                }
                None => Operand::Substitute(self.part(term, self.layout.clone())),
            },
        }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        memory::release(if self.is_tallied { CODE_BYTES } else { 0 });
        memory::drop_children(self.instruction.take());
    }
}
