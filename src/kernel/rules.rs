//! The two typing judgements (section 4 of the notes). Each form of term has its rule here, or is
//! sent on to the file that has it.
//!
//! What a rule adds to Γ lasts to the end of that rule, because each runs inside
//! [`scoped`](Kernel::scoped).

use moniker::Binder;
use moniker::Var::{Bound, Free};

use super::{Judgement, Kernel, Refused, Result, require};
use crate::term::Node::*;
use crate::term::Relevance::Relevant;
use crate::term::{Instantiate, Term};

pub const CANNOT_INFER: &str = "a type cannot be inferred";

impl Kernel<'_> {
    /// `Γ ⊢ a ⇒ A`: finds the type of a term. The notes call it `inferType`.
    pub fn infer(&mut self, term: &Term) -> Result<Term> {
        self.judge_inference(term, |cx| cx.scoped(|cx| cx.infer_by_form(term)))
    }

    /// `Γ ⊢ a ⇐ A`: makes sure that a term has a given type. The notes call it `checkType`.
    pub fn check(&mut self, term: &Term, ty: &Term) -> Result {
        self.judge(Judgement::Check(term, ty), |cx| cx.scoped(|cx| cx.check_by_form(term, ty)))
    }

    /// The rules that conclude `Γ ⊢ a ⇒ A`.
    fn infer_by_form(&mut self, term: &Term) -> Result<Term> {
        match term.node() {
            // Only under `--safe`
            _ if self.is_recursive_call(term) => self.infer_recursive_call(term),
            Shifted(shift, inner) => self.infer_shifted(*shift, inner),

            // I-Var, for a local variable
            Var(Free(x)) => self.type_of_usable(x),

            // I-Var, for a name from the top of a module
            Def(f) => self.declared_type(*f, None),

            // I-Type
            Type => Ok(Term::ty()),

            // I-Pi. The variable is relevant in the range, whatever the brackets say.
            Pi(_, domain, range) => {
                let universe = self.universe();
                self.check(domain, &universe)?;
                let (Binder(x), range) = range.clone().unbind();
                self.assume(&x, Relevant, domain);
                self.check(&range, &universe)?;
                Ok(universe)
            }

            // I-App, and T-EApp when there are brackets
            App(..) => {
                let (function, arg) = self.unapply(term)?;
                let function_type = self.infer(&function)?;
                let (relevance, domain, range) = self.ensure_pi(&function_type)?;
                self.check_argument(&arg, relevance, &domain)?;
                Ok(range.instantiate(&arg.term))
            }

            // I-Annot
            Ann(inner, ty) => {
                let universe = self.universe();
                self.resurrect(|cx| cx.check(ty, &universe))?;
                self.check(inner, ty)?;
                Ok(ty.clone())
            }

            // I-Let. The type outlives the variable, so the value takes its place there.
            Let(value, body) => {
                let value_type = self.infer(value)?;
                let (Binder(x), body) = body.clone().unbind();
                self.assume(&x, Relevant, &value_type);
                self.define(&x, value);
                let body_type = self.infer(&body)?;
                Ok(body_type.subst(&x, value))
            }

            Equal(a, b) => self.infer_equation(a, b),
            TyCon(datatype, parameters) => self.infer_datatype(*datatype, None, parameters),
            Con(constructor, fields) => self.infer_constructor(*constructor, fields),
            Numeral(numerals, _) => self.infer_numeral(*numerals),
            Case(scrutinee, branches) => self.infer_if(scrutinee, branches),

            // These can only be checked.
            Lambda(..) | Refl | Subst(..) | Contra(_) | Hole(_) => Err(Refused(CANNOT_INFER)),

            // These have no type. A bound variable is made free before its scope is entered.
            Var(Bound(_)) | Error | Thunk(_) => Err(Refused(CANNOT_INFER)),
        }
    }

    /// The rules that conclude `Γ ⊢ a ⇐ A`.
    fn check_by_form(&mut self, term: &Term, ty: &Term) -> Result {
        match term.node() {
            // C-Lambda, and T-ELambda when there are brackets
            Lambda(relevance, body) => {
                let (wanted, domain, range) = self.ensure_pi(ty)?;
                require(*relevance == wanted, "a lambda has the wrong brackets")?;
                let (Binder(x), body, _, range) = body.clone().unbind2(range);
                self.assume(&x, wanted, &domain);
                self.check(&body, &range)
            }

            // C-Let
            Let(value, body) => {
                let value_type = self.infer(value)?;
                let (Binder(x), body) = body.clone().unbind();
                self.assume(&x, Relevant, &value_type);
                self.define(&x, value);
                self.check(&body, ty)
            }

            // C-Hole: `TRUSTME` has every type.
            Hole(_) => Ok(()),

            Refl => self.check_refl(ty),
            Subst(inner, proof) => self.check_subst(inner, proof, ty),
            Contra(proof) => self.check_contra(proof),
            Con(constructor, fields) => self.check_constructor(*constructor, fields, ty),
            Case(scrutinee, branches) => self.check_case(scrutinee, branches, ty),

            // C-Infer
            Var(_) | Def(_) | Type | Pi(..) | App(..) | Ann(..) | Equal(..) | TyCon(..)
            | Numeral(..) | Shifted(..) | Error | Thunk(_) => {
                let inferred = self.infer(term)?;
                self.subsume(term, &inferred, ty)
            }
        }
    }
}
