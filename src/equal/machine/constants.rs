//! The values of named constants, shared so that twenty tests of one compute it once.
//!
//! A query shares any constant, global or local, from its second use on. A file keeps the values
//! of global ones from query to query, but only while they stay small: a constant may be a long
//! stream that is consumed as it is made, and to hold its start would keep all of it alive.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::State;
use crate::limits::tuning::caches::{BYTES_FOR_CONSTANTS, BYTES_FOR_NEW_CONSTANTS, SMALL_VALUE};
use crate::limits::{MAX_HEAP, memory};
use crate::term::Term;

/// What one file knows of the values of constants. No other file adds to it, so its verdicts do not
/// depend on what was checked before it.
#[derive(Default)]
pub struct Constants(Rc<RefCell<Table>>);

/// A copy knows nothing, since it may go on to give other bodies to the same names.
impl Clone for Constants {
    fn clone(&self) -> Constants {
        Constants::default()
    }
}

#[derive(Default)]
struct Table {
    /// By the address of the body.
    kept: FxHashMap<usize, Kept>,
    /// How much the heap grew in the queries that may have added to them.
    bytes: isize,
}

struct Kept {
    /// Held so that its address is not reused.
    body: Term,
    value: Option<Term>,
    /// How far the heap may grow in a query before the value is let go.
    room: isize,
}

/// One declaration's use of constants.
#[derive(Default)]
pub struct Sharing {
    file: Constants,
    /// Whether any of its queries has used a value of the file's.
    has_drawn: bool,
    query: Query,
}

#[derive(Default)]
struct Query {
    /// By the address of the body.
    uses: FxHashMap<usize, Use>,
    held_before: isize,
    /// How far the heap may grow before the kept values are looked at again.
    next_look: isize,
    is_brief: bool,
    may_draw: bool,
    has_drawn: bool,
    has_met_global: bool,
    is_tainted: bool,
}

enum Use {
    Once,
    /// The file's value, and whether it was used again.
    Kept(Term, bool),
    Shared(Term),
}

/// Whether a thunk holds so little that it is worth keeping whatever happens.
fn is_small(value: &Term) -> bool {
    let is_plain =
        |value: Term| !value.has_thunk() && value.size().is_some_and(|size| size <= SMALL_VALUE);
    match value.state() {
        Some(State::Waiting) => true,
        _ => is_plain(value.resume()),
    }
}

impl Sharing {
    /// With the other declarations of a file.
    pub fn within(file: &Constants) -> Sharing {
        Sharing { file: Constants(Rc::clone(&file.0)), ..Sharing::default() }
    }

    /// A brief query hands back an unreduced result, which should not bring a large value along.
    pub fn begin_query(&mut self, is_brief: bool, may_draw: bool) {
        let held_before = memory::held();
        let next_look = BYTES_FOR_NEW_CONSTANTS;
        self.query = Query { held_before, next_look, is_brief, may_draw, ..Query::default() };
    }

    /// Whether the last query used a value of the file's.
    pub fn has_drawn_in_query(&self) -> bool {
        self.query.has_drawn
    }

    /// Whether it needed one that a file can keep.
    pub fn has_met_global(&self) -> bool {
        self.query.has_met_global
    }

    /// Notes what may be otherwise next time: an opaque or failed definition, a rewrite, or work
    /// that was cut short. Any thunk may remember it, so no value outlives the query.
    pub fn taint(&mut self) {
        self.query.is_tainted = true;
    }

    pub fn end_query(&mut self) {
        self.query.uses = FxHashMap::default();
        if self.has_drawn {
            let mut table = self.file.0.borrow_mut();
            table.bytes += (memory::held() - self.query.held_before).max(0);
            if self.query.is_tainted || table.bytes > BYTES_FOR_CONSTANTS {
                *table = Table::default();
            }
        }
    }

    pub fn constants_used(&self) -> usize {
        self.query.uses.len()
    }

    /// What to reduce for a constant with this body.
    pub fn value(&mut self, body: &Term, may_keep: bool) -> Term {
        let first = match self.query.uses.entry(body.address()) {
            Entry::Vacant(first) => first,
            Entry::Occupied(mut later) => {
                return match later.get_mut() {
                    Use::Shared(value) => value.clone(),
                    Use::Kept(value, is_reused) => {
                        *is_reused = true;
                        value.clone()
                    }
                    Use::Once => {
                        let value = body.delay();
                        later.insert(Use::Shared(value.clone()));
                        value
                    }
                };
            }
        };
        self.query.has_met_global |= may_keep;
        if may_keep && self.query.may_draw {
            self.has_drawn = true;
            self.query.has_drawn = true;
            let mut table = self.file.0.borrow_mut();
            let new = || Kept { body: body.clone(), value: None, room: BYTES_FOR_NEW_CONSTANTS };
            let kept = table.kept.entry(body.address()).or_insert_with(new);
            let value = kept.value.get_or_insert_with(|| kept.body.delay());
            if !self.query.is_brief || is_small(value) {
                first.insert(Use::Kept(value.clone(), false));
                return value.clone();
            }
        }
        first.insert(Use::Once);
        body.clone()
    }

    /// If the heap has grown, lets go of the kept values that may be the cause.
    pub fn shed(&mut self) {
        let grown = memory::held() - self.query.held_before;
        if grown < self.query.next_look || !self.has_drawn {
            return;
        }
        self.query.next_look = grown + BYTES_FOR_NEW_CONSTANTS / 4;
        let table = &mut *self.file.0.borrow_mut();
        for (address, kept) in &mut table.kept {
            let used =
                self.query.uses.get_mut(address).filter(|used| matches!(used, Use::Kept(..)));
            let room = match used {
                // The query would have shared this one anyway, so it is given up last.
                Some(Use::Kept(_, true)) => MAX_HEAP / 2,
                _ => kept.room.min(BYTES_FOR_CONSTANTS - table.bytes),
            };
            if grown > room && kept.value.take_if(|value| !is_small(value)).is_some() {
                kept.room = BYTES_FOR_CONSTANTS;
                used.into_iter().for_each(|used| *used = Use::Once);
            }
        }
    }
}
