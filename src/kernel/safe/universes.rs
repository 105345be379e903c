//! The rules for universes. `Type` is really `Type 0`, `Type 1` and so on, each in the next.
//!
//! The ordinary rules do the rest. I-Pi checks both parts of a function type against the one
//! [`universe`](Kernel::universe) that it concludes with, and a datatype's fields are checked
//! against that of the datatype. An equation lies in every universe.

use super::Cause;
use crate::kernel::{Judgement, Kernel, Refused, Result};
use crate::term::Node::{Def, Pi, TyCon, Type};
use crate::term::{Level, Term};

impl Kernel<'_> {
    /// `Type i`, for a new unknown `i`. Without `--safe` it is plain `Type`.
    pub fn universe(&mut self) -> Term {
        self.at_some_level(Term::ty())
    }

    /// `Γ ⊢ a ⇒ A`, where `a` has a level on it.
    pub fn infer_shifted(&mut self, shift: Level, inner: &Term) -> Result<Term> {
        match inner.node() {
            // I-Type: `Type i ⇒ Type (i + 1)`
            Type => Ok(Term::shifted(shift.plus(Level::number(1)), Term::ty())),
            // I-Var and T-TCon, with every level of the declaration raised by the shift
            Def(f) => self.declared_type(*f, Some(shift)),
            TyCon(datatype, parameters) => self.infer_datatype(*datatype, Some(shift), parameters),
            _ => Err(Refused("only `Type` and names have levels")),
        }
    }

    /// `Γ ⊢ a ⇒ A`, where other terms will be checked against `A` too. If that is a universe, they
    /// may need a higher one than `a` does.
    pub fn infer_for_several(&mut self, term: &Term) -> Result<Term> {
        let ty = self.infer(term)?;
        if ty.as_universe().is_none() {
            return Ok(ty);
        }
        let universe = self.universe();
        self.subsume(term, &ty, &universe)?;
        Ok(universe)
    }

    /// `Γ ⊢ A ≤ B`: whatever has the type `A`, as `term` does, has the type `B` too. Without
    /// `--safe` it is `equate`.
    ///
    /// ```text
    ///      i ≤ j               Γ ⊢ A₂ ≤ A₁    Γ ⊢ B₁ ≤ B₂          Γ ⊢ A ⇔ B
    /// ───────────────    ─────────────────────────────────────    ─────────
    /// Type i ≤ Type j    Γ ⊢ (x : A₁) -> B₁ ≤ (x : A₂) -> B₂      Γ ⊢ A ≤ B
    /// ```
    pub fn subsume(&mut self, term: &Term, a: &Term, b: &Term) -> Result {
        self.subtype(a, b, Cause::Type(term.clone()))
    }

    fn subtype(&mut self, a: &Term, b: &Term, cause: Cause) -> Result {
        if self.group.is_none() || self.alpha_equivalent(a, b)? {
            return self.equate(a, b);
        }
        let (Some(u), Some(v)) = (self.try_whnf(a)?, self.try_whnf(b)?) else {
            return self.equate(a, b);
        };
        // S-Type
        if let (Some(i), Some(j)) = (u.as_universe(), v.as_universe()) {
            return self.judge(Judgement::Subtype(&u, &v), |cx| cx.at_most(i, j, cause));
        }
        // S-Pi
        if let (Pi(r1, domain1, range1), Pi(r2, domain2, range2)) = (u.node(), v.node())
            && r1 == r2
        {
            return self.judge(Judgement::Subtype(&u, &v), |cx| {
                let cause = Cause::Use(cause.term().clone());
                cx.subtype(domain2, domain1, cause.clone())?;
                let (_, range1, _, range2) = range1.clone().unbind2(range2.clone());
                cx.subtype(&range1, &range2, cause)
            });
        }
        self.equate(a, b)
    }

    /// The last premise of E-Shift: two uses of `term` are equal only at equal levels.
    pub fn equate_levels(&mut self, i: Level, j: Level, term: &Term) -> Result {
        self.at_most(i, j, Cause::Use(term.clone()))?;
        self.at_most(j, i, Cause::Use(term.clone()))
    }
}
