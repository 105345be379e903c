//! What a reduction holds while it runs: the values of variables, and whatever has to wait.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::instruction::delay_all;
use super::{Code, DirectCall, Instruction, Operands, State};
use crate::limits::tuning::caches::CODE_REMEMBERED;
use crate::term::{Arg, Args, DefinitionId, Node, Relevance, Term};

#[derive(Default)]
pub struct Stacks {
    pub slots: Vec<Term>,
    /// The arguments that wait for a function, the next one last.
    pub arguments: Vec<Arg>,
    /// A call for each frame that is [`Folding::Saved`].
    pub saved: Vec<Term>,
    waiting: Vec<Waiting>,
    /// The code of the locally closed terms that were met lately, by address.
    compiled: FxHashMap<usize, Rc<Code>>,
}

/// The part of the stacks that belongs to the term in hand: all from these heights up.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub slots: usize,
    pub arguments: usize,
    pub folding: Folding,
}

/// The call whose body a frame is reducing, which is the result if that gets stuck.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Folding {
    /// There is none, or it is not worth folding to.
    #[default]
    None,
    /// Its arguments are the frame's first slots.
    InSlots(DefinitionId),
    /// It is recursive, and is the last of [`Stacks::saved`].
    Saved,
    /// The `case` inside is what was asked for.
    Never,
}

/// A reduction that goes on when the one in hand is done.
struct Waiting {
    /// The thunk that is to remember the result.
    shared: Option<Term>,
    /// The `case` that is to examine it. With none, it is applied to the frame's arguments.
    case: Option<Rc<Code>>,
    frame: Frame,
}

impl Frame {
    /// Lends a copy to work that is seldom needed, so that the frame itself can stay in registers.
    #[inline(always)]
    pub fn lend<T>(&mut self, work: impl FnOnce(&mut Frame) -> T) -> T {
        let mut copy = *self;
        let result = work(&mut copy);
        *self = copy;
        result
    }
}

