//! Values: what terms evaluate to. A value has no redex at its head and needs no substitution.
//!
//! A variable here is a de Bruijn *level*, counted from the outermost binder, so a value stays
//! valid under more binders with no shifting. Parts are [`Thunk`]s, which is call-by-need.

use std::cell::RefCell;
use std::rc::Rc;

use super::term::{Constant, Eliminator, Name, Term};
use crate::limits::memory;

#[derive(Clone)]
pub enum Value {
    Constant(Constant),
    Pi(Thunk, Closure),
    Lambda(Closure),
    Sigma(Thunk, Closure),
    Cons(Thunk, Thunk),
    Number(u64),
    Add1(Thunk),
    Equal([Thunk; 3]),
    Quote(Name),
    Neutral(Neutral),
}

/// A computation that waits for a variable.
#[derive(Clone)]
pub enum Neutral {
    Var(usize),
    /// A hole, and its type.
    Todo(Thunk),
    /// An eliminator, its neutral target, and its other arguments.
    Eliminate(Eliminator, Thunk, Rc<[Thunk]>),
}

/// The body of a binder, with the values of the variables around it.
#[derive(Clone)]
pub struct Closure {
    pub name: Option<Name>,
    pub body: Term,
    pub env: Env,
}

/// A value that is computed when it is first needed, and only once.
#[derive(Clone)]
pub struct Thunk(pub Rc<RefCell<Delay>>);

#[derive(Clone)]
pub enum Delay {
    Later(Term, Env),
    Now(Value),
}

/// The values of the variables, by index.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<(Thunk, Env)>>);

/// For the limit on the heap: a thunk, and about the part of an environment that it keeps alive.
const THUNK_BYTES: usize = 3 * size_of::<Delay>();

impl Thunk {
    pub fn new(delay: Delay) -> Thunk {
        memory::hold(THUNK_BYTES);
        Thunk(Rc::new(RefCell::new(delay)))
    }
}

impl From<Value> for Thunk {
    fn from(value: Value) -> Thunk {
        Thunk::new(Delay::Now(value))
    }
}

impl From<Constant> for Thunk {
    fn from(constant: Constant) -> Thunk {
        Value::Constant(constant).into()
    }
}

impl Env {
    pub fn of<'t>(values: impl IntoIterator<Item = &'t Thunk>) -> Env {
        values.into_iter().fold(Env::default(), |env, value| env.with(value.clone()))
    }

    pub fn with(&self, value: Thunk) -> Env {
        Env(Some(Rc::new((value, self.clone()))))
    }

    pub fn get(&self, index: usize) -> &Thunk {
        let mut frames = std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref());
        &frames.nth(index).expect("elaboration binds every variable").0
    }
}

impl Drop for Thunk {
    fn drop(&mut self) {
        if let Some(delay) = Rc::get_mut(&mut self.0) {
            memory::release(THUNK_BYTES);
            memory::drop_children(delay.replace(Delay::Now(Value::Number(0))));
        }
    }
}

impl Drop for Env {
    fn drop(&mut self) {
        if let Some(frame) = self.0.take().and_then(Rc::into_inner) {
            memory::drop_children(frame);
        }
    }
}
