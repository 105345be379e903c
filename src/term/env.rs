//! A substitution that has not been carried out yet: a value for each binder around some term.

use std::rc::Rc;

use moniker::BoundVar;

use super::{Arg, Args, Name, Node, Relevance, Term};
use crate::limits::memory;

/// Most functions bind no more scopes than this, and so need one frame a call.
const SLOTS: usize = 4;
/// Every so many frames there is a link to one much further out, so that finding a variable under
/// thousands of `let`s takes logarithmic time.
const STRIDE: u32 = 8;
const CLOSED: &str = "a term is reduced with a value for each binder around it";

/// A list of frames, innermost first, that shares its tail. A frame that is not shared is filled
/// and emptied in place, so a loop that keeps no variable for later allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Env(Option<Rc<Frame>>);

#[derive(Debug)]
struct Frame {
    /// One for each scope, outermost first.
    values: [Option<Term>; SLOTS],
    kinds: [Kind; SLOTS],
    filled: u32,
    /// How many scopes, and how many frames, there are in `next`.
    scopes_below: u32,
    frames_below: u32,
    next: Env,
    shortcut: Env,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Relevant,
    Irrelevant,
    /// The value is a constructor, and the scope's variables are its fields.
    Fields,
}

impl Env {
    /// Gives a value to a scope of one variable.
    #[inline(always)]
    pub fn push(&mut self, arg: Arg) {
        self.push_slot(Kind::of(&arg), arg.term);
    }

    /// Gives the last `count` arguments, last first, to as many scopes.
    #[inline(always)]
    pub fn push_from(&mut self, stack: &mut Vec<Arg>, mut count: usize) {
        if let Some(frame) = self.0.as_mut().and_then(Rc::get_mut) {
            while count > 0
                && (frame.filled as usize) < SLOTS
                && let Some(arg) = stack.pop()
            {
                frame.fill(Kind::of(&arg), arg.term);
                count -= 1;
            }
        }
        for arg in std::iter::from_fn(|| stack.pop()).take(count) {
            self.push(arg);
        }
    }

    /// Gives the fields of `constructor` to the variables of a pattern.
    #[inline(always)]
    pub fn push_fields_of(&mut self, constructor: Term) {
        self.push_slot(Kind::Fields, constructor);
    }

    #[inline(always)]
    fn push_slot(&mut self, kind: Kind, value: Term) {
        match self.0.as_mut().and_then(Rc::get_mut) {
            Some(frame) if (frame.filled as usize) < SLOTS => frame.fill(kind, value),
            _ => self.push_frame(value, kind),
        }
    }

    fn push_frame(&mut self, value: Term, kind: Kind) {
        let next = std::mem::take(self);
        let (scopes_below, frames_below) = next
            .0
            .as_ref()
            .map_or((0, 0), |top| (top.scopes_below + top.filled, top.frames_below + 1));
        let shortcut = match frames_below {
            below if below > 0 && below % STRIDE == 0 => {
                next.outer(|frame| frame.frames_below <= below & (below - 1)).clone()
            }
            _ => Env::default(),
        };
        memory::hold(size_of::<Frame>());
        let (values, kinds) = ([Some(value), None, None, None], [kind; SLOTS]);
        self.0 = Some(Rc::new(Frame {
            values,
            kinds,
            filled: 1,
            scopes_below,
            frames_below,
            next,
            shortcut,
        }));
    }

    /// Forgets every value.
    #[inline(always)]
    pub fn clear(&mut self) {
        match self.0.as_mut().and_then(Rc::get_mut) {
            Some(frame) if frame.frames_below == 0 => {
                frame.filled = 0;
                for slot in &mut frame.values {
                    let Some(value) = slot.take() else { break };
                    drop(value);
                }
            }
            _ => self.0 = None,
        }
    }

    /// The longest tail that starts with a frame that is `far_enough` out.
    #[cold]
    fn outer(&self, far_enough: impl Fn(&Frame) -> bool) -> &Env {
        let mut env = self;
        while let Some(frame) = env.0.as_deref().filter(|frame| !far_enough(frame)) {
            let falls_short = frame.shortcut.0.as_deref().is_some_and(|target| !far_enough(target));
            env = if falls_short { &frame.shortcut } else { &frame.next };
        }
        env
    }

    #[inline(always)]
    fn value(&self, scope: u32, binder: usize) -> &Term {
        let mut frame = self.0.as_deref().expect(CLOSED);
        let mut slot = frame.filled.wrapping_sub(scope + 1);
        if scope >= frame.filled {
            let level = frame.scopes_below.wrapping_add(slot);
            frame = frame.next.0.as_deref().expect(CLOSED);
            if level < frame.scopes_below {
                frame = frame
                    .next
                    .outer(|frame| frame.scopes_below <= level)
                    .0
                    .as_deref()
                    .expect(CLOSED);
            }
            slot = level - frame.scopes_below;
        }
        let slot = slot as usize % SLOTS;
        let value = frame.values[slot].as_ref().expect(CLOSED);
        match value.node() {
            Node::Con(_, fields) if frame.kinds[slot] == Kind::Fields => &fields[binder].term,
            _ => value,
        }
    }

    #[inline(always)]
    pub fn get(&self, x: &BoundVar<Name>) -> &Term {
        self.value(x.scope.0, x.binder.to_usize())
    }

    /// Carries out the substitution in a term that lies under `depth` more binders.
    pub fn apply(&self, term: &Term, depth: u32) -> Term {
        term.fill(depth, |scope, binder| self.value(scope, binder).clone())
    }

    /// The values of the outermost scopes, as the arguments of the call that bound them.
    pub fn arguments(&self, count: usize) -> Args {
        let start = self.outer(|frame| frame.scopes_below as usize <= count).0.as_deref();
        let frames: Vec<&Frame> =
            std::iter::successors(start, |frame| frame.next.0.as_deref()).collect();
        let slots =
            frames.iter().rev().flat_map(|frame| frame.values.iter().flatten().zip(frame.kinds));
        let relevance = |kind| {
            if kind == Kind::Irrelevant { Relevance::Irrelevant } else { Relevance::Relevant }
        };
        slots
            .take(count)
            .map(|(value, kind)| Arg { relevance: relevance(kind), term: value.clone() })
            .collect()
    }
}

impl Kind {
    #[inline(always)]
    fn of(arg: &Arg) -> Kind {
        if arg.is_relevant() { Kind::Relevant } else { Kind::Irrelevant }
    }
}

impl Frame {
    #[inline(always)]
    fn fill(&mut self, kind: Kind, value: Term) {
        // The slot is empty, so there is nothing to drop.
        std::mem::forget(self.values[self.filled as usize].replace(value));
        self.kinds[self.filled as usize] = kind;
        self.filled += 1;
    }
}

impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        memory::release(size_of::<Frame>());
        if self.shortcut.0.is_some() {
            memory::drop_children((
                std::mem::take(&mut self.next),
                std::mem::take(&mut self.shortcut),
            ));
        }
    }
}
