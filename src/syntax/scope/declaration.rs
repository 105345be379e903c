//! How far each binder reaches, and so what each name in a declaration is.

use super::Role;
use super::binders::{Binders, is_variable};
use crate::syntax::ast::{Decl, Expr, ExprKind, Field, Ident, Pattern, WILDCARD};

/// The names in a declaration, in the order in which the checker meets them. That includes those
/// that sugar stands for, such as the `True` of an `if`, whose spans hold some other text.
///
/// `is_constructor` speaks of the scope before the declaration.
pub fn names_in<'a>(
    declaration: Decl<'a>,
    is_constructor: &dyn Fn(&str) -> bool,
) -> Vec<(Ident<'a>, Role)> {
    let mut walk =
        Walk { is_constructor, binders: Binders::default(), steps: Vec::new(), found: Vec::new() };
    match declaration {
        Decl::Import(_) => {}
        Decl::Signature(x, body) | Decl::Definition(x, body) => {
            walk.note(x, Role::Declaring);
            walk.run(body);
        }
        Decl::Data(data) => {
            walk.note(data.name, Role::Declaring);
            walk.telescope(data.parameters);
            let parameters = walk.binders.count();
            for constructor in data.constructors {
                walk.note(constructor.name, Role::Declaring);
                walk.telescope(constructor.fields);
                walk.binders.truncate(parameters);
            }
        }
    }
    walk.found
}

struct Walk<'w, 'a> {
    is_constructor: &'w dyn Fn(&str) -> bool,
    binders: Binders<'a>,
    /// What is left to do, the next step last. Expressions may nest too deeply for recursion.
    steps: Vec<Step<'a>>,
    found: Vec<(Ident<'a>, Role)>,
}

enum Step<'a> {
    Visit(&'a Expr<'a>),
    /// With the position of the whole pattern's first variable.
    Match(&'a Pattern<'a>, usize),
    Bind(Ident<'a>),
    /// Keeps only this many binders.
    Unbind(usize),
}

impl<'a> Walk<'_, 'a> {
    fn run(&mut self, expr: &'a Expr<'a>) {
        self.expr(expr);
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Visit(expr) => self.expr(expr),
                Step::Match(pattern, first) => self.pattern(pattern, first),
                Step::Bind(x) => self.bind(x),
                Step::Unbind(count) => self.binders.truncate(count),
            }
        }
    }

    /// Has these steps taken in order, before all that are waiting.
    fn next<const N: usize>(&mut self, steps: [Step<'a>; N]) {
        self.steps.extend(steps.into_iter().rev());
    }

    fn expr(&mut self, expr: &'a Expr<'a>) {
        use Step::{Bind, Match, Unbind, Visit};
        let outside = self.binders.count();
        match expr.kind {
            ExprKind::Name(name) => self.mention(Ident { name, span: expr.span }),
            ExprKind::Pi(_, x, a, b) | ExprKind::Let(x, a, b) | ExprKind::Sigma(x, a, b) => {
                self.next([Visit(a), Bind(x), Visit(b), Unbind(outside)]);
            }
            ExprKind::Lambda(x, body) => self.next([Bind(x.ident), Visit(body), Unbind(outside)]),
            ExprKind::Case(case) => {
                for branch in case.branches.iter().rev() {
                    let pattern = Match(&branch.pattern, outside);
                    self.next([pattern, Visit(branch.body), Unbind(outside)]);
                }
                self.next([Visit(case.scrutinee)]);
            }
            // Every other form binds nothing.
            _ => self.steps.extend(expr.parts().into_iter().rev().map(Visit)),
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern<'a>, first: usize) {
        let head = pattern.head;
        if !is_variable(pattern, self.is_constructor) {
            self.note(head, Role::Matching);
            for (_, field) in pattern.args.iter().rev() {
                self.next([Step::Match(field, first)]);
            }
        } else if self.binders.position_in_pattern(head.name, first).is_some() {
            // The checker refuses this. Both are taken for one variable, so that a renaming which
            // would bring it about is seen to change a meaning.
            self.mention(head);
        } else {
            self.bind(head);
        }
    }

    /// Each field's variable is in scope in the later fields.
    fn telescope(&mut self, fields: &'a [Field<'a>]) {
        for field in fields {
            match *field {
                Field::Typed(x, ty) => {
                    self.run(ty);
                    self.bind(x.ident);
                }
                Field::Constraint(x, value) => {
                    self.mention(x);
                    self.run(value);
                }
            }
        }
    }

    fn bind(&mut self, x: Ident<'a>) {
        self.note(x, Role::Local(x.span));
        self.binders.bind(x);
    }

    fn mention(&mut self, x: Ident<'a>) {
        match self.binders.position(x.name) {
            Some(position) => self.note(x, Role::Local(self.binders[position].span)),
            None => self.note(x, Role::Global),
        }
    }

    fn note(&mut self, x: Ident<'a>, role: Role) {
        if x.name != WILDCARD {
            self.found.push((x, role));
        }
    }
}
