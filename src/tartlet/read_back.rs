//! From a value back to a term in normal form, for showing to people. The type says how to
//! eta-expand, so equal values read back alike.

use super::eval::Machine;
use super::term::{Constant, Eliminator, Name, Node, Term};
use super::value::{Closure, Neutral, Thunk, Value};
use crate::limits::Limit;

impl Machine {
    pub fn read_back_type(&mut self, ty: &Thunk) -> Result<Term, Limit> {
        self.read_back(&Constant::U.into(), ty)
    }

    /// The normal form of a value of type `ty`.
    pub fn read_back(&mut self, ty: &Thunk, value: &Thunk) -> Result<Term, Limit> {
        self.deeper(|this| match this.force(ty)? {
            Value::Constant(Constant::Trivial) => Ok(Constant::Sole.into()),
            Value::Constant(Constant::Absurd) => {
                let (term, _) = this.read_back_neutral(value)?;
                Ok(Node::Absurdity(term).into())
            }
            Value::Pi(domain, range) => {
                let own_name = match this.force(value)? {
                    Value::Lambda(closure) => closure.name,
                    _ => None,
                };
                let body = this.assume(&domain, |this, x| {
                    this.read_back(&range.at(x), &value.applied_to(x))
                })?;
                let name = own_name.or(range.name).unwrap_or_else(|| "x".into());
                Ok(Node::Lambda(name, body).into())
            }
            Value::Sigma(car_type, cdr_type) => {
                let car = value.eliminated(Eliminator::Car, &[]);
                let cdr = value.eliminated(Eliminator::Cdr, &[]);
                let first = this.read_back(&car_type, &car)?;
                let second = this.read_back(&cdr_type.at(&car), &cdr)?;
                Ok(Node::Cons(first, second).into())
            }
            _ => this.read_back_head(value),
        })
    }

    /// At a type with no eta rule.
    fn read_back_head(&mut self, value: &Thunk) -> Result<Term, Limit> {
        let mut inner = value.clone();
        let mut successors: u64 = 0;
        while let Value::Add1(n) = self.force(&inner)? {
            self.budget.spend(1)?;
            inner = n;
            successors += 1;
        }
        let mut term = match self.force(&inner)? {
            Value::Number(n) if n.checked_add(successors).is_some() => {
                return Ok(Node::Number(n + successors).into());
            }
            Value::Number(n) => Node::Number(n).into(),
            Value::Constant(constant) => constant.into(),
            Value::Quote(name) => Node::Quote(name).into(),
            Value::Pi(domain, range) => self.read_back_binder(Node::Pi, &domain, &range)?,
            Value::Sigma(car, cdr) => self.read_back_binder(Node::Sigma, &car, &cdr)?,
            Value::Equal([ty, from, to]) => {
                let ty_term = self.read_back_type(&ty)?;
                let from = self.read_back(&ty, &from)?;
                let to = self.read_back(&ty, &to)?;
                Node::Equal([ty_term, from, to]).into()
            }
            _ => self.read_back_neutral(&inner)?.0,
        };
        for _ in 0..successors {
            self.budget.spend(1)?;
            term = Node::Add1(term).into();
        }
        Ok(term)
    }

    fn read_back_binder(
        &mut self,
        form: fn(Option<Name>, Term, Term) -> Node,
        ty: &Thunk,
        rest: &Closure,
    ) -> Result<Term, Limit> {
        let body = self.assume(ty, |this, x| this.read_back_type(&rest.at(x)))?;
        Ok(form(rest.name.clone(), self.read_back_type(ty)?, body).into())
    }

    /// The term, and the type that it synthesises.
    fn read_back_neutral(&mut self, value: &Thunk) -> Result<(Term, Thunk), Limit> {
        const TYPED: &str = "only well-typed values are read back at a type";
        let Value::Neutral(neutral) = self.force(value)? else { unreachable!("{TYPED}") };
        match neutral {
            Neutral::Var(level) => Ok((self.variable(level), self.types[level].clone())),
            Neutral::Todo(ty) => Ok((Node::Todo(self.read_back_type(&ty)?).into(), ty)),
            Neutral::Eliminate(eliminator, target, args) => {
                let (mut term, ty) = self.deeper(|this| this.read_back_neutral(&target))?;
                if eliminator == Eliminator::IndAbsurd {
                    term = Node::Absurdity(term).into();
                }
                let rule = self.elimination(eliminator, &ty)?.expect(TYPED);
                let mut terms = Vec::with_capacity(args.len());
                for (i, arg) in args.iter().enumerate() {
                    terms.push(self.read_back(&rule.argument_type(&args[..i]), arg)?);
                }
                let term = Node::Eliminate(eliminator, term, terms);
                Ok((term.into(), rule.result_type(&target, &args)))
            }
        }
    }

    /// A level counts from the outside, and an index from the inside.
    pub fn variable(&self, level: usize) -> Term {
        Term::var(self.types.len() - 1 - level)
    }
}
