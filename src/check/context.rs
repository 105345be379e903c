//! The local part of the context Γ: variables with their types, and what is known of their values.
//!
//! Only this file adds to what is known, or withdraws it, and all that is added inside
//! [`scoped`](Checker::scoped) ends with it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Result};
use crate::source::Span;
use crate::syntax::ast::{Ident, WILDCARD};
use crate::term::{FreeVar, Name, Pattern, Relevance, Term};

#[derive(Clone)]
pub struct Local<'a> {
    pub name: &'a str,
    /// Where it is bound.
    pub span: Span,
    pub var: FreeVar,
    /// The one node that stands for it in terms.
    pub term: Term,
    pub ty: Term,
    pub relevance: Relevance,
    pub is_let: bool,
    pub is_used: bool,
    /// Its binder was left out, and its name is made up.
    pub is_hidden: bool,
    /// The variable of the same name that it hides.
    hides: Option<usize>,
}

/// An equation that is assumed, but that unification could neither solve nor refute.
#[derive(Clone)]
pub struct Stuck {
    pub left: Term,
    pub right: Term,
    /// What was known when it got stuck.
    pub known: Knowledge,
}

/// How much has been learned at some moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Knowledge {
    pub values: usize,
    pub stuck: usize,
    rewrites: (usize, usize),
}

#[derive(Clone, Default)]
pub struct Locals<'a> {
    /// Oldest first.
    pub all: Vec<Local<'a>>,
    /// This many of the oldest have been resurrected.
    pub resurrected: usize,
    /// Variables that were bound inside an equation. They stand for any value, so they are never
    /// solved, and may not escape into a solution.
    pub arbitrary: FxHashSet<FreeVar>,
    stuck: Vec<Stuck>,
    /// The scrutinee and the pattern of each branch around here, for `--total`.
    matches: Vec<(Term, Pattern)>,
    by_name: FxHashMap<&'a str, usize>,
}

impl Locals<'_> {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// Whether the variable may be used here: it is relevant, or has been resurrected.
    pub fn is_usable(&self, position: usize) -> bool {
        self.all[position].relevance == Relevance::Relevant || position < self.resurrected
    }

    /// The positions of the variables that can be named.
    pub fn visible(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.all.len())
            .filter(|&i| !self.all[i].is_hidden && self.position(self.all[i].name) == Some(i))
    }

    pub fn find(&self, x: &FreeVar) -> Option<&Local<'_>> {
        self.all.iter().rfind(|local| local.var == *x)
    }
}

/// A new variable for a binder.
pub fn variable_for(binder: Ident) -> FreeVar {
    FreeVar::fresh((binder.name != WILDCARD).then(|| Name::from(binder.name)))
}

impl<'a> Checker<'a> {
    /// An inferred argument may mention even a `_`, which then needs a name to be printed by.
    pub(super) fn variable_for(&self, binder: Ident) -> FreeVar {
        match binder.name {
            WILDCARD if self.infers() && self.source.slice(binder.span) == WILDCARD => {
                FreeVar::fresh_named("x")
            }
            _ => variable_for(binder),
        }
    }

