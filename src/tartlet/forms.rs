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

/// The form of a list that no keyword accounts for.
pub const APPLICATION: &str = "(function argument ...)";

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
        if KEYWORDS.contains(&word) || is_added || is_numeral(word) { Some(word) } else { None }
    }

    /// What follows the keyword of a form that takes exactly `N` operands.
    pub fn operands<const N: usize>(&self, expr: &'a Sexp, usage: &str) -> Result<&'a [Sexp; N]> {
        expr.items()
            .get(1..)
            .and_then(|operands| operands.try_into().ok())
            .ok_or_else(|| self.malformed(expr, usage))
    }

    pub fn lambda_parts(&self, expr: &'a Sexp) -> Result<(&'a [Sexp], &'a Sexp)> {
        let usage = "(λ (x ...) body)";
        let [names, body] = self.operands(expr, usage)?;
        if names.items().is_empty() {
            return Err(self.malformed(names, usage));
        }
        Ok((names.items(), body))
    }

    pub fn application_parts(&self, expr: &'a Sexp) -> Result<(&'a Sexp, &'a [Sexp])> {
        match expr.items() {
            [function, args @ ..] if !args.is_empty() => Ok((function, args)),
            _ => Err(self.malformed(expr, APPLICATION)),
        }
    }

    pub fn variable(&self, expr: &'a Sexp) -> Result<&'a str> {
        match expr.symbol() {
            Some(name) if !self.is_reserved(name) => Ok(name),
            _ => Err(self.not_a_name(expr)),
        }
    }

    fn is_reserved(&self, name: &str) -> bool {
        if self.program.is_untyped {
            KEYWORDS[..UNTYPED_KEYWORDS].contains(&name)
        } else {
            KEYWORDS.contains(&name) || is_numeral(name)
        }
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
