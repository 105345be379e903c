//! Recognising Tartlet's forms among S-expressions.

use super::check::Checker;
use super::reader::{Sexp, Shape, is_numeral};
use super::term::Name;
use crate::diagnostic::Result;

/// These cannot be names. `→`, `rec`, `Pair` and `TODO` can, and then mean what they are bound to.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "λ", "lambda", "define", "U", "Nat", "zero", "add1", "ind-Nat", "Σ", "Sigma", "cons", "car",
    "cdr", "Π", "Pi", "=", "same", "replace", "Trivial", "sole", "Absurd", "ind-Absurd", "Atom",
    "quote", "the",
];
/// The untyped language reserves only the first few.
const UNTYPED_KEYWORDS: usize = 3;

impl<'a> Checker<'a> {
    /// The keyword or numeral that `expr` is, or starts with.
    pub fn keyword(&self, expr: &'a Sexp) -> Option<&'a str> {
        if let Shape::Quoted(_) = expr.shape {
            return Some("quote");
        }
        let word = expr.symbol().or_else(|| expr.items().first()?.symbol())?;
        let is_bound =
            || self.program.definitions.contains_key(word) || self.names.contains(&Some(word));
        let is_added = matches!(word, "→" | "->" | "rec" | "Pair" | "TODO") && !is_bound();
        (KEYWORDS.contains(&word) || is_added || is_numeral(word)).then_some(word)
    }

    /// What follows the keyword of a form that takes exactly `N` operands.
    pub fn operands<const N: usize>(&self, expr: &'a Sexp, usage: &str) -> Result<&'a [Sexp; N]> {
        expr.items()
            .get(1..)
            .and_then(|operands| operands.try_into().ok())
            .ok_or_else(|| self.malformed(expr, usage))
    }

    pub fn lambda_parts(&self, expr: &'a Sexp) -> Result<(&'a [Sexp], &'a Sexp)> {
        match self.operands(expr, "(λ (x ...) body)")? {
            [names, _] if names.items().is_empty() => {
                Err(self.malformed(names, "(λ (x ...) body)"))
            }
            [names, body] => Ok((names.items(), body)),
        }
    }

    pub fn variable(&self, expr: &'a Sexp) -> Result<&'a str> {
        let is_reserved = |name: &str| match self.program.is_untyped {
            true => KEYWORDS[..UNTYPED_KEYWORDS].contains(&name),
            false => KEYWORDS.contains(&name) || is_numeral(name),
        };
        expr.symbol().filter(|name| !is_reserved(name)).ok_or_else(|| self.not_a_name(expr))
    }

    pub fn atom(&self, expr: &'a Sexp) -> Result<Name> {
        match (&expr.shape, expr.items()) {
            (Shape::Quoted(name), _) | (_, [_, Sexp { shape: Shape::Symbol(name), .. }]) => {
                Ok(name.clone())
            }
            _ => Err(self.malformed(expr, "'name")),
        }
    }
}
