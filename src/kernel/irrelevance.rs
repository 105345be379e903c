//! Irrelevance (section 8): what is bound in brackets is erased, so it may be used only where the
//! use is erased too. In return, [`equate`](super::equate) skips irrelevant arguments.

use super::{Kernel, Refused, Result, Work, require};
use crate::term::Relevance::{self, Irrelevant, Relevant};
use crate::term::{Arg, FreeVar, Term};

impl Kernel<'_> {
    /// T-Var: `x :⁺ A ∈ Γ`. The notes call the test `checkStage`.
    pub fn type_of_usable(&self, x: &FreeVar) -> Result<Term> {
        match self.context.types.get_full(x) {
            None => Err(Refused("a variable is not in scope")),
            Some((position, _, (Irrelevant, _))) if position >= self.context.resurrected => {
                Err(Refused("an irrelevant variable is used"))
            }
            Some((_, _, (_, ty))) => Ok(ty.clone()),
        }
    }

    /// Runs `inside` in `Γ⁺`. A variable that `inside` binds keeps its own mark.
    pub fn resurrect(&mut self, inside: impl Work<Self, ()>) -> Result {
        let before = std::mem::replace(&mut self.context.resurrected, self.context.types.len());
        let result = inside(self);
        self.context.resurrected = before;
        result
    }

    /// An argument has brackets exactly when its type says so, and is then checked in `Γ⁺`.
    pub fn check_argument(&mut self, arg: &Arg, wanted: Relevance, ty: &Term) -> Result {
        require(arg.relevance == wanted, "an argument has the wrong brackets")?;
        match wanted {
            Relevant => self.check(&arg.term, ty),
            Irrelevant => self.resurrect(|cx| cx.check(&arg.term, ty)),
        }
    }
}
