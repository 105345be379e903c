//! A substitution that has not been carried out yet: a value for each binder around some term.

use std::rc::Rc;

use moniker::BoundVar;

use super::{Arg, Name, Node, Relevance, Term};
use crate::limits::memory;

/// Every so many frames there is a link to one much further out, so that finding a variable under
/// thousands of `let`s takes logarithmic time.
const STRIDE: u32 = 16;

/// A list of frames, innermost first, that shares its tail.
#[derive(Clone, Debug, Default)]
pub struct Env(Option<Rc<Frame>>);

#[derive(Debug)]
struct Frame {
    value: Term,
    kind: Kind,
    length: u32,
    next: Env,
    shortcut: Env,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    One(Relevance),
    /// The value is a constructor, and the scope's variables are its fields.
    Fields,
}

impl Env {
    /// Gives a value to a scope of one variable.
    #[inline]
    pub fn with(self, arg: Arg) -> Env {
        self.push(arg.term, Kind::One(arg.relevance))
    }

    /// Gives the fields of `constructor` to the variables of a pattern.
    #[inline]
    pub fn with_fields_of(self, constructor: Term) -> Env {
        self.push(constructor, Kind::Fields)
    }

    #[inline(always)]
    fn push(self, value: Term, kind: Kind) -> Env {
        let length = self.0.as_ref().map_or(0, |frame| frame.length) + 1;
        let shortcut = match length % STRIDE {
            0 => self.outermost(length & (length - 1)).clone(),
            _ => Env::default(),
        };
        memory::hold(size_of::<Frame>());
        Env(Some(Rc::new(Frame { value, kind, length, next: self, shortcut })))
    }

    /// The tail that has `length` frames.
    #[cold]
    fn outermost(&self, length: u32) -> &Env {
        let mut env = self;
        while let Some(frame) = env.0.as_deref().filter(|frame| frame.length > length) {
            let reaches = frame.length % STRIDE == 0 && frame.length & (frame.length - 1) >= length;
            env = if reaches { &frame.shortcut } else { &frame.next };
        }
        env
    }

    #[inline(always)]
    fn value(&self, scope: u32, binder: usize) -> &Term {
        const CLOSED: &str = "a term is reduced with a frame for each binder around it";
        let mut frame = self.0.as_deref().expect(CLOSED);
        if scope < STRIDE {
            for _ in 0..scope {
                frame = frame.next.0.as_deref().expect(CLOSED);
            }
        } else {
            frame = self.outermost(frame.length - scope).0.as_deref().expect(CLOSED);
        }
        match (frame.kind, frame.value.node()) {
            (Kind::Fields, Node::Con(_, fields)) => &fields[binder].term,
            _ => &frame.value,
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

    /// The values of the frames as the arguments of a call, outermost first.
    pub fn arguments(&self) -> super::Args {
        let frames = std::iter::successors(self.0.as_deref(), |frame| frame.next.0.as_deref());
        let mut args: super::Args = frames
            .filter_map(|frame| match frame.kind {
                Kind::One(relevance) => Some(Arg { relevance, term: frame.value.clone() }),
                Kind::Fields => None,
            })
            .collect();
        args.reverse();
        args
    }
}

impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        memory::release(size_of::<Frame>());
        if self.length % STRIDE == 0 {
            memory::drop_children((
                std::mem::take(&mut self.next),
                std::mem::take(&mut self.shortcut),
            ));
        }
    }
}
