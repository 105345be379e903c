//! Bidirectional elaboration: an S-expression becomes a core term as it is checked. Types are
//! values throughout, so a type's head is always known, and `B[a/x]` is a closure applied to `a`.

use std::sync::Arc;

use super::Program;
use super::eval::Machine;
use super::reader::{Sexp, Shape, is_numeral};
use super::term::{Constant, Eliminator, Name, Node, Term};
use super::value::{Env, Neutral, Thunk, Value};
use crate::diagnostic::{Diagnostic, Failure, Result};
use crate::limits::memory::recurse;
use crate::limits::{Limit, max_nesting};
use crate::source::{Source, Span};

pub struct Checker<'a> {
    pub program: &'a Program,
    pub source: &'a Arc<Source>,
    pub owner: &'a str,
    pub machine: Machine,
    /// The name of each variable, by level. The binders of `→` and `Pair` have none.
    pub names: Vec<Option<&'a str>>,
    /// Each variable as its own value.
    env: Env,
    nesting: u32,
    pub holes: Vec<Diagnostic>,
}

type Binders<'a> = [(Option<&'a str>, &'a Sexp)];

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, source: &'a Arc<Source>, owner: &'a str) -> Checker<'a> {
        let machine = Machine::new(program.allowance.budget());
        Checker {
            program,
            source,
            owner,
            machine,
            names: Vec::new(),
            env: Env::default(),
            nesting: 0,
            holes: Vec::new(),
        }
    }

    /// `Γ ⊢ e ⇒ A`. Returns `e` and `A`.
    pub fn synth(&mut self, expr: &'a Sexp) -> Result<(Term, Thunk)> {
        self.within(expr, |cx| {
            let u = Thunk::from(Constant::U);
            let keyword = cx.keyword(expr);
            if let Some(name) = expr.symbol() {
                return match Constant::TYPES.into_iter().find(|ty| ty.keyword() == name) {
                    Some(ty) => Ok((ty.into(), u)),
                    None if keyword.is_none() => cx.look_up(name, expr.span),
                    None if is_numeral(name) => {
                        Ok((Node::Number(cx.numeral(expr)?).into(), Constant::Nat.into()))
                    }
                    None => Err(cx.cannot_synthesize(expr)),
                };
            }
            match (keyword, expr.items()) {
                (Some("the"), _) => {
                    let [ty, inner] = cx.operands(expr, "(the type expression)")?;
                    let ty = cx.check(ty, &u)?;
                    let ty = cx.delay(&ty);
                    Ok((cx.check(inner, &ty)?, ty))
                }
                (Some("Π" | "Pi"), _) => {
                    Ok((cx.dependent_type(Node::Pi, expr, "(Π ((x type) ...) type)")?, u))
                }
                (Some("Σ" | "Sigma"), _) => {
                    Ok((cx.dependent_type(Node::Sigma, expr, "(Σ ((x type) ...) type)")?, u))
                }
                (Some("→" | "->"), _) => {
                    Ok((cx.simple_type(Node::Pi, expr, "(→ type ... type)")?, u))
                }
                (Some("Pair"), _) => {
                    Ok((cx.simple_type(Node::Sigma, expr, "(Pair type type)")?, u))
                }
                (Some("="), _) => {
                    let [ty, from, to] = cx.operands(expr, "(= type from to)")?;
                    let ty = cx.check(ty, &u)?;
                    let value = cx.delay(&ty);
                    Ok((
                        Node::Equal([ty, cx.check(from, &value)?, cx.check(to, &value)?]).into(),
                        u,
                    ))
                }
                (Some(keyword @ ("car" | "cdr")), _) => {
                    let [pair] = cx.operands(expr, &format!("({keyword} pair)"))?;
                    let target = cx.synth(pair)?;
                    cx.eliminate(
                        if keyword == "car" { Eliminator::Car } else { Eliminator::Cdr },
                        pair.span,
                        target,
                        &[],
                    )
                }
                (Some("ind-Nat"), _) => {
                    let [n, motive, base, step] =
                        cx.operands(expr, "(ind-Nat target motive base step)")?;
                    cx.eliminate_at(Eliminator::IndNat, n, Constant::Nat, &[motive, base, step])
                }
                (Some("rec"), _) => {
                    let [ty, n, base, step] = cx.operands(expr, "(rec type target base step)")?;
                    cx.eliminate_at(Eliminator::Rec, n, Constant::Nat, &[ty, base, step])
                }
                (Some("ind-Absurd"), _) => {
                    let [target, motive] = cx.operands(expr, "(ind-Absurd target motive)")?;
                    cx.eliminate_at(Eliminator::IndAbsurd, target, Constant::Absurd, &[motive])
                }
                (Some("replace"), _) => {
                    let [proof, motive, base] =
                        cx.operands(expr, "(replace target motive base)")?;
                    let target = cx.synth(proof)?;
                    cx.eliminate(Eliminator::Replace, proof.span, target, &[motive, base])
                }
                (None, [function, args @ ..]) if !args.is_empty() => {
                    let mut so_far = (cx.synth(function)?, function.span);
                    for arg in args {
                        so_far = (
                            cx.eliminate(Eliminator::Apply, so_far.1, so_far.0, &[arg])?,
                            function.span.to(arg.span),
                        );
                    }
                    Ok(so_far.0)
                }
                (Some("λ" | "lambda" | "cons" | "add1" | "quote"), _) => {
                    Err(cx.cannot_synthesize(expr))
                }
                _ => Err(cx.malformed(expr, "(function argument ...)")),
            }
        })
    }

    /// `Γ ⊢ e ⇐ A`. Returns `e`.
    fn check(&mut self, expr: &'a Sexp, ty: &Thunk) -> Result<Term> {
        use Constant::{Atom, Nat, Same, Sole, Trivial};
        self.within(expr, |cx| {
            let is_list = matches!(expr.shape, Shape::List(_));
            let node = match (cx.keyword(expr), is_list) {
                (Some("TODO"), false) => cx.hole(expr.span, ty)?,
                (Some("λ" | "lambda"), true) => {
                    let (names, body) = cx.lambda_parts(expr)?;
                    return cx.check_lambda(names, body, ty);
                }
                (Some(keyword @ ("zero" | "sole" | "same" | "quote")), false)
                | (Some(keyword @ ("cons" | "add1" | "quote")), true) => {
                    match (keyword, cx.machine.force(ty)?) {
                        ("zero", Value::Constant(Nat)) => Node::Number(0),
                        ("add1", Value::Constant(Nat)) => Node::Add1(
                            cx.operands(expr, "(add1 n)").and_then(|[n]| cx.check(n, ty))?,
                        ),
                        ("sole", Value::Constant(Trivial)) => Node::Constant(Sole),
                        ("quote", Value::Constant(Atom)) => Node::Quote(cx.atom(expr)?),
                        ("cons", Value::Sigma(car_type, cdr_type)) => {
                            let [car, cdr] = cx.operands(expr, "(cons first second)")?;
                            let car = cx.check(car, &car_type)?;
                            let cdr = cx.check(cdr, &cdr_type.at(&cx.delay(&car)))?;
                            Node::Cons(car, cdr)
                        }
                        ("same", Value::Equal([ty, from, to])) => {
                            match cx.machine.equal(&ty, &from, &to)? {
                                true => Node::Constant(Same),
                                false => return Err(cx.not_the_same(expr.span, &ty, &from, &to)),
                            }
                        }
                        _ => return Err(cx.wrong_constructor(expr.span, keyword, ty)),
                    }
                }
                _ => {
                    let (term, found) = cx.synth(expr)?;
                    return if cx.machine.equal_types(&found, ty)? {
                        Ok(term)
                    } else {
                        Err(cx.mismatch(expr.span, ty, &found))
                    };
                }
            };
            Ok(node.into())
        })
    }

    fn check_lambda(&mut self, names: &'a [Sexp], body: &'a Sexp, ty: &Thunk) -> Result<Term> {
        let [first, rest @ ..] = names else { return self.check(body, ty) };
        self.within(first, |cx| {
            let name = cx.variable(first)?;
            let Value::Pi(domain, range) = cx.machine.force(ty)? else {
                return Err(cx.wrong_constructor(first.span, "λ", ty));
            };
            let body =
                cx.bind(Some(name), &domain, |cx, x| cx.check_lambda(rest, body, &range.at(x)))?;
            Ok(Node::Lambda(name.into(), body).into())
        })
    }

    /// The one rule for all eliminators; [`eliminator`](super::eliminator) has their types.
    fn eliminate(
        &mut self,
        eliminator: Eliminator,
        span: Span,
        (target, ty): (Term, Thunk),
        args: &[&'a Sexp],
    ) -> Result<(Term, Thunk)> {
        let Some(rule) = self.machine.elimination(eliminator, &ty)? else {
            return Err(self.wrong_target(span, eliminator, &ty));
        };
        let (mut terms, mut values) = (Vec::new(), Vec::new());
        for arg in args {
            let term = self.check(arg, &rule.argument_type(&values))?;
            values.push(self.delay(&term));
            terms.push(term);
        }
        let ty = rule.result_type(&self.delay(&target), &values);
        Ok((Node::Eliminate(eliminator, target, terms).into(), ty))
    }

    fn eliminate_at(
        &mut self,
        eliminator: Eliminator,
        target: &'a Sexp,
        ty: Constant,
        args: &[&'a Sexp],
    ) -> Result<(Term, Thunk)> {
        let checked = (self.check(target, &ty.into())?, ty.into());
        self.eliminate(eliminator, target.span, checked, args)
    }

    fn dependent_type(
        &mut self,
        form: fn(Option<Name>, Term, Term) -> Node,
        expr: &'a Sexp,
        usage: &str,
    ) -> Result<Term> {
        let [binders, body] = self.operands(expr, usage)?;
        let parsed = binders.items().iter().map(|binder| match binder.items() {
            [name, ty] => Ok((Some(self.variable(name)?), ty)),
            _ => Err(self.malformed(binder, usage)),
        });
        match parsed.collect::<Result<Vec<_>>>()? {
            parsed if parsed.is_empty() => Err(self.malformed(binders, usage)),
            parsed => self.binder_type(form, &parsed, body),
        }
    }

    fn simple_type(
        &mut self,
        form: fn(Option<Name>, Term, Term) -> Node,
        expr: &'a Sexp,
        usage: &str,
    ) -> Result<Term> {
        match expr.items() {
            [_, parts @ .., last] if !parts.is_empty() => {
                self.binder_type(form, &parts.iter().map(|ty| (None, ty)).collect::<Vec<_>>(), last)
            }
            _ => Err(self.malformed(expr, usage)),
        }
    }

    /// `Π` and `Σ` are formed alike.
    fn binder_type(
        &mut self,
        form: fn(Option<Name>, Term, Term) -> Node,
        binders: &Binders<'a>,
        body: &'a Sexp,
    ) -> Result<Term> {
        let &[(name, ty), ref rest @ ..] = binders else {
            return self.check(body, &Constant::U.into());
        };
        self.within(ty, |cx| {
            let ty = cx.check(ty, &Constant::U.into())?;
            let rest = cx.bind(name, &cx.delay(&ty), |cx, _| cx.binder_type(form, rest, body))?;
            Ok(form(name.map(Name::from), ty, rest).into())
        })
    }

    /// Runs `inside` in `Γ, name : ty`. Values use levels, so a name that is reused captures nothing.
    pub fn bind<T>(
        &mut self,
        name: Option<&'a str>,
        ty: &Thunk,
        inside: impl FnOnce(&mut Self, &Thunk) -> T,
    ) -> T {
        let variable = Thunk::from(Value::Neutral(Neutral::Var(self.names.len())));
        let outside = self.env.clone();
        self.env = outside.with(variable.clone());
        self.names.push(name);
        self.machine.types.push(ty.clone());
        let result = inside(self, &variable);
        self.machine.types.pop();
        self.names.pop();
        self.env = outside;
        result
    }

    pub fn look_up(&mut self, name: &str, span: Span) -> Result<(Term, Thunk)> {
        let level = self.names.iter().rposition(|bound| *bound == Some(name));
        self.machine.budget.spend((self.names.len() - level.unwrap_or(0)) as u64 / 4)?;
        if let Some(level) = level {
            return Ok((self.machine.variable(level), self.machine.types[level].clone()));
        }
        let Some((_, definition)) = self.program.definitions.get(name) else {
            return Err(self.unbound(name, span));
        };
        let definition = definition.clone().ok_or(Failure::Consequence)?;
        Ok((
            Node::Defined(definition.value).into(),
            definition.ty.unwrap_or_else(|| Constant::U.into()),
        ))
    }

    pub fn delay(&self, term: &Term) -> Thunk {
        self.env.delay(term)
    }

    /// Applies a rule to `expr`, within the limits.
    pub fn within<T>(
        &mut self,
        expr: &Sexp,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.nesting += 1;
        let result = if self.nesting <= max_nesting() {
            recurse(|| rule(self))
        } else {
            Err(Limit::Nesting.into())
        };
        self.nesting -= 1;
        result.map_err(|failure| match failure {
            Failure::Limit(limit) => {
                Diagnostic::limit(self.source.at(expr.span), limit, None).into()
            }
            other => other,
        })
    }
}
