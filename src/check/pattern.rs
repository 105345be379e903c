//! Patterns: `Γ ⊢ pat : A ⇒ Δ`, the notes' `declarePat`.

use super::unify::Outcome;
use super::{Checker, Event, Failure, Problem, Result};
use crate::print::Visible;
use crate::syntax::ast::{self, Ident, Relevance, WILDCARD};
use crate::syntax::scope::binders;
use crate::term::{FreeVar, Global, Pattern, Term};

impl<'a> Checker<'a> {
    /// Adds the pattern's variables to the context, with all that its constraints imply. Returns
    /// the core pattern, and the term that it matches.
    pub(super) fn declare_pattern(
        &mut self,
        pattern: &'a ast::Pattern<'a>,
        ty: &Term,
    ) -> Result<(Pattern, Term)> {
        let first = self.locals.all.len();
        if self.is_variable(pattern) {
            let x = self.variable_for(pattern.head);
            return Ok((
                self.declare_variable(pattern, &x, Relevance::Relevant, ty, first)?,
                Term::var(&x),
            ));
        }
        self.declare_constructor(pattern, ty, None, first)
    }

    fn is_variable(&self, pattern: &ast::Pattern) -> bool {
        binders::is_variable(pattern, |name| self.scope.is_constructor(name))
    }

    /// `first` is the position in the context of the whole pattern's first variable.
    fn declare_variable(
        &mut self,
        pattern: &'a ast::Pattern<'a>,
        x: &FreeVar,
        relevance: Relevance,
        ty: &Term,
        first: usize,
    ) -> Result<Pattern> {
        let name = pattern.head;
        if let Some(earlier) = self.locals.position_in_pattern(name.name, first) {
            let problem = Problem::RepeatedVariable { name: name.name, position: earlier };
            return Err(self.fail(name.span, problem));
        }
        // Read as a variable, a constructor that is not imported would silently match everything.
        if self.scope.is_loaded_constructor(name.name) {
            return Err(self.unknown_name(name.name, name.span));
        }
        if name.name != WILDCARD && !self.inference.has_made_up(name.name) {
            self.expect_variable(name)?;
            self.tell(Event::PatternVariable { name, ty });
        }
        self.bind(name, x, relevance, ty);
        Ok(Pattern::Var(moniker::Binder(x.clone())))
    }

    /// A nested pattern also says what the `field` that it stands in is.
    fn declare_constructor(
        &mut self,
        pattern: &'a ast::Pattern<'a>,
        ty: &Term,
        field: Option<&FreeVar>,
        first: usize,
    ) -> Result<(Pattern, Term)> {
        self.within(pattern.span, |cx| {
            if !cx.scope.is_constructor(pattern.head.name) {
                return Err(cx.unknown_constructor(pattern.head, ty)?);
            }
            let (constructor, parameters) = cx.constructor_of(pattern.head, ty)?;
            let head = Global::Constructor(constructor);
            let arity = cx.globals[constructor].arity;
            cx.trace(Event::Global { span: pattern.head.span, global: head });
            let pattern = cx.with_left_out_fields(pattern, constructor);
            if pattern.args.len() != arity {
                let given = pattern.args.len();
                return Err(cx.fail(pattern.span, Problem::WrongArity { head, arity, given }));
            }

            let variables: Vec<FreeVar> = (pattern.args.iter())
                .map(|(_, part)| {
                    if cx.is_variable(part) {
                        cx.variable_for(part.head)
                    } else {
                        FreeVar::fresh(None)
                    }
                })
                .collect();
            let assumed = match cx
                .assume_constructor(constructor, &parameters, |i, _| variables[i].clone())?
            {
                Ok(assumed) => assumed,
                Err(clash) => return Err(cx.impossible_branch(pattern, ty, clash)),
            };
            if let Some(field) = field.map(Term::var)
                && let Outcome::Clash = cx.unify(&field, &assumed.term)?
            {
                return Err(cx.impossible_branch(pattern, ty, (field, assumed.term)));
            }

            let mut parts = Vec::with_capacity(arity);
            for ((written, part), (relevance, x, ty)) in pattern.args.iter().zip(&assumed.fields) {
                // The declaration decides relevance, whatever the brackets say.
                if written != relevance {
                    cx.tell(Event::PatternBrackets {
                        span: part.span,
                        declared: *relevance,
                        constructor: head,
                    });
                }
                let part = match relevance {
                    _ if cx.is_variable(part) => {
                        cx.declare_variable(part, x, *relevance, ty, first)?
                    }
                    Relevance::Relevant => cx.declare_constructor(part, ty, Some(x), first)?.0,
                    Relevance::Irrelevant => {
                        return Err(cx.fail(part.span, Problem::IrrelevantMatch(head)));
                    }
                };
                parts.push((*relevance, part));
            }
            Ok((Pattern::con(constructor, parts), assumed.term))
        })
    }

    fn impossible_branch(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Term,
        clash: (Term, Term),
    ) -> Failure {
        let constructor = pattern.head.name;
        self.fail(pattern.span, Problem::ImpossibleBranch { constructor, ty, clash })
    }

    /// A name that is no constructor here may be one that only lacks its import.
    fn unknown_constructor(&mut self, Ident { name, span }: Ident, ty: &Term) -> Result<Failure> {
        let Some((datatype, _)) = self.eq.ensure_datatype(ty)? else {
            return Ok(self.unknown_name(name, span));
        };
        let may_be_imported =
            self.scope.incomplete || self.globals.constructor_named(datatype, name).is_some();
        if may_be_imported && self.meaning(name).is_none() {
            return Ok(self.unknown_name(name, span));
        }
        Ok(self.fail(span, Problem::UnknownConstructor { name, datatype }))
    }
}
