//! Declarations, which are checked one at a time against the [`Signature`] of those before.

use moniker::BoundPattern;

use super::Failure::{self, Refused};
use super::unify::is_possible;
use super::{Kernel, Result, Signature, require};
use crate::term::Relevance::Relevant;
use crate::term::{
    DatatypeId, DefinitionId, Entry, FreeVar, Global, Globals, Node, Telescope, Term, Var,
};

/// The steps for a first, brief look at a scrutinee or a proof, which may well run for ever.
const BRIEFLY: Option<u64> = Some(400_000);

pub enum Declaration {
    /// `x : A`
    Signature(DefinitionId),
    /// `x = a`
    Definition(DefinitionId, Term),
    /// `data T Δ : Type`
    Datatype(DatatypeId),
    /// `where K of Δ ...`
    Constructors(DatatypeId),
}

impl Signature {
    pub fn add(&mut self, globals: &Globals, declaration: &Declaration) {
        match *declaration {
            Declaration::Signature(f) => self.declared.extend([Global::Definition(f)]),
            Declaration::Definition(f, ref body) => {
                self.declared.insert(Global::Definition(f));
                self.defined.insert(f, body.clone());
            }
            Declaration::Datatype(t) => self.declared.extend([Global::Datatype(t)]),
            Declaration::Constructors(t) => {
                self.declared.extend(globals.constructors(t).map(Global::Constructor))
            }
        }
    }
}

impl Kernel<'_> {
    pub fn check_declaration(&mut self, declaration: &Declaration) -> Result {
        self.persevere(|cx| match *declaration {
            Declaration::Signature(f) => cx.check_whole(&cx.globals[f].ty, &Term::ty()),
            Declaration::Definition(f, ref body) => match cx.ensure_declared(Global::Definition(f))
            {
                Ok(()) => cx.check_whole(body, &cx.globals[f].ty),
                // With no signature, the type that is claimed must be the one that is inferred.
                Err(_) => {
                    let (ty, claimed) = (cx.infer_whole(body)?, &cx.globals[f].ty);
                    cx.ensure_scoped(claimed, &mut Vec::new())?;
                    cx.aside(|cx| cx.equate(&ty, claimed))
                }
            },
            Declaration::Datatype(t) => {
                // Parameters are relevant (section 9.7): `Vec A 0` and `Vec A 1` must differ.
                cx.check_telescope(&cx.globals[t].parameters, Vec::new(), true).map(|_| ())
            }
            Declaration::Constructors(t) => {
                let parameters = cx.check_telescope(&cx.globals[t].parameters, Vec::new(), true)?;
                cx.globals.constructors(t).try_for_each(|k| {
                    require(cx.globals[k].datatype == t, "a constructor is of another type")?;
                    let (fields, values) = (&cx.globals[k].telescope, parameters.clone());
                    cx.scoped(|cx| cx.check_telescope(fields, values, false)).map(|_| ())
                })
            }
        })
    }

    /// Each way of learning from equations is sound, but the one that learns more is not always
    /// better: a variable that has been solved cannot be solved again. So each gets its turn.
    pub fn persevere(&mut self, check: impl Fn(&mut Self) -> Result) -> Result {
        let mut verdict = Ok(());
        for way in [(BRIEFLY, true), (BRIEFLY, false), (None, true), (None, false)] {
            (self.patience, self.retries) = way;
            verdict = self.scoped(&check);
            let Err(Refused(_)) = verdict else { break };
        }
        verdict
    }

    /// `Γ ⊢ Δ`, for the entries after the first `values`. Leaves them in Γ, and returns all values.
    fn check_telescope(
        &mut self,
        telescope: &Telescope,
        mut values: Vec<Term>,
        of_parameters: bool,
    ) -> Result<Vec<Term>> {
        self.pay(values.len())?;
        while let Some(entry) = telescope.entry_after(&values) {
            values.push(match entry {
                Entry::Typed(relevance, x, ty) => {
                    require(relevance == Relevant || !of_parameters, "a parameter is irrelevant")?;
                    self.check_whole(&ty, &Term::ty())?;
                    self.assume(&FreeVar::fresh(x.pretty_name), Relevant, &ty)
                }
                Entry::Constraint(x, value) => {
                    require(x.as_free_var().is_some(), "a constraint is not on a variable")?;
                    let ty = self.infer(&x)?;
                    self.check_whole(&value, &ty)?;
                    is_possible(self.or_forget(|cx| cx.unify(&x, &value))).map(|_| Term::ty())?
                }
            });
        }
        Ok(values)
    }

    fn check_whole(&mut self, term: &Term, ty: &Term) -> Result {
        self.ensure_scoped(term, &mut Vec::new()).and_then(|()| self.check(term, ty))
    }

    pub fn infer_whole(&mut self, term: &Term) -> Result<Term> {
        self.ensure_scoped(term, &mut Vec::new()).and_then(|()| self.infer(term))
    }

    /// moniker takes it on trust that each bound variable has its binder, so this comes first.
    /// `scopes` has the number of binders in each scope around the term.
    fn ensure_scoped(&mut self, term: &Term, scopes: &mut Vec<usize>) -> Result {
        let mut parts = Vec::new();
        term.node()
            .for_each_child(|part, binders, _| parts.push((part, (binders > 0).then_some(1))));
        match term.node() {
            Node::Var(Var::Bound(x)) => {
                let binders = scopes.iter().rev().nth(x.scope.0 as usize);
                binders.filter(|&&count| x.binder.to_usize() < count).ok_or(Failure::ILL_SCOPED)?;
            }
            Node::Case(_, branches) => (parts[1..].iter_mut().zip(branches))
                .for_each(|(part, branch)| part.1 = Some(branch.unsafe_pattern.binders().len())),
            _ => {}
        }
        parts.into_iter().try_for_each(|(part, binders)| {
            let depth = scopes.len();
            scopes.extend(binders);
            self.aside(|cx| cx.ensure_scoped(part, scopes)).map(|()| scopes.truncate(depth))
        })
    }
}