    /// Runs `inside`, and then forgets the variables it added and all that it learned.
    #[inline]
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, known) = (self.locals.all.len(), self.knowledge());
        let matches = self.locals.matches.len();
        let result = inside(self);
        self.locals.matches.truncate(matches);
        self.forget_since(known);
        self.unbind_since(locals);
        result
    }

    pub(super) fn knowledge(&self) -> Knowledge {
        Knowledge {
            values: self.eq.definitions.len(),
            stuck: self.locals.stuck.len(),
            rewrites: (self.eq.rewrites.first, self.eq.rewrites.rules.len()),
        }
    }

    /// The value that a `let` or unification has given to `x`.
    pub(super) fn value_of_variable(&self, x: &FreeVar) -> Option<&Term> {
        self.eq.definitions.get(x).or_else(|| self.eq.solutions.get(x))
    }

    /// Oldest first.
    pub(super) fn stuck_equations(&self) -> &[Stuck] {
        &self.locals.stuck
    }

    pub(super) fn learn_value(&mut self, x: &FreeVar, value: &Term) {
        self.eq.definitions.insert(x.clone(), value.clone());
    }

    pub(super) fn learn_stuck(&mut self, left: Term, right: Term) {
        self.effort.has_left_stuck = true;
        self.locals.stuck.push(Stuck { left, right, known: self.knowledge() });
    }

    /// What `SmartCase` has learned: each left side goes on as the right.
    pub(super) fn known_rewrites(&self) -> &[(Term, Term)] {
        &self.eq.rewrites.rules[self.eq.rewrites.first..]
    }

    pub(super) fn learn_rewrite(&mut self, left: Term, right: Term) {
        self.eq.rewrites.rules.push((left, right));
    }

    pub(super) fn forget_rewrites(&mut self) {
        self.eq.rewrites.first = self.eq.rewrites.rules.len();
    }

    /// Takes out the equations that have got stuck since `known`, but keeps the values.
    pub(super) fn take_stuck_since(&mut self, known: Knowledge) -> Vec<Stuck> {
        self.locals.stuck.split_off(known.stuck)
    }

    /// Goes back to the rewrites of `known`, but keeps the values.
    pub(super) fn restore_rewrites(&mut self, known: Knowledge) {
        self.eq.rewrites.first = known.rewrites.0;
        self.eq.rewrites.rules.truncate(known.rewrites.1);
    }

    pub(super) fn forget_since(&mut self, known: Knowledge) {
        self.restore_rewrites(known);
        self.eq.definitions.truncate(known.values);
        self.locals.stuck.truncate(known.stuck);
    }

    pub(super) fn learn_match(&mut self, scrutinee: &Term, pattern: &Pattern) {
        if self.setting.strictness.total {
            self.locals.matches.push((scrutinee.clone(), pattern.clone()));
        }
    }

    /// Runs `inside` knowing what `let`s and patterns have bound, and nothing that came from a
    /// constraint or a `subst`.
    pub(super) fn knowing_only_patterns<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let definitions = std::mem::take(&mut self.eq.definitions);
        let stuck = std::mem::take(&mut self.locals.stuck);
        for local in self.locals.all.iter().filter(|local| local.is_let) {
            let value = definitions.get(&local.var);
            self.eq.definitions.extend(value.map(|value| (local.var.clone(), value.clone())));
        }
        let result = self.match_again().and_then(|()| inside(self));
        self.eq.definitions = definitions;
        self.locals.stuck = stuck;
        result
    }

    fn match_again(&mut self) -> Result<()> {
        for (scrutinee, pattern) in self.locals.matches.clone() {
            self.unify_scrutinee(&scrutinee, &pattern.as_term())?;
        }
        Ok(())
    }

    /// Starts out where `outer` is, for an expression that an editor asks about.
    pub(super) fn adopt_context<'o: 'a>(&mut self, outer: &Checker<'o>) {
        self.locals = outer.locals.clone();
        self.eq.definitions = outer.eq.definitions.clone();
        self.eq.solutions = outer.eq.solutions.clone();
        self.eq.rewrites = outer.eq.rewrites.clone();
    }

    fn unbind_since(&mut self, locals: usize) {
        for local in self.locals.all.drain(locals..).rev() {
            match local.hides {
                Some(position) => self.locals.by_name.insert(local.name, position),
                None => self.locals.by_name.remove(local.name),
            };
        }
    }

    /// Adds `x : ty` until the nearest [`scoped`](Self::scoped) ends. Returns `x` as a term.
    pub(super) fn bind(
        &mut self,
        x: Ident<'a>,
        var: &FreeVar,
        relevance: Relevance,
        ty: &Term,
    ) -> Term {
        let (Ident { name, span }, position) = (x, self.locals.all.len());
        let hides =
            (name != WILDCARD).then(|| self.locals.by_name.insert(name, position)).flatten();
        let (term, var, ty) = (Term::var(var), var.clone(), ty.clone());
        let is_hidden = self.inference.has_made_up(name);
        let local = Local {
            name,
            span,
            var,
            term: term.clone(),
            ty,
            relevance,
            is_let: false,
            is_used: false,
            is_hidden,
            hides,
        };
        self.locals.all.push(local);
        self.note_position(position);
        if name != WILDCARD && !is_hidden {
            self.note_local(span, position);
        }
        term
    }

    /// Runs `inside` in `Γ, x : ty`.
    pub(super) fn assume<T>(
        &mut self,
        x: Ident<'a>,
        relevance: Relevance,
        ty: &Term,
        inside: impl FnOnce(&mut Self, &Term) -> Result<T>,
    ) -> Result<(FreeVar, T)> {
        self.expect_variable(x)?;
        let var = self.variable_for(x);
        let result = self.scoped(|cx| {
            let term = cx.bind(x, &var, relevance, ty);
            inside(cx, &term)
        })?;
        Ok((var, result))
    }

    /// Runs `inside` in `Γ, x : ty, x = value`.
    pub(super) fn define<T>(
        &mut self,
        x: Ident<'a>,
        ty: &Term,
        value: &Term,
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(FreeVar, T)> {
        self.assume(x, Relevance::Relevant, ty, |cx, _| {
            if let Some(local) = cx.locals.all.last_mut() {
                local.is_let = true;
                cx.eq.definitions.insert(local.var.clone(), value.clone());
            }
            inside(cx)
        })
    }
}
