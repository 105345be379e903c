//! Declarations, which are checked one at a time against the [`Signature`] of those before.

use super::telescope::no_value;
use super::{Kernel, Result, Signature, require};
use crate::term::Relevance::Relevant;
use crate::term::{DatatypeId, DefinitionId, Entry, FreeVar, Global, Globals, Telescope, Term};

/// The notes' `Decl`. Types and telescopes are in [`Globals`], under these ids.
#[derive(Clone)]
pub enum Declaration {
    /// `x : A`
    Signature(DefinitionId),
    /// `x = a`
    Definition(DefinitionId, Term),
    /// `data T Δ : Type`, which comes first so that the constructors may mention `T`.
    Datatype(DatatypeId),
    /// `where K of Δ ...`
    Constructors(DatatypeId),
}

/// What a telescope declares.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Parameters,
    Fields,
}

impl Signature {
    /// Believes a declaration from now on.
    pub fn add(&mut self, globals: &Globals, declaration: &Declaration) {
        match declaration {
            Declaration::Signature(f) => {
                self.declared.insert(Global::Definition(*f));
            }
            Declaration::Definition(f, body) => {
                self.declared.insert(Global::Definition(*f));
                self.defined.insert(*f, body.clone());
            }
            Declaration::Datatype(datatype) => {
                self.declared.insert(Global::Datatype(*datatype));
            }
            Declaration::Constructors(datatype) => {
                self.declared.extend(globals.constructors(*datatype).map(Global::Constructor));
            }
        }
    }
}

impl Kernel<'_> {
    /// Makes sure that a declaration may be added to the signature.
    pub fn check_declaration(&mut self, declaration: &Declaration) -> Result {
        self.try_each_strategy(|cx| match declaration {
            Declaration::Signature(f) => {
                let universe = cx.universe();
                cx.check_with_scoping(&cx.type_of(*f), &universe)
            }
            Declaration::Definition(f, body) => cx.check_definition(*f, body),
            Declaration::Datatype(datatype) => {
                cx.check_parameters(*datatype)?;
                Ok(())
            }
            Declaration::Constructors(datatype) => cx.check_constructors(*datatype),
        })
    }

    /// `x = a`: with a signature `x : A`, `⊢ a ⇐ A`; and with none, `⊢ a ⇒ A`.
    fn check_definition(&mut self, f: DefinitionId, body: &Term) -> Result {
        require(!self.signature.defined.contains_key(&f), "redefined")?;
        let ty = &self.type_of(f);
        if self.signature.declared.contains(&Global::Definition(f)) {
            return self.check_with_scoping(body, ty);
        }
        self.ensure_well_scoped(body)?;
        self.ensure_well_scoped(ty)?;
        let inferred = self.infer(body)?;
        // Later declarations will look up `ty`, so it must be the type that was inferred.
        self.unrecorded(|cx| cx.equate(&inferred, ty))
    }

    /// `⊢ Δ₁`, for `data T Δ₁ : Type`. Leaves the parameters in Γ, and returns them.
    fn check_parameters(&mut self, datatype: DatatypeId) -> Result<Vec<Term>> {
        let (parameters, _) = self.parameters_of(datatype);
        let universe = self.universe();
        self.check_telescope(&parameters, &[], &universe, Role::Parameters)
    }

    /// `Δ₁ ⊢ Δ₂`, for each constructor `K of Δ₂` of `data T Δ₁ : Type`.
    fn check_constructors(&mut self, datatype: DatatypeId) -> Result {
        let parameters = self.check_parameters(datatype)?;
        let (_, universe) = self.parameters_of(datatype);
        for k in self.globals.constructors(datatype) {
            require(self.globals[k].datatype == datatype, "a constructor is of another type")?;
            let fields = self.declared_fields(k, None);
            self.scoped(|cx| cx.check_telescope(&fields, &parameters, &universe, Role::Fields))?;
        }
        Ok(())
    }

    /// `Γ ⊢ Δ`, for the entries that follow those with the `earlier` values. Leaves them in Γ, and
    /// returns the values of all.
    fn check_telescope(
        &mut self,
        telescope: &Telescope,
        earlier: &[Term],
        universe: &Term,
        role: Role,
    ) -> Result<Vec<Term>> {
        let mut values = self.copy(earlier)?;
        while let Some(entry) = telescope.entry_after(&values) {
            match entry {
                // `(x : A)` or `[x : A]`. As in I-Pi, later types may use `x` either way.
                Entry::Typed(relevance, x, ty) => {
                    // Section 9.7: `Vec A 0` and `Vec A 1` must differ.
                    if role == Role::Parameters {
                        require(relevance == Relevant, "a parameter is irrelevant")?;
                    }
                    self.check_with_scoping(&ty, universe)?;
                    let x = FreeVar::fresh(x.pretty_name);
                    self.assume(&x, Relevant, &ty);
                    values.push(Term::var(&x));
                }
                // `[x = a]`, which later types may rely on.
                Entry::Constraint(x, value) => {
                    require(x.as_free_var().is_some(), "a constraint is not on a variable")?;
                    let ty = self.infer(&x)?;
                    self.check_with_scoping(&value, &ty)?;
                    self.keep_unless_clash(|cx| cx.unify(&x, &value))?;
                    values.push(no_value());
                }
            }
        }
        Ok(values)
    }

    /// `Γ ⊢ a ⇐ A`, for a term that has just been handed to the kernel.
    fn check_with_scoping(&mut self, term: &Term, ty: &Term) -> Result {
        self.ensure_well_scoped(term)?;
        self.check(term, ty)
    }
}
