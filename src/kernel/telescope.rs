//! Datatypes, their constructors, and the telescopes of both (sections 9.3, 9.5 and 9.6).
//!
//! A telescope is walked with a list of `values`, one for each entry so far.
//! [`entry_after`](Telescope::entry_after) gives the next entry with those substituted into it.
//!
//! A constraint `[x = a]` cuts both ways. To apply a constructor one must prove it, by `equate`;
//! having matched the constructor one may assume it, by `unify`.

use super::rules::CANNOT_INFER;
use super::{Kernel, Refused, Result, require};
use crate::term::Node::{Con, TyCon};
use crate::term::Relevance::{self, Relevant};
use crate::term::{
    Arg, ConId, DatatypeId, Entry, Fields, FreeVar, Global, Level, Numerals, Pattern, Telescope,
    Term,
};

/// A field of a constructor that has been matched: a variable, and its type.
pub struct Field {
    pub arg: Arg,
    pub ty: Term,
}

impl Kernel<'_> {
    /// T-TCon
    ///
    /// ```text
    /// T : Δ -> Type ∈ Γ    Γ ⊢ ā ⇐ Δ
    /// ──────────────────────────────
    ///         Γ ⊢ T ā ⇒ Type
    /// ```
    pub fn infer_datatype(
        &mut self,
        datatype: DatatypeId,
        shift: Option<Level>,
        args: &[Arg],
    ) -> Result<Term> {
        let (parameters, universe) = self.declared_parameters(datatype, shift)?;
        self.check_arguments(args, &parameters, Vec::new())?;
        Ok(universe)
    }

    /// C-DCon: the type supplies the parameters.
    ///
    /// ```text
    /// whnf A ⇝ T b̄    K : Δ₁ -> Δ₂ -> T ∈ Γ    Γ ⊢ ā ⇐ Δ₂[b̄/Δ₁]
    /// ─────────────────────────────────────────────────────────
    ///                        Γ ⊢ K ā ⇐ A
    /// ```
    pub fn check_constructor(&mut self, k: ConId, args: &[Arg], ty: &Term) -> Result {
        let (telescope, parameters) = self.look_up_constructor(k, ty)?;
        self.check_arguments(args, &telescope, parameters)
    }

    /// I-DCon-Simple: with no parameters to supply, a constructor tells its own type.
    ///
    /// ```text
    /// K : Δ -> T ∈ Γ    Γ ⊢ ā ⇐ Δ
    /// ───────────────────────────
    ///         Γ ⊢ K ā ⇒ T
    /// ```
    pub fn infer_constructor(&mut self, k: ConId, args: &[Arg]) -> Result<Term> {
        let datatype = self.globals[k].datatype;
        require(self.globals[datatype].parameters.len() == 0, CANNOT_INFER)?;
        let ty = self.at_some_level(Term::new(TyCon(datatype, Fields::new())));
        self.check_constructor(k, args, &ty)?;
        Ok(ty)
    }

    /// I-Numeral: by induction, two premises do for a numeral `n` of any size.
    ///
    /// ```text
    /// Γ ⊢ Zero ⇒ T    Γ, m : T ⊢ Succ m ⇐ T
    /// ─────────────────────────────────────
    ///               Γ ⊢ n ⇒ T
    /// ```
    pub fn infer_numeral(&mut self, numerals: Numerals) -> Result<Term> {
        let ty = self.infer_constructor(numerals.zero, &[])?;
        let m = FreeVar::fresh(None);
        self.assume(&m, Relevant, &ty);
        self.unrecorded(|cx| cx.check(&numerals.succ_of(Term::var(&m)), &ty))?;
        Ok(ty)
    }

    /// `Γ ⊢ ā ⇐ Δ`, the notes' `tcArgTele`. The first entries have their `values` already.
    fn check_arguments(
        &mut self,
        args: &[Arg],
        telescope: &Telescope,
        mut values: Vec<Term>,
    ) -> Result {
        let mut args = args.iter();
        while let Some(entry) = telescope.entry_after(&values) {
            match entry {
                // Tele-Sig
                Entry::Typed(relevance, _, ty) => {
                    let arg = args.next().ok_or(Refused("an argument is missing"))?;
                    self.check_argument(arg, relevance, &ty)?;
                    values.push(arg.term.clone());
                }
                // Tele-Def
                Entry::Constraint(x, value) => {
                    self.equate(&x, &value)?;
                    values.push(no_value());
                }
            }
        }
        // Tele-Nil
        require(args.next().is_none(), "there is an argument too many")
    }

    /// Supposes that `k` made some value of type `ty`: adds to Γ a variable for each field, and
    /// what follows from each constraint. Returns `k` applied to its fields, and those fields.
    /// The `patterns`, if there are any, lend their variables.
    pub fn assume_constructor(
        &mut self,
        k: ConId,
        ty: &Term,
        patterns: &[(Relevance, Pattern)],
    ) -> Result<(Term, Vec<Field>)> {
        let (telescope, mut values) = self.look_up_constructor(k, ty)?;
        let mut patterns = patterns.iter().map(|(_, pattern)| pattern);
        let mut fields = Vec::new();
        while let Some(entry) = telescope.entry_after(&values) {
            match entry {
                Entry::Typed(relevance, _, ty) => {
                    let x = self.variable_for(patterns.next())?;
                    self.assume(&x, relevance, &ty);
                    let term = Term::var(&x);
                    values.push(term.clone());
                    fields.push(Field { arg: Arg { relevance, term }, ty });
                }
                Entry::Constraint(x, value) => {
                    self.unify(&x, &value)?;
                    values.push(no_value());
                }
            }
        }
        let args = fields.iter().map(|field| field.arg.clone()).collect();
        Ok((Term::new(Con(k, args)), fields))
    }

    /// `whnf A ⇝ T b̄` and `K : Δ₁ -> Δ₂ -> T ∈ Γ`. Returns `Δ₁` and `Δ₂` as one telescope, and
    /// the values `b̄` that it starts with.
    fn look_up_constructor(&mut self, k: ConId, ty: &Term) -> Result<(Telescope, Vec<Term>)> {
        self.ensure_declared(Global::Constructor(k))?;
        let (datatype, shift, parameters) = self.ensure_datatype(ty)?;
        require(self.globals[k].datatype == datatype, "a constructor is of another type")?;
        let values = self.parameter_values(datatype, &parameters)?;
        Ok((self.used_fields(k, shift), values))
    }
}

/// Holds the place of a constraint among the `values`. A constraint binds no variable, so this is
/// never substituted for anything.
pub fn no_value() -> Term {
    Term::ty()
}
