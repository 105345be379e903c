//! The type checker: from the surface tree to core terms, by the bidirectional rules of the notes.
//!
//! Start with [`rules`], which has `infer` and `check`. From there:
//!
//! | for | read |
//! | --- | --- |
//! | the context Γ, and what names mean | [`context`], [`names`] |
//! | `Refl`, `subst` and `contra` (section 7) | [`equation`] |
//! | brackets (section 8) | [`irrelevance`] |
//! | datatypes (section 9) | [`datatype`], [`telescope`] |
//! | `case` (section 9.4) | [`case`], [`pattern`], [`unify`], [`exhaustiveness`] |
//! | signatures, definitions and `data` | [`declaration`], [`module`] |
//! | `--total`, editors | [`totality`], [`editor`] |
//!
//! The words of every message are in [`report`], out of the rules' way.

mod case;
mod context;
mod datatype;
mod declaration;
mod editor;
mod equation;
mod exhaustiveness;
mod irrelevance;
mod module;
mod names;
mod pattern;
mod report;
mod rules;
mod telescope;
mod totality;
mod unify;

use std::sync::Arc;

pub use editor::{Evaluation, Focus, Index, Request, Suggestions, Target};
pub use module::{Declaration, DeclarationKind, ModuleChecker, Outcome, Scope};

use crate::diagnostic::{Diagnostic, Failure, Result};
use crate::equal::Equality;
use crate::limits::memory::recurse;
use crate::limits::{Budget, Limit, MAX_NESTING};
use crate::source::{Location, Source, Span};
use crate::term::Globals;

/// What is asked of a program beyond the rules of the notes. A declaration that breaks only these
/// gets an error, but is declared all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strictness {
    /// `--total`
    pub total: bool,
    /// `--no-type-in-type`
    pub no_type_in_type: bool,
}

/// What checking leaves behind besides terms.
#[derive(Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// Kept only for an editor.
    index: Option<Index>,
}

/// The state of checking one declaration. The notes keep it in their `TcMonad`.
struct Checker<'a> {
    globals: &'a Globals,
    scope: &'a Scope,
    source: &'a Arc<Source>,
    /// The name being declared.
    owner: &'a str,
    /// Whether this is a definition whose type is being inferred.
    lacks_signature: bool,
    locals: context::Locals<'a>,
    eq: Equality<'a>,
    recursion: totality::Recursion,
    /// The `subst`s around the expression in hand that learned nothing.
    idle_substs: Vec<equation::IdleSubst>,
    nesting: u32,
    /// Whether an error has been reported and passed over.
    failed: bool,
    findings: &'a mut Findings,
}

impl<'a> Checker<'a> {
    fn new(
        globals: &'a Globals,
        scope: &'a Scope,
        source: &'a Arc<Source>,
        owner: &'a str,
        budget: Budget,
        findings: &'a mut Findings,
    ) -> Checker<'a> {
        Checker {
            globals,
            scope,
            source,
            owner,
            lacks_signature: false,
            locals: context::Locals::default(),
            eq: Equality::new(globals, budget),
            recursion: totality::Recursion::default(),
            idle_substs: Vec::new(),
            nesting: 0,
            failed: false,
            findings,
        }
    }

    fn at(&self, span: Span) -> Location {
        self.source.at(span)
    }

    /// Applies a rule to the expression or pattern at `span`, within the limits.
    #[inline]
    fn within<T>(&mut self, span: Span, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += 1;
        let result = match self.nesting {
            ..=MAX_NESTING => {
                self.eq.charge().map_err(Failure::from).and_then(|()| recurse(|| rule(self)))
            }
            _ => Err(Limit::Nesting.into()),
        };
        self.nesting -= 1;
        match result.and_then(|value| Ok(self.eq.charge().map(|()| value)?)) {
            Err(Failure::Limit(limit)) => Err(self.limit_reached(span, limit)),
            result => result,
        }
    }

    /// Reports a failure, after which checking may go on elsewhere.
    fn report(&mut self, failure: Failure) {
        self.failed = true;
        if let Failure::Error(diagnostic) = failure {
            self.findings.add(*diagnostic);
        }
    }

    /// Runs the check of a whole declaration. `None` means that it failed, in any part.
    fn run<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let result = self.within(span, check).map_err(|failure| self.report(failure));
        result.ok().filter(|_| !self.failed)
    }
}

impl Findings {
    fn add(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
    }
}
