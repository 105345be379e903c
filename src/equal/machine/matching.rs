//! Reducing a `case`. The first branch that matches wins; a match that has to wait for a neutral
//! term is stuck, and does not move on to later branches.

use std::rc::Rc;

use super::run::Step;
use super::{Code, Frame};
use crate::equal::Equality;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::{Arg, Branch, Fields, Node, Pattern, Relevance, Term};

#[derive(PartialEq, Eq)]
enum Match {
    Yes,
    No,
    Stuck,
}

impl Equality<'_> {
    /// Gives a `case` its reduced scrutinee.
    #[inline(always)]
    pub(super) fn select(
        &mut self,
        value: Term,
        code: &Code,
        frame: &mut Frame,
    ) -> Result<Step, Limit> {
        let case = code.case();
        let value = value.peeled();
        let Some(branch) = case.by_constructor.get(&value) else {
            return frame.lend(|frame| self.select_slowly(value, code, frame));
        };
        self.stacks.put(frame.slots + case.slot as usize, value);
        Ok(Step::Execute(Rc::clone(branch)))
    }

    /// For nested patterns and neutral terms.
    #[inline(never)]
    fn select_slowly(
        &mut self,
        value: Term,
        code: &Code,
        frame: &mut Frame,
    ) -> Result<Step, Limit> {
        let case = code.case();
        let branches = code.branches();
        for (Branch { unsafe_pattern: pattern, .. }, body) in branches.iter().zip(&case.branches) {
            let mut bound = Fields::new();
            let bound = match (pattern, value.constructor()) {
                (Pattern::Con(k, _), Some(found)) if *k != found => continue,
                (Pattern::Con(k, parts), Some(_)) if !parts.flat => {
                    match self.match_fields(&parts.fields, &value, &mut bound)? {
                        Match::Yes => Some(Term::new(Node::Con(*k, bound))),
                        Match::No => continue,
                        Match::Stuck => break,
                    }
                }
                (_, Some(_)) => None,
                (_, None) => {
                    self.wait_for(&value);
                    break;
                }
            };
            self.stacks.put(frame.slots + case.slot as usize, value);
            self.stacks.slots.extend(bound);
            return Ok(Step::Execute(Rc::clone(body)));
        }
        let unfolded = |slots: &[Term]| {
            let branches = branches.iter().map(|branch| Branch {
                unsafe_pattern: branch.unsafe_pattern.clone(),
                unsafe_body: code.layout.apply(&branch.unsafe_body, 1, slots),
            });
            Node::Case(value.reduced(), branches.collect())
        };
        self.stuck(frame, unfolded).map(Step::Done)
    }

    /// Matches from left to right, and collects the values of the patterns' variables.
    #[inline(never)]
    fn match_fields(
        &mut self,
        patterns: &[(Relevance, Pattern)],
        value: &Term,
        bound: &mut Fields,
    ) -> Result<Match, Limit> {
        for (i, (_, pattern)) in patterns.iter().enumerate() {
            self.spend(1)?;
            let Pattern::Con(wanted, parts) = pattern else {
                bound.push(Arg::relevant(value.field(i)));
                continue;
            };
            let value = self.force(&value.field(i))?.peeled();
            let outcome = match value.constructor() {
                Some(found) if found != *wanted => Match::No,
                Some(_) => recurse(|| self.match_fields(&parts.fields, &value, bound))?,
                None => {
                    self.wait_for(&value);
                    Match::Stuck
                }
            };
            if outcome != Match::Yes {
                return Ok(outcome);
            }
        }
        Ok(Match::Yes)
    }

    #[cold]
    fn wait_for(&mut self, value: &Term) {
        if let Some(x) = value.as_free_var() {
            self.blocker = Some(x.clone());
        }
    }
}
