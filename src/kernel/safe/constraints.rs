//! Finding the levels. Every constraint says `x + c ≤ y` of two unknowns, and so is an edge of
//! length `c` from `x` to `y`. The least level of `y` is the length of the longest path to it, and
//! there is none if a cycle has a positive length.

use super::Group;
use crate::kernel::{Kernel, Refused, Result};
use crate::limits::{Limit, MAX_LEVEL};
use crate::term::{Global, Level, Term};

/// `low + gap ≤ high`
#[derive(Clone)]
pub struct Constraint {
    low: usize,
    pub gap: i64,
    high: usize,
    /// These two are only for the message.
    pub cause: Cause,
    pub member: Global,
}

/// The term that needs a constraint.
#[derive(Clone)]
pub enum Cause {
    /// It is a type, and must fit into a universe.
    Type(Term),
    /// It has levels, in itself or in its type, that must agree with those where it is used.
    Use(Term),
}

impl Cause {
    pub fn term(&self) -> &Term {
        let (Cause::Type(term) | Cause::Use(term)) = self;
        term
    }
}

/// A number for each unknown. One that it does not list is 0.
#[derive(Default)]
pub struct Solution(Vec<i64>);

impl Solution {
    pub fn values(&self) -> &[i64] {
        &self.0
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.map_levels(&|level| Level::number(level.value(&self.0)))
    }
}

impl Group {
    pub(super) fn new_level(&mut self) -> Level {
        self.unknowns += 1;
        Level { unknown: Some(self.unknowns - 1), offset: 0 }
    }
}

impl Kernel<'_> {
    /// Notes that `i ≤ j` is needed.
    pub(super) fn at_most(&mut self, i: Level, j: Level, cause: Cause) -> Result {
        if i == j {
            return Ok(());
        }
        // A bound by a plain number would not survive a shift.
        let (Some(low), Some(high), Some(group)) = (i.unknown, j.unknown, &mut self.group) else {
            return Err(Refused("a level is out of place"));
        };
        let (member, _) = group.current.ok_or(Refused("a level is out of place"))?;
        let gap = i.offset.cast_signed() - j.offset.cast_signed();
        group.constraints.push(Constraint { low, gap, high, cause, member });
        Ok(())
    }

    /// The least solution, by the method of Bellman and Ford; or else a cycle that rules one out.
    pub(super) fn solve_levels(
        &mut self,
    ) -> Result<std::result::Result<Solution, Vec<Constraint>>> {
        let Some(group) = &mut self.group else { return Ok(Ok(Solution::default())) };
        let constraints = std::mem::take(&mut group.constraints);
        let mut levels = vec![0; group.unknowns];
        let mut raised_by: Vec<Option<&Constraint>> = vec![None; levels.len()];
        loop {
            self.pay(constraints.len() + levels.len())?;
            let mut is_solved = true;
            for constraint in &constraints {
                let least = levels[constraint.low] + constraint.gap;
                if levels[constraint.high] < least {
                    levels[constraint.high] = least;
                    raised_by[constraint.high] = Some(constraint);
                    is_solved = false;
                }
            }
            if is_solved {
                return Ok(Ok(Solution(levels)));
            }
            if let Some(cycle) = find_cycle(&raised_by) {
                return Ok(Err(cycle));
            }
            if levels.iter().any(|&level| level > MAX_LEVEL) {
                return Err(Limit::Level.into());
            }
        }
    }
}

/// A cycle of unknowns that have each been raised by the one before. Its length must be positive.
fn find_cycle(raised_by: &[Option<&Constraint>]) -> Option<Vec<Constraint>> {
    let mut reached_from = vec![None; raised_by.len()];
    for start in 0..raised_by.len() {
        let mut path: Vec<&Constraint> = Vec::new();
        let mut unknown = start;
        while let (None, Some(constraint)) = (reached_from[unknown], raised_by[unknown]) {
            reached_from[unknown] = Some(start);
            path.push(constraint);
            unknown = constraint.low;
        }
        if reached_from[unknown] == Some(start) {
            return Some(path.into_iter().skip_while(|it| it.high != unknown).cloned().collect());
        }
    }
    None
}
