//! Bidirectional elaboration: an S-expression becomes a core term as it is checked. Types are
//! values throughout, so a type's head is always known, and `B[a/x]` is a closure applied to `a`.

use std::sync::Arc;

use super::Program;
use super::eval::Machine;
use super::forms::APPLICATION;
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
        self.within(expr, |cx| match expr.symbol() {
            Some(name) => cx.synth_symbol(expr, name),
            None => cx.synth_form(expr),
        })
    }

    /// A type constant, a variable or a numeral.
    fn synth_symbol(&mut self, expr: &'a Sexp, name: &str) -> Result<(Term, Thunk)> {
        if let Some(ty) = Constant::TYPES.into_iter().find(|ty| ty.keyword() == name) {
            Ok((ty.into(), Constant::U.into()))
        } else if self.keyword(expr).is_none() {
            self.look_up(name, expr.span)
        } else if is_numeral(name) {
            let number = Node::Number(self.numeral(expr)?);
            Ok((number.into(), Constant::Nat.into()))
        } else {
            Err(self.cannot_synthesize(expr))
        }
    }

    /// An annotation, a type or an eliminator.
    fn synth_form(&mut self, expr: &'a Sexp) -> Result<(Term, Thunk)> {
        let universe = Thunk::from(Constant::U);
        let Some(keyword) = self.keyword(expr) else { return self.synth_application(expr) };
        match keyword {
            "the" => {
                let [ty, inner] = self.operands(expr, "(the type expression)")?;
                let ty = self.check(ty, &universe)?;
                let ty = self.delay(&ty);
                let inner = self.check(inner, &ty)?;
                Ok((inner, ty))
            }
            "Π" | "Pi" => {
                let ty = self.dependent_type(Node::Pi, expr, "(Π ((x type) ...) type)")?;
                Ok((ty, universe))
            }
            "Σ" | "Sigma" => {
                let ty = self.dependent_type(Node::Sigma, expr, "(Σ ((x type) ...) type)")?;
                Ok((ty, universe))
            }
            "→" | "->" => {
                let ty = self.simple_type(Node::Pi, expr, "(→ type ... type)")?;
                Ok((ty, universe))
            }
            "Pair" => {
                let ty = self.simple_type(Node::Sigma, expr, "(Pair type type)")?;
                Ok((ty, universe))
            }
            "=" => {
                let [ty, from, to] = self.operands(expr, "(= type from to)")?;
                let ty = self.check(ty, &universe)?;
                let ty_value = self.delay(&ty);
                let from = self.check(from, &ty_value)?;
                let to = self.check(to, &ty_value)?;
                Ok((Node::Equal([ty, from, to]).into(), universe))
            }
            "car" => {
                let [pair] = self.operands(expr, "(car pair)")?;
                let target = self.synth(pair)?;
                self.eliminate(Eliminator::Car, pair.span, target, &[])
            }
            "cdr" => {
                let [pair] = self.operands(expr, "(cdr pair)")?;
                let target = self.synth(pair)?;
                self.eliminate(Eliminator::Cdr, pair.span, target, &[])
            }
            "ind-Nat" => {
                let [n, motive, base, step] =
                    self.operands(expr, "(ind-Nat target motive base step)")?;
                self.eliminate_at(Eliminator::IndNat, n, Constant::Nat, &[motive, base, step])
            }
            "rec" => {
                let [ty, n, base, step] = self.operands(expr, "(rec type target base step)")?;
                self.eliminate_at(Eliminator::Rec, n, Constant::Nat, &[ty, base, step])
            }
            "ind-Absurd" => {
                let [target, motive] = self.operands(expr, "(ind-Absurd target motive)")?;
                self.eliminate_at(Eliminator::IndAbsurd, target, Constant::Absurd, &[motive])
            }
            "replace" => {
                let [proof, motive, base] = self.operands(expr, "(replace target motive base)")?;
                let target = self.synth(proof)?;
                self.eliminate(Eliminator::Replace, proof.span, target, &[motive, base])
            }
            "λ" | "lambda" | "cons" | "add1" | "quote" => Err(self.cannot_synthesize(expr)),
            _ => Err(self.malformed(expr, APPLICATION)),
        }
    }

    /// `(f a b)` is `((f a) b)`.
    fn synth_application(&mut self, expr: &'a Sexp) -> Result<(Term, Thunk)> {
        let (function, args) = self.application_parts(expr)?;
        let mut applied = self.synth(function)?;
        let mut span = function.span;
        for arg in args {
            applied = self.eliminate(Eliminator::Apply, span, applied, &[arg])?;
            span = function.span.to(arg.span);
        }
        Ok(applied)
    }

    /// `Γ ⊢ e ⇐ A`. Returns `e`.
    fn check(&mut self, expr: &'a Sexp, ty: &Thunk) -> Result<Term> {
        self.within(expr, |cx| {
            let is_list = matches!(expr.shape, Shape::List(_));
            match cx.keyword(expr) {
                Some("TODO") if !is_list => Ok(cx.hole(expr.span, ty)?.into()),
                Some("λ" | "lambda") if is_list => {
                    let (names, body) = cx.lambda_parts(expr)?;
                    cx.check_lambda(names, body, ty)
                }
                Some(keyword @ ("zero" | "sole" | "same")) if !is_list => {
                    cx.check_constructor(expr, keyword, ty)
                }
                Some(keyword @ ("cons" | "add1")) if is_list => {
                    cx.check_constructor(expr, keyword, ty)
                }
                Some("quote") => cx.check_constructor(expr, "quote", ty),
                // Anything else synthesises a type, which must be the one that is wanted.
                _ => {
                    let (term, found) = cx.synth(expr)?;
                    if !cx.machine.equal_types(&found, ty)? {
                        return Err(cx.mismatch(expr.span, ty, &found));
                    }
                    Ok(term)
                }
            }
        })
    }

    /// A constructor is checked against its own type, which gives the types of its parts.
    fn check_constructor(&mut self, expr: &'a Sexp, keyword: &str, ty: &Thunk) -> Result<Term> {
        let node = match (keyword, self.machine.force(ty)?) {
            ("zero", Value::Constant(Constant::Nat)) => Node::Number(0),
            ("add1", Value::Constant(Constant::Nat)) => {
                let [n] = self.operands(expr, "(add1 n)")?;
                Node::Add1(self.check(n, ty)?)
            }
            ("sole", Value::Constant(Constant::Trivial)) => Node::Constant(Constant::Sole),
            ("quote", Value::Constant(Constant::Atom)) => Node::Quote(self.atom(expr)?),
            ("cons", Value::Sigma(car_type, cdr_type)) => {
                let [car, cdr] = self.operands(expr, "(cons first second)")?;
                let car = self.check(car, &car_type)?;
                let cdr = self.check(cdr, &cdr_type.at(&self.delay(&car)))?;
                Node::Cons(car, cdr)
            }
            ("same", Value::Equal([ty, from, to])) => {
                if !self.machine.equal(&ty, &from, &to)? {
                    return Err(self.not_the_same(expr.span, &ty, &from, &to));
                }
                Node::Constant(Constant::Same)
            }
            _ => return Err(self.wrong_constructor(expr.span, keyword, ty)),
        };
        Ok(node.into())
    }

    /// `(λ (x y) body)` is `(λ (x) (λ (y) body))`.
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
        let mut terms = Vec::new();
        let mut values = Vec::new();
        for arg in args {
            let term = self.check(arg, &rule.argument_type(&values))?;
            values.push(self.delay(&term));
            terms.push(term);
        }
        let ty = rule.result_type(&self.delay(&target), &values);
        Ok((Node::Eliminate(eliminator, target, terms).into(), ty))
    }

    /// The same, for an eliminator whose target is checked against a type that is always `ty`.
    fn eliminate_at(
        &mut self,
        eliminator: Eliminator,
        target: &'a Sexp,
        ty: Constant,
        args: &[&'a Sexp],
    ) -> Result<(Term, Thunk)> {
        let ty = Thunk::from(ty);
        let term = self.check(target, &ty)?;
        self.eliminate(eliminator, target.span, (term, ty), args)
    }

    /// `Π` or `Σ`, whose binders have names.
    fn dependent_type(
        &mut self,
        form: fn(Option<Name>, Term, Term) -> Node,
        expr: &'a Sexp,
        usage: &str,
    ) -> Result<Term> {
        let [binders, body] = self.operands(expr, usage)?;
        let mut parsed = Vec::new();
        for binder in binders.items() {
            let [name, ty] = binder.items() else { return Err(self.malformed(binder, usage)) };
            parsed.push((Some(self.variable(name)?), ty));
        }
        if parsed.is_empty() {
            return Err(self.malformed(binders, usage));
        }
        self.binder_type(form, &parsed, body)
    }

    /// `→` or `Pair`, whose binders have none.
    fn simple_type(
        &mut self,
        form: fn(Option<Name>, Term, Term) -> Node,
        expr: &'a Sexp,
        usage: &str,
    ) -> Result<Term> {
        match expr.items() {
            [_, parts @ .., last] if !parts.is_empty() => {
                let binders: Vec<_> = parts.iter().map(|ty| (None, ty)).collect();
                self.binder_type(form, &binders, last)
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
        let ty = definition.ty.unwrap_or_else(|| Constant::U.into());
        Ok((Node::Defined(definition.value).into(), ty))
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
