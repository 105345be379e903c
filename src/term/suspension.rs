//! A term whose substitution is deferred (section 6.5 of the notes), and which remembers its
//! weak-head normal form once that has been asked for. This is what makes reduction lazy, and
//! makes an argument that is used twice cost once.

use std::cell::{Ref, RefCell};

use smallvec::smallvec;

use super::{Arg, ConId, Env, Fields, Node, Term, Var};

#[derive(Debug)]
pub struct Suspension(RefCell<State>);

#[derive(Debug)]
pub enum State {
    /// A term, and the values of its loose variables.
    Waiting(Term, Env),
    /// The same, where the term is a lambda or a type former, and so has nothing to reduce.
    Closure(Term, Env),
    /// It is being reduced, and has let go of its parts so that they can be freed on the way.
    Running,
    Reduced(Term),
}

impl Suspension {
    #[inline]
    pub fn state(&self) -> Ref<'_, State> {
        self.0.borrow()
    }

    #[inline]
    pub fn replace(&self, state: State) -> State {
        self.0.replace(state)
    }
}

impl Term {
    #[inline(always)]
    pub fn suspend(state: State) -> Term {
        Term::new_inline(Node::Suspended(Suspension(RefCell::new(state))))
    }

    /// `self[env]`, in constant time, and such that reducing one copy reduces them all.
    #[inline(always)]
    pub fn delay(&self, env: &Env) -> Term {
        match self.node() {
            Node::Var(Var::Bound(x)) => env.get(x).clone(),
            _ if self.is_inert() => self.clone(),
            Node::Lambda(..) => Term::suspend(State::Closure(self.clone(), env.clone())),
            _ if self.is_locally_closed() => {
                Term::suspend(State::Waiting(self.clone(), Env::default()))
            }
            _ => Term::suspend(State::Waiting(self.clone(), env.clone())),
        }
    }

    /// A constructor over the delayed `fields`.
    #[inline]
    pub fn delayed_constructor(constructor: ConId, fields: &[Arg], env: &Env) -> Term {
        // Spelling out the usual sizes lets the compiler unroll the making of the node.
        let con = |fields: Fields| Node::Con(constructor, fields);
        match fields {
            [a] => Term::new_inline(con(smallvec![a.delay(env)])),
            [a, b] => Term::new_inline(con(Fields::from_buf([a.delay(env), b.delay(env)]))),
            _ => Term::new_inline(con(fields.iter().map(|field| field.delay(env)).collect())),
        }
    }

    /// Marks a result of reduction as such, so that it is not reduced again.
    pub fn reduced(self) -> Term {
        if self.is_inert() { self } else { Term::suspend(State::Reduced(self)) }
    }

    /// The term with its outermost substitution carried out. Its parts may still be suspended.
    pub fn resume(&self) -> Term {
        let Node::Suspended(suspension) = self.node() else { return self.clone() };
        match &*suspension.state() {
            State::Waiting(term, env) | State::Closure(term, env) => env.apply(term, 0),
            State::Reduced(value) => value.resume(),
            State::Running => Term::new(Node::Error),
        }
    }
}

impl Arg {
    #[inline(always)]
    pub fn delay(&self, env: &Env) -> Arg {
        Arg { relevance: self.relevance, term: self.term.delay(env) }
    }
}
