//! Syntax errors in words: what was expected, and help for what people really type.

use std::sync::Arc;

use super::layout::{Item, Stray, StrayKind};
use super::lexer::{Kind, Token};
use crate::diagnostic::wording::list;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, Span};

#[derive(Debug)]
pub struct NumeralTooLarge(pub Span);

pub type ParseError = lalrpop_util::ParseError<u32, Kind, NumeralTooLarge>;

pub fn missing_header(source: &Arc<Source>, at: Span) -> Diagnostic {
    if source.slice(at) == "{-" {
        return unclosed_comment(source, at);
    }
    Diagnostic::at(Code::SyntaxError, source.at(at), "a file starts with `module Name where`")
}

pub fn stray_line(source: &Arc<Source>, stray: &Stray) -> Diagnostic {
    let Stray { column, wanted, .. } = stray;
    let (message, others) = match stray.kind {
        StrayKind::Unindented => ("this line must be indented to continue the one above", ""),
        StrayKind::Outdented | StrayKind::Declaration => {
            ("this declaration does not line up with the others", "declarations")
        }
        StrayKind::Branch => ("this branch does not line up with the others", "branches"),
        StrayKind::Constructor => {
            ("this constructor does not line up with the others", "constructors")
        }
    };
    let note = match others {
        "" => format!("a line that starts in column {wanted} starts a new declaration"),
        _ => format!("the {others} above start in column {wanted}; tabs stop every 8 columns"),
    };
    Diagnostic::at(Code::BadIndentation, source.at(stray.span), message)
        .label(format!("this is column {column}"))
        .note(note)
}

fn unclosed_comment(source: &Arc<Source>, open: Span) -> Diagnostic {
    Diagnostic::at(Code::UnclosedDelimiter, source.at(open), "this comment is never closed")
        .note("comments nest, so every `{-` needs a `-}` of its own")
}

pub fn explain(source: &Arc<Source>, item: &Item, failure: ParseError) -> Diagnostic {
    let index_of = |(start, kind, end): (u32, Kind, u32)| {
        item.tokens.iter().position(|t| t.kind == kind && t.span == Span::new(start, end))
    };
    let (index, expected) = match failure {
        ParseError::User { error: NumeralTooLarge(span) } => {
            return Diagnostic::at(
                Code::NumeralTooLarge,
                source.at(span),
                "this numeral is too large",
            )
            .note(format!("the largest is {}", u64::MAX));
        }
        ParseError::UnrecognizedToken { token, expected } => (index_of(token), expected),
        ParseError::ExtraToken { token } => (index_of(token), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { .. } => (None, Vec::new()),
    };
    let (before, after) = item.tokens.split_at(index.unwrap_or(item.tokens.len()));
    let found = after.first().filter(|token| !token.is_inserted());
    let expected: Vec<&str> = expected.iter().map(|token| token.trim_matches('"')).collect();
    let failure = Failure { source, before, found: found.copied(), expected };

    let reached = |span: Span| found.is_none_or(|token| span.start <= token.span.start);
    let is_closer = |kind| matches!(kind, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace);
    if let Some(token) = found.filter(|token| token.kind == Kind::UnclosedComment) {
        unclosed_comment(source, token.span)
    } else if let Some(stray) = item.strays.iter().rfind(|stray| failure.is_on_line_of(stray)) {
        stray_line(source, stray)
    } else if let Some(open) = item.unclosed.filter(|&open| reached(open))
        && found.is_none_or(|token| is_closer(token.kind) || token.kind.is_keyword())
        && failure.expected.iter().any(|token| [")", "]", "}"].contains(token))
    {
        let message = format!("this `{}` is never closed", source.slice(open));
        Diagnostic::at(Code::UnclosedDelimiter, source.at(open), message)
            .related(source.at(failure.span()), "it is still open here")
    } else {
        failure.describe()
    }
}

/// Where the parser stopped.
struct Failure<'a> {
    source: &'a Arc<Source>,
    before: &'a [Token],
    /// `None` at the end of a line, a block or the item.
    found: Option<Token>,
    expected: Vec<&'a str>,
}

