//! Reduction under binders: following [`Code`], with the values of its variables in slots.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use super::run::Step;
use super::{Code, DirectCall, Folding, Frame, Instruction, Operand, Scrutinee, repeat};
use crate::equal::Equality;
use crate::limits::Limit;
use crate::term::{Body, DefinitionId, Node, Term};

impl<'g> Equality<'g> {
    /// Reduces until the term is done, or must go on in one that is not part of a definition.
    #[inline(always)]
    pub(super) fn execute(&mut self, start: &Rc<Code>, frame: &mut Frame) -> Result<Step, Limit> {
        let mut code = start;
        loop {
            let (cost, instruction) = code.instruction();
            self.spend((*cost).into())?;
            let base = frame.slots;
            let (call, has_progressed) = match instruction {
                // WHNF-Var
                Instruction::Enter(variable) => {
                    return Ok(Step::Enter(self.leave_with(variable, frame)));
                }
                Instruction::Con(state, fields) => {
                    let head = self.stacks.construct(*state, fields, frame);
                    return Ok(Step::Done(self.stacks.neutral(head, *frame)));
                }
                Instruction::Call(call) => (call, code.layout.has_progressed),
                Instruction::Case(case) => match &case.scrutinee {
                    Scrutinee::Call(call) => {
                        self.stacks.wait(None, Some(code), frame, self.stacks.slots.len());
                        (call, true)
                    }
                    scrutinee => {
                        if let Scrutinee::Other(other) = scrutinee {
                            self.stacks.slots.push(other.delay(&self.stacks.slots[base..]));
                        }
                        let value = &self.stacks.slots[base + case.slot as usize];
                        let Some(branch) = case.by_constructor.get(value) else {
                            return self.await_value(value.clone(), Some(code), frame);
                        };
                        code = branch;
                        continue;
                    }
                },
                _ => match self.execute_other(code, frame)? {
                    Continue(rest) => {
                        code = rest;
                        continue;
                    }
                    Break(value) => return Ok(Step::Done(value)),
                },
            };
            let Some(body) = self.call_directly(call, base, has_progressed, frame) else {
                self.stacks.push_arguments(&call.arguments, base);
                return frame.lend(|frame| self.call(call.function, has_progressed, frame));
            };
            code = body;
            if !call.parts.is_empty() {
                let steps;
                (code, steps) = repeat(call.function, body, &mut self.stacks.slots[frame.slots..]);
                self.spend(steps.into())?;
            }
        }
    }

    /// The other forms, each of which has a part to go on with, or else is the result.
    #[inline(always)]
    fn execute_other<'p>(
        &mut self,
        code: &'p Code,
        frame: &mut Frame,
    ) -> Result<ControlFlow<Term, &'p Rc<Code>>, Limit> {
        let head = match &code.instruction().1 {
            // WHNF-App
            Instruction::Apply(arguments, function) => {
                self.stacks.push_arguments(arguments, frame.slots);
                return Ok(Continue(function));
            }
            // WHNF-App-Beta
            Instruction::Lambda(relevance, body, _)
                if self.stacks.has_argument_for(*relevance, *frame) =>
            {
                return Ok(Continue(self.stacks.take_arguments(body, *frame)));
            }
            Instruction::Let(value, body) => {
                self.stacks.slots.push(value.delay(&self.stacks.slots[frame.slots..]));
                return Ok(Continue(body));
            }
            Instruction::Subst(proof, inner) => {
                let proof = self.force(&proof.delay(&self.stacks.slots[frame.slots..]))?;
                if matches!(proof.node(), Node::Refl) {
                    return Ok(Continue(inner));
                }
                let subst = |slots: &[Term]| Node::Subst(inner.substituted(slots), proof.reduced());
                return frame.lend(|frame| self.stuck(frame, subst)).map(Break);
            }
            // No closed proof of a clash has a value, so this either runs for ever or waits.
            Instruction::Contra(proof) => {
                let proof = self.leave_with(proof, frame);
                Term::new(Node::Contra(self.force(&proof)?.reduced()))
            }
            Instruction::Lambda(_, _, closure) => {
                self.leave_with(closure.get_or_init(|| code.closure()), frame)
            }
            Instruction::Head(head) => self.leave_with(head, frame),
            Instruction::Enter(_)
            | Instruction::Con(..)
            | Instruction::Call(_)
            | Instruction::Case(_) => {
                unreachable!("`execute` does these")
            }
        };
        Ok(Break(self.stacks.neutral(head, *frame)))
    }

    #[inline(always)]
    fn leave_with(&mut self, part: &Operand, frame: &mut Frame) -> Term {
        let part = part.delay(&self.stacks.slots[frame.slots..]);
        self.stacks.leave(frame);
        part
    }

    /// The usual call has just the arguments that its function takes, which go straight to slots.
    #[inline(always)]
    fn call_directly(
        &mut self,
        call: &DirectCall,
        base: usize,
        has_progressed: bool,
        frame: &mut Frame,
    ) -> Option<&'g Rc<Code>> {
        let Body::Checked { brackets, code, recursive, .. } = &self.globals[call.function].body
        else {
            return None;
        };
        let keeps_folding = match frame.folding {
            Folding::None => false,
            Folding::InSlots(_) => !has_progressed && self.is_worth_keeping(frame.folding),
            Folding::Saved | Folding::Never => true,
        };
        if !call.fits.get() {
            let given = call.arguments.iter().map(|(relevance, _)| relevance);
            call.fits.set(!brackets.is_empty() && given.eq(brackets));
        }
        if keeps_folding || !call.fits.get() || self.stacks.has_arguments(*frame) {
            return None;
        }
        self.note_unfolding(call.function, *recursive);
        frame.folding = Folding::InSlots(call.function);
        self.stacks.pass(call, base, *frame);
        Some(code)
    }

    /// Reduces a definition, applied to the frame's arguments.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        function: DefinitionId,
        has_progressed: bool,
        frame: &mut Frame,
    ) -> Result<Step, Limit> {
        let definition = &self.globals[function];
        let count = self.stacks.arguments.len() - frame.arguments;
        let Body::Checked { term, brackets, code, recursive } = &definition.body else {
            self.met_failure |= matches!(definition.body, Body::Failed);
            self.sharing.taint();
            self.stacks.leave(frame);
            return Ok(Step::Done(self.stacks.neutral(definition.term.clone(), *frame)));
        };
        self.note_unfolding(function, *recursive);
        let arity = brackets.len();
        if self.stacks.has_arguments_for(brackets, *frame) && (arity > 0 || *recursive) {
            // WHNF-App-Beta, for all of the definition's lambdas at once
            self.begin_call(function, *recursive, count - arity, has_progressed, frame);
            let slots = &mut self.stacks.slots;
            let arguments = &mut self.stacks.arguments;
            slots.truncate(frame.slots);
            slots.extend(arguments.drain(arguments.len() - arity..).rev().map(|arg| arg.term));
            return Ok(Step::Execute(Rc::clone(code)));
        }
        let stays_folded = *recursive && frame.folding != Folding::Never;
        self.stacks.leave(frame);
        match arity {
            0 => self.enter_constant(term, true),
            _ if stays_folded => {
                Ok(Step::Done(self.stacks.neutral(definition.term.clone(), *frame)))
            }
            _ => Ok(Step::Enter(term.clone())),
        }
    }

    #[inline(always)]
    fn note_unfolding(&mut self, function: DefinitionId, recursive: bool) {
        if recursive || self.unfolding.is_none() {
            self.unfolding = Some(function);
        }
    }
}
