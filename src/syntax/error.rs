//! Syntax errors in words: what was being read and what was expected. The help is in [`habits`].

use std::sync::Arc;

use super::habits::{self, Habit, Words};
use super::layout::{Item, Stray, StrayKind};
use super::lexer::{self, Kind, Token};
use super::reading::Reading;
use crate::diagnostic::wording::list;
use crate::diagnostic::{Code, Diagnostic, Note};
use crate::source::{Source, Span};

/// What the grammar refuses, though the tokens are in a good order.
pub enum Refusal {
    NumeralTooLarge(Span),
    Operator(Box<Diagnostic>),
}

pub type ParseError = lalrpop_util::ParseError<u32, Kind, Refusal>;

pub fn missing_header(source: &Arc<Source>, at: Span) -> Diagnostic {
    if source.slice(at) == "{-" {
        return unclosed_comment(source, at);
    }
    let tokens = lexer::tokens(source.text()).filter(|token| token.kind != Kind::Comment);
    let tokens: Vec<Token> = tokens.take(8).collect();
    let wanted = [Kind::Module, Kind::Name, Kind::Where];
    let right = tokens.iter().zip(wanted).take_while(|(token, kind)| token.kind == *kind).count();
    let words = Words::around(source.text(), &tokens, right);
    Diagnostic::at(Code::SyntaxError, source.at(at), "a file starts with `module Name where`")
        .notes(habits::of_syntax("header", &words).map(|habit| Note::help(habit.help())))
}

