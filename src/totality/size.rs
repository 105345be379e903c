//! How an argument compares in size with a parameter, by what the `case`s around the call have
//! learned about that parameter.
//!
//! A constructor with no relevant field has size 0, and any other is one larger than its relevant
//! fields together. There are two ways to weigh a field that is a function: see [`Order`].

use std::cmp::Ordering;

use super::subtrees::is_subtree;
use crate::check::{Result, View, relevant_pairs};
use crate::equal::plainly_alike;
use crate::limits::tuning::strategy::{LONG_ATTEMPT, SHORT_ATTEMPT};
use crate::limits::tuning::verdict::MAX_SIZE_PAIRS;
use crate::term::{Arg, Branch, ConId, Instantiate, Node, Term};

/// From the least that can be said to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    Unknown,
    /// No larger.
    Same,
    Smaller,
}

/// A way to measure values. Each is sound by itself, but a step that shrinks a value in one may
/// grow it in the other, so a value is followed round a cycle in one of them only.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// A function has size 0. Equal terms then have one size, so every equation may be used.
    Constructors,
    /// A function into its own datatype is as large as all its results. Which results it has
    /// depends on its type, which an equation forgets, so only what patterns have bound is used.
    Subtrees,
}

/// An argument, or a part of one that is a pair or a record: those count as arguments of their own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    order: Order,
    position: usize,
    /// The fields to go into, counted from 1, and then zeros.
    path: [u8; 4],
}

/// How what a call puts in a slot compares with what the caller had in a slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub from: Slot,
    pub to: Slot,
    pub size: Size,
}

/// What a call does to the sizes of the caller's `parameters`. A rewrite makes nothing smaller.
pub fn measure(view: &mut View, parameters: &[Term], args: &[Arg]) -> Result<Vec<Change>> {
    view.without_rewrites(|view| {
        let mut changes = Order::Constructors.changes(view, parameters, args)?;
        changes.extend(
            view.without_equations(|view| Order::Subtrees.changes(view, parameters, args))?,
        );
        Ok(changes)
    })
}

impl Order {
    fn changes(self, view: &mut View, parameters: &[Term], args: &[Arg]) -> Result<Vec<Change>> {
        let sources = self.slots(view, parameters.iter())?;
        let targets = self.slots(view, args.iter().map(|arg| &arg.term))?;
        let compares_all = sources.len() * targets.len() <= MAX_SIZE_PAIRS;
        let mut changes = Vec::new();
        for (from, parameter) in &sources {
            let candidates = if compares_all {
                &targets[..]
            } else if let Ok(own) = targets.binary_search_by_key(from, |(to, _)| *to) {
                &targets[own..=own]
            } else {
                &[]
            };
            for (to, argument) in candidates {
                let size =
                    view.briefly(LONG_ATTEMPT, |view| self.compare(view, argument, parameter))?;
                if let Some(size @ (Size::Same | Size::Smaller)) = size {
                    changes.push(Change { from: *from, to: *to, size });
                }
            }
        }
        Ok(changes)
    }

