//! What is known (section 5.2): the local context Γ, and the declarations that have been checked.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Kernel, Result, require, safe};
use crate::term::{DefinitionId, FreeVar, Global, Relevance, Term};

/// Γ, with the oldest entries first.
#[derive(Default)]
pub struct Context {
    /// `x :ᵋ A`
    pub types: IndexMap<FreeVar, (Relevance, Term), FxBuildHasher>,
    /// `x = a`, from `let` and from unification.
    pub values: IndexMap<FreeVar, Term, FxBuildHasher>,
    /// This many of the oldest variables count as relevant, whatever their marks.
    pub resurrected: usize,
    /// Equations that are assumed, but that unification could not solve.
    pub stuck: Vec<Stuck>,
    /// Under SmartCase: whatever equals the first term goes on as the second.
    pub rewrites: Vec<(Term, Term)>,
}

/// An equation that unification could neither solve nor refute, such as `f x = True`.
#[derive(Clone)]
pub struct Stuck {
    /// Its sides as they were given.
    pub written: (Term, Term),
    /// Its sides in weak head normal form.
    pub reduced: (Term, Term),
}

/// The declarations that have been checked.
///
/// A name is in scope once it is declared, and unfolds once it is defined. So a definition does
/// not unfold in its own body, and mutual recursion is only a matter of order.
#[derive(Clone, Default)]
pub struct Signature {
    pub(super) declared: FxHashSet<Global>,
    pub(super) defined: FxHashMap<DefinitionId, Term>,
    /// Under `--safe`, their types again, with levels.
    pub(super) levelled: safe::Levelled,
}

/// Enough to put Γ back as it was. Variables and values are only ever added, so their numbers do.
pub struct Checkpoint {
    types: usize,
    values: usize,
    stuck: Vec<Stuck>,
    rewrites: Vec<(Term, Term)>,
}

impl Kernel<'_> {
    /// Adds `x :ᵋ A` to Γ, like the notes' `extendCtx`.
    pub fn assume(&mut self, x: &FreeVar, relevance: Relevance, ty: &Term) {
        self.context.types.insert(x.clone(), (relevance, ty.clone()));
    }

    /// Adds `x = a` to Γ. From then on `x` reduces to `a`.
    pub fn define(&mut self, x: &FreeVar, value: &Term) {
        self.context.values.insert(x.clone(), value.clone());
        self.sharing.forget();
    }

    /// Runs `inside`, and then forgets what it added to Γ.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = self.checkpoint()?;
        let result = inside(self);
        self.roll_back(before);
        result
    }

    /// Refuses a top-level name that has not been checked yet.
    pub fn ensure_declared(&self, global: Global) -> Result {
        require(self.signature.declared.contains(&global), "a name is not declared")
    }

    /// Notes how Γ stands, for [`roll_back`](Self::roll_back).
    pub fn checkpoint(&mut self) -> Result<Checkpoint> {
        self.pay(self.context.stuck.len() + self.context.rewrites.len())?;
        Ok(Checkpoint {
            types: self.context.types.len(),
            values: self.context.values.len(),
            stuck: self.context.stuck.clone(),
            rewrites: self.context.rewrites.clone(),
        })
    }

    /// Forgets what Γ has gained since the checkpoint.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        if self.context.values.len() > checkpoint.values {
            self.sharing.forget();
        }
        self.context.types.truncate(checkpoint.types);
        self.context.values.truncate(checkpoint.values);
        self.context.stuck = checkpoint.stuck;
        self.context.rewrites = checkpoint.rewrites;
    }
}
