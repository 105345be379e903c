//! An equation that a rule needs. With metavariables about, it may be decided long after the rule
//! has returned, so it takes along what it is for.

use super::Origin;
use crate::check::{Checker, Failure, Problem, Result};
use crate::equal::Difference;
use crate::source::Span;
use crate::syntax::ast::Expr;
use crate::term::{Global, Term};

/// Why `a` and `b` have to be equal.
pub enum Claim<'a> {
    /// The expression has type `a`, where `b` is expected.
    HasType(&'a Expr<'a>),
    Refl(Span),
    /// `[a = b]`, after the `earlier` entries of the telescope of `head`.
    Constraint {
        span: Span,
        head: Global,
        earlier: Vec<Term>,
    },
    /// The solution `b`, of type `ty`, has been checked and has become `a`.
    Solution {
        origin: Origin,
        ty: Term,
    },
}

impl<'a> Checker<'a> {
    /// `Γ ⊢ a ⇔ b`. That may solve metavariables, or wait for them.
    #[inline]
    pub(in crate::check) fn expect_equal(
        &mut self,
        a: &Term,
        b: &Term,
        claim: Claim<'a>,
    ) -> Result<()> {
        if !self.inference.agendas.is_empty() {
            return self.require_equal(a.clone(), b.clone(), claim);
        }
        match self.eq.equate(a, b)? {
            None => Ok(()),
            Some(difference) => Err(self.refute(&claim, a, b, difference)),
        }
    }

    #[cold]
    pub(super) fn refute(
        &mut self,
        claim: &Claim,
        a: &Term,
        b: &Term,
        difference: Difference,
    ) -> Failure {
        match claim {
            Claim::HasType(expr) => {
                self.fail(expr.span, Problem::Mismatch { expr, expected: b, found: a, difference })
            }
            Claim::Refl(span) => {
                self.fail(*span, Problem::SidesDiffer { left: a, right: b, difference })
            }
            Claim::Constraint { span, head, earlier } => {
                let earlier: Vec<Term> = earlier.iter().map(|term| self.solved(term)).collect();
                let problem =
                    Problem::UnmetConstraint { head: *head, earlier: &earlier, x: a, value: b };
                self.fail(*span, problem)
            }
            Claim::Solution { origin, ty } => {
                let ty = &self.solved(ty);
                self.fail(origin.span, Problem::UnfitSolution { origin, solution: b, ty })
            }
        }
    }
}