    /// The values with the fields of those that are pairs or records, sorted.
    fn slots<'t>(
        self,
        view: &mut View,
        values: impl Iterator<Item = &'t Term>,
    ) -> Result<Vec<(Slot, Term)>> {
        let globals = view.globals();
        let whole = |position: usize| Slot { order: self, position, path: [0; 4] };
        let mut waiting: Vec<(Slot, Term)> = (0..).map(whole).zip(values.cloned()).collect();
        let mut slots = Vec::new();
        while let Some((slot, value)) = waiting.pop() {
            let head = shape_of(view, &value)?;
            if let Node::Con(k, fields) = head.node()
                && globals.constructors(globals[*k].datatype).nth(1).is_none()
                && let Some(depth) = slot.path.iter().position(|&step| step == 0)
            {
                for (step, field) in (1..=16).zip(fields).filter(|(_, field)| field.is_relevant()) {
                    let mut part = slot;
                    part.path[depth] = step;
                    waiting.push((part, field.term.clone()));
                }
            }
            slots.push((slot, head));
        }
        slots.sort_by_key(|(slot, _)| *slot);
        Ok(slots)
    }

    /// How `argument` compares with `parameter`.
    pub(super) fn compare(
        self,
        view: &mut View,
        argument: &Term,
        parameter: &Term,
    ) -> Result<Size> {
        if plainly_alike(argument, parameter) {
            return Ok(Size::Same);
        }
        let part = shape_of(view, argument)?;
        let whole = shape_of(view, parameter)?;
        if let (Node::Numeral(_, m), Node::Numeral(_, n)) = (part.node(), whole.node()) {
            return Ok(match m.cmp(n) {
                Ordering::Less => Size::Smaller,
                Ordering::Equal => Size::Same,
                Ordering::Greater => Size::Unknown,
            });
        }
        if plainly_alike(&part, &whole) {
            return Ok(Size::Same);
        }
        view.deeper(|view| self.compare_shapes(view, &part.peeled(), &whole.peeled()))
    }

    fn compare_shapes(self, view: &mut View, part: &Term, whole: &Term) -> Result<Size> {
        let inside = match whole.node() {
            Node::Con(..) if is_leaf(part) && !is_leaf(whole) => Size::Smaller,
            _ if is_leaf(part) => Size::Same,
            Node::Con(constructor, fields) => {
                self.compare_with_fields(view, part, *constructor, fields)?
            }
            _ => Size::Unknown,
        };
        if inside != Size::Unknown {
            return Ok(inside);
        }
        // A `case` is as large as its largest branch.
        let part = past_helper(view, part)?;
        let (head, args) = part.spine();
        let Node::Case(scrutinee, branches) = head.node() else { return Ok(Size::Unknown) };
        let mut size = Size::Smaller;
        for branch in branches {
            size = size.min(in_branch(view, scrutinee, branch, |view, body| {
                self.compare(view, &Term::apply(body.clone(), args.into()), whole)
            })?);
            if size == Size::Unknown {
                break;
            }
        }
        Ok(size)
    }

    fn compare_with_fields(
        self,
        view: &mut View,
        part: &Term,
        constructor: ConId,
        fields: &[Arg],
    ) -> Result<Size> {
        if let Node::Con(own, own_fields) = part.node()
            && *own == constructor
        {
            let size = self.compare_field_by_field(view, own_fields, fields)?;
            // If `m` may be larger than `n`, so may `Succ m`: there is no need to look again.
            let globals = view.globals();
            if size != Size::Unknown || globals[globals[constructor].datatype].numerals.is_some() {
                return Ok(size);
            }
        }
        // An irrelevant field is no smaller: equality ignores it, so it could be anything.
        for (index, field) in fields.iter().enumerate().filter(|(_, field)| field.is_relevant()) {
            if self.compare(view, part, &field.term)? != Size::Unknown
                || (self == Order::Subtrees
                    && is_subtree(view, part, &field.term, constructor, index)?)
            {
                return Ok(Size::Smaller);
            }
        }
        Ok(Size::Unknown)
    }

    fn compare_field_by_field(self, view: &mut View, xs: &[Arg], ys: &[Arg]) -> Result<Size> {
        let mut size = Size::Same;
        for (x, y) in relevant_pairs(xs, ys) {
            match self.compare(view, &x, &y)? {
                Size::Unknown => return Ok(Size::Unknown),
                field => size = size.max(field),
            }
        }
        Ok(size)
    }
}

fn is_leaf(term: &Term) -> bool {
    matches!(term.node(), Node::Con(_, fields) if !fields.iter().any(Arg::is_relevant))
}

/// The term that variables lead to, with nothing reduced.
pub(super) fn follow<'t>(view: &'t View, term: &'t Term) -> &'t Term {
    let mut term = term.unannotated();
    while let Some(value) = term.as_free_var().and_then(|x| view.value_of_variable(x)) {
        term = value.unannotated();
    }
    term
}

/// The weak-head form, if that is quick to find.
pub(super) fn shape_of(view: &mut View, term: &Term) -> Result<Term> {
    let term = follow(view, term).clone();
    Ok(view.whnf_briefly(&term)?.unwrap_or(term))
}

/// For a stuck call of a function that is not recursive, the `case` inside it.
pub(super) fn past_helper(view: &mut View, head: &Term) -> Result<Term> {
    if view.folded_call(head) == Some(false)
        && let Some(inside) = view.briefly(SHORT_ATTEMPT, |view| view.inside_call(head))?
    {
        return Ok(inside);
    }
    Ok(head.clone())
}

/// Runs `inside` on the body of a stuck `case`'s branch, knowing that the scrutinee matches.
pub(super) fn in_branch<T>(
    view: &mut View,
    scrutinee: &Term,
    branch: &Branch,
    inside: impl FnOnce(&mut View, &Term) -> Result<T>,
) -> Result<T> {
    let (pattern, variables) = branch.unsafe_pattern.freshen();
    view.with_match(scrutinee, &pattern, |view| inside(view, &branch.instantiate(&variables)))
}
