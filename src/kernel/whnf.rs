//! Weak-head reduction (section 6.4 and Figure 5): a term is run just far enough to show its
//! outermost form. Arguments are substituted unreduced.
//!
//! The result is a head form, such as `\x. a` or `Succ n`, or else it is *neutral*: it waits for
//! something that has no value, as `f a` does when `f` is a plain variable.

use moniker::Var::{Bound, Free};

use super::{Judgement, Kernel, Result};
use crate::term::Node::*;
use crate::term::{Instantiate, Term};
use Progress::{Done, Step};

/// What comes of trying the rules on a term.
enum Progress {
    /// A rule gave this term, which may reduce further.
    Step(Term),
    /// This is the weak head normal form.
    Done(Term),
}

impl Kernel<'_> {
    /// `whnf a ⇝ v`: takes steps until there is none to take.
    pub fn whnf(&mut self, term: &Term) -> Result<Term> {
        self.judge(Judgement::Whnf(term), |cx| cx.at_most_once(term, Self::take_steps))
    }

    fn take_steps(&mut self, term: &Term) -> Result<Term> {
        let mut term = term.clone();
        loop {
            term = match self.reduce(&term)? {
                // Another use of this term may have its result already, or may want it later.
                Step(next) if self.is_shared(&next) => return self.whnf(&next),
                Step(next) => next,
                // Only the extension SmartCase ever finds a rewrite.
                Done(normal) => match self.rewrite(&normal)? {
                    Some(next) => next,
                    None => return Ok(normal),
                },
            };
            self.note_step(&term)?;
        }
    }

    /// The rules of `whnf`. Where the notes end with a premise that reduces the result, this
    /// returns a [`Step`], so that a long computation is a loop and not a deep recursion.
    fn reduce(&mut self, term: &Term) -> Result<Progress> {
        match term.node() {
            // WHNF-Var, for a local variable
            Var(Free(x)) => match self.context.values.get(x) {
                Some(value) => Ok(Step(value.clone())),
                None => Ok(Done(term.clone())),
            },

            // WHNF-Var, for a name from the top of a module
            Def(f) => match self.signature.defined.get(f) {
                Some(body) => Ok(Step(body.clone())),
                None => Ok(Done(term.clone())),
            },

            // Only under `--safe`
            Shifted(shift, inner) => match self.shifted_body(*shift, inner) {
                Some(body) => Ok(Step(body)),
                None => Ok(Done(term.clone())),
            },

            // WHNF-App-Beta, or else WHNF-App. Under a false assumption the brackets can disagree,
            // and then a step would bring out an argument that equality has ignored.
            App(..) => {
                let (function, arg) = self.unapply(term)?;
                let function = self.whnf(&function)?;
                if let Lambda(relevance, body) = function.node()
                    && *relevance == arg.relevance
                {
                    Ok(Step(body.instantiate(&arg.term)))
                } else {
                    Ok(Done(self.apply(function, arg)?))
                }
            }

            // WHNF-Annot
            Ann(inner, _) => Ok(Step(inner.clone())),

            // WHNF-Let
            Let(value, body) => Ok(Step(body.instantiate(value))),

            // WHNF-Subst. Any equation has a proof that loops, so the proof must run first.
            Subst(inner, proof) => {
                let proof = self.whnf(proof)?;
                if let Refl = proof.node() {
                    Ok(Step(inner.clone()))
                } else {
                    Ok(Done(Term::new(Subst(inner.clone(), proof))))
                }
            }

            // The proof of a contradiction is never `Refl`, so there is no step to take.
            Contra(proof) => {
                let proof = self.whnf(proof)?;
                Ok(Done(Term::new(Contra(proof))))
            }

            // WHNF-Case
            Case(scrutinee, branches) => {
                let scrutinee = self.reduce_scrutinee(scrutinee, branches)?;
                match self.select_branch(&scrutinee, branches)? {
                    Some(body) => Ok(Step(body)),
                    None => Ok(Done(Term::new(Case(scrutinee, branches.clone())))),
                }
            }

            // WHNF-Type, WHNF-Pi, WHNF-Lam, and the other head forms
            Type | Pi(..) | Lambda(..) | Equal(..) | Refl | TyCon(..) | Con(..) | Numeral(..) => {
                Ok(Done(term.clone()))
            }

            // Nothing is known of these.
            Hole(_) | Var(Bound(_)) | Error | Thunk(_) => Ok(Done(term.clone())),
        }
    }
}
