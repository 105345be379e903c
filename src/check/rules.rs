//! The two judgements: `Γ ⊢ a ⇒ A`, which infers a type, and `Γ ⊢ a ⇐ A`, which checks against
//! one (Figure 3 of the notes). Both also turn `a` into a core term.
//!
//! A rule for a binder returns an [`Unclosed`] term, in which the variable is still free. A run of
//! binders is closed at once, by `infer` or `check`.

use super::names::Meaning;
use super::{Checker, Result};
use crate::syntax::ast::{CaseStyle, Expr, ExprKind, Relevance::Relevant};
use crate::term::{Arg, Args, Binding, Deferred, Node, Term, Unclosed};

impl<'a> Checker<'a> {
    /// `Γ ⊢ a ⇒ A`. Returns `a` and `A`.
    pub(super) fn infer(&mut self, expr: &'a Expr<'a>) -> Result<(Term, Term)> {
        self.infer_unclosed(expr).map(|(term, ty)| (term.close(), ty))
    }

    /// `Γ ⊢ a ⇐ A`. Returns `a`.
    pub(super) fn check(&mut self, expr: &'a Expr<'a>, expected: &Term) -> Result<Term> {
        self.check_unclosed(expr, &expected.clone().into()).map(Unclosed::close)
    }

    /// `Γ ⊢ A ⇐ Type`
    pub(super) fn check_type(&mut self, expr: &'a Expr<'a>) -> Result<Term> {
        self.check(expr, &Term::ty())
    }

    fn infer_unclosed(&mut self, expr: &'a Expr<'a>) -> Result<(Unclosed, Term)> {
        self.within(expr.span, |cx| {
            let (term, ty) = match expr.kind {
                // I-Type
                ExprKind::Type => (Term::ty(), Term::ty()),

                // I-Pi. The variable is relevant in the range, whatever the brackets say.
                ExprKind::Pi(relevance, x, domain, range) => {
                    let domain = cx.check_type(domain)?;
                    let (x, range) = cx.assume(x, Relevant, &domain, |cx, _| {
                        cx.check_unclosed(range, &Term::ty().into())
                    })?;
                    return Ok((range.under(x, Binding::Pi(relevance, domain)), Term::ty()));
                }

                // I-Annot
                ExprKind::Ann(inner, ty) => {
                    let ty = cx.resurrect(|cx| cx.check_type(ty))?;
                    (Term::new(Node::Ann(cx.check(inner, &ty)?, ty.clone())), ty)
                }

                // I-Let
                ExprKind::Let(x, value, body) => {
                    let (value, ty) = cx.infer(value)?;
                    let (x, (body, ty)) =
                        cx.define(x, &ty, &value, |cx| cx.infer_unclosed(body))?;
                    let ty = ty.subst(&x, &value);
                    return Ok((body.under(x, Binding::Let(value)), ty));
                }

                // I-Var, I-App, I-TCon, I-DCon
                ExprKind::Name(_) | ExprKind::Constructor(_) | ExprKind::App(..) => {
                    cx.infer_application(expr)?
                }
                ExprKind::Numeral(n) => cx.infer_numeral(expr.span, n)?,
                ExprKind::Sigma(x, first, second) => cx.infer_sigma(expr.span, x, first, second)?,
                ExprKind::Equal(a, b) => cx.infer_equation(a, b)?,
                ExprKind::Case(case) if case.style == CaseStyle::If => cx.infer_if(case)?,

                ExprKind::Lambda(..)
                | ExprKind::Case(_)
                | ExprKind::Hole(_)
                | ExprKind::Refl
                | ExprKind::Subst(..)
                | ExprKind::Contra(_) => return Err(cx.cannot_infer(expr)),
            };
            Ok((term.into(), ty))
        })
    }

    fn check_unclosed(&mut self, expr: &'a Expr<'a>, expected: &Deferred) -> Result<Unclosed> {
        self.within(expr.span, |cx| {
            match expr.kind {
                // C-Lambda, and T-ELambda when there are brackets
                ExprKind::Lambda(binder, body) => {
                    let Some((relevance, domain, range)) = cx.eq.ensure_pi(expected)? else {
                        return Err(cx.unexpected_lambda(expr, binder, &expected.term()));
                    };
                    cx.expect_binder(binder, relevance, expected)?;
                    let (x, body) = cx.assume(binder.ident, relevance, &domain, |cx, x| {
                        cx.check_unclosed(body, &range.instantiate(x))
                    })?;
                    Ok(body.under(x, Binding::Lambda(relevance)))
                }

                // C-Let
                ExprKind::Let(x, value, body) => {
                    let (value, ty) = cx.infer(value)?;
                    let (x, body) =
                        cx.define(x, &ty, &value, |cx| cx.check_unclosed(body, expected))?;
                    Ok(body.under(x, Binding::Let(value)))
                }

                _ => cx.check_other(expr, &expected.term()),
            }
        })
    }

    /// The rules for checking that bind no variable of their own.
    fn check_other(&mut self, expr: &'a Expr<'a>, expected: &Term) -> Result<Unclosed> {
        let term = match expr.kind {
            ExprKind::Refl => self.check_refl(expr.span, expected)?,
            ExprKind::Subst(inner, proof) => self.check_subst(inner, proof, expected)?,
            ExprKind::Contra(proof) => self.check_contra(proof)?,
            ExprKind::Case(case) => self.check_case(case, expected)?,
            ExprKind::Numeral(n) => self.check_numeral(expr.span, n, expected)?,
            ExprKind::Hole(kind) => self.check_hole(expr.span, kind, expected),

            _ => match self.constructor_at_head(expr, Some(expected))? {
                Some(name) => self.check_constructor(expr, name, expected)?,
                // C-Infer
                None => {
                    let (term, found) = self.infer_unclosed(expr)?;
                    return match self.eq.equate(&found, expected)? {
                        None => Ok(term),
                        Some(difference) => Err(self.mismatch(expr, expected, &found, difference)),
                    };
                }
            },
        };
        Ok(term.into())
    }

    /// A head with any number of arguments.
    fn infer_application(&mut self, expr: &'a Expr<'a>) -> Result<(Term, Term)> {
        if let Some(name) = self.constructor_at_head(expr, None)? {
            return self.infer_constructor(expr, name);
        }
        let (head, args) = expr.spine();
        let (function, ty) = match head.kind {
            ExprKind::Name(name) => match self.look_up(name, head.span)? {
                // I-Var
                Meaning::Variable(term, ty) => (term, ty),
                Meaning::Datatype(datatype) => return self.infer_datatype(expr, datatype, &args),
            },
            _ => self.infer(head)?,
        };

        // I-App, and T-EApp when there are brackets
        let (mut checked, mut ty) = (Args::with_capacity(args.len()), Deferred::from(ty));
        for arg in &args {
            let Some((relevance, domain, range)) = self.eq.ensure_pi(&ty)? else {
                return Err(self.not_a_function(head, &args, checked.len(), &ty.term()));
            };
            let term = self.check_argument(arg, relevance, &domain)?;
            ty = range.instantiate(&term);
            checked.push(Arg { relevance, term });
        }
        self.note_call(expr.span, &function, &checked)?;
        Ok((Term::apply(function, checked), ty.term()))
    }
}
