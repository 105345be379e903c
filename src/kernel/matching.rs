//! Running a `case`: which branch is taken, and with what values. WHNF-Case is its one user.

use super::{Kernel, Result};
use crate::term::Node::Con;
use crate::term::{Branch, Instantiate, Pattern, Term};

/// Whether a term matches a pattern.
#[derive(PartialEq)]
enum Match {
    Yes,
    No,
    /// It depends on a neutral term, which may yet become any constructor.
    Unknown,
}

impl Kernel<'_> {
    /// Reduces the scrutinee as far as the first branch needs.
    pub fn reduce_scrutinee(&mut self, scrutinee: &Term, branches: &[Branch]) -> Result<Term> {
        match branches.first() {
            Some(first) => self.reduce_for(&first.unsafe_pattern, scrutinee.clone()),
            None => self.whnf(scrutinee),
        }
    }

    /// The body of the first branch that matches, with the values of its variables put in.
    /// `None` means that the `case` is stuck: no branch may be passed over that could yet match.
    pub fn select_branch(&mut self, scrutinee: &Term, branches: &[Branch]) -> Result<Option<Term>> {
        self.pay(branches.len())?;
        for branch in branches {
            let mut values = Vec::new();
            match self.matches(&branch.unsafe_pattern, scrutinee, &mut values)? {
                Match::Yes => return Ok(Some(branch.instantiate(&values))),
                Match::No => continue,
                Match::Unknown => break,
            }
        }
        Ok(None)
    }

    /// Matches from left to right, and collects the `values` of the pattern's variables.
    fn matches(&mut self, pattern: &Pattern, term: &Term, values: &mut Vec<Term>) -> Result<Match> {
        let Pattern::Con(wanted, parts) = pattern else {
            values.push(term.clone());
            return Ok(Match::Yes);
        };
        let term = term.clone().peeled();
        let Con(found, args) = term.node() else { return Ok(Match::Unknown) };
        if found != wanted {
            return Ok(Match::No);
        }
        let brackets = parts.fields.iter().map(|(relevance, _)| *relevance);
        if !brackets.eq(args.iter().map(|arg| arg.relevance)) {
            return Ok(Match::Unknown);
        }
        for ((_, part), arg) in parts.fields.iter().zip(args) {
            let field = self.reduce_for(part, arg.term.clone())?;
            let answer = self.unrecorded(|cx| cx.matches(part, &field, values))?;
            if answer != Match::Yes {
                return Ok(answer);
            }
        }
        Ok(Match::Yes)
    }

    /// A variable matches without looking, so only a constructor has the term reduced.
    fn reduce_for(&mut self, pattern: &Pattern, term: Term) -> Result<Term> {
        match pattern {
            Pattern::Var(_) => Ok(term),
            Pattern::Con(..) => self.whnf(&term),
        }
    }
}
