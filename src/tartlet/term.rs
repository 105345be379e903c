//! Core terms, which elaboration and reading back produce. A variable is a de Bruijn *index*: the
//! number of binders between it and its own. Names are kept only for printing.

use std::rc::Rc;

use super::value::Thunk;
use crate::limits::memory;

pub type Name = Rc<str>;

#[derive(Clone)]
pub struct Term(Rc<Node>);

pub enum Node {
    Var(usize),
    /// A use of a definition.
    Defined(Thunk),
    Constant(Constant),
    /// A binder with no name was written `→`.
    Pi(Option<Name>, Term, Term),
    Lambda(Name, Term),
    /// A binder with no name was written `Pair`.
    Sigma(Option<Name>, Term, Term),
    Cons(Term, Term),
    /// `zero`, with that many `add1` around it.
    Number(u64),
    Add1(Term),
    /// `(= A from to)`
    Equal([Term; 3]),
    Quote(Name),
    /// An eliminator, its target, and its other arguments.
    Eliminate(Eliminator, Term, Vec<Term>),
    /// `(the Absurd e)`, with which reading back marks the terms that are all equal.
    Absurdity(Term),
    /// A hole, and its type.
    Todo(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    U,
    Nat,
    Atom,
    Trivial,
    Absurd,
    Sole,
    Same,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eliminator {
    /// `(f argument)`
    Apply,
    Car,
    Cdr,
    /// `(ind-Nat n motive base step)`
    IndNat,
    /// `(rec T n base step)`, whose arguments are `T`, `base` and `step`.
    Rec,
    /// `(replace proof motive base)`
    Replace,
    /// `(ind-Absurd e motive)`
    IndAbsurd,
}

impl Constant {
    pub const TYPES: [Constant; 5] =
        [Constant::U, Constant::Nat, Constant::Atom, Constant::Trivial, Constant::Absurd];

    pub fn keyword(self) -> &'static str {
        match self {
            Constant::U => "U",
            Constant::Nat => "Nat",
            Constant::Atom => "Atom",
            Constant::Trivial => "Trivial",
            Constant::Absurd => "Absurd",
            Constant::Sole => "sole",
            Constant::Same => "same",
        }
    }
}

impl Eliminator {
    pub fn keyword(self) -> &'static str {
        match self {
            Eliminator::Apply => "",
            Eliminator::Car => "car",
            Eliminator::Cdr => "cdr",
            Eliminator::IndNat => "ind-Nat",
            Eliminator::Rec => "rec",
            Eliminator::Replace => "replace",
            Eliminator::IndAbsurd => "ind-Absurd",
        }
    }
}

impl Term {
    pub fn node(&self) -> &Node {
        &self.0
    }

    pub fn var(index: usize) -> Term {
        Node::Var(index).into()
    }

    pub fn apply(self, argument: Term) -> Term {
        Node::Eliminate(Eliminator::Apply, self, vec![argument]).into()
    }

    /// `(→ self range)`. The range is under the nameless binder.
    pub fn arrow(self, range: Term) -> Term {
        Node::Pi(None, self, range).into()
    }
}

impl From<Node> for Term {
    fn from(node: Node) -> Term {
        memory::hold(2 * size_of::<Node>());
        Term(Rc::new(node))
    }
}

impl From<Constant> for Term {
    fn from(constant: Constant) -> Term {
        Node::Constant(constant).into()
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        if let Some(node) = Rc::get_mut(&mut self.0) {
            memory::release(2 * size_of::<Node>());
            memory::drop_children(std::mem::replace(node, Node::Var(0)));
        }
    }
}
