//! The variables in scope at one place. A name means the innermost binder that has it.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::syntax::ast::{Ident, Pattern, WILDCARD};

/// A stack of binders. Each is known by its position, which is 0 for the outermost.
#[derive(Clone, Default)]
pub struct Binders<'a> {
    stack: Vec<Bound<'a>>,
    innermost: FxHashMap<&'a str, usize>,
}

#[derive(Clone)]
struct Bound<'a> {
    ident: Ident<'a>,
    /// The binder of the same name that it hides.
    hides: Option<usize>,
}

impl<'a> Binders<'a> {
    pub fn count(&self) -> usize {
        self.stack.len()
    }

    /// The binder that `name` means.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.innermost.get(name).copied()
    }

    /// A `_` takes a position too, but no name means it.
    pub fn bind(&mut self, ident: Ident<'a>) {
        let mut hides = None;
        if ident.name != WILDCARD {
            hides = self.innermost.insert(ident.name, self.stack.len());
        }
        self.stack.push(Bound { ident, hides });
    }

    /// Keeps only the outermost `count` binders.
    pub fn truncate(&mut self, count: usize) {
        for Bound { ident, hides } in self.stack.drain(count..).rev() {
            match hides {
                Some(position) => self.innermost.insert(ident.name, position),
                None => self.innermost.remove(ident.name),
            };
        }
    }

    /// The binder of `name` in the pattern whose first variable has the position `first`. A
    /// pattern may not bind a name twice.
    pub fn position_in_pattern(&self, name: &str, first: usize) -> Option<usize> {
        self.position(name).filter(|&position| position >= first)
    }
}

impl<'a> Index<usize> for Binders<'a> {
    type Output = Ident<'a>;

    fn index(&self, position: usize) -> &Ident<'a> {
        &self.stack[position].ident
    }
}

/// A lone name in a pattern is a variable, unless a constructor in scope has that name.
pub fn is_variable(pattern: &Pattern, is_constructor: impl Fn(&str) -> bool) -> bool {
    pattern.args.is_empty() && !is_constructor(pattern.head.name)
}
