//! Small operations on terms that the rules take for granted. Those whose time grows with their
//! operands pay for it here, so that no rule has to.

use moniker::{Binder, BoundPattern, BoundTerm};

use super::{Kernel, Refused, Result};
use crate::limits::tuning::kernel::STEPS_PER_FIELD;
use crate::term::Node::{Con, Numeral};
use crate::term::{Arg, Branch, DatatypeId, FreeVar, Instantiate, Pattern, Term};

impl Kernel<'_> {
    /// The notes' `aeq`: the same but for bound names, annotations and irrelevant arguments.
    /// A term that is too large to count is left to the other rules.
    pub fn alpha_equivalent(&mut self, a: &Term, b: &Term) -> Result<bool> {
        if a.address() == b.address() {
            return Ok(true);
        }
        match a.size() {
            Some(size) if b.size() == Some(size) => {
                self.pay(size as usize)?;
                Ok(a.term_eq(b))
            }
            _ => Ok(false),
        }
    }

    /// `a b c` as `a b` and `c`. A term keeps its arguments in one list, but the rules take one at
    /// a time.
    pub fn unapply(&mut self, term: &Term) -> Result<(Term, Arg)> {
        let (head, args) = term.spine();
        let (last, others) = args.split_last().ok_or(Refused("an argument is missing"))?;
        self.pay(args.len())?;
        Ok((Term::apply(head.clone(), others.into()), last.clone()))
    }

    /// `a b` and `c` as `a b c`.
    pub fn apply(&mut self, function: Term, arg: Arg) -> Result<Term> {
        let (_, earlier) = function.spine();
        self.pay(earlier.len())?;
        Ok(Term::apply(function, [arg].into()))
    }

    /// The bodies of two branches, over the same fresh variables. `None` if the patterns differ.
    pub fn unbind_branches(&mut self, a: &Branch, b: &Branch) -> Result<Option<(Term, Term)>> {
        let (pattern, variables) = a.unsafe_pattern.freshen();
        if !pattern.pattern_eq(&b.unsafe_pattern) {
            return Ok(None);
        }
        self.pay(variables.len())?;
        Ok(Some((a.instantiate(&variables), b.instantiate(&variables))))
    }

    /// The variable for a field: its pattern, if that is a variable, and otherwise a fresh one.
    pub fn variable_for(&mut self, pattern: Option<&Pattern>) -> Result<FreeVar> {
        self.pay(STEPS_PER_FIELD)?;
        match pattern {
            Some(Pattern::Var(Binder(x))) => Ok(x.clone()),
            Some(Pattern::Con(..)) | None => Ok(FreeVar::fresh(None)),
        }
    }

    /// A value for each entry of a datatype's telescope, given its arguments.
    pub fn parameter_values(&mut self, datatype: DatatypeId, args: &[Arg]) -> Result<Vec<Term>> {
        self.pay(args.len())?;
        Ok(self.globals[datatype].parameters.values(args))
    }

    /// The values that a constructor's telescope starts from, which it goes on to extend.
    pub fn copy(&mut self, terms: &[Term]) -> Result<Vec<Term>> {
        self.pay(terms.len())?;
        Ok(terms.to_vec())
    }
}

/// A numeral that meets a constructor shows its own: beside `Succ n`, `3` is `Succ 2`.
pub fn peel_numeral(a: &Term, b: &Term) -> (Term, Term) {
    match (a.node(), b.node()) {
        (Numeral(..), Con(..)) | (Con(..), Numeral(..)) => (a.clone().peeled(), b.clone().peeled()),
        _ => (a.clone(), b.clone()),
    }
}
