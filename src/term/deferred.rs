//! The type of a function that is being given its arguments one at a time.
//!
//! Substituting each argument through the rest of the type would take quadratic time. So the
//! arguments are collected, and each part of the type gets them all at once when it is reached.

use super::{Arg, Env, Name, Node, Relevance, Scope, Term};

/// A type, and the values of its loose variables.
pub struct Deferred {
    ty: Term,
    env: Env,
}

/// The `B` of `(x : A) -> B`.
pub struct Range {
    scope: Scope,
    env: Env,
}

impl From<Term> for Deferred {
    fn from(ty: Term) -> Deferred {
        Deferred { ty, env: Env::default() }
    }
}

impl Deferred {
    /// The type as an ordinary term.
    #[inline(never)]
    pub fn term(&self) -> Term {
        self.env.apply(&self.ty, 0)
    }

    /// The parts of the type, if it is a function type as it stands.
    pub fn as_pi(&self) -> Option<(Relevance, Term, Range)> {
        let Node::Pi(relevance, domain, scope) = self.ty.node() else { return None };
        let range = Range { scope: scope.clone(), env: self.env.clone() };
        Some((*relevance, self.env.apply(domain, 0), range))
    }
}

impl Range {
    /// `B[value/x]`
    #[inline(never)]
    pub fn instantiate(mut self, value: &Term) -> Deferred {
        if self.scope.unsafe_body.is_locally_closed() {
            return self.scope.unsafe_body.into();
        }
        self.env.push(Arg::relevant(value.clone()));
        Deferred { ty: self.scope.unsafe_body, env: self.env }
    }

    /// What the type calls `x`.
    pub fn name(&self) -> Option<Name> {
        self.scope.unsafe_pattern.0.pretty_name.clone()
    }
}
