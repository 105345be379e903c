//! Reducing an argument only once. Substitution puts the very same node in each place where a
//! variable was, so `whnf` can remember its results by address.
//!
//! A result holds for as long as the variables of Γ keep the values that they have.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Kernel, Result};
use crate::term::{Identity, Term};

/// The table is first swept when it has so many entries.
const SMALL_TABLE: usize = 1024;

#[derive(Default)]
pub struct Sharing {
    /// The [`Identity`] keeps an address from being used again, and says when its term is gone.
    results: IndexMap<usize, (Identity, Term), FxBuildHasher>,
    kept_at_last_sweep: usize,
}

impl Sharing {
    pub fn forget(&mut self) {
        *self = Sharing::default();
    }

    fn remember(&mut self, term: &Term, result: &Term) {
        if self.results.len() > SMALL_TABLE + 2 * self.kept_at_last_sweep {
            self.results.retain(|_, (term, _)| term.is_alive());
            self.kept_at_last_sweep = self.results.len();
        }
        self.results.insert(term.address(), (term.identity(), result.clone()));
    }
}

impl Kernel<'_> {
    /// `reduce(term)`, unless that is known already.
    pub fn at_most_once(
        &mut self,
        term: &Term,
        reduce: impl FnOnce(&mut Self, &Term) -> Result<Term>,
    ) -> Result<Term> {
        if !self.is_shared(term) {
            return reduce(self, term);
        }
        if let Some((_, result)) = self.sharing.results.get(&term.address()) {
            return Ok(result.clone());
        }
        let result = reduce(self, term)?;
        self.sharing.remember(term, &result);
        Ok(result)
    }

    /// Whether the term's result is to be remembered. A derivation shows every step, and what a
    /// rewrite of SmartCase gives depends on more than the term.
    pub fn is_shared(&self, term: &Term) -> bool {
        term.is_shared()
            && !term.is_head_form()
            && term.as_free_var().is_none()
            && self.observer.is_none()
            && self.context.rewrites.is_empty()
    }
}
