//! The evaluator. It never looks at a type, so the untyped language runs on it too.

use super::term::{Constant, Eliminator, Node, Term};
use super::value::{Closure, Delay, Env, Neutral, Thunk, Value};
use crate::limits::memory::recurse;
use crate::limits::{Budget, Limit};

/// What evaluation, equality and reading back have in common.
pub struct Machine {
    pub budget: Budget,
    /// The type of each variable, by level.
    pub types: Vec<Thunk>,
    /// `(step k (ind-Nat k motive base step))`, under its four variables.
    ind_nat_step: Term,
    /// The same for `rec`.
    rec_step: Term,
}

/// The result of an eliminator: a value, or a term to go on with, which keeps the stack flat.
type Next = Delay;

impl Env {
    /// The term's value here, to be computed if it is ever needed.
    pub fn delay(&self, term: &Term) -> Thunk {
        match term.node() {
            Node::Var(index) => self.get(*index).clone(),
            Node::Defined(value) => value.clone(),
            _ => Thunk::new(Delay::Later(term.clone(), self.clone())),
        }
    }
}

impl Closure {
    pub fn at(&self, argument: &Thunk) -> Thunk {
        self.env.with(argument.clone()).delay(&self.body)
    }
}

impl Thunk {
    /// An eliminator applied to this target, to be computed if it is ever needed.
    pub fn eliminated(&self, eliminator: Eliminator, args: &[Thunk]) -> Thunk {
        let variables = (0..args.len()).rev().map(Term::var).collect();
        let term = Node::Eliminate(eliminator, Term::var(args.len()), variables);
        Env::of([self].into_iter().chain(args)).delay(&term.into())
    }

    pub fn applied_to(&self, argument: &Thunk) -> Thunk {
        self.eliminated(Eliminator::Apply, std::slice::from_ref(argument))
    }
}

impl Machine {
    pub fn new(budget: Budget) -> Machine {
        let next_step = |eliminator: Eliminator| {
            let rest = Node::Eliminate(eliminator, Term::var(3), [2, 1, 0].map(Term::var).into());
            Term::var(0).apply(Term::var(3)).apply(rest.into())
        };
        Machine {
            budget,
            types: Vec::new(),
            ind_nat_step: next_step(Eliminator::IndNat),
            rec_step: next_step(Eliminator::Rec),
        }
    }

    /// Runs `inside` one call deeper.
    pub fn deeper<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        self.budget.spend(4)?;
        self.budget.descend()?;
        let result = recurse(|| inside(self));
        self.budget.ascend();
        result
    }

    /// Runs `inside` with a new variable of type `ty`.
    pub fn assume<T>(&mut self, ty: &Thunk, inside: impl FnOnce(&mut Self, &Thunk) -> T) -> T {
        let variable = Value::Neutral(Neutral::Var(self.types.len())).into();
        self.types.push(ty.clone());
        let result = inside(self, &variable);
        self.types.pop();
        result
    }

    /// The value of a thunk, which is computed if this is the first time.
    pub fn force(&mut self, thunk: &Thunk) -> Result<Value, Limit> {
        let delay = thunk.0.borrow().clone();
        match delay {
            Delay::Now(value) => Ok(value),
            Delay::Later(term, env) => {
                let value = self.eval(term, env)?;
                thunk.0.replace(Delay::Now(value.clone()));
                Ok(value)
            }
        }
    }

    /// The value of `term`, whose variables have the values in `env`.
    fn eval(&mut self, mut term: Term, mut env: Env) -> Result<Value, Limit> {
        self.deeper(|this| {
            loop {
                this.budget.spend(4)?;
                match this.eval_step(&term, &env)? {
                    Next::Now(value) => return Ok(value),
                    Next::Later(next_term, next_env) => {
                        term = next_term;
                        env = next_env;
                    }
                }
            }
        })
    }

    /// One rule for each form. Only an eliminator can leave a term to go on with.
    fn eval_step(&mut self, term: &Term, env: &Env) -> Result<Next, Limit> {
        let closure = |name: &Option<_>, body: &Term| Closure {
            name: name.clone(),
            body: body.clone(),
            env: env.clone(),
        };
        let value = match term.node() {
            Node::Var(index) => {
                self.budget.spend(*index as u64 / 4)?;
                self.force(env.get(*index))?
            }
            Node::Defined(value) => self.force(value)?,
            Node::Constant(constant) => Value::Constant(*constant),
            Node::Pi(name, domain, range) => Value::Pi(env.delay(domain), closure(name, range)),
            Node::Lambda(name, body) => Value::Lambda(closure(&Some(name.clone()), body)),
            Node::Sigma(name, car, cdr) => Value::Sigma(env.delay(car), closure(name, cdr)),
            Node::Cons(car, cdr) => Value::Cons(env.delay(car), env.delay(cdr)),
            Node::Number(n) => Value::Number(*n),
            Node::Add1(n) => Value::Add1(env.delay(n)),
            Node::Equal(parts) => Value::Equal(parts.each_ref().map(|part| env.delay(part))),
            Node::Quote(name) => Value::Quote(name.clone()),
            Node::Absurdity(inner) => self.force(&env.delay(inner))?,
            Node::Todo(ty) => Value::Neutral(Neutral::Todo(env.delay(ty))),
            Node::Eliminate(eliminator, target, args) => {
                let target = self.eval(target.clone(), env.clone())?;
                let args: Vec<Thunk> = args.iter().map(|arg| env.delay(arg)).collect();
                return self.eliminate(*eliminator, target, &args);
            }
        };
        Ok(Next::Now(value))
    }

    /// The computation rules: what each eliminator does to each constructor.
    fn eliminate(
        &mut self,
        eliminator: Eliminator,
        target: Value,
        args: &[Thunk],
    ) -> Result<Next, Limit> {
        use Eliminator::{Apply, Car, Cdr, IndNat, Rec, Replace};
        Ok(match (eliminator, target.peeled()) {
            (Apply, Value::Lambda(Closure { body, env, .. })) => {
                Next::Later(body, env.with(args[0].clone()))
            }
            (Car, Value::Cons(part, _)) | (Cdr, Value::Cons(_, part)) => {
                Next::Now(self.force(&part)?)
            }
            (IndNat | Rec, Value::Number(_)) | (Replace, Value::Constant(Constant::Same)) => {
                Next::Now(self.force(&args[1])?)
            }
            (IndNat | Rec, Value::Add1(k)) => {
                let step = if eliminator == Rec { &self.rec_step } else { &self.ind_nat_step };
                Next::Later(step.clone(), Env::of([&k].into_iter().chain(args)))
            }
            (_, neutral) => {
                let stuck = Neutral::Eliminate(eliminator, neutral.into(), args.into());
                Next::Now(Value::Neutral(stuck))
            }
        })
    }
}

impl Value {
    /// A positive number as `add1` of something; any other value as it is.
    pub fn peeled(self) -> Value {
        match self {
            Value::Number(n @ 1..) => Value::Add1(Value::Number(n - 1).into()),
            other => other,
        }
    }
}
