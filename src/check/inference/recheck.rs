//! Checking a solution. It is written out as an expression, and checked against its metavariable's
//! type by the ordinary rules, where the metavariable stands.
//!
//! That is how a solution's type gets unified with its metavariable's, which `a = b` does not
//! carry. It also means that a solution rests on nothing that only a branch has learned, and that
//! `--print` and the kernel meet only terms that could have been written.

use rustc_hash::FxHashMap;

use super::Claim;
use crate::check::names::Meaning;
use crate::check::{Checker, Failure, Problem, Result};
use crate::source::Span;
use crate::syntax::ast::{self, Case, CaseStyle, Expr, ExprKind, Ident, Resolved};
use crate::term::{
    Arg, Binder, Branch, FreeVar, Instantiate, Node, Pattern, Scope, Term, Var, fresh,
};

/// The state of writing out one solution.
struct Writer {
    /// The application, which all of the expression is taken to lie at.
    span: Span,
    /// The position that each variable which the solution binds will have in the context.
    bound: FxHashMap<FreeVar, usize>,
    depth: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn recheck(&mut self, x: &FreeVar) -> Result<()> {
        let meta = &self.inference.metas[x];
        let origin = meta.origin.clone();
        let ty = meta.ty.clone();
        let solution = self.eq.solutions[x].clone();
        let mut writer =
            Writer { span: origin.span, bound: FxHashMap::default(), depth: self.locals.all.len() };

        let had_failed = std::mem::take(&mut self.progress.has_failed);
        let was_rechecking = std::mem::replace(&mut self.inference.is_rechecking, true);
        let result = self
            .write(&solution, false, &mut writer)
            .and_then(|expr| Ok((expr, self.resurrect(|cx| cx.check(expr, &ty))?)));
        self.inference.is_rechecking = was_rechecking;
        let has_failed = std::mem::replace(&mut self.progress.has_failed, had_failed);

        let (expr, checked) = match result {
            Ok(checked) if !has_failed => checked,
            Ok(_) | Err(Failure::Error) => {
                let solution = &self.solved(&solution);
                let ty = &self.solved(&ty);
                let problem = Problem::UnfitSolution { origin: &origin, solution, ty };
                return Err(self.fail(origin.span, problem));
            }
            Err(failure) => return Err(failure),
        };
        self.forbid_inferred_kinds(expr);
        self.inference.metas[x].checked = Some(checked.clone());
        // The expected type chose the constructors, and may have chosen others of the same names.
        self.expect_equal(&checked, &solution, Claim::Solution { origin, ty })
    }

    pub(in crate::check) fn meaning_of(
        &mut self,
        resolved: Resolved,
        span: Span,
    ) -> Result<Meaning> {
        Ok(match resolved {
            Resolved::Local(position) => {
                if position >= self.locals.all.len() {
                    return Err(Failure::Consequence);
                }
                self.expect_usable(position, span)?;
                let local = &self.locals.all[position];
                Meaning::Variable(local.term.clone(), local.ty.clone())
            }
            Resolved::Meta(index) => {
                let (x, meta) =
                    self.inference.metas.get_index(index).ok_or(Failure::Consequence)?;
                Meaning::Variable(Term::var(x), meta.ty.clone())
            }
            Resolved::Definition(id) => {
                Meaning::Variable(self.globals[id].term.clone(), self.globals[id].ty.clone())
            }
            Resolved::Datatype(id) => Meaning::Datatype(id),
        })
    }

