//! Propositional equality (section 7.2 and Figure 7): `a = b`, `Refl`, `subst` and `contra`.
//!
//! To *prove* an equation is to [`equate`](Kernel::equate) its sides. To *use* one is to
//! [`unify`](Kernel::unify) them, written `a ~ b ⇒ Δ`, which adds to Γ what follows from it.

use super::{Kernel, Result, is_derived, is_possible, require};
use crate::term::Node::Refl;
use crate::term::Term;

impl Kernel<'_> {
    /// I-Eq. The notes infer the types of both sides. Here either may give the type, so that the
    /// other can be a term such as `Nil`.
    ///
    /// ```text
    /// Γ ⊢ a ⇒ A    Γ ⊢ b ⇐ A        Γ ⊢ b ⇒ A    Γ ⊢ a ⇐ A
    /// ──────────────────────        ──────────────────────
    ///    Γ ⊢ a = b ⇒ Type              Γ ⊢ a = b ⇒ Type
    /// ```
    pub fn infer_equation(&mut self, a: &Term, b: &Term) -> Result<Term> {
        if !is_derived(self.tentatively(|cx| cx.check_same_type(a, b)))? {
            self.check_same_type(b, a)?;
        }
        Ok(self.universe())
    }

    fn check_same_type(&mut self, first: &Term, second: &Term) -> Result {
        let ty = self.infer_for_several(first)?;
        self.check(second, &ty)
    }

    /// C-Refl
    ///
    /// ```text
    /// whnf A ⇝ (a = b)    Γ ⊢ a ⇔ b
    /// ─────────────────────────────
    ///         Γ ⊢ Refl ⇐ A
    /// ```
    pub fn check_refl(&mut self, ty: &Term) -> Result {
        let (a, b) = self.ensure_equation(ty)?;
        self.equate(&a, &b)
    }

    /// C-Subst-Left and C-Subst-Right, made one by unification, which finds the variable on
    /// either side.
    ///
    /// ```text
    /// Γ ⊢ p ⇒ B    whnf B ⇝ (a = b)    a ~ b ⇒ Δ    p ~ Refl ⇒ Δ'    Γ, Δ, Δ' ⊢ c ⇐ A
    /// ───────────────────────────────────────────────────────────────────────────────
    ///                              Γ ⊢ subst c by p ⇐ A
    /// ```
    ///
    /// If `a` and `b` clash outright nothing is learned, since that is what `contra` is for.
    pub fn check_subst(&mut self, inner: &Term, proof: &Term, ty: &Term) -> Result {
        let proof_type = self.infer(proof)?;
        let (a, b) = self.ensure_equation(&proof_type)?;
        self.supposing(|cx| {
            if cx.keep_unless_clash(|cx| cx.unify(&a, &b))? {
                cx.learn_proof_is_refl(proof)?;
            }
            // A clash among the stuck equations means that `inner` never runs.
            if is_possible(cx.retry_stuck())? {
                cx.check(inner, ty)?;
            }
            Ok(())
        })
    }

    /// `p ~ Refl ⇒ Δ'`. As in the notes, that is only for a proof which is a variable.
    fn learn_proof_is_refl(&mut self, proof: &Term) -> Result {
        if let Some(proof) = self.try_whnf(proof)?
            && proof.as_free_var().is_some()
        {
            self.unify(&proof, &Term::new(Refl))?;
        }
        Ok(())
    }

    /// C-Contra: from an equation whose sides clash, anything follows.
    ///
    /// ```text
    /// Γ ⊢ p ⇒ B    whnf B ⇝ (a = b)    a ~ b clashes
    /// ──────────────────────────────────────────────
    ///                Γ ⊢ contra p ⇐ A
    /// ```
    pub fn check_contra(&mut self, proof: &Term) -> Result {
        let proof_type = self.infer(proof)?;
        let (a, b) = self.ensure_equation(&proof_type)?;
        let assumed = self.supposing(|cx| {
            cx.unify(&a, &b)?;
            cx.retry_stuck()
        });
        require(!is_possible(assumed)?, "the equation of a `contra` is no contradiction")
    }
}
