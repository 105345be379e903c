//! Text to S-expressions.

use std::sync::Arc;

use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

use super::term::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::MAX_DIAGNOSTICS;
use crate::limits::memory::drop_children;
use crate::source::{Source, Span};

pub struct Sexp {
    pub span: Span,
    pub shape: Shape,
}

pub enum Shape {
    Symbol(Name),
    /// `'a`
    Quoted(Name),
    List(Vec<Sexp>),
}

impl Drop for Sexp {
    fn drop(&mut self) {
        if let Shape::List(items) = &mut self.shape {
            drop_children(std::mem::take(items));
        }
    }
}

impl Sexp {
    pub fn symbol(&self) -> Option<&str> {
        if let Shape::Symbol(name) = &self.shape { Some(name) } else { None }
    }

    /// The items of a list; anything else has none.
    pub fn items(&self) -> &[Sexp] {
        if let Shape::List(items) = &self.shape { items } else { &[] }
    }

    pub fn starts_with(&self, word: &str) -> bool {
        self.items().first().and_then(Sexp::symbol) == Some(word)
    }

    pub fn has_numeral(&self) -> bool {
        let mut waiting = vec![self];
        while let Some(sexp) = waiting.pop() {
            if sexp.symbol().is_some_and(is_numeral) {
                return true;
            }
            waiting.extend(sexp.items());
        }
        false
    }
}

