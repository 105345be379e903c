//! `case` (section 9.4), and so also `if` and `let (x, y)`.

use moniker::{Binder, BoundPattern};

use super::{Judgement, Kernel, Refused, Result, is_possible, require};
use crate::term::Relevance::Relevant;
use crate::term::{Branch, Pattern, Term};

impl Kernel<'_> {
    /// C-Case
    pub fn check_case(&mut self, a: &Term, branches: &[Branch], goal: &Term) -> Result {
        let ty = self.infer(a)?;
        branches.iter().try_for_each(|branch| self.check_branch(a, &ty, branch, goal))?;
        self.check_exhaustive(a, &ty, branches)
    }

    /// I-If: the first branch gives the type. It learns nothing, as that type is the others' too.
    pub fn infer_if(&mut self, a: &Term, branches: &[Branch]) -> Result<Term> {
        let (first, others) = branches.split_first().ok_or(Refused("an `if` has no branch"))?;
        let (pattern, body) = first.clone().unbind();
        require(pattern.binders().is_empty(), "a type cannot be inferred")?;
        let ty = self.infer(a)?;
        is_possible(self.supposing(|cx| cx.declare_pattern(&pattern, &ty, None)))?;
        let goal = self.infer(&body)?;
        others.iter().try_for_each(|branch| self.check_branch(a, &ty, branch, &goal))?;
        self.check_exhaustive(a, &ty, branches).map(|()| goal)
    }

    /// A branch whose own equations clash is never taken, and has nothing to prove.
    fn check_branch(&mut self, a: &Term, ty: &Term, branch: &Branch, goal: &Term) -> Result {
        let (pattern, body) = branch.clone().unbind();
        let checked = self.supposing(|cx| {
            let matched = cx.declare_pattern(&pattern, ty, None)?;
            // One that only the value of `a` rules out, as in `if True`, just learns nothing.
            cx.learn(cx.patience, a, &matched)?;
            cx.retry()?;
            cx.check(&body, goal)
        });
        is_possible(checked).map(drop)
    }

    /// `Γ ⊢ pat : A ⇒ Δ`, the notes' `declarePat`: adds the pattern's variables and constraints,
    /// and returns it as a term. One that is nested also says what its `field` is.
    fn declare_pattern(&mut self, pat: &Pattern, ty: &Term, field: Option<&Term>) -> Result<Term> {
        self.judge(Judgement::Pattern(pat, ty), |cx| match pat {
            // Pat-Var
            Pattern::Var(Binder(x)) => Ok(cx.assume(x, Relevant, ty)),
            // Pat-Con
            Pattern::Con(k, parts) => {
                let (term, fields) = cx.assume_constructor(*k, ty, &parts.fields)?;
                let marks = parts.fields.iter().map(|(relevance, _)| *relevance);
                let fits = marks.eq(fields.iter().map(|(arg, _)| arg.relevance));
                require(fits, "a pattern does not fit its constructor")?;
                field.map_or(Ok(()), |field| cx.unify(field, &term))?;
                for ((_, part), (arg, ty)) in parts.fields.iter().zip(&fields) {
                    if let Pattern::Con(..) = part {
                        require(arg.is_relevant(), "a pattern looks into an irrelevant field")?;
                        cx.declare_pattern(part, ty, Some(&arg.term))?;
                    }
                }
                Ok(term)
            }
        })
    }
}
