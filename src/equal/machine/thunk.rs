//! Making, opening and updating thunks. A thunk is a term whose substitution is deferred (section
//! 6.5 of the notes), and which remembers its weak-head normal form once that has been asked for.
//! This is what makes reduction lazy, and makes an argument that is used twice cost once.

use std::cell::Cell;
use std::rc::Rc;

use super::Code;
use super::layout::Address;
use crate::term::thunk::{INLINE, Parts, State, Thunk};
use crate::term::{Arg, ConId, Node, Relevance, Term};

/// Copies what is in a cell.
#[inline(always)]
fn peek<T: Clone>(cell: &Cell<Option<T>>) -> Option<T> {
    let content = cell.take()?;
    // The cell is empty, so there is nothing to drop.
    std::mem::forget(cell.replace(Some(content.clone())));
    Some(content)
}

impl State {
    pub(super) fn con(constructor: ConId, fields: &[Arg]) -> State {
        let relevance =
            |i: usize| fields.get(i).map_or(Relevance::Relevant, |field| field.relevance);
        State::Con(std::array::from_fn(relevance), constructor)
    }
}

impl Thunk {
    #[inline(always)]
    pub(in crate::equal) fn state(&self) -> State {
        self.state.get()
    }

    /// Its code, whose values it adds to `slots`. Unless it must `keep` them, it lets go of both.
    #[inline(always)]
    pub(in crate::equal) fn open(&self, slots: &mut Vec<Term>, keep: bool) -> Option<Rc<Code>> {
        let code = if keep { peek(&self.code) } else { self.code.take() }?;
        for cell in &self.parts {
            let Some(value) = (if keep { peek(cell) } else { cell.take() }) else {
                return Some(code);
            };
            slots.push(value);
        }
        if code.layout.slots as usize > INLINE {
            spread(slots, slots.len() - INLINE + code.layout.slots as usize);
        }
        Some(code)
    }

    /// The one part of a thunk that has no code.
    #[inline]
    pub(in crate::equal) fn only_part(&self, keep: bool) -> Option<Term> {
        if keep { peek(&self.parts[0]) } else { self.parts[0].take() }
    }

    #[inline(always)]
    pub(super) fn set(&self, state: State, [a, b, c]: Parts) {
        self.state.set(state);
        self.code.set(None);
        self.parts[0].set(a);
        self.parts[1].set(b);
        self.parts[2].set(c);
    }

    /// Remembers what it was reduced to.
    pub(super) fn finish(&self, value: &Term) {
        match value.node() {
            Node::Thunk(other) if let state @ State::Con(..) = other.state() => {
                self.set(state, other.parts.each_ref().map(peek));
            }
            Node::Con(k, fields) if fields.len() <= INLINE => {
                let field = |i: usize| Some(fields.get(i)?.term.clone());
                self.set(State::con(*k, fields), [field(0), field(1), field(2)]);
            }
            _ => self.set(State::Reduced, [Some(value.clone()), None, None]),
        }
    }
}

/// Replaces the last slot by the values that it holds, until there are `wanted` slots.
#[inline(never)]
fn spread(slots: &mut Vec<Term>, wanted: usize) {
    while slots.len() < wanted
        && let Some(Node::Thunk(rest)) = slots.pop().as_ref().map(Term::node)
    {
        rest.parts.iter().map_while(peek).for_each(|value| slots.push(value));
    }
}

#[inline(always)]
fn gather(addresses: &[Address], slots: &[Term]) -> Parts {
    match addresses {
        [] => [None, None, None],
        [a] => [Some(a.get(slots)), None, None],
        [a, b] => [Some(a.get(slots)), Some(b.get(slots)), None],
        [a, b, c] => [Some(a.get(slots)), Some(b.get(slots)), Some(c.get(slots))],
        [a, b, rest @ ..] => [Some(a.get(slots)), Some(b.get(slots)), Some(bundle(rest, slots))],
    }
}

#[inline(never)]
fn bundle(addresses: &[Address], slots: &[Term]) -> Term {
    Term::thunk(State::Waiting, None, gather(addresses, slots))
}

impl Term {
    #[inline(always)]
    pub(super) fn thunk(state: State, code: Option<Rc<Code>>, [a, b, c]: Parts) -> Term {
        let parts = [Cell::new(a), Cell::new(b), Cell::new(c)];
        Term::new_inline(Node::Thunk(Thunk { state: state.into(), parts, code: code.into() }))
    }

    /// The code's term, with the values at `addresses`.
    #[inline(never)]
    pub(super) fn suspend(
        state: State,
        code: &Rc<Code>,
        addresses: &[Address],
        slots: &[Term],
    ) -> Term {
        Term::thunk(state, Some(Rc::clone(code)), gather(addresses, slots))
    }

    /// The same locally closed term, such that reducing one copy reduces them all.
    #[inline]
    pub(in crate::equal) fn delay(&self) -> Term {
        if self.is_inert() { self.clone() } else { self.clone().wrapped(State::Waiting) }
    }

    /// Marks a result of reduction as such, so that it is not reduced again.
    pub(in crate::equal) fn reduced(self) -> Term {
        if self.is_inert() { self } else { self.wrapped(State::Reduced) }
    }

    fn wrapped(self, state: State) -> Term {
        Term::thunk(state, None, [Some(self), None, None])
    }

    /// The state of a thunk.
    #[inline(always)]
    pub(in crate::equal) fn state(&self) -> Option<State> {
        if let Node::Thunk(thunk) = self.node() { Some(thunk.state()) } else { None }
    }

    /// The constructor that it is, or that a thunk has become.
    #[inline(always)]
    pub(in crate::equal) fn constructor(&self) -> Option<ConId> {
        match self.node() {
            Node::Thunk(thunk) if let State::Con(_, k) = thunk.state() => Some(k),
            Node::Con(k, _) => Some(*k),
            _ => None,
        }
    }

    /// A field of a term that has a [`constructor`](Self::constructor).
    #[inline(always)]
    pub(in crate::equal) fn field(&self, index: usize) -> Term {
        let field = match self.node() {
            Node::Thunk(thunk) => thunk.parts.get(index).and_then(peek),
            Node::Con(_, fields) => fields.get(index).map(|field| field.term.clone()),
            _ => None,
        };
        field.expect("a pattern has the fields of its constructor")
    }

    /// The term with its outermost substitution carried out. Its parts may still hold thunks.
    pub fn resume(&self) -> Term {
        let Node::Thunk(thunk) = self.node() else { return self.clone() };
        let mut slots = Vec::new();
        if let State::Con(relevances, k) = thunk.state() {
            let fields = thunk.parts.iter().map_while(peek).zip(relevances);
            Term::new(Node::Con(
                k,
                fields.map(|(term, relevance)| Arg { relevance, term }).collect(),
            ))
        } else if let Some(code) = thunk.open(&mut slots, true) {
            code.substituted(&slots)
        } else {
            thunk.only_part(true).map_or_else(|| Term::new(Node::Error), |part| part.resume())
        }
    }
}
