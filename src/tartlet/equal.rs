//! Equality, directly on values and directed by their type. Nothing is read back to be compared,
//! and the first difference ends the work.

use std::rc::Rc;

use super::eval::Machine;
use super::term::{Constant, Eliminator};
use super::value::{Neutral, Thunk, Value};
use crate::limits::Limit;

impl Machine {
    /// `Γ ⊢ a ≡ b : ty`
    pub fn equal(&mut self, ty: &Thunk, a: &Thunk, b: &Thunk) -> Result<bool, Limit> {
        self.deeper(|this| this.equal_along(ty.clone(), a.clone(), b.clone()))
    }

    pub fn equal_types(&mut self, a: &Thunk, b: &Thunk) -> Result<bool, Limit> {
        self.equal(&Constant::U.into(), a, b)
    }

    /// Loops on the last part, so that a long chain takes no stack and is freed as it is compared.
    fn equal_along(&mut self, mut ty: Thunk, mut a: Thunk, mut b: Thunk) -> Result<bool, Limit> {
        while !Rc::ptr_eq(&a.0, &b.0) {
            self.budget.spend(4)?;
            // The eta rules: at these types, the type alone says how to compare.
            match self.force(&ty)? {
                Value::Constant(Constant::Trivial | Constant::Absurd) => break,
                Value::Pi(domain, range) => {
                    return self.assume(&domain, |this, x| {
                        this.deeper(|this| {
                            this.equal_along(range.at(x), a.applied_to(x), b.applied_to(x))
                        })
                    });
                }
                Value::Sigma(car_type, cdr_type) => {
                    let car_a = a.eliminated(Eliminator::Car, &[]);
                    let car_b = b.eliminated(Eliminator::Car, &[]);
                    let cdr_a = a.eliminated(Eliminator::Cdr, &[]);
                    let cdr_b = b.eliminated(Eliminator::Cdr, &[]);
                    return Ok(self.equal(&car_type, &car_a, &car_b)?
                        && self.equal(&cdr_type.at(&car_a), &cdr_a, &cdr_b)?);
                }
                _ => {}
            }
            // At any other type, the values are compared by their forms.
            match (self.force(&a)?, self.force(&b)?) {
                (Value::Constant(x), Value::Constant(y)) => return Ok(x == y),
                (Value::Quote(x), Value::Quote(y)) => return Ok(x == y),
                (Value::Number(m), Value::Number(n)) => return Ok(m == n),
                (Value::Pi(a1, b1), Value::Pi(a2, b2))
                | (Value::Sigma(a1, b1), Value::Sigma(a2, b2)) => {
                    return Ok(self.equal_types(&a1, &a2)?
                        && self.assume(&a1, |this, x| this.equal_types(&b1.at(x), &b2.at(x)))?);
                }
                (Value::Equal([t1, a1, b1]), Value::Equal([t2, a2, b2])) => {
                    return Ok(self.equal_types(&t1, &t2)?
                        && self.equal(&t1, &a1, &a2)?
                        && self.equal(&t1, &b1, &b2)?);
                }
                (
                    Value::Neutral(Neutral::Eliminate(Eliminator::Apply, f, xs)),
                    Value::Neutral(Neutral::Eliminate(Eliminator::Apply, g, ys)),
                ) => {
                    let Some(function_type) = self.equal_neutrals(&f, &g)? else {
                        return Ok(false);
                    };
                    let Value::Pi(domain, _) = self.force(&function_type)? else {
                        return Ok(false);
                    };
                    ty = domain;
                    a = xs[0].clone();
                    b = ys[0].clone();
                }
                (Value::Neutral(_), Value::Neutral(_)) => {
                    return Ok(self.equal_neutrals(&a, &b)?.is_some());
                }
                (x, y) => match (x.peeled(), y.peeled()) {
                    (Value::Add1(m), Value::Add1(n)) => {
                        a = m;
                        b = n;
                    }
                    _ => return Ok(false),
                },
            }
        }
        Ok(true)
    }

    /// The type of two neutral values, if they are equal.
    fn equal_neutrals(&mut self, a: &Thunk, b: &Thunk) -> Result<Option<Thunk>, Limit> {
        let (Value::Neutral(a), Value::Neutral(b)) = (self.force(a)?, self.force(b)?) else {
            return Ok(None);
        };
        match (a, b) {
            (Neutral::Var(x), Neutral::Var(y)) if x == y => Ok(Some(self.types[x].clone())),
            (Neutral::Todo(s), Neutral::Todo(t)) => {
                if self.equal_types(&s, &t)? {
                    Ok(Some(s))
                } else {
                    Ok(None)
                }
            }
            (Neutral::Eliminate(eliminator, s, xs), Neutral::Eliminate(other, t, ys))
                if eliminator == other =>
            {
                let target_type = match eliminator {
                    Eliminator::IndAbsurd => Some(Constant::Absurd.into()),
                    _ => self.deeper(|this| this.equal_neutrals(&s, &t))?,
                };
                let Some(target_type) = target_type else { return Ok(None) };
                let Some(rule) = self.elimination(eliminator, &target_type)? else {
                    return Ok(None);
                };
                for i in 0..xs.len() {
                    if !self.equal(&rule.argument_type(&xs[..i]), &xs[i], &ys[i])? {
                        return Ok(None);
                    }
                }
                Ok(Some(rule.result_type(&s, &xs)))
            }
            _ => Ok(None),
        }
    }
}
