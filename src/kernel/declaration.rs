//! Declarations, which are checked one at a time against the [`Signature`] of those before.

use moniker::BoundPattern;

use super::{Kernel, Refused, Result, Retry, Signature, Steps, require};
use crate::term::Relevance::Relevant;
use crate::term::{
    DatatypeId, DefinitionId, Entry, FreeVar, Global, Globals, Node, Node::*, Telescope, Term, Var,
};

/// The steps for a first, brief look at a scrutinee or a proof, which may well run for ever.
const BRIEFLY: Steps = Some(400_000);

pub enum Declaration {
    Signature(DefinitionId),        // x : A
    Definition(DefinitionId, Term), // x = a
    Datatype(DatatypeId),           // data T Δ : Type
    Constructors(DatatypeId),       // where K of Δ ...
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
        let (globals, Signature { declared, defined }) = (self.globals, self.signature);
        self.persevere(|cx| match *declaration {
            Declaration::Signature(f) => cx.check_whole(&globals[f].ty, &Term::ty()),
            Declaration::Definition(f, _) if defined.contains_key(&f) => Err(Refused("redefined")),
            Declaration::Definition(f, ref body) if declared.contains(&Global::Definition(f)) => {
                cx.check_whole(body, &globals[f].ty)
            }
            // With no signature, the type that is claimed must be the one that is inferred.
            Declaration::Definition(f, ref body) => {
                cx.ensure_scoped(body, &mut Vec::new())?;
                cx.ensure_scoped(&globals[f].ty, &mut Vec::new())?;
                cx.infer(body).and_then(|ty| cx.aside(|cx| cx.equate(&ty, &globals[f].ty)))
            }
            Declaration::Datatype(t) => cx.check_telescope(&globals[t].parameters, None).map(drop),
            Declaration::Constructors(t) => {
                let parameters = cx.check_telescope(&globals[t].parameters, None)?;
                globals.constructors(t).try_for_each(|k| {
                    require(globals[k].datatype == t, "a constructor is of another type")?;
                    let fields = &globals[k].telescope;
                    cx.scoped(|cx| cx.check_telescope(fields, Some(&parameters))).map(drop)
                })
            }
        })
    }

    /// Each way of learning from equations is sound, but the one that learns more is not always
    /// better: a variable that has been solved cannot be solved again. So each gets its turn.
    pub fn persevere(&mut self, check: impl Fn(&mut Self) -> Result) -> Result {
        let mut first_refusal = Ok(());
        let retries = [Retry::NewestFirst, Retry::OldestFirst, Retry::Never];
        for way in [BRIEFLY, None].into_iter().flat_map(|steps| retries.map(|it| (steps, it))) {
            (self.patience, self.retry) = way;
            let verdict = self.scoped(&check);
            let Err(Refused(_)) = verdict else { return verdict };
            first_refusal = first_refusal.and(verdict);
        }
        first_refusal
    }

    /// `Γ ⊢ Δ`, for parameters, or for the fields that come `after` them. Leaves the entries in Γ.
    /// Parameters are relevant (section 9.7), since `Vec A 0` and `Vec A 1` must differ.
    fn check_telescope(&mut self, tele: &Telescope, after: Option<&[Term]>) -> Result<Vec<Term>> {
        let mut values = after.unwrap_or_default().to_vec();
        self.pay(values.len())?;
        while let Some(entry) = tele.entry_after(&values) {
            values.push(match entry {
                Entry::Typed(relevance, x, ty) => {
                    require(relevance == Relevant || after.is_some(), "a parameter is irrelevant")?;
                    self.check_whole(&ty, &Term::ty())?;
                    self.assume(&FreeVar::fresh(x.pretty_name), Relevant, &ty)
                }
                Entry::Constraint(x, value) => {
                    require(x.as_free_var().is_some(), "a constraint is not on a variable")?;
                    self.infer(&x).and_then(|ty| self.check_whole(&value, &ty))?;
                    self.learn(None, &x, &value).map(|_| Term::ty())?
                }
            });
        }
        Ok(values)
    }

    fn check_whole(&mut self, term: &Term, ty: &Term) -> Result {
        self.ensure_scoped(term, &mut Vec::new()).and_then(|()| self.check(term, ty))
    }

    /// moniker takes it on trust that each bound variable has its binder, so this comes first.
    /// `scopes` has the number of binders in each scope around the term.
    fn ensure_scoped(&mut self, term: &Term, scopes: &mut Vec<usize>) -> Result {
        if let Node::Var(Var::Bound(x)) = term.node() {
            let binders = scopes.iter().rev().nth(x.scope.0 as usize);
            return require(binders > Some(&x.binder.to_usize()), "a variable has no binder");
        }
        let branches = if let Case(_, branches) = term.node() { &branches[..] } else { &[] };
        let mut patterns = branches.iter().map(|branch| branch.unsafe_pattern.binders().len());
        let (depth, mut verdict) = (scopes.len(), Ok(()));
        term.node().for_each_child(|part, binders, _| {
            scopes.extend((binders > 0).then(|| patterns.next().unwrap_or(1)));
            verdict = verdict.and_then(|()| self.aside(|cx| cx.ensure_scoped(part, scopes)));
            scopes.truncate(depth);
        });
        verdict
    }
}
