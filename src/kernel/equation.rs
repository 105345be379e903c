//! Propositional equality (section 7.2 and Figure 7): `a = b`, `Refl`, `subst` and `contra`.

use super::{Kernel, Refused, Result, is_possible, require};
use crate::term::{Node::*, Term};

impl Kernel<'_> {
    /// I-Eq: either side may give the type that the other is checked against.
    pub fn infer_equation(&mut self, a: &Term, b: &Term) -> Result<Term> {
        let led_by = |cx: &mut Self, a, b| cx.infer(a).and_then(|ty| cx.check(b, &ty));
        if !self.holds(None, |cx| led_by(cx, a, b))? {
            led_by(self, b, a)?;
        }
        Ok(Term::ty())
    }

    /// C-Refl
    pub fn check_refl(&mut self, ty: &Term) -> Result {
        let (a, b) = self.ensure_equation(ty)?;
        self.equate(&a, &b)
    }

    /// C-Subst-Left and C-Subst-Right, made one by unification: `inner` is checked knowing that
    /// the sides are equal, and that a proof which is a variable is `Refl`.
    pub fn check_subst(&mut self, inner: &Term, proof: &Term, ty: &Term) -> Result {
        let (a, b) = self.infer(proof).and_then(|equation| self.ensure_equation(&equation))?;
        self.supposing(|cx| {
            if cx.learn(None, &a, &b)? {
                let head = cx.attempt(cx.patience, |cx| cx.aside(|cx| cx.whnf(proof)))?;
                let variable = head.filter(|head| head.as_free_var().is_some());
                variable.map_or(Ok(()), |p| cx.unify(&p, &Term::new(Refl)))?;
            }
            if is_possible(cx.retry())? { cx.check(inner, ty) } else { Ok(()) }
        })
    }

    /// C-Contra: from an equation whose sides clash, anything follows.
    pub fn check_contra(&mut self, proof: &Term) -> Result {
        let (a, b) = self.infer(proof).and_then(|equation| self.ensure_equation(&equation))?;
        let assumed = self.supposing(|cx| cx.unify(&a, &b).and_then(|()| cx.retry()));
        require(!is_possible(assumed)?, "the equation of a `contra` is no contradiction")
    }

    fn ensure_equation(&mut self, ty: &Term) -> Result<(Term, Term)> {
        match self.whnf(ty)?.node() {
            Equal(a, b) => Ok((a.clone(), b.clone())),
            _ => Err(Refused("a type is not an equation")),
        }
    }
}
