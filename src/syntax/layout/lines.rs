//! Guesses at what a line was meant to be, so that wrong indentation is reported as such, and not
//! as whatever the tokens then happen to mean.

use super::{Frame, Layout, Opener, Placed};
use crate::source::Span;
use crate::syntax::lexer::Kind;
use crate::syntax::notation::fixity;
use crate::syntax::notation::tokens::is_in_longer_symbol;

/// A line that seems to be in the wrong column.
#[derive(Clone, Copy, Debug)]
pub struct Stray {
    pub kind: StrayKind,
    /// The line's first token.
    pub span: Span,
    pub column: u32,
    /// The column of the block that it seems to belong to.
    pub wanted: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StrayKind {
    /// It continues a declaration, but is not indented. This is always an error.
    Unindented,
    /// It starts a declaration, in another column than the first. This is always an error.
    Misaligned,
    /// It looks like `pattern ->`, which could also be part of a function type.
    Branch,
    Constructor,
    /// It looks like `x : A`, or like the definition after a signature.
    Declaration,
}

/// The tokens up to the end of the first one's line.
pub(super) fn line(tokens: &[Placed]) -> &[Placed] {
    let later = tokens.iter().skip(1).take_while(|token| !token.starts_line).count();
    &tokens[..tokens.len().min(later + 1)]
}

/// The first token of the line that could not be part of a pattern.
fn after_pattern(tokens: &[Placed]) -> Option<Kind> {
    use Kind::*;
    let mut depth = 0;
    line(tokens).iter().enumerate().find_map(|(index, token)| match token.kind {
        Name | Underscore => None,
        OpenParen | OpenBracket => {
            depth += 1;
            None
        }
        CloseParen | CloseBracket if depth > 0 => {
            depth -= 1;
            None
        }
        Comma if depth > 0 => None,
        kind if index > 0 && depth == 0 => Some(kind),
        _ => Some(Numeral),
    })
}

fn looks_like_declaration(tokens: &[Placed]) -> bool {
    match tokens[0].kind {
        Kind::Data | Kind::Import | Kind::Module | Kind::UnclosedComment => true,
        Kind::Name => {
            matches!(
                after_pattern(tokens),
                Some(Kind::Colon | Kind::Equals | Kind::Assign | Kind::Unknown)
            )
        }
        _ => false,
    }
}

impl Layout<'_> {
    fn note(&mut self, kind: StrayKind, first: Placed, wanted: u32) {
        self.item.strays.push(Stray { kind, span: first.span, column: first.column, wanted });
    }

    fn could_end_here(&self) -> bool {
        self.item.tokens.last().is_none_or(|token| token.kind.can_end_expression())
            || fixity::is_started_by(self.text, &self.item.tokens)
    }

    fn looks_like_fixity(&self, tokens: &[Placed]) -> bool {
        fixity::associativity(&self.text[tokens[0].span.range()]).is_some()
            && line(tokens).len() > 1
    }

    /// Looks at a line that continues the one above. `nearest` is the frame that it just missed.
    pub(super) fn note_continuation(&mut self, nearest: Option<Frame>, rest: &[Placed]) {
        if !self.could_end_here() {
            return;
        }
        let text = |span: Span| &self.text[span.range()];
        let is_declaration = match (&self.item.tokens[..], rest) {
            _ if self.stack.last().is_some_and(|frame| frame.below_blocks > 0) => false,
            (_, [first, ..]) if matches!(first.kind, Kind::Data | Kind::Import) => true,
            ([name, colon, ..], [first, second, ..]) if first.kind == Kind::Name => {
                let defines = colon.kind == Kind::Colon && text(name.span) == text(first.span);
                second.kind == Kind::Colon || (second.kind == Kind::Equals && defines)
            }
            _ => false,
        };
        match nearest.map(|frame| (frame.opener, frame.offside)) {
            _ if is_declaration => self.note(StrayKind::Declaration, rest[0], self.top_column),
            Some((Opener::Branches, column)) if after_pattern(rest) == Some(Kind::Arrow) => {
                self.note(StrayKind::Branch, rest[0], column);
            }
            Some((Opener::Constructors, column)) if rest[0].kind == Kind::Name => {
                self.note(StrayKind::Constructor, rest[0], column);
            }
            _ => {}
        }
    }

    /// Whether a line in the declarations' column is really more of the declaration above.
    pub(super) fn note_unindented(&mut self, rest: &[Placed]) -> bool {
        let Some(first) = self.item.tokens.first() else { return false };
        if looks_like_declaration(rest) || self.looks_like_fixity(rest) {
            return false;
        }
        let continues = !self.could_end_here()
            || self.stack.last().is_some_and(|frame| frame.below_blocks > 0)
            || matches!(rest[0].kind, Kind::Arrow | Kind::Bar)
            || after_pattern(rest) == Some(Kind::Arrow)
            || (first.kind == Kind::Data && rest[0].kind == Kind::Name);
        if continues {
            self.note(StrayKind::Unindented, rest[0], self.top_column);
        }
        continues
    }

    /// Ends a definition at an indented `x : A` whose `x = ...` follows. No definition can go on
    /// like that, and the one above should not fail for it.
    pub(super) fn note_indented_signature(&mut self, rest: &[Placed]) -> bool {
        let text = |token: &Placed| &self.text[token.span.range()];
        let ([_, sign, ..], [name, colon, later @ ..]) = (&self.item.tokens[..], rest) else {
            return false;
        };
        let is_signature = (sign.kind, name.kind, colon.kind)
            == (Kind::Equals, Kind::Name, Kind::Colon)
            && !is_in_longer_symbol(self.text, colon.span.range())
            && self.could_end_here()
            && self.stack.last().is_none_or(|frame| frame.below_blocks == 0)
            && later.iter().position(|it| it.starts_line && it.column <= name.column).is_some_and(
                |next| {
                    matches!(&later[next..], [x, sign, ..]
                        if text(x) == text(name) && sign.kind == Kind::Equals)
                },
            );
        if is_signature {
            self.end_item();
            self.note(StrayKind::Misaligned, *name, self.top_column);
        }
        is_signature
    }

    pub(super) fn note_outdented(&mut self, first: Placed) {
        if first.column < self.top_column {
            self.note(StrayKind::Misaligned, first, self.top_column);
        }
    }
}