pub fn stray_line(source: &Arc<Source>, stray: &Stray) -> Diagnostic {
    let Stray { column, wanted, .. } = stray;
    let (message, others) = match stray.kind {
        StrayKind::Unindented => ("this line must be indented to continue the one above", ""),
        StrayKind::Misaligned | StrayKind::Declaration => {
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

pub fn explain(
    source: &Arc<Source>,
    item: &Item,
    is_declaration: bool,
    failure: ParseError,
) -> Diagnostic {
    let index_of = |(start, kind, end): (u32, Kind, u32)| {
        item.tokens.iter().position(|t| t.kind == kind && t.span == Span::new(start, end))
    };
    let (index, expected) = match failure {
        ParseError::User { error: Refusal::Operator(error) } => return *error,
        ParseError::User { error: Refusal::NumeralTooLarge(span) } => {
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
    let reading = Reading::after(before, is_declaration);
    let words = Words::around(source.text(), &item.tokens, before.len());
    let failure = Failure {
        source,
        before,
        found: after.first().copied().filter(|token| !token.is_inserted()),
        expected: expected.iter().map(|token| token.trim_matches('"')).collect(),
        reading,
        word: words.stopped_at(),
        habit: habits::of_syntax(reading.key(), &words),
    };
    if let Some(token) = failure.found.filter(|token| token.kind == Kind::UnclosedComment) {
        unclosed_comment(source, token.span)
    } else if let Some(stray) = item.strays.iter().rfind(|stray| failure.is_due_to(stray)) {
        stray_line(source, stray)
    } else if let Some(open) = item.unclosed.filter(|&open| failure.is_due_to_unclosed(open)) {
        let message = format!("this `{}` is never closed", source.slice(open));
        Diagnostic::at(Code::UnclosedDelimiter, source.at(open), message)
            .related(source.at(failure.span()), "it is still open here")
    } else {
        failure.describe()
    }
}

/// The keywords that need a partner, and how the whole form is written.
const PARTNERS: [(Kind, Kind, &str, &str); 5] = [
    (Kind::Let, Kind::In, "in", "let x = a in body"),
    (Kind::If, Kind::Then, "then", "if test then a else b"),
    (Kind::Then, Kind::Else, "else", "if test then a else b"),
    (Kind::Case, Kind::Of, "of", "case a of { pattern -> result }"),
    (Kind::Subst, Kind::By, "by", "subst a by proof"),
];

/// Where the parser stopped.
struct Failure<'a> {
    source: &'a Arc<Source>,
    before: &'a [Token],
    /// `None` at the end of a line, a block or the item.
    found: Option<Token>,
    expected: Vec<&'a str>,
    reading: Reading,
    /// Where the word that it stopped at is, which may be several tokens, such as `<->`.
    word: Option<Span>,
    habit: Option<&'static Habit>,
}

impl Failure<'_> {
    fn span(&self) -> Span {
        let last = || self.before.iter().rfind(|token| !token.is_inserted());
        let found = self.found.and(self.word);
        found.or_else(|| Some(last()?.span)).unwrap_or_default()
    }

    fn expects(&self, token: &str) -> bool {
        self.expected.contains(&token)
    }

    fn is_due_to(&self, stray: &Stray) -> bool {
        let line = |span: Span| self.source.line_index(span.start);
        let is_on_its_line = line(stray.span) == line(self.span());
        match stray.kind {
            _ if self.reading == Reading::Left && habits::starts_declaration(self.name()) => false,
            StrayKind::Constructor | StrayKind::Declaration => is_on_its_line,
            StrayKind::Unindented if stray.span == self.span() => self.habit.is_none(),
            StrayKind::Unindented => stray.span.start < self.span().start,
            StrayKind::Misaligned | StrayKind::Branch => false,
        }
    }

    fn is_due_to_unclosed(&self, open: Span) -> bool {
        use Kind::{CloseBrace, CloseBracket, CloseParen};
        let gives_up = |Token { kind, span }| {
            open.start <= span.start
                && (matches!(kind, CloseParen | CloseBracket | CloseBrace) || kind.is_keyword())
        };
        self.found.is_none_or(gives_up) && [")", "]", "}"].iter().any(|token| self.expects(token))
    }

    /// The name being declared.
    fn name(&self) -> &str {
        let name = self.before.iter().find(|token| token.kind == Kind::Name);
        name.map_or("", |name| shortened(self.source.slice(name.span)))
    }

    /// The keyword whose partner is expected, the partner, and the whole form.
    fn lacks_partner(&self) -> Option<(Span, &'static str, &'static str)> {
        let (opener, closer, partner, form) =
            PARTNERS.into_iter().find(|(_, _, partner, _)| self.expects(partner))?;
        let mut open = Vec::new();
        for token in self.before {
            if token.kind == closer {
                open.pop();
            } else if token.kind == opener {
                open.push(token.span);
            }
        }
        Some((open.pop()?, partner, form))
    }

    /// The table of habits is for modules that have no operators.
    fn help_with_operator(&self) -> Option<&'static str> {
        let is_operator = |token: Option<&Token>| token.is_some_and(|it| it.kind == Kind::Operator);
        let is_at_one = is_operator(self.found.as_ref());
        let lacks_operand = is_operator(self.before.last()) || (is_at_one && self.expects("Refl"));
        match self.reading {
            _ if is_at_one && ["∀", "∃", "¬"].contains(&self.source.slice(self.span())) => {
                None
            }
            Reading::Start if is_at_one => Some("a line that continues the one above is indented"),
            Reading::Type | Reading::Definition | Reading::Expression if lacks_operand => Some(
                "an operator stands between two operands, or alone in parentheses: `a + b`, `(+)`",
            ),
            _ => None,
        }
    }

    fn describe(&self) -> Diagnostic {
        let mut diagnostic =
            Diagnostic::at(Code::SyntaxError, self.source.at(self.span()), self.message());
        if let Some(help) = self.help_with_operator() {
            return diagnostic.help(help);
        }
        let habit = self.habit;
        if let Some((keyword, partner, form)) = self.lacks_partner()
            && (habit.is_none() || self.found.is_none())
        {
            let label = format!("this `{}` has no `{partner}`", self.source.slice(keyword));
            let help = habit.map_or(format!("the whole form is `{form}`"), Habit::help);
            return diagnostic.related(self.source.at(keyword), label).help(help);
        }
        let Some(habit) = habit else { return self.with_general_help(diagnostic) };
        if let Some(ours) = habit.ours {
            diagnostic = diagnostic.offer(self.span(), ours);
        }
        diagnostic.help(habit.help())
    }

    fn message(&self) -> String {
        let text = shortened(self.source.slice(self.span()));
        let found = match text.chars().next() {
            Some('`') => "backquote".to_owned(),
            Some(c) if !c.is_ascii_graphic() && !c.is_alphanumeric() && c != '→' => {
                format!("`{text}` (U+{:04X})", u32::from(c))
            }
            _ => format!("`{text}`"),
        };
        let place = self.reading.phrase(self.name());
        // Beside another language's symbol, a list of what else could follow only distracts.
        let is_foreign = self.found.is_some() && self.expects("*") && self.habit.is_some();
        let expectation = if is_foreign { None } else { self.expectation() };
        match (self.found, expectation) {
            (Some(_), Some(expected)) => format!("expected {expected}, found {found}"),
            (Some(_), None) => format!("unexpected {found} {place}"),
            (None, Some(expected)) if text.is_empty() => format!("expected {expected}"),
            (None, Some(expected)) => format!("expected {expected} after {found}"),
            (None, None) => format!("something is missing after {found}, {place}"),
        }
    }

    fn with_general_help(&self, diagnostic: Diagnostic) -> Diagnostic {
        use Kind::{CloseBrace, CloseBracket, CloseParen};
        let kind = self.found.map(|token| token.kind);
        let unopened = PARTNERS.into_iter().find(|(_, closer, ..)| Some(*closer) == kind);
        let help = match (kind, unopened, self.reading.form()) {
            (_, _, Some(form)) => form.to_owned(),
            _ if self.expectation().is_some() => return diagnostic,
            (Some(CloseParen | CloseBracket | CloseBrace), ..) => {
                "nothing is open for this to close".to_owned()
            }
            (_, Some((.., form)), _) => format!("this keyword belongs only in `{form}`"),
            (Some(kind), ..) if kind.is_keyword() => {
                "a keyword cannot be used as a name".to_owned()
            }
            _ => return diagnostic,
        };
        diagnostic.help(help)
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
}

pub fn shortened(text: &str) -> &str {
    text.char_indices().nth(40).map_or(text, |(end, _)| &text[..end])
}
