//! Definitional equality (sections 6.4 and 6.5): reduce both sides to head forms, and compare
//! the parts of like forms.

use moniker::{BoundPattern, BoundTerm};

use super::{Judgement, Kernel, Refused, Result, Steps, require};
use crate::term::{Arg, Branch, DatatypeId, Fields, Instantiate, Node::*, Relevance, Scope, Term};

/// How long two terms are compared as they stand, before they are reduced.
const STEPS_UNREDUCED: Steps = Some(400_000);
const UNEQUAL: &str = "two terms are not equal";

impl Kernel<'_> {
    /// `Γ ⊢ a ⇔ b`
    pub fn equate(&mut self, a: &Term, b: &Term) -> Result {
        // Two calls of a recursive function could unfold for ever, though their arguments are
        // equal. So congruence has the first try.
        if is_head(a) && is_head(b) {
            return self.congruent(a, b);
        } else if self.holds(STEPS_UNREDUCED, |cx| cx.congruent(a, b))? {
            return Ok(());
        }
        // E-Beta
        self.judge(Judgement::Convertible(a, b), |cx| {
            let (a, b) = (cx.whnf(a)?, cx.whnf(b)?);
            cx.congruent(&a, &b)
        })
    }

    /// Equality by the outermost forms. Nothing is reduced in the position of a head.
    pub fn congruent(&mut self, a: &Term, b: &Term) -> Result {
        let (u, v) = peel(a, b);
        self.judge(Judgement::Congruent(a, b), |cx| match (u.node(), v.node()) {
            // E-Refl
            _ if cx.alike(&u, &v)? => Ok(()),
            // E-Pi
            (Pi(r, a1, b1), Pi(q, a2, b2)) if r == q => {
                cx.equate(a1, a2).and_then(|()| cx.equate_scopes(b1, b2))
            }
            // E-Lam
            (Lambda(r, b1), Lambda(q, b2)) if r == q => cx.equate_scopes(b1, b2),
            // E-App
            (App(f, xs), App(g, ys)) => cx.congruent(f, g).and_then(|()| cx.equate_args(xs, ys)),
            // E-Let
            (Let(a1, b1), Let(a2, b2)) => cx.equate(a1, a2).and_then(|()| cx.equate_scopes(b1, b2)),
            // E-Eq
            (Equal(a1, b1), Equal(a2, b2)) => cx.equate(a1, a2).and_then(|()| cx.equate(b1, b2)),
            // E-Subst
            (Subst(a1, p), Subst(a2, q)) => cx.congruent(p, q).and_then(|()| cx.equate(a1, a2)),
            // E-Contra
            (Contra(p), Contra(q)) => cx.congruent(p, q),
            // E-TCon
            (TyCon(s, xs), TyCon(t, ys)) if s == t => cx.equate_args(xs, ys),
            // E-DCon
            (Con(j, xs), Con(k, ys)) if j == k => cx.equate_args(xs, ys),
            // E-Case
            (Case(a1, xs), Case(a2, ys)) if xs.len() == ys.len() => {
                cx.congruent(a1, a2)?;
                xs.iter().zip(ys).try_for_each(|(x, y)| cx.equate_branches(x, y))
            }
            _ => Err(Refused(UNEQUAL)),
        })
    }

    /// Alpha-equivalence, the notes' `aeq`. A term too large to count is left to the other rules.
    pub fn alike(&mut self, a: &Term, b: &Term) -> Result<bool> {
        match a.size().filter(|_| a.size() == b.size() && a.address() != b.address()) {
            Some(size) => self.pay(size as usize).map(|()| a.term_eq(b)),
            None => Ok(a.address() == b.address()),
        }
    }

    /// E-EApp: irrelevant arguments are skipped.
    fn equate_args(&mut self, xs: &[Arg], ys: &[Arg]) -> Result {
        require(xs.iter().map(|x| x.relevance).eq(ys.iter().map(|y| y.relevance)), UNEQUAL)?;
        let mut relevant = xs.iter().zip(ys).filter(|(x, _)| x.is_relevant());
        relevant.try_for_each(|(x, y)| self.equate(&x.term, &y.term))
    }

    fn equate_scopes(&mut self, a: &Scope, b: &Scope) -> Result {
        let (_, a, _, b) = a.clone().unbind2(b.clone());
        self.equate(&a, &b)
    }

    fn equate_branches(&mut self, a: &Branch, b: &Branch) -> Result {
        let (pattern, xs) = a.unsafe_pattern.freshen();
        let other = &b.unsafe_pattern;
        require(pattern.pattern_eq(other) && xs.len() == other.binders().len(), UNEQUAL)?;
        self.pay(xs.len())?;
        self.equate(&a.instantiate(&xs), &b.instantiate(&xs))
    }

    /// The notes' `ensurePi`.
    pub fn ensure_pi(&mut self, ty: &Term) -> Result<(Relevance, Term, Scope)> {
        match self.whnf(ty)?.node() {
            Pi(relevance, domain, range) => Ok((*relevance, domain.clone(), range.clone())),
            _ => Err(Refused("a type is not that of a function")),
        }
    }

    /// The notes' `ensureTCon`.
    pub fn ensure_datatype(&mut self, ty: &Term) -> Result<(DatatypeId, Fields)> {
        match self.whnf(ty)?.node() {
            TyCon(datatype, parameters) => Ok((*datatype, parameters.clone())),
            _ => Err(Refused("a type is not a datatype")),
        }
    }
}

/// Whether the outermost form is one that neither reduction nor substitution can change.
pub fn is_head(term: &Term) -> bool {
    matches!(term.node(), Type | Pi(..) | Lambda(..) | Equal(..) | Refl)
        || matches!(term.node(), TyCon(..) | Con(..) | Numeral(..))
}

/// A numeral that meets a constructor shows its own.
pub fn peel(a: &Term, b: &Term) -> (Term, Term) {
    match (a.node(), b.node()) {
        (Numeral(..), Con(..)) | (Con(..), Numeral(..)) => (a.clone().peeled(), b.clone().peeled()),
        _ => (a.clone(), b.clone()),
    }
}