impl Failure<'_> {
    fn span(&self) -> Span {
        let last = || self.before.iter().rfind(|token| !token.is_inserted()).copied();
        self.found.or_else(last).map_or(Span::default(), |token| token.span)
    }

    fn is_on_line_of(&self, stray: &Stray) -> bool {
        let line = |span: Span| self.source.line_index(span.start);
        line(stray.span) == line(self.span())
            && matches!(stray.kind, StrayKind::Constructor | StrayKind::Declaration)
    }

    fn expects(&self, token: &str) -> bool {
        self.expected.contains(&token)
    }

    fn describe(&self) -> Diagnostic {
        let text = self.source.slice(self.span());
        let text: String = text.chars().take(40).collect();
        let found = match text.chars().next() {
            Some(c) if !c.is_ascii_graphic() && !c.is_alphanumeric() && c != '→' => {
                format!("`{text}` (U+{:04X})", u32::from(c))
            }
            _ => format!("`{text}`"),
        };
        let message = match (self.found, self.expectation()) {
            (Some(_), Some(expected)) => format!("expected {expected}, found {found}"),
            (Some(_), None) => format!("unexpected {found}"),
            (None, Some(expected)) if text.is_empty() => format!("expected {expected}"),
            (None, Some(expected)) => format!("expected {expected} after {found}"),
            (None, None) => format!("something is missing after {found}"),
        };
        Diagnostic::at(Code::SyntaxError, self.source.at(self.span()), message)
            .notes(self.help(&text).map(|help| format!("help: {help}")))
    }

    /// lalrpop lists tokens; people think in phrases.
    fn expectation(&self) -> Option<String> {
        let mut wanted = Vec::new();
        let after_expression = self.expects("*");
        if self.expects("data") {
            return Some("a declaration".into());
        } else if self.expects("Refl") && !after_expression {
            return Some("an expression".into());
        } else if self.expects("_") && self.expects("(") && !self.expects("=") {
            let is_pair = self.before.last().is_some_and(|token| token.kind == Kind::Let);
            wanted.push(if is_pair { "a name" } else { "a pattern" }.to_owned());
        } else if self.expects("name") && !after_expression {
            wanted.push("a name".to_owned());
        } else if self.expects("(") && self.expects("[") && !after_expression {
            wanted.push("a field in parentheses".to_owned());
        }
        let keywords = ["in", "then", "else", "of", "by", "where", "Type", ")", "]", "|", "."];
        let others: &[&str] = if after_expression { &[] } else { &[":", "=", "->", ","] };
        for token in keywords.iter().chain(others) {
            if self.expects(token) && !(after_expression && *token == "Type") {
                wanted.push(format!("`{token}`"));
            }
        }
        (!wanted.is_empty()).then(|| list(&wanted, "or"))
    }

    fn help(&self, text: &str) -> Option<&'static str> {
        let kind = self.found.map(|token| token.kind);
        let first = self.before.first().map(|token| token.kind);
        let last = self.before.last().map(|token| token.kind);
        let in_data = first == Some(Kind::Data);
        let in_pattern = self.expects("_") && self.expects("(");
        Some(match (kind?, text) {
            (_, "::") => "a type follows a single colon: `x : A`",
            (_, "==") => "an equation has a single `=`",
            (_, ":=") => "a definition is written `x = a`",
            (_, "=>" | "->" | "→") if self.expects(".") => "a function is written `\\x. body`",
            (_, "=>" | "=") if self.expects("->") && in_pattern => {
                "a branch is written `pattern -> result`"
            }
            (_, "=>") => "a function is written `\\x. body`, and its type `A -> B`",
            (_, "-}") => "no comment is open here",
            (_, "?") => "a hole is written `TRUSTME`, or `PRINTME` to see the context too",
            (_, "+" | "-" | "<" | ">" | "&") => "there are no operators: write `plus a b`",
            (Kind::Unknown, _) if text.starts_with('_') => "a name starts with a letter",
            (Kind::OpenParen | Kind::Colon, _)
                if self.expects(".") || last == Some(Kind::Lambda) =>
            {
                "a function's variables have no types: write `\\x. body`, under a signature"
            }
            (Kind::Name | Kind::OpenParen | Kind::OpenBracket | Kind::Underscore, _)
                if self.expects("=") && matches!(last, Some(Kind::Name)) && !in_data =>
            {
                "arguments go on the right: `f = \\x y. body`, with `case` to take them apart"
            }
            (Kind::Colon, _) if self.expects("=") && !self.expects("*") => {
                "the type goes on the right: `let x = (a : A) in body`"
            }
            (Kind::Numeral, _) if in_pattern => "a pattern uses `Zero` and `Succ`, not numerals",
            (Kind::Refl, _) if in_pattern => "a proof of an equation is used with `subst a by p`",
            (Kind::Comma, _) if self.expects(")") => {
                "a pair has two parts: nest them, `(a, (b, c))`"
            }
            (Kind::Underscore, _) if self.expects("Refl") => {
                "no argument is inferred: write it out, or put `TRUSTME` for now"
            }
            (Kind::Arrow, _) if self.expects("of") => "a `case` is written `case a of`",
            (Kind::Where, _) if !in_data => "local definitions are written `let x = a in body`",
            (Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace, _)
                if self.expectation().is_none() =>
            {
                "nothing is open for this to close"
            }
            (kind, _) if kind.is_keyword() && self.expects("_") && !in_data => {
                "a keyword cannot be used as a name"
            }
            _ if in_data && self.before.iter().any(|token| token.kind == Kind::Where) => {
                "each constructor has a line of its own: `Cons of (A) (List A)`"
            }
            _ if in_data => "a datatype starts like this: `data List (A : Type) : Type where`",
            _ => return None,
        })
    }
}
