//! `--no-type-in-type`: refusing what the known paradoxes of `Type : Type` need. It is modelled on
//! Coq's impredicative `Set`, and needs no levels.
//!
//! A *kind* is `Type`, or a function type that ends in one. A constructor is *large* if the type of
//! one of its fields is a kind.
//!
//! 1. A kind classifies, but is never a term. That is in [`kinds`].
//! 2. A `case` that matches a large constructor does not compute a type.
//! 3. Unification does not take apart a large constructor or a type former.
//! 4. The results of a field that takes a type are not smaller. That is in
//!    [`totality`](crate::totality).
//! 5. A family that takes a family of types is no side of an equation, and no result of a `case` or
//!    a `subst`. The same term can be a value, as `\k. k Nat` is, and equality ignores types.

mod kinds;

pub use kinds::{Position, kinds_as_terms};

use super::{Checker, Problem, Result};
use crate::limits::tuning::strategy::MEDIUM_ATTEMPT;
use crate::limits::tuning::verdict::MAX_ARROWS;
use crate::source::Span;
use crate::syntax::ast::{Case, Expr};
use crate::term::{
    Branch, ConId, DatatypeId, Deferred, Entry, FreeVar, Instantiate, Node, Pattern, Term, fresh,
};

/// Something that one of the rules forbids.
#[derive(Clone, Copy)]
pub enum Forbidden {
    KindAsTerm,
    KindInPair,
    KindInferred,
    LargeElimination(ConId),
    InjectiveConstructor(ConId),
    /// Of a datatype, or else of a built-in type former.
    InjectiveFormer(Option<DatatypeId>),
    PolymorphicSubtrees(ConId),
    HigherKind,
}

impl Checker<'_> {
    fn forbid(&mut self, span: Span, what: Forbidden) {
        self.report(span, Problem::Forbidden(what));
    }

    /// Rule 1.
    pub(super) fn forbid_kinds(&mut self, expr: &Expr, position: Position) {
        if self.setting.no_type_in_type {
            for (span, what) in kinds_as_terms(expr, position) {
                self.forbid(span, what);
            }
        }
    }

    /// Rule 1, for an inferred argument.
    pub(super) fn forbid_inferred_kinds(&mut self, solution: &Expr) {
        if self.setting.no_type_in_type && !kinds_as_terms(solution, Position::Term).is_empty() {
            self.forbid(solution.span, Forbidden::KindInferred);
        }
    }

    /// Rule 2.
    pub(super) fn forbid_large_elimination(
        &mut self,
        case: &Case,
        branches: &[Branch],
        expected: &Term,
    ) -> Result<()> {
        if !self.setting.no_type_in_type {
            return Ok(());
        }
        for (written, branch) in case.branches.iter().zip(branches) {
            if let Some(large) = self.large_constructor_in(&branch.unsafe_pattern)? {
                if self.is_kind(expected)? {
                    self.forbid(written.pattern.span, Forbidden::LargeElimination(large));
                }
                break;
            }
        }
        Ok(())
    }

    /// Rule 5, for something of type `ty`.
    pub(super) fn forbid_higher_kind(&mut self, span: Span, ty: &Term) -> Result<()> {
        if self.setting.no_type_in_type && self.order_of_kind(ty)? > Some(1) {
            self.forbid(span, Forbidden::HigherKind);
        }
        Ok(())
    }

    /// `None` if `ty` is no kind. Otherwise 0 if it takes only values, as `Nat -> Type` does; 1 if
    /// it takes types or families of values; and more if it takes a family that takes a type.
    fn order_of_kind(&mut self, ty: &Term) -> Result<Option<usize>> {
        if !self.is_kind(ty)? {
            return Ok(None);
        }
        let mut order = 0;
        let mut ty = Deferred::from(ty.clone());
        while let Some((_, domain, range)) = self.eq.ensure_pi(&ty)? {
            if let Some(inner) = self.deeper(|cx| cx.order_of_kind(&domain))? {
                order = order.max(inner + 1);
            }
            ty = range.instantiate(&Term::var(&FreeVar::fresh(None)));
        }
        Ok(Some(order))
    }

    /// Rule 3, for two terms with the same head.
    pub(super) fn may_take_apart(&mut self, a: &Term, b: &Term) -> Result<bool> {
        let what = match *a.node() {
            _ if !self.declines() => return Ok(true),
            Node::Con(k, _) if self.is_large(k)? => Forbidden::InjectiveConstructor(k),
            Node::TyCon(datatype, _) => Forbidden::InjectiveFormer(Some(datatype)),
            _ if a.is_type_former() => Forbidden::InjectiveFormer(None),
            _ => return Ok(true),
        };
        // If they are equal already, there is nothing to learn, and so nothing to decline.
        let are_equal =
            matches!(self.eq.briefly(MEDIUM_ATTEMPT, |eq| eq.equate(a, b))?, Some(None));
        Ok(!are_equal && self.may_rely_on(what))
    }

    /// Where rule 1 holds, no kind can be computed, so a brief look is enough. It is there for the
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
                _ => match self.whnf_briefly(&ty)? {
                    Some(head)
                        if unfoldings.next().is_some()
                            && matches!(head.node(), Node::Type | Node::Pi(..)) =>
                    {
                        head
                    }
                    _ => return Ok(false),
                },
            };
        }
    }

    pub(super) fn is_large(&mut self, constructor: ConId) -> Result<bool> {
        for entry in self.globals.fields_of(constructor) {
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
