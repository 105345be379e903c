//! The patterns of core `case`s, as moniker patterns. A wildcard is a variable with no name.

use std::rc::Rc;

use moniker::{BoundPattern, OnBoundFn, OnFreeFn, ScopeState};

use super::subst::add_work;
use super::{Arg, Binder, ConId, Name, Node, Relevance, Term, Var, fresh};
use crate::limits::memory::{drop_children, recurse};

#[derive(Clone, Debug)]
pub enum Pattern {
    Var(Binder),
    Con(ConId, Rc<Subpatterns>),
}

#[derive(Clone, Debug)]
pub struct Subpatterns {
    pub fields: Vec<(Relevance, Pattern)>,
    /// Whether they are all variables, as they nearly always are.
    pub flat: bool,
    /// Whether it stands for the `then` or `else` of an `if`. Only printing looks at this.
    pub is_implied: bool,
    /// How many patterns there are in them, at any depth.
    size: usize,
}

impl Drop for Subpatterns {
    fn drop(&mut self) {
        drop_children(std::mem::take(&mut self.fields));
    }
}

impl Pattern {
    pub fn con(constructor: ConId, fields: Vec<(Relevance, Pattern)>) -> Pattern {
        let flat = fields.iter().all(|(_, field)| matches!(field, Pattern::Var(_)));
        let size = fields.iter().map(|(_, field)| field.size()).sum();
        Pattern::Con(constructor, Rc::new(Subpatterns { fields, flat, is_implied: false, size }))
    }

    fn size(&self) -> usize {
        match self {
            Pattern::Var(_) => 1,
            Pattern::Con(_, parts) => 1 + parts.size,
        }
    }

    /// The same pattern, as one that an `if` implies.
    pub fn implied(mut self) -> Pattern {
        if let Pattern::Con(_, parts) = &mut self {
            Rc::make_mut(parts).is_implied = true;
        }
        self
    }

    /// The same pattern over new variables, and those variables.
    pub fn freshen(&self) -> (Pattern, Vec<Term>) {
        add_work(self.size() / 4);
        let mut pattern = self.clone();
        let mut variables = Vec::new();
        pattern.visit_mut_binders(&mut |binder| {
            binder.0 = fresh(binder);
            variables.push(Term::var(&binder.0));
        });
        (pattern, variables)
    }

    /// The term that it matches, over its own variables.
    pub fn as_term(&self) -> Term {
        match self {
            Pattern::Var(x) => Term::var(&x.0),
            Pattern::Con(constructor, parts) => {
                let field = |(relevance, part): &(Relevance, Pattern)| Arg {
                    relevance: *relevance,
                    term: recurse(|| part.as_term()),
                };
                Term::new(Node::Con(*constructor, parts.fields.iter().map(field).collect()))
            }
        }
    }

    fn has_shape_of(&self, other: &Pattern) -> bool {
        match (self, other) {
            (Pattern::Var(_), Pattern::Var(_)) => true,
            (Pattern::Con(j, ps), Pattern::Con(k, qs)) => {
                let mut pairs = ps.fields.iter().zip(&qs.fields);
                j == k
                    && ps.fields.len() == qs.fields.len()
                    && recurse(|| pairs.all(|((r, p), (s, q))| r == s && p.has_shape_of(q)))
            }
            _ => false,
        }
    }
}

impl BoundPattern<Name> for Pattern {
    fn pattern_eq(&self, other: &Pattern) -> bool {
        add_work(self.size() / 16);
        self.has_shape_of(other)
    }

    fn visit_binders(&self, on_binder: &mut impl FnMut(&Binder)) {
        match self {
            Pattern::Var(x) => on_binder(x),
            Pattern::Con(_, parts) => {
                recurse(|| parts.fields.iter().for_each(|(_, p)| p.visit_binders(on_binder)));
            }
        }
    }

    fn visit_mut_binders(&mut self, on_binder: &mut impl FnMut(&mut Binder)) {
        match self {
            Pattern::Var(x) => on_binder(x),
            Pattern::Con(_, parts) => {
                let fields = Rc::make_mut(parts).fields.iter_mut();
                recurse(|| fields.for_each(|(_, p)| p.visit_mut_binders(on_binder)));
            }
        }
    }

    // A pattern has no terms in it.
    fn close_pattern(&mut self, _: ScopeState, _: &impl OnFreeFn<Name>) {}
    fn open_pattern(&mut self, _: ScopeState, _: &impl OnBoundFn<Name>) {}
    fn visit_vars(&self, _: &mut impl FnMut(&Var)) {}
    fn visit_mut_vars(&mut self, _: &mut impl FnMut(&mut Var)) {}
}
