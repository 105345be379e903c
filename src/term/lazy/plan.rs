//! A term, prepared for reduction. A function's body is reduced again and again, so what does not
//! depend on its arguments is worked out once: where each variable is kept, which of them each
//! argument takes along, and what each step costs. A part is prepared when it is first reached.

use std::cell::OnceCell;
use std::rc::Rc;

use super::layout::{Layout, Place};
use super::suspension::INLINE;
use super::{BranchTable, Call, Case, Op, Operand, Operands, Scrutinee, State};
use crate::limits::memory;
use crate::term::{Arg, Branch, Node, Pattern, Relevance, Term, Var};

/// Near enough for the limit on the heap, with its operands and its layout.
const PLAN_BYTES: usize = 2 * size_of::<Plan>();
/// How many levels of constructors in an argument are built at once.
const EAGER_DEPTH: u32 = 2;

#[derive(Debug)]
#[repr(C)] // What every step reads comes first.
pub struct Plan {
    op: OnceCell<(u32, Op)>,
    /// The plans of a definition are not tallied: they grow only with its text, and which file
    /// reached them first must not matter.
    is_tallied: bool,
    pub layout: Layout,
    pub term: Term,
}

impl Plan {
    /// For a locally closed term.
    pub fn of(term: &Term) -> Rc<Plan> {
        Plan::new(term, Layout::default(), true)
    }

    /// For what lies under the `arity` lambdas of a definition.
    pub(in crate::term) fn of_body(inside: &Term, arity: usize) -> Rc<Plan> {
        Plan::new(
            inside,
            (0..arity).fold(Layout::default(), |layout, _| layout.with_variable()),
            false,
        )
    }

    fn new(term: &Term, layout: Layout, is_tallied: bool) -> Rc<Plan> {
        memory::hold(if is_tallied { PLAN_BYTES } else { 0 });
        Rc::new(Plan { op: OnceCell::new(), is_tallied, layout, term: term.clone() })
    }

    fn part(&self, term: &Term, layout: Layout) -> Rc<Plan> {
        Plan::new(term, layout, self.is_tallied)
    }

    /// The first step, and what it costs.
    #[inline(always)]
    pub fn op(&self) -> &(u32, Op) {
        self.op.get_or_init(|| self.prepare())
    }

    /// The first step of a plan that waits for a scrutinee.
    #[inline(always)]
    pub fn case(&self) -> &Case {
        let Some((_, Op::Case(case))) = self.op.get() else { unreachable!("only a `case` waits") };
        case
    }

    /// The branches of that `case`, as they are written.
    pub fn branches(&self) -> &[Branch] {
        match self.term.unannotated().node() {
            Node::Case(_, branches) => branches,
            _ => &[],
        }
    }

    /// The term, with its substitution carried out.
    pub fn substituted(&self, slots: &[Term]) -> Term {
        self.layout.apply(&self.term, 0, slots)
    }

    /// A lambda that gets no argument, as a value.
    pub fn closure(&self) -> Operand {
        self.operand(self.term.unannotated(), 0)
    }

    #[inline(never)]
    fn prepare(&self) -> (u32, Op) {
        let (term, layout) = (self.term.unannotated(), || self.layout.clone());
        let op = match term.node() {
            Node::Def(_) | Node::App(..) if let Some(call) = self.call(term, true) => {
                Op::Call(call)
            }
            Node::App(function, args) => {
                Op::Apply(self.operands(args, EAGER_DEPTH), self.part(function, layout()))
            }
            Node::Lambda(_, body) => {
                Op::Lambda(self.part(&body.unsafe_body, layout().with_variable()), Box::default())
            }
            Node::Let(value, body) => Op::Let(
                self.operand(value, EAGER_DEPTH),
                self.part(&body.unsafe_body, layout().with_variable()),
            ),
            Node::Case(scrutinee, branches) => self.prepare_case(scrutinee, branches),
            Node::Subst(inner, proof) => {
                Op::Subst(self.operand(proof, 0), self.part(inner, layout()))
            }
            Node::Contra(proof) => Op::Contra(self.operand(proof, 0)),
            Node::Con(k, fields) if !term.is_inert() && fields.len() <= INLINE => {
                Op::Con(State::con(*k, fields), self.operands(fields, EAGER_DEPTH))
            }
            Node::Con(k, fields) if !term.is_inert() => {
                Op::Head(Operand::WideCon(*k, self.operands(fields, EAGER_DEPTH)))
            }
            Node::Var(_) | Node::Suspended(_) | Node::Error => Op::Enter(self.operand(term, 0)),
            _ => Op::Head(self.operand(term, 0)),
        };
        (op.cost() as u32, op)
    }

