//! The tokens around a place, for messages that depend on how something was written.

use super::lexer::{self, Kind, Token};
use crate::source::{Source, Span};

/// How many bytes are read on each side.
const REACH: usize = 400;
/// How many tokens on each side are searched for the parts of an application.
const MAX_TOKENS: usize = 100;

/// The tokens before a span on its line, nearest first.
pub fn before(source: &Source, span: Span) -> impl Iterator<Item = Token> {
    let start = source.line(source.line_index(span.start)).start as usize;
    let start = start.max((span.start as usize).saturating_sub(REACH));
    tokens_in(source, start, span.start as usize).into_iter().rev()
}

/// The tokens after a span on its line.
pub fn after(source: &Source, span: Span) -> impl Iterator<Item = Token> {
    let end = source.line(source.line_index(span.end)).end as usize;
    tokens_in(source, span.end as usize, end.min(span.end as usize + REACH)).into_iter()
}

/// The tokens of a span, and those around it on its lines.
pub fn with(source: &Source, span: Span) -> Vec<Token> {
    let first = before(source, span).last().map_or(span, |token| token.span);
    let last = after(source, span).last().map_or(span, |token| token.span);
    tokens_in(source, first.start as usize, (last.end as usize).min(span.start as usize + REACH))
}

fn tokens_in(source: &Source, start: usize, end: usize) -> Vec<Token> {
    let text = source.text();
    let start = text.floor_char_boundary(start);
    let tokens = lexer::tokens(&text[start..text.floor_char_boundary(end.max(start))]);
    let moved = |Token { kind, span }| Token {
        kind,
        span: Span::new(span.start + start as u32, span.end + start as u32),
    };
    tokens.filter(|token| token.kind != Kind::Comment).map(moved).collect()
}

/// A function and its arguments as they are written, or a constructor and its patterns.
pub struct Application {
    /// Each with its brackets, if it has any.
    pub parts: Vec<Span>,
    /// The part that was asked about.
    pub index: usize,
    /// Whether these are the variables of a lambda, which only look like one.
    pub is_lambda: bool,
}

impl Application {
    /// The application that has a part which starts where `span` does. If `span` fills a pair of
    /// brackets, it is the one that those are a part of.
    pub fn at(tokens: &[Token], span: Span) -> Option<Application> {
        let at = tokens.iter().position(|t| t.span.start == span.start && !t.is_inserted())?;
        let skipped = at.saturating_sub(MAX_TOKENS);
        let tokens = &tokens[skipped..tokens.len().min(at + MAX_TOKENS)];
        let mut first = at - skipped;
        let closer = tokens.iter().position(|token| token.span.start >= span.end);
        if first > 0 && closer.is_some() && part_end(tokens, first - 1) == closer {
            first -= usize::from(depth_change(tokens[first - 1].kind) > 0);
        }
        let mut start = first;
        while let Some(earlier) =
            (0..start).rev().find(|&at| part_end(tokens, at) == Some(start - 1))
        {
            start = earlier;
        }
        let is_lambda = start > 0 && tokens[start - 1].kind == Kind::Lambda;
        let mut parts = Vec::new();
        let mut index = None;
        while let Some(end) = part_end(tokens, start) {
            if start == first {
                index = Some(parts.len());
            }
            parts.push(tokens[start].span.to(tokens[end].span));
            start = end + 1;
        }
        Some(Application { parts, index: index?, is_lambda })
    }

    pub fn span(&self) -> Span {
        self.parts[0].to(self.parts[self.parts.len() - 1])
    }
}

fn depth_change(kind: Kind) -> i32 {
    match kind {
        Kind::OpenParen | Kind::OpenBinder | Kind::OpenBracket => 1,
        Kind::CloseParen | Kind::CloseBracket => -1,
        _ => 0,
    }
}

/// The last token of the word or the bracketed text that starts at `start`.
fn part_end(tokens: &[Token], start: usize) -> Option<usize> {
    use Kind::*;
    match tokens.get(start)?.kind {
        Name | Numeral | Type | Refl | TrustMe | PrintMe | Underscore => Some(start),
        OpenParen | OpenBracket => {
            let mut depth = 0;
            (start..tokens.len()).find(|&at| {
                depth += depth_change(tokens[at].kind);
                depth == 0
            })
        }
        _ => None,
    }
}
