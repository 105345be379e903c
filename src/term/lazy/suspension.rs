//! A term whose substitution is deferred (section 6.5 of the notes), and which remembers its
//! weak-head normal form once that has been asked for. This is what makes reduction lazy, and
//! makes an argument that is used twice cost once.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use super::Plan;
use super::layout::Place;
use crate::term::{Arg, ConId, Node, Relevance, Term};

/// As many terms as fit in a node.
pub(super) const INLINE: usize = 3;

/// The first so many are there.
pub(super) type Parts = [Option<Term>; INLINE];

#[repr(C)] // A `case` reads the state and the parts, so they lie together.
pub struct Suspension {
    state: Cell<State>,
    parts: [Cell<Option<Term>>; INLINE],
    plan: Cell<Option<Rc<Plan>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The parts are the values of the plan's slots; if those are too many, the last is
    /// another suspension that holds the rest. With no plan, the one part is a locally closed term.
    /// While it is being reduced it has neither, so that they can be freed on the way.
    Waiting,
    /// The same, where the plan is of a lambda or a type former, and so has nothing to reduce.
    Closure,
    /// It has become a constructor, and the parts are the fields, with these relevances. So lazy
    /// data takes one node for each constructor, and not two.
    Con([Relevance; INLINE], ConId),
    /// The one part is what it has become.
    Reduced,
}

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

impl Suspension {
    #[inline(always)]
    pub fn state(&self) -> State {
        self.state.get()
    }

    /// Its plan, whose values it adds to `slots`. Unless it must `keep` them, it lets go of both.
    #[inline(always)]
    pub fn open(&self, slots: &mut Vec<Term>, keep: bool) -> Option<Rc<Plan>> {
        let plan = if keep { peek(&self.plan) } else { self.plan.take() }?;
        for cell in &self.parts {
            let Some(value) = (if keep { peek(cell) } else { cell.take() }) else {
                return Some(plan);
            };
            slots.push(value);
        }
        if plan.layout.slots as usize > INLINE {
            spread(slots, slots.len() - INLINE + plan.layout.slots as usize);
        }
        Some(plan)
    }

    /// The one part of a suspension that has no plan.
    #[inline]
    pub fn only_part(&self, keep: bool) -> Option<Term> {
        if keep { peek(&self.parts[0]) } else { self.parts[0].take() }
    }

    #[inline(always)]
    pub(super) fn set(&self, state: State, [a, b, c]: Parts) {
        self.state.set(state);
        self.plan.set(None);
        self.parts[0].set(a);
        self.parts[1].set(b);
        self.parts[2].set(c);
    }

    /// Remembers what it was reduced to.
    pub(super) fn finish(&self, value: &Term) {
        match value.node() {
            Node::Suspended(other) if let state @ State::Con(..) = other.state() => {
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
        && let Some(Node::Suspended(rest)) = slots.pop().as_ref().map(Term::node)
    {
        rest.parts.iter().map_while(peek).for_each(|value| slots.push(value));
    }
}

#[inline(always)]
fn gather(places: &[Place], slots: &[Term]) -> Parts {
    match places {
        [] => [None, None, None],
        [a] => [Some(a.get(slots)), None, None],
        [a, b] => [Some(a.get(slots)), Some(b.get(slots)), None],
        [a, b, c] => [Some(a.get(slots)), Some(b.get(slots)), Some(c.get(slots))],
        [a, b, rest @ ..] => [Some(a.get(slots)), Some(b.get(slots)), Some(bundle(rest, slots))],
    }
}

#[inline(never)]
fn bundle(places: &[Place], slots: &[Term]) -> Term {
    Term::suspension(State::Waiting, None, gather(places, slots))
}

impl fmt::Debug for Suspension {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.state().fmt(f)
    }
}

impl Term {
    #[inline(always)]
    pub(super) fn suspension(state: State, plan: Option<Rc<Plan>>, [a, b, c]: Parts) -> Term {
        let parts = [Cell::new(a), Cell::new(b), Cell::new(c)];
        Term::new_inline(Node::Suspended(Suspension {
            state: state.into(),
            parts,
            plan: plan.into(),
        }))
    }

    /// The plan's term, with the values at `places`.
    #[inline(never)]
    pub(super) fn suspend(state: State, plan: &Rc<Plan>, places: &[Place], slots: &[Term]) -> Term {
        Term::suspension(state, Some(Rc::clone(plan)), gather(places, slots))
    }

    /// The same locally closed term, such that reducing one copy reduces them all.
    #[inline]
    pub fn delay(&self) -> Term {
        if self.is_inert() { self.clone() } else { self.clone().wrapped(State::Waiting) }
    }

    /// Marks a result of reduction as such, so that it is not reduced again.
    pub fn reduced(self) -> Term {
        if self.is_inert() { self } else { self.wrapped(State::Reduced) }
    }

    fn wrapped(self, state: State) -> Term {
        Term::suspension(state, None, [Some(self), None, None])
    }

    /// The state of a suspension.
    #[inline(always)]
    pub fn state(&self) -> Option<State> {
        if let Node::Suspended(suspension) = self.node() { Some(suspension.state()) } else { None }
    }

    /// The constructor that it is, or that a suspension has become.
    #[inline(always)]
    pub fn constructor(&self) -> Option<ConId> {
        match self.node() {
            Node::Suspended(suspension) if let State::Con(_, k) = suspension.state() => Some(k),
            Node::Con(k, _) => Some(*k),
            _ => None,
        }
    }

    /// A field of a term that has a [`constructor`](Self::constructor).
    #[inline(always)]
    pub fn field(&self, index: usize) -> Term {
        let field = match self.node() {
            Node::Suspended(suspension) => suspension.parts.get(index).and_then(peek),
            Node::Con(_, fields) => fields.get(index).map(|field| field.term.clone()),
            _ => None,
        };
        field.expect("a pattern has the fields of its constructor")
    }

    /// The term with its outermost substitution carried out. Its parts may still be suspended.
    pub fn resume(&self) -> Term {
        let Node::Suspended(suspension) = self.node() else { return self.clone() };
        let mut slots = Vec::new();
        if let State::Con(relevances, k) = suspension.state() {
            let fields = suspension.parts.iter().map_while(peek).zip(relevances);
            Term::new(Node::Con(
                k,
                fields.map(|(term, relevance)| Arg { relevance, term }).collect(),
            ))
        } else if let Some(plan) = suspension.open(&mut slots, true) {
            plan.substituted(&slots)
        } else {
            suspension.only_part(true).map_or_else(|| Term::new(Node::Error), |part| part.resume())
        }
    }
}
