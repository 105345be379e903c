//! Layout: indentation becomes braces and semicolons, and a module becomes a list of items.
//!
//! The rule is Haskell's, except for how a block ends early. Haskell closes a block when the
//! parser would otherwise fail; here a stack of everything that is open says which tokens, such
//! as `)` or `else`, belong to something older than the block. [`lines`] guesses what a line was
//! meant to be, for the sake of messages: what is accepted does not depend on that.

mod items;
mod lines;

use std::collections::VecDeque;

use super::lexer::{self, Kind, Token};
use super::notation::tokens::is_in_longer_symbol;
use crate::source::Span;

pub use items::Items;
pub use lines::{Stray, StrayKind};

/// The tokens of one import or declaration.
#[derive(Debug, Default)]
pub struct Item {
    pub tokens: Vec<Token>,
    /// The first bracket that is never closed.
    pub unclosed: Option<Span>,
    /// Lines that seem to be in the wrong column.
    pub strays: Vec<Stray>,
}

impl Item {
    pub fn span(&self) -> Span {
        match (self.tokens.first(), self.tokens.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => Span::default(),
        }
    }
}

/// The module's name, or else where `module M where` goes wrong, and the module's items.
pub fn module(text: &str) -> (Result<Span, Span>, Vec<Item>) {
    let (header, items) = module_items(text);
    (header, items.collect())
}

/// The same, with each item made only when it is asked for: a large file has millions.
pub fn module_items(text: &str) -> (Result<Span, Span>, Items<'_>) {
    let tokens = place(text);
    let wanted = [Kind::Module, Kind::Name, Kind::Where];
    let right = tokens.iter().zip(wanted).take_while(|(token, kind)| token.kind == *kind).count();
    if right == wanted.len() {
        return (Ok(tokens[1].span), Items::new(text, tokens, right, true));
    }
    let culprit = tokens.get(right).filter(|token| right == 0 || !token.starts_line);
    let culprit = culprit.or(tokens[..right].last()).map_or(Span::default(), |token| token.span);
    let header = if right == 0 { 0 } else { lines::line(&tokens).len() };
    (Err(culprit), Items::new(text, tokens, header, true))
}

/// The items of text with no module header.
pub fn declarations(text: &str) -> Items<'_> {
    Items::new(text, place(text), 0, true)
}

/// All of `text` as one item.
pub fn expression(text: &str) -> Item {
    Items::new(text, place(text), 0, false).last().unwrap_or_default()
}

/// A token with what layout needs to know about it.
#[derive(Clone, Copy)]
struct Placed {
    kind: Kind,
    span: Span,
    column: u32,
    starts_line: bool,
    /// For a `{`, whether some `}` matches it.
    closed: bool,
}

fn place(text: &str) -> Vec<Placed> {
    let mut placed: Vec<Placed> = Vec::with_capacity(text.len() / 4);
    let mut offset = 0;
    let mut column = 1;
    let mut braces = Vec::new();
    for Token { kind, span } in lexer::tokens(text).filter(|token| token.kind != Kind::Comment) {
        let passed = &text[offset..span.start as usize];
        offset = span.start as usize;
        column = lexer::column_after(column, passed);
        match kind {
            Kind::OpenBrace => braces.push(placed.len() as u32),
            Kind::CloseBrace => {
                braces.pop().into_iter().for_each(|open| placed[open as usize].closed = true)
            }
            _ => {}
        }
        let starts_line = placed.is_empty() || passed.bytes().any(|byte| byte == b'\n');
        placed.push(Placed { kind, span, column, starts_line, closed: false });
    }
    placed
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opener {
    /// The branches of a `case`, or the constructors of a `data`, laid out by indentation.
    Branches,
    Constructors,
    /// A block in braces.
    Explicit,
    /// A token that waits for its partner: a bracket, `let`, `if`, `then`, `case` or `subst`.
    Token(Kind),
}

#[derive(Clone, Copy)]
struct Frame {
    opener: Opener,
    /// Where it is among the item's tokens.
    index: usize,
    /// The column of the innermost block; 0 inside braces, where indentation means nothing.
    offside: u32,
    /// Whether it is, or is inside, a block in braces, where no line can start a declaration.
    in_braces: bool,
    /// How many frames there are up to the innermost that is not a laid-out block.
    below_blocks: usize,
}

impl Frame {
    fn is_block(&self) -> bool {
        matches!(self.opener, Opener::Branches | Opener::Constructors)
    }
}

struct Layout<'a> {
    text: &'a str,
    /// The column of the module's own block.
    top_column: u32,
    stack: Vec<Frame>,
    item: Item,
    /// The items that have ended, and have not been handed out yet.
    ended: VecDeque<Item>,
}

