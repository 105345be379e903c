//! How an argument compares in size with a parameter, by what the `case`s around the call have
//! learned about that parameter.
//!
//! A constructor with no relevant field has size 0, and any other is one larger than its relevant
//! fields together. There are two ways to weigh a field that is a function: see [`Order`].

use crate::check::unify::relevant_pairs;
use crate::check::{Checker, Result};
use crate::equal::plainly_alike;
use crate::limits::tuning::verdict::{BRIEF_LOOK, MAX_SIZE_PAIRS, STEPS_FOR_SIZE};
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

impl Checker<'_> {
    /// What a call does to the sizes of the caller's `parameters`. A rewrite makes nothing smaller.
    pub(super) fn measure(&mut self, parameters: &[Term], args: &[Arg]) -> Result<Vec<Change>> {
        self.scoped(|cx| {
            cx.forget_rewrites();
            let mut changes = cx.changes(Order::Constructors, parameters, args)?;
            let by_patterns = |cx: &mut Self| cx.changes(Order::Subtrees, parameters, args);
            changes.extend(cx.knowing_only_patterns(by_patterns)?);
            Ok(changes)
        })
    }

    fn changes(&mut self, order: Order, parameters: &[Term], args: &[Arg]) -> Result<Vec<Change>> {
        self.recursion.follows_functions = order == Order::Subtrees;
        let (sources, mut changes) = (self.slots(order, parameters.to_vec())?, Vec::new());
        let targets = self.slots(order, args.iter().map(|arg| arg.term.clone()).collect())?;
        for (from, parameter) in &sources {
            let candidates = match targets.binary_search_by_key(from, |(to, _)| *to) {
                _ if sources.len() * targets.len() <= MAX_SIZE_PAIRS => &targets[..],
                Ok(own) => &targets[own..=own],
                Err(_) => &[],
            };
            for (to, argument) in candidates {
                let size =
                    self.briefly(STEPS_FOR_SIZE, |cx| cx.compare_size(argument, parameter))?;
                let size = size.filter(|&size| size != Size::Unknown);
                changes.extend(size.map(|size| Change { from: *from, to: *to, size }));
            }
        }
        Ok(changes)
    }

    /// The values with the fields of those that are pairs or records, sorted.
    fn slots(&mut self, order: Order, values: Vec<Term>) -> Result<Vec<(Slot, Term)>> {
        let slot = |(position, value)| (Slot { order, position, path: [0; 4] }, value);
        let (mut waiting, mut slots): (Vec<_>, _) =
            (values.into_iter().enumerate().map(slot).collect(), Vec::new());
        while let Some((slot, value)) = waiting.pop() {
            let head = self.shape_of(&value)?;
            if let Node::Con(k, fields) = head.node()
                && self.globals.constructors(self.globals[*k].datatype).nth(1).is_none()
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

    /// The term that variables lead to, with nothing reduced.
    pub(super) fn follow<'t>(&'t self, term: &'t Term) -> &'t Term {
        let next =
            |term: &&'t Term| Some(self.value_of_variable(term.as_free_var()?)?.unannotated());
        std::iter::successors(Some(term.unannotated()), next).last().unwrap_or(term)
    }

    /// The weak-head form, if that is quick to find.
    pub(super) fn shape_of(&mut self, term: &Term) -> Result<Term> {
        let term = self.follow(term).clone();
        Ok(self.look_at(&term)?.unwrap_or(term))
    }

    pub(super) fn compare_size(&mut self, argument: &Term, parameter: &Term) -> Result<Size> {
        if plainly_alike(argument, parameter) {
            return Ok(Size::Same);
        }
        let (part, whole) = (self.shape_of(argument)?, self.shape_of(parameter)?);
        match (part.node(), whole.node()) {
            (Node::Numeral(_, m), Node::Numeral(_, n)) if m == n => Ok(Size::Same),
            (Node::Numeral(_, m), Node::Numeral(_, n)) => {
                Ok(if m < n { Size::Smaller } else { Size::Unknown })
            }
            _ if plainly_alike(&part, &whole) => Ok(Size::Same),
            _ => {
                self.deeper(|cx| cx.compare_shapes(&part.clone().peeled(), &whole.clone().peeled()))
            }
        }
    }

    fn compare_shapes(&mut self, part: &Term, whole: &Term) -> Result<Size> {
        let is_leaf = |term: &Term| matches!(term.node(), Node::Con(_, fields) if !fields.iter().any(Arg::is_relevant));
        let inside = match whole.node() {
            Node::Con(..) if is_leaf(part) && !is_leaf(whole) => Size::Smaller,
            _ if is_leaf(part) => Size::Same,
            Node::Con(constructor, fields) => {
                self.compare_with_fields(part, *constructor, fields)?
            }
            _ => Size::Unknown,
        };
        if inside != Size::Unknown {
            return Ok(inside);
        }
        // A `case` is as large as its largest branch.
        let part = self.past_helper(part)?;
        let (head, args) = part.spine();
        let Node::Case(scrutinee, branches) = head.node() else { return Ok(Size::Unknown) };
        let mut size = Size::Smaller;
        for branch in branches {
            let compare = |cx: &mut Self, body: &Term| {
                cx.compare_size(&Term::apply(body.clone(), args.into()), whole)
            };
            size = size.min(self.in_branch(scrutinee, branch, compare)?);
            if size == Size::Unknown {
                break;
            }
        }
        Ok(size)
    }

    fn compare_with_fields(
        &mut self,
        part: &Term,
        constructor: ConId,
        fields: &[Arg],
    ) -> Result<Size> {
        if let Node::Con(own, own_fields) = part.node()
            && *own == constructor
        {
            let mut size = Size::Same;
            for (a, b) in relevant_pairs(own_fields, fields) {
                match self.compare_size(&a, &b)? {
                    Size::Unknown => {
                        size = Size::Unknown;
                        break;
                    }
                    field => size = size.max(field),
                }
            }
            // If `m` may be larger than `n`, so may `Succ m`: there is no need to look again.
            let is_number = self.globals[self.globals[constructor].datatype].numerals.is_some();
            if size != Size::Unknown || is_number {
                return Ok(size);
            }
        }
        // An irrelevant field is no smaller: equality ignores it, so it could be anything.
        for (index, field) in fields.iter().enumerate().filter(|(_, field)| field.is_relevant()) {
            if self.compare_size(part, &field.term)? != Size::Unknown
                || (self.recursion.follows_functions
                    && self.is_subtree(part, &field.term, constructor, index)?)
            {
                return Ok(Size::Smaller);
            }
        }
        Ok(Size::Unknown)
    }

    /// For a stuck call of a function that is not recursive, the `case` inside it.
    pub(super) fn past_helper(&mut self, head: &Term) -> Result<Term> {
        let inside = match self.eq.folded_call(head) {
            Some(false) => self.eq.briefly(BRIEF_LOOK, |eq| eq.inside_call(head))?,
            _ => None,
        };
        Ok(inside.unwrap_or_else(|| head.clone()))
    }

    /// Runs `inside` on the body of a stuck `case`'s branch, knowing that the scrutinee matches.
    pub(super) fn in_branch<T>(
        &mut self,
        scrutinee: &Term,
        branch: &Branch,
        inside: impl FnOnce(&mut Self, &Term) -> Result<T>,
    ) -> Result<T> {
        let (pattern, variables) = branch.unsafe_pattern.freshen();
        self.scoped(|cx| {
            let matched = pattern.as_term();
            cx.learn_match(scrutinee, &pattern);
            cx.unify_scrutinee(scrutinee, &matched)?;
            inside(cx, &branch.instantiate(&variables))
        })
    }
}
