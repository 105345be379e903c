//! What goes on around each rule: it is paid for, and an observer is told of it. That is how
//! `derive` sees a derivation, though no rule builds one.

use super::{Context, Kernel, Result};
use crate::limits::memory::recurse;
use crate::limits::tuning::kernel::{STEPS_PER_JUDGEMENT, STEPS_PER_REDUCTION};
use crate::term::{ConId, Pattern, Term};

/// A question that the kernel sets itself.
#[derive(Clone, Copy)]
pub enum Judgement<'t> {
    /// `Γ ⊢ a ⇒ A`
    Infer(&'t Term),
    /// `Γ ⊢ a ⇐ A`
    Check(&'t Term, &'t Term),
    /// `whnf a ⇝ v`
    Whnf(&'t Term),
    /// `Γ ⊢ a ⇔ b`, by their forms as they stand.
    Congruent(&'t Term, &'t Term),
    /// `Γ ⊢ a ⇔ b`, by reducing both first.
    Convertible(&'t Term, &'t Term),
    /// Under `--safe`, `Γ ⊢ A ≤ B`, for two universes or two function types.
    Subtype(&'t Term, &'t Term),
    /// `Γ ⊢ pat : A ⇒ Δ`
    Pattern(&'t Pattern, &'t Term),
    /// `a ~ b ⇒ Δ`
    Unify(&'t Term, &'t Term),
    /// Some branch matches this scrutinee.
    Covered(&'t Term),
    /// The same, supposing that a value of this type is made by this constructor.
    Split(ConId, &'t Term),
    /// Under SmartCase, what a neutral term goes on as.
    Rewrite,
    /// Work that is no part of a derivation.
    Unrecorded,
}

/// What an observer is told.
pub enum Event<'t> {
    /// A judgement is taken up. Those that begin before its end are its premises.
    Begin(Judgement<'t>),
    /// The judgement in hand has inferred this type, or has reduced its term to this one.
    Gives(&'t Term),
    /// The judgement in hand is decided.
    End(Result),
}

pub type Observer<'a> = &'a mut dyn FnMut(Event, &Context);

impl Kernel<'_> {
    /// Decides a judgement by `rule`. All recursion passes through here, and so stays in bounds.
    pub fn judge<T>(
        &mut self,
        judgement: Judgement,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.pay(STEPS_PER_JUDGEMENT)?;
        self.effort.budget.descend()?;
        self.observe(Event::Begin(judgement));
        let result = recurse(|| rule(self));
        let verdict = match &result {
            Ok(_) => Ok(()),
            Err(failure) => Err(*failure),
        };
        self.observe(Event::End(verdict));
        self.effort.budget.ascend();
        result
    }

    /// Decides `Γ ⊢ term ⇒ A` by `rule`, and tells the observer of `A` too.
    pub fn judge_inference(
        &mut self,
        term: &Term,
        rule: impl FnOnce(&mut Self) -> Result<Term>,
    ) -> Result<Term> {
        self.judge(Judgement::Infer(term), |cx| {
            let ty = rule(cx)?;
            cx.observe(Event::Gives(&ty));
            Ok(ty)
        })
    }

    /// Runs `work` within the limits, like a judgement, but a derivation does not show it.
    pub fn unrecorded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.judge(Judgement::Unrecorded, work)
    }

    /// `whnf` has taken one step, which gave `term`.
    pub fn note_step(&mut self, term: &Term) -> Result {
        self.observe(Event::Gives(term));
        self.pay(STEPS_PER_REDUCTION)
    }

    /// The one hook: nothing else leaves the kernel but its verdict.
    pub fn observe(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer(event, &self.context);
        }
    }
}