impl Layout<'_> {
    fn offside(&self) -> u32 {
        self.stack.last().map_or(self.top_column, |frame| frame.offside)
    }

    fn is_in_braces(&self) -> bool {
        self.stack.last().is_some_and(|frame| frame.in_braces)
    }

    fn push(&mut self, opener: Opener, offside: u32) {
        let index = self.item.tokens.len();
        let below_blocks = self.stack.len() + 1;
        let in_braces = offside == 0 || self.is_in_braces();
        let mut frame = Frame { opener, index, offside, in_braces, below_blocks };
        if frame.is_block() {
            frame.below_blocks = self.stack.last().map_or(0, |frame| frame.below_blocks);
        }
        self.stack.push(frame);
    }

    /// Gives up on the innermost frame: a block ends, and a bracket is left unclosed.
    fn pop(&mut self) -> Option<Frame> {
        let frame = self.stack.pop()?;
        match frame.opener {
            Opener::Branches | Opener::Constructors => self.insert(Kind::CloseBrace),
            Opener::Explicit
            | Opener::Token(Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace) => {
                self.item.unclosed.get_or_insert(self.item.tokens[frame.index].span);
            }
            Opener::Token(_) => {}
        }
        Some(frame)
    }

    fn insert(&mut self, kind: Kind) {
        let end = self.item.span().end;
        self.item.tokens.push(Token { kind, span: Span::new(end, end) });
    }

    fn end_item(&mut self) {
        while self.pop().is_some() {}
        if !self.item.tokens.is_empty() {
            // The item gets a list of just its size, and the roomy one is used again.
            let tokens = self.item.tokens.clone();
            self.item.tokens.clear();
            let unclosed = self.item.unclosed.take();
            let strays = std::mem::take(&mut self.item.strays);
            self.ended.push_back(Item { tokens, unclosed, strays });
        }
    }

    fn open(&mut self, block: Opener, rest: &[Placed]) -> Option<Opener> {
        self.push(block, rest[0].column);
        self.insert(Kind::OpenBrace);
        self.token(rest)
    }

    fn open_explicit(&mut self, brace: Placed) -> Option<Opener> {
        // A brace that is never closed must not swallow the rest of the file.
        self.push(Opener::Explicit, if brace.closed { 0 } else { self.offside() });
        self.item.tokens.push(Token { kind: brace.kind, span: brace.span });
        None
    }

    /// A block that is not indented past its parent is empty.
    fn open_empty(&mut self, opening: Option<Opener>) {
        if opening.is_some() {
            self.insert(Kind::OpenBrace);
            self.insert(Kind::CloseBrace);
        }
    }

    /// A line further left than a block closes it, and one in its column starts an item.
    fn new_line(&mut self, rest: &[Placed]) {
        let column = rest[0].column;
        if column <= self.top_column && !self.is_in_braces() {
            return self.new_top_line(rest);
        } else if self.note_indented_signature(rest) {
            return;
        }
        let mut nearest = self.stack.last().copied();
        while column < self.offside() {
            nearest = self.pop();
        }
        if column == self.offside() {
            while self.stack.last().is_some_and(|frame| !frame.is_block()) {
                self.pop();
            }
            self.insert(Kind::Semicolon);
        } else {
            self.note_continuation(nearest, rest);
        }
    }

    fn new_top_line(&mut self, rest: &[Placed]) {
        if !self.note_unindented(rest) {
            self.end_item();
            self.note_outdented(rest[0]);
            self.top_column = rest[0].column;
        }
    }

    /// Closes the blocks inside the innermost other frame, if `owns` says that the token in hand
    /// belongs to that frame.
    fn return_to(&mut self, owns: impl Fn(Opener) -> bool) -> Option<Frame> {
        let height = self.stack.last()?.below_blocks;
        let frame = *self.stack[..height].last().filter(|frame| owns(frame.opener))?;
        while self.stack.len() > height {
            self.pop();
        }
        Some(frame)
    }

    /// Ends the frame of `partner`, if that is the innermost apart from blocks.
    fn close(&mut self, partner: Kind) -> Option<Frame> {
        let is_brace = partner == Kind::OpenBrace;
        self.return_to(|o| o == Opener::Token(partner) || (is_brace && o == Opener::Explicit))?;
        self.stack.pop()
    }

    /// What is left open inside a block in braces must not keep that from ending.
    fn close_brace(&mut self) -> Option<Frame> {
        loop {
            if let Some(frame) = self.close(Kind::OpenBrace) {
                return Some(frame);
            } else if !self.is_in_braces() {
                return None;
            }
            self.pop();
        }
    }

    /// Emits the first token of `rest`, and returns the block that opens after it.
    fn token(&mut self, rest: &[Placed]) -> Option<Opener> {
        use Kind::*;
        let Placed { kind, span, .. } = rest[0];
        let inside = |kinds: &'static [Kind]| move |o| kinds.iter().any(|&k| o == Opener::Token(k));
        let owner = match kind {
            CloseParen => self.close(OpenParen),
            CloseBracket => self.close(OpenBracket),
            CloseBrace => self.close_brace(),
            In => self.close(Let),
            Then => self.close(If),
            Else => self.close(Then),
            Of => self.close(Case),
            By => self.close(Subst),
            Comma => self.return_to(inside(&[OpenParen])),
            Bar | Colon if is_in_longer_symbol(self.text, span.range()) => None,
            Bar => self.return_to(inside(&[OpenBrace])),
            Colon => self.return_to(inside(&[OpenParen, OpenBracket, OpenBrace])),
            _ => None,
        };
        if let OpenParen | OpenBracket | OpenBrace | Let | If | Then | Case | Subst = kind {
            self.push(Opener::Token(kind), self.offside());
        }
        self.item.tokens.push(Token { kind, span });
        match (kind, owner) {
            (Where, _) => return Some(Opener::Constructors),
            (Of, Some(_)) => return Some(Opener::Branches),
            (CloseParen, Some(open)) if rest.get(1).is_some_and(|next| next.kind == Arrow) => {
                self.mark_binder(open.index);
            }
            _ => {}
        }
        None
    }

    /// `(x : A)` is a binder exactly when `->` follows, which is too far ahead for the parser.
    fn mark_binder(&mut self, open: usize) {
        if let [paren, name, colon, ..] = &mut self.item.tokens[open..]
            && matches!(name.kind, Kind::Name | Kind::Underscore)
            && colon.kind == Kind::Colon
        {
            paren.kind = Kind::OpenBinder;
        }
    }
}
