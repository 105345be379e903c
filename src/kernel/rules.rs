//! The two typing judgements (section 4 of the notes). Each form of term has its rule here, or is
//! sent on to the file that has it.

use moniker::Binder;

use super::{Event, Judgement, Kernel, Refused, Result, require};
use crate::term::Relevance::Relevant;
use crate::term::{FreeVar, Global, Instantiate, Node, Node::*, Scope, Term, Var};

impl Kernel<'_> {
    /// `Γ ⊢ a ⇒ A`, the notes' `inferType`.
    pub fn infer(&mut self, term: &Term) -> Result<Term> {
        self.judge(Judgement::Infer(term), |cx| {
            let ty = cx.scoped(|cx| cx.infer_by_form(term))?;
            cx.observe(Event::Gives(&ty));
            Ok(ty)
        })
    }

    /// `Γ ⊢ a ⇐ A`, the notes' `checkType`.
    pub fn check(&mut self, term: &Term, ty: &Term) -> Result {
        self.judge(Judgement::Check(term, ty), |cx| cx.scoped(|cx| cx.check_by_form(term, ty)))
    }

    fn infer_by_form(&mut self, term: &Term) -> Result<Term> {
        match term.node() {
            // I-Var
            Node::Var(Var::Free(x)) => self.type_of_usable(x),
            Def(f) => {
                self.ensure_declared(Global::Definition(*f))?;
                Ok(self.globals[*f].ty.clone())
            }
            // I-Type
            Type => Ok(Term::ty()),
            // I-Pi. The variable is relevant in the range, whatever the brackets say.
            Pi(_, domain, range) => {
                let (Binder(x), range) = range.clone().unbind();
                self.check(domain, &Term::ty())?;
                self.assume(&x, Relevant, domain);
                self.check(&range, &Term::ty()).map(|()| Term::ty())
            }
            // I-App, and T-EApp when there are brackets
            App(..) => {
                let (function, arg) = self.unapply(term)?;
                let ty = self.infer(&function)?;
                let (relevance, domain, range) = self.ensure_pi(&ty)?;
                self.check_argument(&arg, relevance, &domain)?;
                Ok(range.instantiate(&arg.term))
            }
            // I-Annot
            Ann(inner, ty) => {
                self.resurrect(|cx| cx.check(ty, &Term::ty()))?;
                self.check(inner, ty).map(|()| ty.clone())
            }
            // I-Let
            Let(value, body) => {
                let (x, body) = self.enter_let(value, body)?;
                Ok(self.infer(&body)?.subst(&x, value))
            }
            Equal(a, b) => self.infer_equation(a, b),
            TyCon(datatype, parameters) => self.infer_datatype(*datatype, parameters),
            Con(constructor, fields) => self.infer_constructor(*constructor, fields),
            Numeral(numerals, _) => self.infer_numeral(*numerals),
            Case(scrutinee, branches) => self.infer_if(scrutinee, branches),
            _ => Err(Refused("a type cannot be inferred")),
        }
    }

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
                let (_, body) = self.enter_let(value, body)?;
                self.check(&body, ty)
            }
            // C-Hole
            Hole(_) => Ok(()),
            Refl => self.check_refl(ty),
            Subst(inner, proof) => self.check_subst(inner, proof, ty),
            Contra(proof) => self.check_contra(proof),
            Con(constructor, fields) => self.check_constructor(*constructor, fields, ty),
            Case(scrutinee, branches) => self.check_case(scrutinee, branches, ty),
            // C-Infer
            _ => self.infer(term).and_then(|found| self.equate(&found, ty)),
        }
    }

    /// Adds `x : A, x = value`, and returns `x` and the body.
    fn enter_let(&mut self, value: &Term, body: &Scope) -> Result<(FreeVar, Term)> {
        let ty = self.infer(value)?;
        let (Binder(x), body) = body.clone().unbind();
        self.assume(&x, Relevant, &ty);
        self.define(&x, value);
        Ok((x, body))
    }
}