pub fn is_numeral(symbol: &str) -> bool {
    symbol.bytes().all(|byte| byte.is_ascii_digit())
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[\s\u{feff}]+", skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[regex(r"[(\[]")]
    Open,
    #[regex(r"[)\]]")]
    Close,
    #[regex(r"#lang[^\n;#]*", allow_greedy = true)]
    Language,
    #[regex(r#"'?[^\s\p{Cc}\u{feff}()\[\]{};'"`,#][^\s\p{Cc}()\[\]{};'"`,]*"#)]
    Word,
    /// `#| ... |#`, and whether it is closed.
    #[token("#|", block_comment)]
    Comment(bool),
    /// Comments out the next expression.
    #[token("#;")]
    Skip,
}

/// Skips a comment and those nested in it.
fn block_comment(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut depth: u32 = 1;
    let mut at = 0;
    while depth > 0 && at < rest.len() {
        match &rest[at..] {
            [b'#', b'|', ..] => {
                depth += 1;
                at += 2;
            }
            [b'|', b'#', ..] => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    lexer.bump(at);
    depth == 0
}

pub struct File {
    pub is_untyped: bool,
    /// Each top-level form, with the first thing that is wrong with its text.
    pub forms: Vec<(Sexp, Option<Box<Diagnostic>>)>,
}

fn has_open_list(text: &str) -> bool {
    let count = |kind: Token| Token::lexer(text).filter(|token| *token == Ok(kind)).count();
    count(Token::Open) > count(Token::Close)
}

/// Whether more lines are needed to close a list or a comment.
pub fn is_unfinished(text: &str) -> bool {
    let last = Token::lexer(text).filter(|token| *token != Ok(Token::Comment(true))).last();
    has_open_list(text) || matches!(last, Some(Ok(Token::Comment(false) | Token::Skip)))
}

pub fn read(source: &Arc<Source>) -> File {
    let mut lexer = Token::lexer(source.text());
    let mut is_untyped = false;
    // `#lang` may follow comments, but nothing else.
    let mut ahead = lexer.clone();
    while let Some(Ok(token)) = ahead.next() {
        match (token, ahead.slice().trim_start_matches("#lang").trim()) {
            (Token::Comment(true), _) => {}
            (Token::Language, name @ ("untyped" | "tartlet")) => is_untyped = name == "untyped",
            _ => break,
        }
        lexer = ahead.clone();
    }
    let reader = Reader {
        source,
        lexer,
        must_recover: has_open_list(source.text()),
        names: FxHashMap::default(),
        open: Vec::new(),
        items: Vec::new(),
        problem: None,
    };
    // One faulty form past the limit is kept, so that the checker can say where it stopped.
    let mut problems = 0;
    let forms = reader.take_while(|(_, problem)| {
        if problem.is_some() {
            problems += 1;
        }
        problems <= MAX_DIAGNOSTICS + 1
    });
    File { is_untyped, forms: forms.collect() }
}

struct Reader<'s> {
    source: &'s Arc<Source>,
    lexer: Lexer<'s, Token>,
    /// If a list is never closed, a `(` at the margin is taken to start the next form.
    must_recover: bool,
    /// A name is kept once, however often it is written.
    names: FxHashMap<&'s str, Name>,
    /// The brackets that are open and the `#;`s that wait, outermost first, each with how many
    /// `items` came before it.
    open: Vec<(Span, u32)>,
    items: Vec<Sexp>,
    problem: Option<Box<Diagnostic>>,
}

impl Iterator for Reader<'_> {
    type Item = (Sexp, Option<Box<Diagnostic>>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let before = self.lexer.clone();
            let Some(token) = self.lexer.next() else { return self.give_up() };
            let span = Span::of(self.lexer.span());
            let at_margin = || self.source.text()[..span.start as usize].ends_with('\n');
            let starts_form = self.must_recover && token == Ok(Token::Open) && at_margin();
            if starts_form && !self.open.is_empty() && !self.is_skipping() {
                self.lexer = before;
                return self.give_up();
            }
            let Some(sexp) = self.accept(token, span) else { continue };
            if self.is_skipping() {
                self.open.pop();
            } else if !self.open.is_empty() {
                // Of a faulty form, no more is needed than `define` and the name.
                if self.problem.is_none() || self.items.len() < 2 {
                    self.items.push(sexp);
                }
            } else {
                return Some((sexp, self.problem.take()));
            }
            if self.open.is_empty() && self.problem.is_some() {
                return Some((Sexp { span, shape: Shape::List(Vec::new()) }, self.problem.take()));
            }
        }
    }
}

impl<'s> Reader<'s> {
    fn is_skipping(&self) -> bool {
        self.open.last().is_some_and(|&(span, _)| self.source.slice(span) == "#;")
    }

    /// The expression that this token completes, if any.
    fn accept(&mut self, token: Result<Token, ()>, span: Span) -> Option<Sexp> {
        let word = self.lexer.slice();
        match token {
            Ok(Token::Comment(true)) => None,
            Ok(Token::Open | Token::Skip) => {
                self.open.push((span, self.items.len() as u32));
                None
            }
            Ok(Token::Word) => {
                let shape = match word.strip_prefix('\'') {
                    Some(atom) => Shape::Quoted(self.name(atom)),
                    None => Shape::Symbol(self.name(word)),
                };
                Some(Sexp { span, shape })
            }
            Ok(Token::Close) => Some(self.close(span)),
            Ok(Token::Comment(false)) => {
                let opening = Span::new(span.start, span.start + 2);
                let message = "this `#|` is never closed";
                Some(self.complain(Code::UnclosedDelimiter, opening, message.into()))
            }
            Ok(Token::Language) => {
                let message = "a file may start with `#lang untyped` or `#lang tartlet`";
                Some(self.complain(Code::SyntaxError, span, message.into()))
            }
            Err(()) => Some(self.complain(Code::SyntaxError, span, format!("unexpected `{word}`"))),
        }
    }

    fn name(&mut self, word: &'s str) -> Name {
        self.names.entry(word).or_insert_with(|| word.into()).clone()
    }

    fn close(&mut self, span: Span) -> Sexp {
        while self.is_skipping() {
            self.complain_of_innermost();
            self.open.pop();
        }
        let bracket = self.source.slice(span);
        let Some((start, height)) = self.open.pop() else {
            let message = format!("nothing is open for this `{bracket}` to close");
            return self.complain(Code::SyntaxError, span, message);
        };
        let items = self.items.drain(height as usize..).collect();
        match (self.source.slice(start), bracket) {
            ("(", ")") | ("[", "]") => Sexp { span: start.to(span), shape: Shape::List(items) },
            (opening, _) => {
                let message = format!("this `{bracket}` does not match the `{opening}` before it");
                self.complain(Code::SyntaxError, span, message)
            }
        }
    }

    /// Ends a form that is never finished. What it has so far tells which name it defines.
    fn give_up(&mut self) -> Option<(Sexp, Option<Box<Diagnostic>>)> {
        let is_bracket = |&(span, _): &(Span, u32)| self.source.slice(span) != "#;";
        let outermost = self.open.iter().position(is_bracket).unwrap_or(0);
        let span = self.open.get(outermost)?.0;
        let own = self.open.get(1).map_or(self.items.len(), |&(_, height)| height as usize);
        self.items.truncate(own);
        self.open.truncate(outermost + 1);
        self.complain_of_innermost();
        self.open.clear();
        let shape = Shape::List(std::mem::take(&mut self.items));
        Some((Sexp { span, shape }, self.problem.take()))
    }

    fn complain_of_innermost(&mut self) {
        let Some(&(span, _)) = self.open.last() else { return };
        let opening = self.source.slice(span);
        if opening == "#;" {
            self.complain(Code::SyntaxError, span, "no expression follows this `#;`".into());
        } else {
            let message = format!("this `{opening}` is never closed");
            self.complain(Code::UnclosedDelimiter, span, message);
        }
    }

    /// Notes a fault, unless the form has one already, and returns a stand-in.
    fn complain(&mut self, code: Code, span: Span, message: String) -> Sexp {
        if self.problem.is_none() {
            self.problem = Some(Box::new(Diagnostic::at(code, self.source.at(span), message)));
        }
        Sexp { span, shape: Shape::List(Vec::new()) }
    }
}
