//! Help that depends on how the line was written, where a type and a value have been confused.

use super::Explainer;
use crate::diagnostic::{Diagnostic, Note};
use crate::source::Span;
use crate::syntax::around;
use crate::syntax::lexer::Kind;
use crate::term::{Node, Term};

pub(super) const A_TYPE_IS_NO_VALUE: &str = "a value is needed here, and this is a type";
pub(super) const AN_ARROW_IS_NO_LAMBDA: &str =
    "`->` makes a function type; a function is written `\\x. body`";
pub(super) const AN_EQUATION_IS_NO_TEST: &str = "an equation is a type, the type of its proofs, \
    and not a test; to test, use a `case`, or a function that returns a `Bool`";

impl Explainer<'_, '_> {
    /// For a value at `span`, where a type is needed.
    pub(super) fn type_needed(&self, span: Span) -> Note {
        let (before, after) = self.neighbours(span);
        let owner = self.owner;
        let equals_signs =
            around::before(self.source, span).filter(|t| t.kind == Kind::Equals).count();
        if before == Some(Kind::Star) || after == Some(Kind::Star) {
            Note::help("`A * B` is the type of pairs; numbers are multiplied by `mult a b`")
        } else if before == Some(Kind::Arrow) && self.is_arrow_for_lambda(span) {
            Note::help(AN_ARROW_IS_NO_LAMBDA)
        } else if self.is_value_in_signature(span) && equals_signs > 1 {
            Note::help(format!(
                "an equation has two sides, so a chain is `(a = b) * (b = c)`; and its proof has a \
                 line of its own, `{owner} = ...`"
            ))
        } else if self.is_value_in_signature(span) {
            Note::help(format!(
                "in a signature `=` is an equation; the value of `{owner}` has a line of its own, \
                 `{owner} = ...`"
            ))
        } else if before == Some(Kind::Colon) && self.is_in_parentheses_with_one_word(span) {
            Note::help("`(a : A)` says that `a` has the type `A`; a list is built with `Cons`")
        } else {
            Note::fact("a type is needed here, and this is a value")
        }
    }

    fn is_in_parentheses_with_one_word(&self, span: Span) -> bool {
        let opens = around::before(self.source, span).nth(2).map(|token| token.kind);
        let mut after = around::after(self.source, span).map(|token| token.kind);
        (opens, after.next()) == (Some(Kind::OpenParen), Some(Kind::CloseParen))
            && after.next() != Some(Kind::Arrow)
    }

    /// Whether this is in a definition such as `f = x -> a`, whose value should be a function.
    pub(super) fn is_arrow_for_lambda(&self, span: Span) -> bool {
        let tokens = around::with(self.source, span);
        let has = |kind: Kind| tokens.iter().any(|token| token.kind == kind);
        matches!(tokens[..], [name, equals, ..]
            if self.source.slice(name.span) == self.owner && equals.kind == Kind::Equals)
            && has(Kind::Arrow)
            && !has(Kind::Lambda)
            && !has(Kind::Of)
            && self.signature().is_some_and(|ty| matches!(ty.node(), Node::Pi(..)))
    }

    /// For the right side of an equation in a signature, says where the expected type comes from.
    pub(super) fn explain_sides(&self, error: &mut Diagnostic, span: Span, expected: &Term) {
        if !matches!(expected.node(), Node::Type) && self.is_value_in_signature(span) {
            error.add_fact("the two sides of an equation have the same type".to_owned());
        }
    }

    /// Whether this is the `a` of `x : A = a`.
    pub(super) fn is_value_in_signature(&self, span: Span) -> bool {
        let before: Vec<_> = around::before(self.source, span).collect();
        matches!(before[..], [equals, .., colon, name]
            if (equals.kind, colon.kind) == (Kind::Equals, Kind::Colon)
                && self.source.slice(name.span) == self.owner)
    }
}
