//! `#lang untyped`: the lambda calculus alone, on the same evaluator. With no types there is
//! nothing to check but scope, and reading back follows the value instead.

use super::check::Checker;
use super::eval::Machine;
use super::reader::Sexp;
use super::term::{Constant, Node, Term};
use super::value::{Neutral, Thunk, Value};
use crate::diagnostic::Result;
use crate::limits::Limit;

impl<'a> Checker<'a> {
    pub fn resolve(&mut self, expr: &'a Sexp) -> Result<Term> {
        self.within(expr, |cx| {
            if let Some(name) = expr.symbol() {
                let (term, _) = cx.look_up(name, expr.span)?;
                return Ok(term);
            }
            if expr.starts_with("λ") || expr.starts_with("lambda") {
                let (names, body) = cx.lambda_parts(expr)?;
                return cx.resolve_lambda(names, body);
            }
            let (function, args) = cx.application_parts(expr)?;
            let mut term = cx.resolve(function)?;
            for arg in args {
                term = term.apply(cx.resolve(arg)?);
            }
            Ok(term)
        })
    }

    fn resolve_lambda(&mut self, names: &'a [Sexp], body: &'a Sexp) -> Result<Term> {
        let [first, rest @ ..] = names else { return self.resolve(body) };
        let name = self.variable(first)?;
        let body = self.within(first, |cx| {
            cx.bind(Some(name), &Constant::U.into(), |cx, _| cx.resolve_lambda(rest, body))
        })?;
        Ok(Node::Lambda(name.into(), body).into())
    }
}

impl Machine {
    pub fn read_back_untyped(&mut self, value: &Thunk) -> std::result::Result<Term, Limit> {
        self.deeper(|this| match this.force(value)? {
            Value::Lambda(closure) => {
                let body = this.assume(&Constant::U.into(), |this, x| {
                    this.read_back_untyped(&closure.at(x))
                })?;
                Ok(Node::Lambda(closure.name.unwrap_or_else(|| "x".into()), body).into())
            }
            Value::Neutral(Neutral::Var(level)) => Ok(this.variable(level)),
            Value::Neutral(Neutral::Eliminate(_, function, args)) => {
                let function = this.read_back_untyped(&function)?;
                let argument = this.read_back_untyped(&args[0])?;
                Ok(function.apply(argument))
            }
            _ => unreachable!("the untyped language has only functions"),
        })
    }
}
