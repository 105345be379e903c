//! `--no-type-in-type`: refusing what the known paradoxes of `Type : Type` need. It is modelled on
//! Coq's impredicative `Set`, and needs no levels.
//!
//! A *kind* is `Type`, or a function type that ends in one. A constructor is *large* if the type of
//! one of its fields is a kind.
//!
//! 1. A kind classifies, but is never a term. That is in [`kinds`].
//! 2. A `case` that matches a large constructor does not compute a type.
//! 3. Unification does not take apart a large constructor or a type former.
//! 4. The results of a field that takes a type are not smaller, and nor are the parts of a large
//!    constructor unless a pattern has matched it. That is in [`totality`](super::totality).

mod kinds;

pub use kinds::{Role, kinds_as_terms};

use super::{Checker, Result};
use crate::limits::tuning::verdict::{MAX_ARROWS, STEPS_FOR_EQUALITY};
use crate::syntax::ast::{Case, Expr};
use crate::term::{Branch, ConId, DatatypeId, Entry, Instantiate, Node, Pattern, Term, fresh};

/// Something that one of the rules forbids.
#[derive(Clone, Copy)]
pub enum Forbidden {
    KindAsTerm,
    KindInPair,
    KindInferred,
    LargeElimination(ConId),
    InjectiveConstructor(ConId),
    /// Of a datatype, or else of `->` or `=`.
    InjectiveFormer(Option<DatatypeId>),
    PolymorphicSubtrees(ConId),
    UnmatchedParts(ConId),
}

impl Checker<'_> {
    /// Rule 1.
    pub(super) fn forbid_kinds(&mut self, expr: &Expr, role: Role) {
        if self.setting.strictness.no_type_in_type {
            for (span, what) in kinds_as_terms(expr, role) {
                self.findings.add(self.forbidden(span, what));
            }
        }
    }

    /// Rule 1, for an inferred argument.
    pub(super) fn forbid_inferred_kinds(&mut self, solution: &Expr) {
        if self.setting.strictness.no_type_in_type
            && !kinds_as_terms(solution, Role::Term).is_empty()
        {
            self.findings.add(self.forbidden(solution.span, Forbidden::KindInferred));
        }
    }

    /// Rule 2.
    pub(super) fn forbid_large_elimination(
        &mut self,
        case: &Case,
        branches: &[Branch],
        expected: &Term,
    ) -> Result<()> {
        if !self.setting.strictness.no_type_in_type {
            return Ok(());
        }
        for (written, branch) in case.branches.iter().zip(branches) {
            if let Some(large) = self.large_constructor_in(&branch.unsafe_pattern)? {
                if self.is_kind(expected)? {
                    self.findings.add(
                        self.forbidden(written.pattern.span, Forbidden::LargeElimination(large)),
                    );
                }
                break;
            }
        }
        Ok(())
    }

    /// Rule 3, for two terms with the same head.
    pub(super) fn may_take_apart(&mut self, a: &Term, b: &Term) -> Result<bool> {
        let what = match *a.node() {
            _ if !self.is_cautious() => return Ok(true),
            Node::Con(k, _) if self.is_large(k)? => Forbidden::InjectiveConstructor(k),
            Node::TyCon(datatype, _) => Forbidden::InjectiveFormer(Some(datatype)),
            Node::Pi(..) | Node::Equal(..) => Forbidden::InjectiveFormer(None),
            _ => return Ok(true),
        };
        if !matches!(self.eq.attempt(STEPS_FOR_EQUALITY, |eq| eq.equate(a, b))?, Some(None)) {
            self.decline(what);
        }
        Ok(false)
    }

    /// Where rule 1 holds, no kind can be computed, so a glance is enough. It is there for the
    /// names of kinds in a teacher's code, which is not held to the rules.
    pub(super) fn is_kind(&mut self, ty: &Term) -> Result<bool> {
        let mut ty = ty.clone();
        let mut unfoldings = 0..MAX_ARROWS;
        loop {
            self.spend(1)?;
            ty = match ty.node() {
                Node::Type => return Ok(true),
                Node::Pi(_, _, range) if range.unsafe_body.is_locally_closed() => {
                    range.unsafe_body.clone()
                }
                Node::Pi(_, _, range) => {
                    range.instantiate(&Term::var(&fresh(&range.unsafe_pattern)))
                }
                _ => match self.glance(&ty)?.filter(|_| unfoldings.next().is_some()) {
                    Some(head) if matches!(head.node(), Node::Type | Node::Pi(..)) => head,
                    _ => return Ok(false),
                },
            };
        }
    }

    pub(super) fn is_large(&mut self, constructor: ConId) -> Result<bool> {
        for entry in self.fields_of(constructor) {
            if let Entry::Typed(_, _, ty) = entry
                && self.is_kind(&ty)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn large_constructor_in(&mut self, pattern: &Pattern) -> Result<Option<ConId>> {
        let mut waiting = vec![pattern];
        while let Some(pattern) = waiting.pop() {
            let Pattern::Con(constructor, parts) = pattern else { continue };
            if self.is_large(*constructor)? {
                return Ok(Some(*constructor));
            }
            waiting.extend(parts.fields.iter().map(|(_, part)| part));
        }
        Ok(None)
    }
}
