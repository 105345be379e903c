//! Universe levels. Nobody writes one: only the kernel has them, under `--safe`.

use super::subst::add_work;
use super::{Node, Term};
use crate::limits::memory::recurse;

/// A number that is still to be found, plus one that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// `None` in a declaration whose levels have been solved.
    pub unknown: Option<usize>,
    pub offset: u64,
}

impl Level {
    pub const ZERO: Level = Level::number(0);

    pub const fn number(offset: u64) -> Level {
        Level { unknown: None, offset }
    }

    /// The number that it is, given those of the unknowns. One that is not listed is 0.
    pub fn value(self, unknowns: &[i64]) -> u64 {
        self.unknown.and_then(|x| unknowns.get(x)).map_or(0, |it| it.unsigned_abs()) + self.offset
    }

    /// The sum of two levels, of which at most one has an unknown.
    pub fn plus(self, other: Level) -> Level {
        Level { unknown: self.unknown.or(other.unknown), offset: self.offset + other.offset }
    }
}

impl Term {
    /// `Type`, a definition or a datatype, with `shift` added to every level in it.
    pub fn shifted(shift: Level, term: Term) -> Term {
        Term::new(Node::Shifted(shift, term))
    }

    /// The term without the shift that is on it, if any.
    pub fn unshifted(&self) -> &Term {
        match self.node() {
            Node::Shifted(_, inner) => inner,
            _ => self,
        }
    }

    pub fn shift(&self) -> Option<Level> {
        match self.node() {
            Node::Shifted(shift, _) => Some(*shift),
            _ => None,
        }
    }

    /// `i`, if this is `Type i`.
    pub fn as_universe(&self) -> Option<Level> {
        if let Node::Type = self.unshifted().node() { self.shift() } else { None }
    }

    /// The term with `f` of each of its levels.
    pub fn map_levels(&self, f: &impl Fn(Level) -> Level) -> Term {
        add_work(1);
        match self.node() {
            Node::Shifted(shift, inner) => Term::shifted(f(*shift), inner.map_levels(f)),
            _ => recurse(|| self.map(|part, _| part.map_levels(f))),
        }
    }
}
