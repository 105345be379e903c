//! Laziness with sharing: forcing a thunk, remembering what it became, and turning
//! thunks back into plain ones when a query ends.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::run::Step;
use super::{Code, Folding, Frame, State};
use crate::equal::Equality;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::thunk::Thunk;
use crate::term::{Node, Term};

impl Equality<'_> {
    /// Reduces a locally closed term. The result may need [`expose`](Self::expose).
    #[inline(always)]
    pub(in crate::equal) fn force(&mut self, term: &Term) -> Result<Term, Limit> {
        match term.constructor() {
            Some(_) if term.is_inert() => Ok(term.clone()),
            _ => self.reduce(term, Folding::None),
        }
    }

    /// Goes on with a thunk, applied to the frame's arguments.
    #[inline(always)]
    pub(super) fn enter_shared(&mut self, term: Term, frame: &mut Frame) -> Result<Step, Limit> {
        let Node::Thunk(shared) = term.node() else { return Ok(Step::Enter(term)) };
        match shared.state() {
            State::Waiting if term.is_shared() => self.await_value(term, None, frame),
            // Nothing else can ask for its value, so there is no need to come back and store it.
            State::Waiting => self.open(shared, false),
            State::Closure if self.stacks.has_arguments(*frame) => self.open(shared, true),
            State::Closure | State::Con(..) => Ok(Step::Done(self.stacks.neutral(term, *frame))),
            State::Reduced => Ok(self.apply_value(shared.only_part(true).unwrap_or(term), *frame)),
        }
    }

    /// Puts the frame aside to reduce `term`, which is to remember the result if it can.
    #[inline(always)]
    pub(super) fn await_value(
        &mut self,
        term: Term,
        case: Option<&Rc<Code>>,
        frame: &mut Frame,
    ) -> Result<Step, Limit> {
        let slots = self.stacks.slots.len();
        let (step, shared) = match term.node() {
            // An attempt may be dropped half-way, and must leave the thunk usable.
            Node::Thunk(shared) if matches!(shared.state(), State::Waiting) => {
                (self.open(shared, self.budget.in_attempt())?, Some(term))
            }
            Node::Con(..) | Node::Numeral(..) => (Step::Done(term), None),
            _ => (Step::Enter(term), None),
        };
        self.stacks.wait(shared, case, frame, slots);
        Ok(step)
    }

    #[inline(always)]
    fn open(&mut self, shared: &Thunk, keep: bool) -> Result<Step, Limit> {
        match shared.open(&mut self.stacks.slots, keep) {
            Some(code) => Ok(Step::Execute(code)),
            // It can only be empty if it needs its own value.
            None => shared.only_part(keep).map(Step::Enter).ok_or(Limit::Depth),
        }
    }

    /// Applies a weak-head normal form to the frame's arguments.
    #[inline(always)]
    pub(super) fn apply_value(&mut self, value: Term, frame: Frame) -> Step {
        let is_function = || matches!(value.node(), Node::Lambda(..) | Node::Thunk(_));
        if self.stacks.has_arguments(frame) && (is_function() || self.lacks_arguments(&value)) {
            return Step::Enter(value);
        }
        Step::Done(self.stacks.neutral(value, frame))
    }

    /// Goes on with the value of a name.
    pub(super) fn enter_constant(&mut self, body: &Term, is_global: bool) -> Result<Step, Limit> {
        self.spend(2)?;
        // A call that still lacks arguments is left to get them, so that it can be folded.
        let may_keep = is_global && !self.has_rewrites() && !self.lacks_arguments(body);
        Ok(Step::Enter(if body.is_inert() {
            body.clone()
        } else {
            self.sharing.value(body, may_keep)
        }))
    }

    /// Makes the outermost node of a forced term visible.
    #[inline]
    pub(in crate::equal) fn expose(&mut self, value: Term) -> Result<Term, Limit> {
        let head = match value.node() {
            Node::Thunk(_) if value.constructor().is_some() => return Ok(value.resume()),
            Node::Thunk(_) => value.resume(),
            _ if self.lacks_arguments(&value) => self.unfold(&value)?,
            _ => return Ok(value),
        };
        self.charge()?;
        Ok(head)
    }

    /// Carries out every deferred substitution in `term`, keeping what is shared shared.
    pub(in crate::equal) fn settle(&mut self, term: &Term) -> Result<Term, Limit> {
        self.settle_with(term, &mut FxHashMap::default())
    }

    /// `done` holds on to the originals too, so that their addresses are not reused.
    fn settle_with(
        &mut self,
        term: &Term,
        done: &mut FxHashMap<usize, (Term, Term)>,
    ) -> Result<Term, Limit> {
        if !term.has_thunk() {
            return Ok(term.clone());
        }
        if let Some((_, settled)) = done.get(&term.address()) {
            return Ok(settled.clone());
        }
        self.spend(8)?;
        self.charge()?;
        let settled = recurse(|| match term.node() {
            Node::Thunk(_) => self.settle_with(&term.resume(), done),
            _ => term.try_map(|part, _| self.settle_with(part, done)),
        })?;
        if term.is_shared() {
            done.insert(term.address(), (term.clone(), settled.clone()));
        }
        Ok(settled)
    }
}
