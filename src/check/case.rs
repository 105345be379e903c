//! `case` (section 9.4 of the notes), and so also `if` and `let (x, y)`.

use super::unify::Outcome;
use super::{Checker, Failure, Result};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Case, Expr};
use crate::term::{Branch, FreeVar, Node, Pattern, Term, bind_pattern};

/// What a `case` is on.
struct Scrutinee<'a> {
    case: &'a Case<'a>,
    term: Term,
    /// Its constructor if it reduces to one, so that no branch has to reduce it again.
    /// A new variable, if it takes long to tell.
    value: Term,
    ty: Term,
}

impl<'a> Checker<'a> {
    /// C-Case
    pub(super) fn check_case(&mut self, case: &'a Case<'a>, expected: &Term) -> Result<Term> {
        let scrutinee = self.infer_scrutinee(case)?;
        let branches = (case.branches.iter())
            .map(|branch| self.check_branch(branch, &scrutinee, expected))
            .collect::<Result<Box<[Branch]>>>()?;
        self.forbid_large_elimination(case, &branches, expected)?;
        self.forbid_higher_kind(case.head, expected)?;
        self.finish_case(case, scrutinee, branches)
    }

    /// `if` also infers, from its first branch. That branch learns nothing about the condition,
    /// since the type it gives must hold for the other as well.
    pub(super) fn infer_if(&mut self, case: &'a Case<'a>) -> Result<(Term, Term)> {
        let scrutinee = self.infer_scrutinee(case)?;
        let (yes, no) = (&case.branches[0], &case.branches[1]);
        let (pattern, _) = self.scoped(|cx| cx.declare_pattern(&yes.pattern, &scrutinee.ty))?;
        let (body, ty) = self.infer(yes.body)?;
        let branches = [bind_pattern(pattern, &body), self.check_branch(no, &scrutinee, &ty)?];
        self.forbid_higher_kind(case.head, &ty)?;
        Ok((self.finish_case(case, scrutinee, branches.into())?, ty))
    }

    fn infer_scrutinee(&mut self, case: &'a Case<'a>) -> Result<Scrutinee<'a>> {
        let (term, ty) = self.infer(case.scrutinee)?;
        let ty = self.expect_decided(&ty)?;
        match self.eq.ensure_datatype(&ty)? {
            // Inside its own declaration a datatype has no constructors yet, but it is not empty.
            Some((datatype, _)) if self.globals[datatype].constructors.is_some() => {
                self.expect_sugar_fits(case, datatype, &ty)?;
                let value = match self.look_at(&term)? {
                    Some(head) if matches!(head.node(), Node::Con(..) | Node::Numeral(..)) => head,
                    Some(_) => term.clone(),
                    None => Term::var(&FreeVar::fresh(None)),
                };
                Ok(Scrutinee { case, value, term, ty })
            }
            datatype => Err(self.not_a_datatype(case, &ty, datatype.is_some())),
        }
    }

    fn check_branch(
        &mut self,
        branch: &'a ast::Branch<'a>,
        scrutinee: &Scrutinee<'a>,
        expected: &Term,
    ) -> Result<Branch> {
        self.scoped(|cx| {
            let (start, first) = (cx.knowledge(), cx.locals.all.len());
            // Γ ⊢ pat : T ⇒ Δ
            let (pattern, matched) = cx.declare_pattern(&branch.pattern, &scrutinee.ty)?;
            // ⊢ a ~ pat ⇒ Δ'. A clash means that the scrutinee's value rules the branch out. It
            // may still be written, and is checked with nothing more learned.
            let side =
                if let Pattern::Var(_) = pattern { &scrutinee.term } else { &scrutinee.value };
            let outcome = cx.unify_scrutinee(side, &matched)?;
            cx.learn_match(&scrutinee.term, &pattern);
            let is_ruled_out = cx.reconsider(start)? || matches!(outcome, Outcome::Clash);
            // Γ, Δ, Δ' ⊢ a ⇐ A
            let outer = cx.ruled_out;
            if is_ruled_out && outer.is_none() {
                cx.ruled_out = Some((branch, scrutinee.case));
            }
            let body = cx.check_or_report(branch.body, expected);
            cx.ruled_out = outer;
            let body = body?;
            cx.warn_of_stray_names(first, &body);
            Ok(bind_pattern(pattern, &body))
        })
    }

    /// An error in one branch is reported, and the other branches are still checked.
    fn check_or_report(&mut self, body: &'a Expr<'a>, expected: &Term) -> Result<Term> {
        match self.check(body, expected) {
            Err(Failure::Error(error)) if error.code == Code::Limit => Err(Failure::Error(error)),
            Err(failure) => {
                self.report(failure);
                Ok(Term::new(Node::Error))
            }
            term => term,
        }
    }

    fn finish_case(
        &mut self,
        case: &Case,
        scrutinee: Scrutinee,
        mut branches: Box<[Branch]>,
    ) -> Result<Term> {
        self.check_exhaustive(case, &scrutinee.value, &scrutinee.ty, &branches)?;
        for branch in branches.iter_mut().filter(|_| case.style == ast::CaseStyle::If) {
            branch.unsafe_pattern = branch.unsafe_pattern.clone().implied();
        }
        Ok(Term::new(Node::Case(scrutinee.term, branches)))
    }
}
