//! Propositional equality (section 7.2 and Figure 7): `a = b`, `Refl`, `subst` and `contra`.

use super::Failure::Refused;
use super::unify::is_possible;
use super::{Kernel, Result, require};
use crate::term::{Node, Term};

impl Kernel<'_> {
    /// I-Eq: either side may give the type that the other is checked against.
    pub(super) fn infer_equation(&mut self, a: &Term, b: &Term) -> Result<Term> {
        let led_by = |cx: &mut Self, a, b| cx.infer(a).and_then(|ty| cx.check(b, &ty));
        if !self.holds(None, |cx| led_by(cx, a, b))? {
            led_by(self, b, a)?;
        }
        Ok(Term::ty())
    }

    /// C-Refl
    pub(super) fn check_refl(&mut self, ty: &Term) -> Result {
        let (a, b) = self.ensure_equation(ty)?;
        self.equate(&a, &b)
    }

    /// C-Subst-Left and C-Subst-Right, made one by unification: `inner` is checked knowing that
    /// the sides are equal, and that a proof which is a variable is `Refl`.
    pub(super) fn check_subst(&mut self, inner: &Term, proof: &Term, ty: &Term) -> Result {
        let equation = self.infer(proof)?;
        let (a, b) = self.ensure_equation(&equation)?;
        self.supposing(|cx| {
            if is_possible(cx.or_forget(|cx| cx.unify(&a, &b)))? {
                let head = cx.attempt(cx.patience, |cx| cx.aside(|cx| cx.whnf(proof)))?;
                if let Some(p) = head.filter(|head| head.as_free_var().is_some()) {
                    cx.unify(&p, &Term::new(Node::Refl))?;
                }
            }
            if is_possible(cx.retry())? { cx.check(inner, ty) } else { Ok(()) }
        })
    }

    /// C-Contra: from an equation whose sides clash, anything follows.
    pub(super) fn check_contra(&mut self, proof: &Term) -> Result {
        let equation = self.infer(proof)?;
        let (a, b) = self.ensure_equation(&equation)?;
        let assumed = self.supposing(|cx| cx.unify(&a, &b).and_then(|()| cx.retry()));
        require(!is_possible(assumed)?, "the equation of a `contra` is no contradiction")
    }

    fn ensure_equation(&mut self, ty: &Term) -> Result<(Term, Term)> {
        match self.whnf(ty)?.node() {
            Node::Equal(a, b) => Ok((a.clone(), b.clone())),
            _ => Err(Refused("a type is not an equation")),
        }
    }
}