    /// Substitution may have put a lambda or a constructor where a type has to be inferred. Such a
    /// term reduces, and is reduced here. `must_infer` says whether this is such a place.
    fn tidy(&mut self, term: &Term, must_infer: bool) -> Result<Term> {
        let mut term = term.clone();
        loop {
            self.spend(4)?;
            let exposed = |part: &Term| {
                std::iter::successors(Some(part), |part| self.eq.solutions.get(part.as_free_var()?))
                    .last()
                    .unwrap_or(part)
                    .clone()
            };
            let only_checks = |part: &Term| {
                matches!(
                    exposed(part).node(),
                    Node::Lambda(..) | Node::Con(..) | Node::Numeral(..) | Node::Refl
                )
            };
            term = match term.node() {
                Node::App(function, args)
                    if let Node::Lambda(relevance, body) = exposed(function).node()
                        && *relevance == args[0].relevance =>
                {
                    Term::apply(body.instantiate(&args[0].term), args[1..].into())
                }
                Node::Let(value, body) if only_checks(value) => body.instantiate(value),
                Node::Subst(inner, proof) if only_checks(proof) => inner.clone(),
                Node::Case(scrutinee, _) if only_checks(scrutinee) => {
                    return Ok(self.whnf_briefly(&term)?.unwrap_or(term));
                }
                _ => return Ok(if must_infer { exposed(&term) } else { term }),
            };
        }
    }

    fn write(
        &mut self,
        term: &Term,
        must_infer: bool,
        writer: &mut Writer,
    ) -> Result<&'a Expr<'a>> {
        let term = self.tidy(term, must_infer)?;
        let arena = self.arena;
        let span = writer.span;
        let expr = |kind: ExprKind<'a>| &*arena.alloc(Expr { span, kind });
        self.deeper(|cx| {
            Ok(expr(match term.node() {
                Node::Type => ExprKind::Type,
                Node::Refl => ExprKind::Refl,
                Node::Hole(kind) => ExprKind::Hole(*kind),
                Node::Var(Var::Free(x)) => {
                    let position = writer.bound.get(x).copied().or_else(|| cx.position_of(x));
                    match (
                        cx.inference.metas.get_index_of(x),
                        position,
                        cx.value_of_variable(x).cloned(),
                    ) {
                        (Some(index), ..) => ExprKind::Resolved(Resolved::Meta(index)),
                        (_, Some(position), _) => ExprKind::Resolved(Resolved::Local(position)),
                        (.., Some(value)) => return cx.write(&value, must_infer, writer),
                        // It is not in scope, which the rules will say.
                        _ => ExprKind::Name(ast::WILDCARD),
                    }
                }
                Node::Def(id) => ExprKind::Resolved(Resolved::Definition(*id)),
                Node::Numeral(numerals, n) => {
                    let datatype = cx.globals[numerals.zero].datatype;
                    cx.inference.constructors.extend([("Zero", datatype), ("Succ", datatype)]);
                    ExprKind::Numeral(*n)
                }
                Node::Con(k, fields) => {
                    let declared = &cx.globals[*k];
                    let written = cx.write_application(
                        expr(ExprKind::Constructor(&declared.name)),
                        fields,
                        writer,
                    );
                    cx.inference.constructors.insert(&declared.name, declared.datatype);
                    return written;
                }
                Node::TyCon(id, parameters) => {
                    return cx.write_application(
                        expr(ExprKind::Resolved(Resolved::Datatype(*id))),
                        parameters,
                        writer,
                    );
                }
                Node::App(function, args) => {
                    let function = cx.write(function, true, writer)?;
                    return cx.write_application(function, args, writer);
                }
                Node::Ann(inner, ty) => {
                    ExprKind::Ann(cx.write(inner, false, writer)?, cx.write(ty, false, writer)?)
                }
                Node::Pi(relevance, domain, range) => {
                    let (domain, (x, range)) =
                        (cx.write(domain, false, writer)?, cx.write_scope(range, writer)?);
                    ExprKind::Pi(*relevance, x, domain, range)
                }
                Node::Lambda(relevance, body) => {
                    let (ident, body) = cx.write_scope(body, writer)?;
                    ExprKind::Lambda(
                        arena.alloc(ast::Binder { ident, relevance: *relevance, span }),
                        body,
                    )
                }
                Node::Let(value, body) => {
                    let (value, (x, body)) =
                        (cx.write(value, true, writer)?, cx.write_scope(body, writer)?);
                    ExprKind::Let(x, value, body)
                }
                Node::Equal(a, b) => {
                    ExprKind::Equal(cx.write(a, true, writer)?, cx.write(b, true, writer)?)
                }
                Node::Subst(inner, proof) => {
                    ExprKind::Subst(cx.write(inner, false, writer)?, cx.write(proof, true, writer)?)
                }
                Node::Contra(proof) => ExprKind::Contra(cx.write(proof, true, writer)?),
                Node::Case(scrutinee, branches) => {
                    ExprKind::Case(cx.write_case(scrutinee, branches, writer)?)
                }
                // A branch that did not check. No thunk gets as far as the rules.
                Node::Shifted(..) | Node::Error | Node::Var(Var::Bound(_)) | Node::Thunk(_) => {
                    return Err(Failure::Consequence);
                }
            }))
        })
    }

