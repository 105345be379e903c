//! Reducing a `case`. The first branch that matches wins; a match that has to wait for a neutral
//! term is stuck, and does not move on to later branches.

use super::Equality;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::{Arg, Branch, Env, Fields, Node, Pattern, Relevance, Term};

pub(super) enum Selection<'t> {
    /// The body to go on with. The pattern's variables have been added to the environment.
    Branch(&'t Term),
    /// The reduced scrutinee.
    Stuck(Term),
}

#[derive(PartialEq, Eq)]
enum Match {
    Yes,
    No,
    Stuck,
}

impl Equality<'_> {
    #[inline(always)]
    pub(super) fn select<'t>(
        &mut self,
        scrutinee: &Term,
        branches: &'t [Branch],
        env: &mut Env,
    ) -> Result<Selection<'t>, Limit> {
        // A variable matches without looking, so the scrutinee may never be needed.
        let value = match branches.first().map(|branch| &branch.unsafe_pattern) {
            Some(Pattern::Var(_)) => scrutinee.delay(env),
            _ => self.evaluate(scrutinee, env)?.peeled(),
        };
        self.budget.spend(2 + branches.len() as u64 / 4)?;
        for Branch { unsafe_pattern: pattern, unsafe_body: body } in branches {
            match (pattern, value.node()) {
                (Pattern::Var(_), _) => env.push(Arg::relevant(value)),
                (Pattern::Con(k, _), Node::Con(found, _)) if k != found => continue,
                (Pattern::Con(_, parts), Node::Con(..)) if parts.flat => env.push_fields_of(value),
                (Pattern::Con(k, parts), Node::Con(_, fields)) => {
                    let mut bound = Fields::new();
                    match self.match_fields(&parts.fields, fields, &mut bound)? {
                        Match::Yes => env.push_fields_of(Term::new(Node::Con(*k, bound))),
                        Match::No => continue,
                        Match::Stuck => break,
                    }
                }
                (Pattern::Con(..), _) => {
                    self.wait_for(&value);
                    break;
                }
            }
            return Ok(Selection::Branch(body));
        }
        Ok(Selection::Stuck(value))
    }

    /// Matches from left to right, and collects the values of the patterns' variables.
    #[inline(never)]
    fn match_fields(
        &mut self,
        patterns: &[(Relevance, Pattern)],
        fields: &[Arg],
        bound: &mut Fields,
    ) -> Result<Match, Limit> {
        for ((_, pattern), field) in patterns.iter().zip(fields) {
            self.budget.spend(1)?;
            let Pattern::Con(wanted, parts) = pattern else {
                bound.push(field.clone());
                continue;
            };
            let value = self.force(&field.term)?.peeled();
            let outcome = match value.node() {
                Node::Con(found, _) if found != wanted => Match::No,
                Node::Con(_, inner) => recurse(|| self.match_fields(&parts.fields, inner, bound))?,
                _ => {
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
