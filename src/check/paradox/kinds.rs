//! Rule 1: a kind may classify, but is never a term. So no variable or definition can stand for
//! one, every kind is written out, and the text alone decides.

use super::Forbidden;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

#[derive(Clone, Copy)]
pub enum Position {
    /// A signature, an annotation, or the type of a binder or a field.
    Classifier,
    Term,
}

/// The kinds that stand as terms, in the order of the text.
pub fn kinds_as_terms(expr: &Expr, position: Position) -> Vec<(Span, Forbidden)> {
    let as_term = |expr: &Expr| Some((expr.span, Forbidden::KindAsTerm));
    // With each expression, the error if it turns out to be a kind, or the end of one.
    let error = if matches!(position, Position::Term) { as_term(expr) } else { None };
    let mut waiting = vec![(expr, error)];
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
            // The parts of every other form are terms.
            _ => waiting.extend(expr.parts().into_iter().rev().map(term)),
        }
    }
    found
}