    fn write_application(
        &mut self,
        head: &'a Expr<'a>,
        args: &[Arg],
        writer: &mut Writer,
    ) -> Result<&'a Expr<'a>> {
        args.iter().try_fold(head, |function, Arg { relevance, term }| {
            let arg = ast::Arg {
                relevance: *relevance,
                expr: self.write(term, false, writer)?,
                span: writer.span,
            };
            Ok(&*self.arena.alloc(Expr { span: writer.span, kind: ExprKind::App(function, arg) }))
        })
    }

    fn write_scope(
        &mut self,
        scope: &Scope,
        writer: &mut Writer,
    ) -> Result<(Ident<'a>, &'a Expr<'a>)> {
        let x = moniker::Binder(fresh(&scope.unsafe_pattern));
        let ident = self.write_binder(&x, writer);
        let body = self.write(&scope.instantiate(&Term::var(&x.0)), false, writer);
        writer.depth -= 1;
        Ok((ident, body?))
    }

    fn write_binder(&self, x: &Binder, writer: &mut Writer) -> Ident<'a> {
        writer.bound.insert(x.0.clone(), writer.depth);
        writer.depth += 1;
        let mut name = x.0.pretty_name.as_deref().unwrap_or("x").to_owned();
        while !self.is_free_for_variable(&name) {
            name.push('\'');
        }
        Ident { name: self.arena.alloc_str(&name), span: writer.span }
    }

    fn write_case(
        &mut self,
        scrutinee: &Term,
        branches: &[Branch],
        writer: &mut Writer,
    ) -> Result<&'a Case<'a>> {
        let scrutinee = self.write(scrutinee, true, writer)?;
        let depth = writer.depth;
        let span = writer.span;
        let mut written = Vec::new();
        for branch in branches {
            let (pattern, variables) = branch.unsafe_pattern.freshen();
            let pattern = self.write_pattern(&pattern, writer)?;
            written.push(ast::Branch {
                pattern,
                body: self.write(&branch.instantiate(&variables), false, writer)?,
            });
            writer.depth = depth;
        }
        let is_implied =
            |pattern: &Pattern| matches!(pattern, Pattern::Con(_, parts) if parts.is_implied);
        let is_if = branches.len() == 2 && is_implied(&branches[0].unsafe_pattern);
        let style = if is_if { CaseStyle::If } else { CaseStyle::Case };
        let arena = self.arena;
        Ok(arena.alloc(Case {
            style,
            span,
            head: span,
            scrutinee,
            branches: arena.alloc_slice_copy(&written),
        }))
    }

    fn write_pattern(
        &mut self,
        pattern: &Pattern,
        writer: &mut Writer,
    ) -> Result<ast::Pattern<'a>> {
        let (constructor, parts) = match pattern {
            Pattern::Var(x) => {
                let mut ident = self.write_binder(x, writer);
                // A pattern may not bind a name twice.
                if x.0.pretty_name.as_deref().is_none_or(|name| name == "x") {
                    ident.name = self.arena.alloc_str(&format!("{}_{}", ident.name, writer.depth));
                }
                return Ok(ast::Pattern::name(ident));
            }
            Pattern::Con(constructor, parts) => (&self.globals[*constructor].name, &parts.fields),
        };
        let args = parts.iter().map(|(relevance, part)| {
            Ok((*relevance, self.deeper(|cx| cx.write_pattern(part, writer))?))
        });
        let args = args.collect::<Result<Vec<_>>>()?;
        let span = writer.span;
        let arena = self.arena;
        Ok(ast::Pattern {
            span,
            head: Ident { name: constructor, span },
            args: arena.alloc_slice_copy(&args),
        })
    }
}
