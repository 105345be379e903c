//! `case` (section 9.4), and so also `if` and `let (x, y)` (section 7.1), which are short for it.

use moniker::{Binder, BoundPattern};

use super::rules::CANNOT_INFER;
use super::{Judgement, Kernel, Refused, Result, is_possible, require};
use crate::term::Relevance::Relevant;
use crate::term::{Branch, Pattern, Term};

impl Kernel<'_> {
    /// C-Case
    ///
    /// ```text
    /// Γ ⊢ a ⇒ A
    /// for each i:    Γ ⊢ patᵢ : A ⇒ Δᵢ    a ~ patᵢ ⇒ Δᵢ'    Γ, Δᵢ, Δᵢ' ⊢ bᵢ ⇐ B
    /// the branches are exhaustive
    /// ─────────────────────────────────────────────────────────────────────────
    ///                     Γ ⊢ case a of { patᵢ -> bᵢ } ⇐ B
    /// ```
    pub fn check_case(&mut self, scrutinee: &Term, branches: &[Branch], goal: &Term) -> Result {
        let ty = self.infer(scrutinee)?;
        for branch in branches {
            self.check_branch(scrutinee, &ty, branch, goal)?;
        }
        self.check_exhaustive(scrutinee, &ty, branches)
    }

    /// The three premises of C-Case for one branch.
    fn check_branch(
        &mut self,
        scrutinee: &Term,
        ty: &Term,
        branch: &Branch,
        goal: &Term,
    ) -> Result {
        let (pattern, body) = branch.clone().unbind();
        let checked = self.supposing(|cx| {
            let matched = cx.declare_pattern(&pattern, ty, None)?;
            cx.note_parts(scrutinee, &pattern);
            // The `else` of `if True` is checked like any other branch, and just learns nothing.
            cx.keep_unless_clash(|cx| cx.try_unify(scrutinee, &matched))?;
            cx.retry_stuck()?;
            cx.check(&body, goal)
        });
        // A branch whose constraints clash is never taken, and has nothing to prove.
        is_possible(checked)?;
        Ok(())
    }

    /// I-If: the first branch gives the type. It learns nothing, as that type is the others' too.
    ///
    /// ```text
    /// Γ ⊢ a ⇒ Bool    Γ ⊢ b ⇒ B    a ~ False ⇒ Δ    Γ, Δ ⊢ c ⇐ B
    /// ──────────────────────────────────────────────────────────
    ///                 Γ ⊢ if a then b else c ⇒ B
    /// ```
    ///
    /// It does for any `case` whose first pattern binds no variable.
    pub fn infer_if(&mut self, scrutinee: &Term, branches: &[Branch]) -> Result<Term> {
        let (first, others) = branches.split_first().ok_or(Refused("an `if` has no branch"))?;
        let (pattern, body) = first.clone().unbind();
        require(pattern.binders().is_empty(), CANNOT_INFER)?;

        let ty = self.infer(scrutinee)?;
        // The pattern must be of that type, whether or not it can ever match.
        is_possible(self.supposing(|cx| cx.declare_pattern(&pattern, &ty, None)))?;
        let goal = self.infer_for_several(&body)?;
        for branch in others {
            self.check_branch(scrutinee, &ty, branch, &goal)?;
        }
        self.check_exhaustive(scrutinee, &ty, branches)?;
        Ok(goal)
    }

    /// `Γ ⊢ pat : A ⇒ Δ`, the notes' `declarePat`: adds the pattern's variables and constraints to
    /// Γ, and returns the pattern as a term. A nested pattern is told which field it `stands_for`.
    fn declare_pattern(
        &mut self,
        pattern: &Pattern,
        ty: &Term,
        stands_for: Option<&Term>,
    ) -> Result<Term> {
        self.judge(Judgement::Pattern(pattern, ty), |cx| match pattern {
            // Pat-Var
            Pattern::Var(Binder(x)) => {
                cx.assume(x, Relevant, ty);
                Ok(Term::var(x))
            }

            // Pat-Con
            Pattern::Con(k, parts) => {
                let (term, fields) = cx.assume_constructor(*k, ty, &parts.fields)?;
                let written = parts.fields.iter().map(|(relevance, _)| *relevance);
                let wanted = fields.iter().map(|field| field.arg.relevance);
                require(written.eq(wanted), "a pattern does not fit its constructor")?;
                if let Some(outer_field) = stands_for {
                    cx.unify(outer_field, &term)?;
                }
                // The parts that are variables are in Γ by now, as the fields themselves.
                for ((_, part), field) in parts.fields.iter().zip(&fields) {
                    if let Pattern::Con(..) = part {
                        let is_relevant = field.arg.is_relevant();
                        require(is_relevant, "a pattern looks into an irrelevant field")?;
                        cx.declare_pattern(part, &field.ty, Some(&field.arg.term))?;
                    }
                }
                Ok(term)
            }
        })
    }
}
