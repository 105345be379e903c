//! Telescopes (sections 9.3 and 9.6 of the notes): checking one, checking arguments against one,
//! and assuming one.
//!
//! A constraint `[x = a]` cuts both ways. To apply a constructor one must *prove* it, by
//! definitional equality; having matched the constructor one may *assume* it, by unification.

use super::context::variable_for;
use super::inference::Claim;
use super::paradox::Position;
use super::unify::Outcome;
use super::{Checker, Event, Failure, Problem, Result};
use crate::equal::plainly_alike;
use crate::limits::MAX_FIELDS;
use crate::source::Span;
use crate::syntax::ast::{Field, Relevance};
use crate::term::{Arg, ConId, Entry, Fields, FreeVar, Global, Node, Term};

/// A constructor applied to new variables.
pub struct Assumed {
    pub term: Term,
    /// The relevance, variable and type of each field.
    pub fields: Vec<(Relevance, FreeVar, Term)>,
}

impl<'a> Checker<'a> {
    /// `Γ ⊢ Δ`. Leaves the entries in the context. Types may mention irrelevant fields.
    pub(super) fn check_telescope(&mut self, fields: &'a [Field<'a>]) -> Result<Vec<Entry>> {
        if let Some(Field::Typed(_, extra) | Field::Constraint(_, extra)) = fields.get(MAX_FIELDS) {
            return Err(self.fail(extra.span, Problem::TooManyFields));
        }
        let mut entries = Vec::with_capacity(fields.len());
        for field in fields {
            let entry = match *field {
                Field::Typed(binder, ty) => {
                    self.expect_variable(binder.ident)?;
                    self.forbid_kinds(ty, Position::Classifier);
                    Entry::Typed(binder.relevance, variable_for(binder.ident), self.check_type(ty)?)
                }
                Field::Constraint(x, value) => {
                    let Some(position) = self.locals.position(x.name) else {
                        return Err(self.fail(x.span, Problem::BadConstraint(x.name)));
                    };
                    self.trace(Event::Local { span: x.span, position });
                    self.forbid_kinds(value, Position::Term);
                    let local = &self.locals.all[position];
                    let x = local.term.clone();
                    let ty = local.ty.clone();
                    Entry::Constraint(x, self.check(value, &ty)?)
                }
            };
            self.enter_entry(field, &entry)?;
            entries.push(entry);
        }
        Ok(entries)
    }

    /// Adds a checked entry to the context.
    pub(super) fn enter_entry(&mut self, field: &Field<'a>, entry: &Entry) -> Result<()> {
        match (field, entry) {
            (Field::Typed(binder, _), Entry::Typed(_, x, ty)) => {
                self.bind(binder.ident, x, Relevance::Relevant, ty);
            }
            (_, Entry::Constraint(x, value)) => drop(self.unify(x, value)?),
            (Field::Constraint(..), Entry::Typed(..)) => {}
        }
        Ok(())
    }

    /// `Γ ⊢ ā ⇐ Δ[b̄/Δ₁]`, the notes' `tcArgTele`, for a datatype or a constructor that is given
    /// `count` arguments. `check` checks one of them against a relevance and a type.
    pub(super) fn check_arguments(
        &mut self,
        span: Span,
        head: Global,
        parameters: &[Arg],
        count: usize,
        mut check: impl FnMut(&mut Self, usize, Relevance, &Term) -> Result<Term>,
    ) -> Result<Fields> {
        let globals = self.globals;
        let (telescope, mut values, arity) = match head {
            Global::Constructor(k) => {
                let values = globals[globals[k].datatype].parameters.values(parameters);
                (&globals[k].telescope, values, globals[k].arity)
            }
            Global::Datatype(t) => {
                (&globals[t].parameters, Vec::new(), globals[t].parameters.arity())
            }
            Global::Definition(_) => {
                return Err(self.fail(span, Problem::WrongArity { head, arity: 0, given: count }));
            }
        };
        if count != arity {
            return Err(self.fail(span, Problem::WrongArity { head, arity, given: count }));
        }
        let mut args = Fields::with_capacity(count);
        // Tele-Nil ends the loop.
        while let Some(entry) = telescope.entry_after(&values) {
            values.push(match entry {
                // Tele-Sig
                Entry::Typed(relevance, _, ty) => {
                    let term = check(self, args.len(), relevance, &ty);
                    if let (Err(Failure::Error), Global::Constructor(constructor)) = (&term, head) {
                        self.tell(Event::InField { span, constructor, earlier: &values });
                    }
                    let term = term?;
                    args.push(Arg { relevance, term: term.clone() });
                    term
                }
                // Tele-Def
                Entry::Constraint(x, value) => {
                    self.expect_constraint(span, head, &values, &x, &value)?;
                    x
                }
            });
        }
        Ok(args)
    }

    /// `earlier` has the values of the entries before the constraint `[x = value]`.
    pub(super) fn expect_constraint(
        &mut self,
        span: Span,
        head: Global,
        earlier: &[Term],
        x: &Term,
        value: &Term,
    ) -> Result<()> {
        if plainly_alike(x, value) {
            return Ok(());
        }
        self.expect_equal(x, value, Claim::Constraint { span, head, earlier: earlier.to_vec() })
    }

    /// Applies a constructor to new variables, made by `variable` from a field's position and its
    /// declared variable, and assumes the constraints. `Err` has the two terms of a clash.
    pub(super) fn assume_constructor(
        &mut self,
        constructor: ConId,
        parameters: &[Arg],
        mut variable: impl FnMut(usize, &FreeVar) -> FreeVar,
    ) -> Result<std::result::Result<Assumed, (Term, Term)>> {
        let declared = &self.globals[constructor];
        let mut values = self.globals[declared.datatype].parameters.values(parameters);
        let mut args = Fields::new();
        let mut fields = Vec::with_capacity(declared.arity);
        while let Some(entry) = declared.telescope.entry_after(&values) {
            values.push(match entry {
                Entry::Typed(relevance, x, ty) => {
                    let x = variable(fields.len(), &x);
                    let term = Term::var(&x);
                    args.push(Arg { relevance, term: term.clone() });
                    fields.push((relevance, x, ty));
                    term
                }
                Entry::Constraint(x, value) => match self.unify(&x, &value)? {
                    Outcome::Clash => return Ok(Err((x, value))),
                    Outcome::Solved | Outcome::Stuck(_) => x,
                },
            });
        }
        Ok(Ok(Assumed { term: Term::new(Node::Con(constructor, args)), fields }))
    }
}
