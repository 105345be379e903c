//! What is known: the local context Γ, and the declarations that have been passed.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Kernel, Result, Stuck, Work, require};
use crate::term::{DefinitionId, FreeVar, Global, Relevance, Term};

/// Γ, with the oldest entries first.
#[derive(Default)]
pub struct Context {
    /// `x :ᵋ A`
    pub types: IndexMap<FreeVar, (Relevance, Term), FxBuildHasher>,
    /// `x = a`, from `let` and from unification.
    pub values: IndexMap<FreeVar, Term, FxBuildHasher>,
    /// Equations that are assumed, but that unification could not solve.
    pub stuck: Vec<Stuck>,
    /// Under SmartCase: whatever equals the first term goes on as the second.
    pub rewrites: Vec<(Term, Term)>,
    /// This many of the oldest variables count as relevant, whatever their marks.
    pub resurrected: usize,
}

/// A name is in scope once it is declared, and unfolds once it is defined. So a definition does
/// not unfold in its own body, and mutual recursion is only a matter of order.
#[derive(Default)]
pub struct Signature {
    pub(super) declared: FxHashSet<Global>,
    pub(super) defined: FxHashMap<DefinitionId, Term>,
}

impl Kernel<'_> {
    pub fn ensure_declared(&self, global: Global) -> Result {
        require(self.signature.declared.contains(&global), "a name is not declared")
    }

    /// Adds `x :ᵋ A`, until the nearest [`scoped`](Self::scoped) ends.
    pub fn assume(&mut self, x: &FreeVar, relevance: Relevance, ty: &Term) -> Term {
        self.context.types.insert(x.clone(), (relevance, ty.clone()));
        Term::var(x)
    }

    /// Adds `x = a`, likewise.
    pub fn define(&mut self, x: &FreeVar, value: &Term) {
        self.context.values.insert(x.clone(), value.clone());
    }

    /// Runs `inside`, and forgets what it added to the context.
    pub fn scoped<T>(&mut self, inside: impl Work<Self, T>) -> Result<T> {
        self.undoing(|_| true, inside)
    }

    /// Runs `work`, and forgets what it added if `when` says so of its result.
    pub fn undoing<T>(
        &mut self,
        when: fn(&Result<T>) -> bool,
        work: impl Work<Self, T>,
    ) -> Result<T> {
        let (types, values) = (self.context.types.len(), self.context.values.len());
        let (stuck, rewrites) = (self.context.stuck.clone(), self.context.rewrites.clone());
        let result = self.pay(stuck.len() + rewrites.len()).and_then(|()| work(self));
        if when(&result) {
            self.context.types.truncate(types);
            self.context.values.truncate(values);
            (self.context.stuck, self.context.rewrites) = (stuck, rewrites);
        }
        result
    }
}
