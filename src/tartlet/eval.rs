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
    /// `(step k (ind-Nat k motive base step))` and the same for `rec`, under their four variables.
    next_steps: [Term; 2],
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
            next_steps: [Eliminator::IndNat, Eliminator::Rec].map(next_step),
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

    fn eval(&mut self, mut term: Term, mut env: Env) -> Result<Value, Limit> {
        self.deeper(|this| {
            loop {
                this.budget.spend(4)?;
                let closure = |name: &Option<_>, body: &Term| Closure {
                    name: name.clone(),
                    body: body.clone(),
                    env: env.clone(),
                };
                return Ok(match term.node() {
                    Node::Var(index) => {
                        this.budget.spend(*index as u64 / 4)?;
                        this.force(env.get(*index))?
                    }
                    Node::Defined(value) => this.force(value)?,
                    Node::Constant(constant) => Value::Constant(*constant),
                    Node::Pi(name, domain, range) => {
                        Value::Pi(env.delay(domain), closure(name, range))
                    }
                    Node::Lambda(name, body) => Value::Lambda(closure(&Some(name.clone()), body)),
                    Node::Sigma(name, car, cdr) => Value::Sigma(env.delay(car), closure(name, cdr)),
                    Node::Cons(car, cdr) => Value::Cons(env.delay(car), env.delay(cdr)),
                    Node::Number(n) => Value::Number(*n),
                    Node::Add1(n) => Value::Add1(env.delay(n)),
                    Node::Equal(parts) => {
                        Value::Equal(parts.each_ref().map(|part| env.delay(part)))
                    }
                    Node::Quote(name) => Value::Quote(name.clone()),
                    Node::Absurdity(inner) => this.force(&env.delay(inner))?,
                    Node::Todo(ty) => Value::Neutral(Neutral::Todo(env.delay(ty))),
                    Node::Eliminate(eliminator, target, args) => {
                        let target = this.eval(target.clone(), env.clone())?;
                        let args: Vec<Thunk> = args.iter().map(|arg| env.delay(arg)).collect();
                        match this.eliminate(*eliminator, target, &args)? {
                            Next::Now(value) => value,
                            Next::Later(next, next_env) => {
                                (term, env) = (next, next_env);
                                continue;
                            }
                        }
                    }
                });
            }
        })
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
                let step = self.next_steps[usize::from(eliminator == Rec)].clone();
                Next::Later(step, Env::of([&k].into_iter().chain(args)))
            }
            (_, neutral) => Next::Now(Value::Neutral(Neutral::Eliminate(
                eliminator,
                neutral.into(),
                args.into(),
            ))),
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