    fn call(&self, term: &Term, is_last: bool) -> Option<Call> {
        let (head, args) = term.spine();
        let Node::Def(function) = *head.node() else { return None };
        let arguments = self.operands(args, EAGER_DEPTH);
        let stays = |(slot, (_, argument)): &(u32, &(Relevance, Operand))| {
            is_last && matches!(argument, Operand::Variable(place) if *place == Place::slot(*slot))
        };
        let in_place = (0..).zip(&arguments).take_while(stays).count() as u32;
        let parts = arguments.iter().map(|(_, argument)| match argument {
            Operand::Variable(place) if is_last && self.layout.has_progressed => Some(*place),
            _ => None,
        });
        let parts = parts.collect::<Option<_>>().unwrap_or_default();
        Some(Call { function, in_place, arguments, parts })
    }

    fn prepare_case(&self, scrutinee: &Term, branches: &[Branch]) -> Op {
        let body = |branch: &Branch, slot: u32| {
            self.part(&branch.unsafe_body, self.layout.in_branch(&branch.unsafe_pattern, slot))
        };
        // A variable matches without looking, so the scrutinee may never be needed.
        if let Some(first @ Branch { unsafe_pattern: Pattern::Var(_), .. }) = branches.first() {
            return Op::Let(self.operand(scrutinee, EAGER_DEPTH), body(first, self.layout.slots));
        }
        let (scrutinee, slot) = match self.call(scrutinee, false) {
            Some(call) => (Scrutinee::Call(call), self.layout.slots),
            None => match self.operand(scrutinee, EAGER_DEPTH) {
                Operand::Variable(place) if let Some(slot) = place.whole_slot() => {
                    (Scrutinee::InSlot, slot)
                }
                other => (Scrutinee::Other(other), self.layout.slots),
            },
        };
        let bodies: Box<[Rc<Plan>]> = branches.iter().map(|branch| body(branch, slot)).collect();
        let by_constructor = BranchTable::new(branches, &bodies);
        Op::Case(Case { scrutinee, slot, by_constructor, branches: bodies })
    }

    fn operands(&self, args: &[Arg], eagerness: u32) -> Operands {
        args.iter().map(|arg| (arg.relevance, self.operand(&arg.term, eagerness))).collect()
    }

    fn operand(&self, term: &Term, eagerness: u32) -> Operand {
        match term.node() {
            _ if term.is_locally_closed() => Operand::Closed(term.clone()),
            Node::Var(Var::Bound(x)) => {
                Operand::Variable(self.layout.place((x.scope.0, x.binder.to_usize())))
            }
            Node::Con(k, fields) if eagerness > 0 && fields.len() <= INLINE => {
                Operand::Con(State::con(*k, fields), self.operands(fields, eagerness - 1))
            }
            node => match self.layout.capture(term) {
                Some((places, layout)) => {
                    let is_head = matches!(
                        node,
                        Node::Lambda(..) | Node::Pi(..) | Node::TyCon(..) | Node::Equal(..)
                    );
                    let state = if is_head { State::Closure } else { State::Waiting };
                    Operand::Suspend(state, self.part(term, layout), places)
                }
                None => Operand::Substitute(self.part(term, self.layout.clone())),
            },
        }
    }
}

impl Drop for Plan {
    fn drop(&mut self) {
        memory::release(if self.is_tallied { PLAN_BYTES } else { 0 });
        memory::drop_children(self.op.take());
    }
}
