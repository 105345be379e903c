//! The type of a function that is being given its arguments one at a time.
//!
//! Substituting each argument through the rest of the type would take quadratic time. So the
//! arguments are collected, and each part of the type gets them all at once when it is reached.

use super::chain::Chain;
use super::{Name, Node, Relevance, Scope, Term};

/// A type, and the values of its loose variables.
pub struct Deferred {
    ty: Term,
    values: Chain<Term>,
}

/// The `B` of `(x : A) -> B`.
pub struct Range {
    scope: Scope,
    values: Chain<Term>,
}

impl From<Term> for Deferred {
    fn from(ty: Term) -> Deferred {
        Deferred { ty, values: Chain::default() }
    }
}

impl Deferred {
    /// The type as an ordinary term.
    #[inline(never)]
    pub fn term(&self) -> Term {
        self.substituted(&self.ty)
    }

    fn substituted(&self, part: &Term) -> Term {
        part.fill(0, |scope, _| {
            self.values.get(scope).expect("each binder was given a value").clone()
        })
    }

    /// The parts of the type, if it is a function type as it stands.
    pub fn as_pi(&self) -> Option<(Relevance, Term, Range)> {
        let Node::Pi(relevance, domain, scope) = self.ty.node() else { return None };
        let range = Range { scope: scope.clone(), values: self.values.clone() };
        Some((*relevance, self.substituted(domain), range))
    }
}

impl Range {
    /// `B[value/x]`
    #[inline(never)]
    pub fn instantiate(mut self, value: &Term) -> Deferred {
        if self.scope.unsafe_body.is_locally_closed() {
            return self.scope.unsafe_body.into();
        }
        self.values.push(value.clone());
        Deferred { ty: self.scope.unsafe_body, values: self.values }
    }

    /// What the type calls `x`.
    pub fn name(&self) -> Option<Name> {
        self.scope.unsafe_pattern.0.pretty_name.clone()
    }
}
