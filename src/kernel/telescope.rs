//! Datatypes and their telescopes (sections 9.3, 9.5 and 9.6).
//!
//! A constraint `[x = a]` cuts both ways. To apply a constructor one must prove it, by `equate`;
//! having matched the constructor one may assume it, by `unify`.

use super::{Kernel, Refused, Result, require};
use crate::term::Relevance::{self, Relevant};
use crate::term::{
    Arg, ConId, DatatypeId, Entry, Fields, FreeVar, Global, Node::*, Numerals, Pattern, Telescope,
    Term,
};

impl<'a> Kernel<'a> {
    /// T-TCon
    pub fn infer_datatype(&mut self, datatype: DatatypeId, args: &[Arg]) -> Result<Term> {
        self.ensure_declared(Global::Datatype(datatype))?;
        self.check_arguments(args, &self.globals[datatype].parameters, vec![]).map(|()| Term::ty())
    }

    /// C-DCon: the type supplies the parameters.
    pub fn check_constructor(&mut self, k: ConId, args: &[Arg], ty: &Term) -> Result {
        let (telescope, parameters) = self.fields_of(k, ty)?;
        self.check_arguments(args, telescope, parameters)
    }

    /// I-DCon-Simple, for a datatype with no parameters.
    pub fn infer_constructor(&mut self, k: ConId, args: &[Arg]) -> Result<Term> {
        let datatype = self.globals[k].datatype;
        require(self.globals[datatype].parameters.len() == 0, "a type cannot be inferred")?;
        let ty = Term::new(TyCon(datatype, Fields::new()));
        self.check_constructor(k, args, &ty).map(|()| ty)
    }

    /// I-Numeral: if `Zero : T`, and `n : T` gives `Succ n : T`, then every numeral is a `T`.
    pub fn infer_numeral(&mut self, numerals: Numerals) -> Result<Term> {
        let ty = self.infer_constructor(numerals.zero, &[])?;
        let n = self.assume(&FreeVar::fresh(None), Relevant, &ty);
        self.aside(|cx| cx.check(&numerals.succ_of(n), &ty)).map(|()| ty)
    }

    /// `Γ ⊢ ā ⇐ Δ`, the notes' `tcArgTele`. The first entries have their `values` already.
    fn check_arguments(&mut self, args: &[Arg], tele: &Telescope, mut values: Vec<Term>) -> Result {
        let mut args = args.iter();
        while let Some(entry) = tele.entry_after(&values) {
            values.push(match entry {
                // Tele-Sig
                Entry::Typed(relevance, _, ty) => {
                    let arg = args.next().ok_or(Refused("an argument is missing"))?;
                    self.check_argument(arg, relevance, &ty).map(|()| arg.term.clone())?
                }
                // Tele-Def
                Entry::Constraint(x, value) => self.equate(&x, &value).map(|()| Term::ty())?,
            });
        }
        // Tele-Nil
        require(args.next().is_none(), "there is an argument too many")
    }

    /// Applies a constructor of `ty` to new variables, and assumes its constraints. A field takes
    /// the variable of its pattern, if that is one. Returns the term, and each field's type.
    pub fn assume_constructor(
        &mut self,
        k: ConId,
        ty: &Term,
        patterns: &[(Relevance, Pattern)],
    ) -> Result<(Term, Vec<(Arg, Term)>)> {
        let ((telescope, mut values), mut fields) = (self.fields_of(k, ty)?, Vec::new());
        while let Some(entry) = telescope.entry_after(&values) {
            values.push(match entry {
                Entry::Typed(relevance, _, ty) => {
                    let x = match patterns.get(fields.len()) {
                        Some((_, Pattern::Var(x))) => x.0.clone(),
                        _ => FreeVar::fresh(None),
                    };
                    let term = self.assume(&x, relevance, &ty);
                    fields.push((Arg { relevance, term: term.clone() }, ty));
                    self.pay(8).map(|()| term)?
                }
                Entry::Constraint(x, value) => self.unify(&x, &value).map(|()| Term::ty())?,
            });
        }
        Ok((Term::new(Con(k, fields.iter().map(|(arg, _)| arg.clone()).collect())), fields))
    }

    /// The telescope of a constructor of `ty`, and the values of the parameters that start it.
    fn fields_of(&mut self, k: ConId, ty: &Term) -> Result<(&'a Telescope, Vec<Term>)> {
        self.ensure_declared(Global::Constructor(k))?;
        let (datatype, parameters) = self.ensure_datatype(ty)?;
        require(self.globals[k].datatype == datatype, "a constructor is of another type")?;
        self.pay(parameters.len())?;
        Ok((&self.globals[k].telescope, self.globals[datatype].parameters.values(&parameters)))
    }
}
