//! The local part of the context Γ: variables with their types, and what is known of their values.

use rustc_hash::FxHashMap;

use super::{Checker, Result};
use crate::source::Span;
use crate::syntax::ast::{Ident, WILDCARD};
use crate::term::{FreeVar, Name, Relevance, Term};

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
    /// The variable of the same name that it hides.
    hides: Option<usize>,
}

#[derive(Default)]
pub struct Locals<'a> {
    /// Oldest first.
    pub all: Vec<Local<'a>>,
    /// This many of the oldest have been resurrected.
    pub resurrected: usize,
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
        (0..self.all.len()).filter(|&i| self.position(self.all[i].name) == Some(i))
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
    /// Runs `inside`, and then forgets the variables it added and all that it learned.
    #[inline]
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, definitions) = (self.locals.all.len(), self.eq.definitions.len());
        let result = inside(self);
        self.forget_all_but(locals, definitions);
        result
    }

    #[inline(never)]
    fn forget_all_but(&mut self, locals: usize, definitions: usize) {
        self.eq.definitions.truncate(definitions);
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
        let local =
            Local { name, span, var, term: term.clone(), ty, relevance, is_let: false, hides };
        self.locals.all.push(local);
        if name != WILDCARD {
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
        let var = variable_for(x);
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