impl Stacks {
    /// How many reductions are waiting.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.waiting.len()
    }

    /// With room to grow.
    pub fn bytes(&self) -> usize {
        2 * (size_of_val(&self.slots[..])
            + size_of_val(&self.arguments[..])
            + size_of_val(&self.waiting[..]))
    }

    /// Puts the work of `frame` aside, and begins a new frame whose slots start at `slots`.
    #[inline(always)]
    pub fn wait(
        &mut self,
        shared: Option<Term>,
        case: Option<&Rc<Code>>,
        frame: &mut Frame,
        slots: usize,
    ) {
        let new = Frame { slots, arguments: self.arguments.len(), folding: Folding::None };
        self.waiting.push(Waiting {
            shared,
            case: case.cloned(),
            frame: std::mem::replace(frame, new),
        });
    }

    /// Goes back to the frame that waits for `value`. Returns its `case`, if it has one.
    #[inline(always)]
    pub fn go_back(&mut self, value: &Term, frame: &mut Frame) -> Option<Rc<Code>> {
        // Field by field: a copy of the whole would have to wait for the stores that just made it.
        let waiting = self.waiting.last_mut()?;
        let shared = waiting.shared.take();
        let case = waiting.case.take();
        let Frame { slots, arguments, folding } = waiting.frame;
        *frame = Frame { slots, arguments, folding };
        std::mem::forget(self.waiting.pop());
        if let Some(Node::Thunk(shared)) = shared.as_ref().map(Term::node) {
            shared.finish(value);
        }
        case
    }

    /// Drops what is left of a reduction that began with `frame`, `depth` and `saved`.
    #[inline(always)]
    pub fn end(&mut self, frame: Frame, depth: usize, saved: usize) {
        self.slots.truncate(frame.slots);
        self.arguments.truncate(frame.arguments);
        self.waiting.truncate(depth);
        self.saved.truncate(saved);
    }

    /// Lets go of the frame's values, to go on with a term that does not need them.
    #[inline(always)]
    pub fn leave(&mut self, frame: &mut Frame) {
        self.slots.truncate(frame.slots);
        self.fold_to(Folding::None, frame);
    }

    #[inline(always)]
    pub fn fold_to(&mut self, folding: Folding, frame: &mut Frame) {
        if let Folding::Saved = std::mem::replace(&mut frame.folding, folding) {
            self.saved.pop();
        }
    }

    /// Leaves the frame with a constructor. If a thunk waits for it, that becomes it.
    #[inline(always)]
    pub fn construct(&mut self, state: State, fields: &Operands, frame: &mut Frame) -> Term {
        let fields = delay_all(fields, &self.slots[frame.slots..]);
        self.leave(frame);
        if !self.has_arguments(*frame)
            && let Some(waiting) = self.waiting.last_mut()
            && let Some(term) = waiting.shared.take()
            && let Node::Thunk(shared) = term.node()
        {
            shared.set(state, fields);
            return term;
        }
        Term::thunk(state, None, fields)
    }

    /// Gives a slot a new value, or fills the next one.
    #[inline(always)]
    pub fn put(&mut self, slot: usize, value: Term) {
        match self.slots.get_mut(slot) {
            Some(old) => *old = value,
            None => self.slots.push(value),
        }
    }

    /// Makes the arguments of a call the frame's only slots. Their variables are at `base`.
    #[inline(always)]
    pub fn pass(&mut self, call: &DirectCall, base: usize, frame: Frame) {
        #[inline(always)]
        fn replace<const N: usize>(values: [Term; N], start: usize, slots: &mut Vec<Term>) {
            slots.truncate(start);
            slots.extend(values);
        }
        let start = frame.slots + call.in_place as usize;
        let slots = &mut self.slots;
        let old = &slots[base..];
        match &call.arguments[call.in_place as usize..] {
            [] => slots.truncate(start),
            [(_, a)] => replace([a.delay(old)], start, slots),
            [(_, a), (_, b)] => replace([a.delay(old), b.delay(old)], start, slots),
            [(_, a), (_, b), (_, c)] => {
                replace([a.delay(old), b.delay(old), c.delay(old)], start, slots)
            }
            many => {
                let end = slots.len();
                many.iter().for_each(|(_, argument)| slots.push(argument.delay(&slots[base..])));
                (0..many.len()).for_each(|i| slots.swap(start + i, end + i));
                slots.truncate(start + many.len());
            }
        }
    }

    /// Leaves arguments, whose variables are at `base`, to wait for a function.
    #[inline(always)]
    pub fn push_arguments(&mut self, arguments: &Operands, base: usize) {
        for (relevance, argument) in arguments.iter().rev() {
            self.arguments
                .push(Arg { relevance: *relevance, term: argument.delay(&self.slots[base..]) });
        }
    }

    /// Gives the next argument to the lambda around `body`, and more to any lambdas that follow.
    #[inline(always)]
    pub fn take_arguments<'p>(&mut self, mut body: &'p Rc<Code>, frame: Frame) -> &'p Rc<Code> {
        while let Some(argument) = self.arguments.pop() {
            self.slots.push(argument.term);
            match body.instruction() {
                (_, Instruction::Lambda(relevance, inner, _))
                    if self.has_argument_for(*relevance, frame) =>
                {
                    body = inner
                }
                _ => break,
            }
        }
        body
    }

    #[inline(always)]
    pub fn has_arguments(&self, frame: Frame) -> bool {
        self.arguments.len() > frame.arguments
    }

    /// Whether the next argument is one for such a lambda. Under a false assumption the brackets can
    /// disagree, and then a step would bring out an argument that equality has ignored.
    #[inline(always)]
    pub fn has_argument_for(&self, lambda: Relevance, frame: Frame) -> bool {
        self.arguments[frame.arguments..].last().is_some_and(|next| next.relevance == lambda)
    }

    /// The same, for a run of lambdas.
    #[inline(always)]
    pub fn has_arguments_for(&self, lambdas: &[Relevance], frame: Frame) -> bool {
        let arguments = self.arguments[frame.arguments..].iter().rev();
        arguments.len() >= lambdas.len()
            && arguments.zip(lambdas).all(|(argument, lambda)| argument.relevance == *lambda)
    }

    /// `head` applied to the frame's arguments, where that cannot be reduced.
    #[inline(always)]
    pub fn neutral(&mut self, head: Term, frame: Frame) -> Term {
        if self.has_arguments(frame) { self.apply_from(head, frame.arguments) } else { head }
    }

    fn apply_from(&mut self, head: Term, start: usize) -> Term {
        let is_alone = self.arguments.len() == start + 1;
        match self.arguments.pop_if(|_| is_alone) {
            Some(only) => Term::apply(head, Args::from_buf([only])),
            None => Term::apply(head, self.arguments.drain(start..).rev().collect()),
        }
    }

    /// The code of a locally closed term.
    pub fn code(&mut self, term: &Term) -> Rc<Code> {
        // To remember a thunk would keep alive all that it grows into.
        if term.has_thunk() || !term.is_shared() {
            return Code::of(term);
        } else if self.compiled.len() >= CODE_REMEMBERED {
            self.compiled.clear();
        }
        Rc::clone(self.compiled.entry(term.address()).or_insert_with(|| Code::of(term)))
    }
}
