//! moniker takes it on trust that each bound variable has its binder. The kernel does not, and
//! makes sure of it before any rule opens a scope.

use moniker::BoundPattern;
use moniker::Var::Bound;

use super::{Kernel, Result, require};
use crate::term::Node::{Case, Var};
use crate::term::Term;

impl Kernel<'_> {
    pub fn ensure_well_scoped(&mut self, term: &Term) -> Result {
        self.ensure_bound_in(term, &mut Vec::new())
    }

    /// `scopes` has the number of binders in each scope around the term, outermost first.
    fn ensure_bound_in(&mut self, term: &Term, scopes: &mut Vec<usize>) -> Result {
        if let Var(Bound(x)) = term.node() {
            let binders = scopes.iter().rev().nth(x.scope.0 as usize);
            let has_binder = binders.is_some_and(|&binders| x.binder.to_usize() < binders);
            return require(has_binder, "a variable has no binder");
        }
        let depth = scopes.len();
        for (part, binders) in parts_with_binders(term) {
            scopes.extend(binders);
            self.unrecorded(|cx| cx.ensure_bound_in(part, scopes))?;
            scopes.truncate(depth);
        }
        Ok(())
    }
}

/// Each direct subterm, and if it is the body of a scope, how many variables that binds.
fn parts_with_binders(term: &Term) -> Vec<(&Term, Option<usize>)> {
    let mut parts = Vec::new();
    if let Case(scrutinee, branches) = term.node() {
        parts.push((scrutinee, None));
        for branch in branches {
            parts.push((&branch.unsafe_body, Some(branch.unsafe_pattern.binders().len())));
        }
    } else {
        // Without a pattern, a scope binds one variable.
        term.node().for_each_child(|part, scopes, _| {
            parts.push((part, if scopes > 0 { Some(1) } else { None }));
        });
    }
    parts
}
