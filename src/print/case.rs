//! The layout of `case`, `if` and patterns.

use moniker::BoundPattern;
use pretty::DocAllocator;

use super::term::{Layout, Level, MAX_INDENTED_DEPTH, bracket};
use super::{Doc, Style};
use crate::limits::memory::recurse;
use crate::syntax::ast::WILDCARD;
use crate::term::{Branch, Name, Pattern, Relevance, Term};

impl<'d> Layout<'d, '_, '_> {
    /// The two arms, if the branches are those of an `if`. In a program only what was written as
    /// an `if` is one: an `if` infers its type and a `case` does not, so either may check alone.
    pub fn as_if<'b>(&self, branches: &'b [Branch]) -> Option<(&'b Branch, &'b Branch)> {
        let is = |branch: &Branch, name: &str| {
            matches!(&branch.unsafe_pattern, Pattern::Con(k, parts)
                if parts.fields.is_empty()
                    && &*self.printer.globals[*k].name == name
                    && (parts.is_implied || self.printer.style != Style::Program))
        };
        match branches {
            [yes, no] if is(yes, "True") && is(no, "False") => Some((yes, no)),
            _ => None,
        }
    }

    pub fn case(&mut self, scrutinee: &Term, branches: &[Branch]) -> Doc<'d> {
        // A line that is not indented would start a new branch or declaration.
        let scrutinee = self.at(Level::Equation, scrutinee).nest(4);
        if let Some((yes, no)) = self.as_if(branches) {
            let yes =
                self.branch(yes, |this, _, body| this.text("then ") + this.at(Level::Arrow, body));
            let no =
                self.branch(no, |this, _, body| this.text("else ") + this.at(Level::Open, body));
            let arms = yes + self.line() + no;
            return self.hang(self.text("if ") + scrutinee, arms);
        }
        let laid_out = self.printer.style == Style::Program && self.depth <= MAX_INDENTED_DEPTH / 2;
        let shown = branches.len().min(self.nodes_left.saturating_add(1));
        let arms: Vec<Doc<'d>> = (branches[..shown].iter())
            .map(|branch| {
                self.branch(branch, |this, pattern, body| this.then(pattern + " ->", body))
            })
            .collect();
        let head = self.text("case ") + scrutinee + " of";
        if arms.is_empty() {
            head + " {}"
        } else if laid_out {
            head + self
                .arena
                .concat(arms.into_iter().map(|arm| self.arena.hardline() + arm))
                .nest(2)
        } else {
            head + " { " + self.arena.intersperse(arms, "; ") + " }"
        }
    }

    fn branch(
        &mut self,
        branch: &Branch,
        finish: impl FnOnce(&mut Self, Doc<'d>, &Term) -> Doc<'d>,
    ) -> Doc<'d> {
        let binders = branch.unsafe_pattern.binders();
        let names = self.printer.names.enter(&binders, &branch.unsafe_body);
        let pattern = self.pattern(&branch.unsafe_pattern, &mut names.into_iter(), false);
        let doc = finish(self, pattern, &branch.unsafe_body);
        self.printer.names.leave();
        doc
    }

    /// A pattern whose variables are called by their hints.
    pub fn open_pattern(&mut self, pattern: &Pattern) -> Doc<'d> {
        let hints = pattern.binders().into_iter().map(|binder| binder.0.pretty_name);
        self.pattern(pattern, &mut hints.map(|hint| hint.unwrap_or_else(|| WILDCARD.into())), false)
    }

    fn pattern(
        &self,
        pattern: &Pattern,
        names: &mut dyn Iterator<Item = Name>,
        nested: bool,
    ) -> Doc<'d> {
        let Pattern::Con(constructor, parts) = pattern else {
            return self.text(&names.next().unwrap_or_else(|| WILDCARD.into()));
        };
        let name = &*self.printer.globals[*constructor].name;
        if name == "Prod"
            && let [(Relevance::Relevant, a), (Relevance::Relevant, b)] = &parts.fields[..]
        {
            let a = recurse(|| self.pattern(a, names, false));
            let b = recurse(|| self.pattern(b, names, false));
            return (a + ", " + b).parens();
        }
        let mut doc = self.text(name);
        let mut is_atom = true;
        for (relevance, part) in &parts.fields {
            let part = bracket(*relevance, recurse(|| self.pattern(part, names, true)));
            if !self.erases(*relevance) {
                doc = doc + " " + part;
                is_atom = false;
            }
        }
        if nested && !is_atom { doc.parens() } else { doc }
    }
}
