//! The machine's loop.
//!
//! In `b[a/x]`, `a` gets a slot, and is looked up if reduction ever reaches `x`, so the work is in
//! proportion to the part of a function that runs. Whatever has to wait, an argument for its
//! function or a `case` for its scrutinee, waits on a stack, so reduction is one loop however deep
//! it goes.
//!
//! This file reduces locally closed terms, and [`execute`](super::execute) goes on under binders.

use std::rc::Rc;

use super::{Code, Folding, Frame};
use crate::equal::Equality;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::{Arg, Node, Role, Term, Var};

/// Where reduction has got to.
pub(super) enum Step {
    Done(Term),
    /// Go on with this locally closed term.
    Enter(Term),
    /// Go on with this code. The frame's slots hold the values of its loose variables.
    Execute(Rc<Code>),
}

impl Equality<'_> {
    /// Unfolds a call that `whnf` left folded, to the `case` or lambda inside it.
    pub(in crate::equal) fn unfold(&mut self, call: &Term) -> Result<Term, Limit> {
        Ok(self.reduce(call, Folding::Never)?.resume())
    }

    pub(super) fn reduce(&mut self, term: &Term, folding: Folding) -> Result<Term, Limit> {
        self.budget.descend()?;
        let depth = self.stacks.depth();
        let saved = self.stacks.saved.len();
        let mut frame = Frame::default();
        self.stacks.wait(None, None, &mut frame, self.stacks.slots.len());
        let value = recurse(|| self.run(Step::Enter(term.clone()), Frame { folding, ..frame }));
        self.stacks.end(frame, depth, saved);
        self.budget.ascend();
        value
    }

    /// Goes on until the frame that it starts with has a result.
    #[inline(never)]
    fn run(&mut self, mut step: Step, start: Frame) -> Result<Term, Limit> {
        let depth = self.stacks.depth();
        let mut frame = start;
        loop {
            step = match step {
                Step::Execute(code) => self.execute(&code, &mut frame)?,
                Step::Enter(term) if term.state().is_some() => {
                    self.enter_shared(term, &mut frame)?
                }
                Step::Enter(term) => frame.lend(|frame| self.enter(&term, frame))?,
                Step::Done(value)
                    if self.has_rewrites()
                        && (self.stacks.depth() > depth || start.folding != Folding::Never)
                        && let Some(other) = self.rewrite(&value)? =>
                {
                    self.sharing.taint();
                    Step::Enter(other)
                }
                Step::Done(value) if self.stacks.depth() == depth => return Ok(value),
                Step::Done(value) => match self.stacks.go_back(&value, &mut frame) {
                    Some(case) => self.select(value, &case, &mut frame)?,
                    None => self.apply_value(value, frame),
                },
            };
        }
    }

    /// Reduces a locally closed term, applied to the frame's arguments.
    #[inline(never)]
    fn enter(&mut self, mut term: &Term, frame: &mut Frame) -> Result<Step, Limit> {
        let head = loop {
            term = match term.node() {
                // WHNF-Var
                Node::Var(Var::Free(x)) if let Some(value) = self.value_of(x) => {
                    return self.enter_constant(&value, false);
                }
                Node::Def(function) => {
                    self.spend(2)?;
                    return self.call(*function, true, frame);
                }
                // WHNF-Annot
                Node::Ann(..) => term.unannotated(),
                // WHNF-App
                Node::App(function, args) => {
                    self.spend(1 + args.len() as u64)?;
                    let delayed = |arg: &Arg| Arg { term: arg.term.delay(), ..*arg };
                    self.stacks.arguments.extend(args.iter().rev().map(delayed));
                    function
                }
                Node::Lambda(..) if !self.stacks.has_arguments(*frame) => break term.clone(),
                Node::Lambda(..) | Node::Let(..) => {
                    return Ok(Step::Execute(self.stacks.code(term)));
                }
                node if node.role() == Role::Eliminator => {
                    return Ok(Step::Execute(self.stacks.code(term)));
                }
                Node::Thunk(_) => return Ok(Step::Enter(term.clone())),
                Node::Con(_, fields) if !term.is_inert() => {
                    self.spend(2 * fields.len() as u64)?;
                    break term.map(|field, _| field.delay());
                }
                Node::Error => {
                    self.met_failure = true;
                    self.sharing.taint();
                    break term.clone();
                }
                // WHNF-Type, WHNF-Lam, WHNF-Pi, and every other form that is already a head
                _ => break term.clone(),
            };
        };
        Ok(Step::Done(self.stacks.neutral(head, *frame)))
    }
}
