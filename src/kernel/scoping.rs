//! What the kernel makes sure of before any rule opens a scope: that each bound variable has its
//! binder, which moniker takes on trust; and that nothing in brackets is looked at from outside.
//!
//! The typing rules ask the second too, but not in a branch that can never be taken. Such a branch
//! is still a term, which `equate` may reduce.

use moniker::Var::Bound;

use super::{Kernel, Refused, Result, require};
use crate::term::Node::{Case, Lambda, Var};
use crate::term::Relevance::{self, Irrelevant, Relevant};
use crate::term::{Pattern, Term};

/// The marks of the variables that one scope binds.
type Marks = Vec<Relevance>;

impl Kernel<'_> {
    pub fn ensure_well_scoped(&mut self, term: &Term) -> Result {
        self.ensure_bound_in(term, &mut Vec::new(), 0)
    }

    /// `scopes` are those around the term, outermost first. The variables of the first
    /// `resurrected` count as relevant.
    fn ensure_bound_in(
        &mut self,
        term: &Term,
        scopes: &mut Vec<Marks>,
        resurrected: usize,
    ) -> Result {
        let depth = scopes.len();
        if let Var(Bound(x)) = term.node() {
            let position = depth.checked_sub(1 + x.scope.0 as usize);
            let mark = position.and_then(|position| scopes[position].get(x.binder.to_usize()));
            let mark = *mark.ok_or(Refused("a variable has no binder"))?;
            let is_usable = mark == Relevant || position < Some(resurrected);
            return require(is_usable, "an irrelevant variable is used");
        }
        for Part { term, marks, relevance } in parts_of(term)? {
            let resurrected = if relevance == Irrelevant { depth } else { resurrected };
            scopes.extend(marks);
            self.unrecorded(|cx| cx.ensure_bound_in(term, scopes, resurrected))?;
            scopes.truncate(depth);
        }
        Ok(())
    }
}

/// A direct subterm.
struct Part<'t> {
    term: &'t Term,
    /// If it is the body of a scope.
    marks: Option<Marks>,
    /// Whether equality looks at it.
    relevance: Relevance,
}

fn parts_of(term: &Term) -> Result<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    if let Case(scrutinee, branches) = term.node() {
        parts.push(Part { term: scrutinee, marks: None, relevance: Relevant });
        for branch in branches {
            let marks = Some(marks_of(&branch.unsafe_pattern)?);
            parts.push(Part { term: &branch.unsafe_body, marks, relevance: Relevant });
        }
        return Ok(parts);
    }
    // Without a pattern, a scope binds one variable. Only a lambda's can be irrelevant.
    let mark = if let Lambda(relevance, _) = term.node() { *relevance } else { Relevant };
    term.node().for_each_child(|term, scopes, relevance| {
        let marks = if scopes > 0 { Some(vec![mark]) } else { None };
        parts.push(Part { term, marks, relevance });
    });
    Ok(parts)
}

/// From left to right.
fn marks_of(pattern: &Pattern) -> Result<Marks> {
    let mut marks = Marks::new();
    let mut waiting = vec![(Relevant, pattern)];
    while let Some((relevance, pattern)) = waiting.pop() {
        match pattern {
            Pattern::Var(_) => marks.push(relevance),
            Pattern::Con(_, parts) => {
                require(relevance == Relevant, "a pattern looks into an irrelevant field")?;
                waiting
                    .extend(parts.fields.iter().rev().map(|(relevance, part)| (*relevance, part)));
            }
        }
    }
    Ok(marks)
}
