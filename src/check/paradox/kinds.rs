//! Rule 1: a kind may classify, but is never a term. So no variable or definition can stand for
//! one, every kind is written out, and the text alone decides.

use super::Forbidden;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

#[derive(Clone, Copy)]
pub enum Role {
    /// A signature, an annotation, or the type of a binder or a field.
    Classifier,
    Term,
}

/// The kinds that stand as terms, in the order of the text.
pub fn kinds_as_terms(expr: &Expr, role: Role) -> Vec<(Span, Forbidden)> {
    let as_term = |expr: &Expr| Some((expr.span, Forbidden::KindAsTerm));
    // With each expression, the error if it turns out to be a kind, or the end of one.
    let mut waiting = vec![(expr, as_term(expr).filter(|_| matches!(role, Role::Term)))];
    let mut found = Vec::new();
    while let Some((expr, error)) = waiting.pop() {
        let term = |expr| (expr, as_term(expr));
        match expr.kind {
            ExprKind::Type => found.extend(error),
            ExprKind::Pi(_, _, domain, range) => waiting.extend([(range, error), (domain, None)]),
            ExprKind::Ann(inner, ty) => waiting.extend([(ty, None), term(inner)]),
            ExprKind::Sigma(_, a, b) => {
                waiting.extend([b, a].map(|part| (part, Some((part.span, Forbidden::KindInPair)))))
            }
            ExprKind::Lambda(_, a) | ExprKind::Contra(a) => waiting.push(term(a)),
            ExprKind::App(function, arg) => waiting.extend([term(arg.expr), term(function)]),
            ExprKind::Let(_, a, b) | ExprKind::Equal(a, b) | ExprKind::Subst(a, b) => {
                waiting.extend([term(b), term(a)])
            }
            ExprKind::Case(case) => {
                waiting.extend(case.branches.iter().rev().map(|branch| term(branch.body)));
                waiting.push(term(case.scrutinee));
            }
            ExprKind::Name(_)
            | ExprKind::Resolved(_)
            | ExprKind::Constructor(_)
            | ExprKind::Numeral(_)
            | ExprKind::Refl
            | ExprKind::Hole(_) => {}
        }
    }
    found
}
