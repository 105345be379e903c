//! Irrelevance (section 8): what is bound in brackets is erased, so it may be used only where the
//! use is erased too. In return, [`equate`](super::equate) skips irrelevant arguments.

use super::{Kernel, Refused, Result, require};
use crate::term::Relevance::{self, Irrelevant, Relevant};
use crate::term::{Arg, FreeVar, Term};

impl Kernel<'_> {
    /// T-Var. The notes call the test of the mark `checkStage`.
    ///
    /// ```text
    /// x :⁺ A ∈ Γ
    /// ──────────
    /// Γ ⊢ x ⇒ A
    /// ```
    pub fn type_of_usable(&self, x: &FreeVar) -> Result<Term> {
        let Some((position, _, (relevance, ty))) = self.context.types.get_full(x) else {
            return Err(Refused("a variable is not in scope"));
        };
        let is_resurrected = position < self.context.resurrected;
        require(*relevance == Relevant || is_resurrected, "an irrelevant variable is used")?;
        Ok(ty.clone())
    }

    /// Runs `inside` in `Γ⁺`, where every variable so far counts as relevant. A variable that
    /// `inside` binds keeps its own mark.
    pub fn resurrect(&mut self, inside: impl FnOnce(&mut Self) -> Result) -> Result {
        let before = self.context.resurrected;
        self.context.resurrected = self.context.types.len();
        let result = inside(self);
        self.context.resurrected = before;
        result
    }

    /// The last premise of I-App, `Γ ⊢ b ⇐ A`, or of T-EApp, `Γ⁺ ⊢ b ⇐ A`. An argument has
    /// brackets exactly when its binder does.
    pub fn check_argument(&mut self, arg: &Arg, wanted: Relevance, ty: &Term) -> Result {
        require(arg.relevance == wanted, "an argument has the wrong brackets")?;
        match wanted {
            Relevant => self.check(&arg.term, ty),
            Irrelevant => self.resurrect(|cx| cx.check(&arg.term, ty)),
        }
    }
}
