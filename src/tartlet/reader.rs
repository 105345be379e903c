//! Text to S-expressions.

use std::cell::Cell;
use std::sync::Arc;

use logos::Logos;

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
        std::iter::from_fn(|| waiting.pop().inspect(|next| waiting.extend(next.items())))
            .any(|sexp| sexp.symbol().is_some_and(is_numeral))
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
    #[regex(r"#lang[^\n;]*", allow_greedy = true)]
    Language,
    #[regex(r#"'?[^\s\p{Cc}\u{feff}()\[\]{};'"`,#][^\s\p{Cc}()\[\]{};'"`,]*"#)]
    Word,
}

pub struct File {
    pub is_untyped: bool,
    /// Each top-level form, with the first thing that is wrong with its text.
    pub forms: Vec<(Sexp, Option<Box<Diagnostic>>)>,
}

/// Whether more lines are needed to close a list.
pub fn is_unfinished(text: &str) -> bool {
    let count = |kind: Token| Token::lexer(text).filter(|token| *token == Ok(kind)).count();
    count(Token::Open) > count(Token::Close)
}

pub fn read(source: &Arc<Source>) -> File {
    let text = source.text();
    // If a list is never closed, a `(` at the margin is taken to start the next form.
    let must_recover = is_unfinished(text);
    let problems = Cell::new(0);
    let error = |code: Code, span: Span, message: String| {
        problems.set(problems.get() + 1);
        Box::new(Diagnostic::at(code, source.at(span), message))
    };
    let mut file = File { is_untyped: false, forms: Vec::new() };
    // The lists that are open, outermost first, each with its bracket and its items so far.
    let mut open: Vec<(Span, Vec<Sexp>)> = Vec::new();
    let mut problem: Option<Box<Diagnostic>> = None;
    let tokens = Token::lexer(text).spanned().map(|(token, range)| (Some(token), Span::of(range)));
    for (token, span) in tokens.chain([(None, Span::default())]) {
        // One faulty form past the limit is kept, so that the checker can say where it stopped.
        if problems.get() > MAX_DIAGNOSTICS && problem.is_none() {
            break;
        }
        let word = source.slice(span);
        let at_margin = || text[..span.start as usize].ends_with('\n');
        if (token.is_none() || (must_recover && token == Some(Ok(Token::Open)) && at_margin()))
            && let Some((span, items)) = open.drain(..).next()
        {
            let first = problem.take().unwrap_or_else(|| {
                let message = format!("this `{}` is never closed", source.slice(span));
                error(Code::UnclosedDelimiter, span, message)
            });
            file.forms.push((Sexp { span, shape: Shape::List(items) }, Some(first)));
        }
        let mut complain = |message: String| {
            problem.get_or_insert_with(|| error(Code::SyntaxError, span, message));
            Sexp { span, shape: Shape::List(Vec::new()) }
        };
        let sexp = match token {
            None => break,
            Some(Ok(Token::Open)) => {
                open.push((span, Vec::new()));
                continue;
            }
            Some(Ok(Token::Close)) => match open.pop() {
                Some((start, items))
                    if matches!((source.slice(start), word), ("(", ")") | ("[", "]")) =>
                {
                    Sexp { span: start.to(span), shape: Shape::List(items) }
                }
                Some((start, _)) => complain(format!(
                    "this `{word}` does not match the `{}` before it",
                    source.slice(start)
                )),
                None => complain(format!("nothing is open for this `{word}` to close")),
            },
            Some(Ok(Token::Language)) => match word["#lang".len()..].trim() {
                language @ ("untyped" | "tartlet") if file.forms.is_empty() && open.is_empty() => {
                    file.is_untyped = language == "untyped";
                    continue;
                }
                _ => complain("a file may start with `#lang untyped` or `#lang tartlet`".into()),
            },
            Some(Ok(Token::Word)) => match word.strip_prefix('\'') {
                Some(atom) => Sexp { span, shape: Shape::Quoted(atom.into()) },
                None => Sexp { span, shape: Shape::Symbol(word.into()) },
            },
            Some(Err(())) => complain(format!("unexpected `{word}`")),
        };
        match open.last_mut() {
            Some((_, items)) => items.push(sexp),
            None => file.forms.push((sexp, problem.take())),
        }
    }
    file
}
