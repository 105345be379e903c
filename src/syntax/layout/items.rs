//! The loop that feeds tokens to the layout rule, and hands out each item as it ends.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Item, Layout, Opener, Placed};
use crate::limits::MAX_TOKENS;
use crate::syntax::lexer::Kind;

pub struct Items<'a> {
    tokens: Vec<Placed>,
    unread: Range<usize>,
    /// Whether the text is a block of declarations, and not one expression.
    is_block: bool,
    /// The block that the last token opens.
    opening: Option<Opener>,
    layout: Layout<'a>,
}

impl<'a> Items<'a> {
    /// About the most memory that the tokens take, here and while an item is parsed.
    pub fn bytes(&self) -> usize {
        2 * size_of::<Placed>() * self.tokens.len()
    }

    pub(super) fn new(text: &'a str, tokens: Vec<Placed>, first: usize, is_block: bool) -> Self {
        let mut unread = first..tokens.len();
        let mut top_column = match tokens.get(first) {
            Some(token) if is_block => token.column,
            _ => 0,
        };
        if let [open, .., close] = &tokens[first..]
            && is_block
            && (open.kind, close.kind) == (Kind::OpenBrace, Kind::CloseBrace)
        {
            unread = first + 1..tokens.len() - 1;
            top_column = 0;
        }
        let layout = Layout {
            text,
            top_column,
            stack: Vec::new(),
            item: Item::default(),
            ended: VecDeque::new(),
        };
        Items { tokens, unread, is_block, opening: None, layout }
    }

    fn read(&mut self, at: usize) {
        let layout = &mut self.layout;
        let rest = &self.tokens[at..self.unread.end];
        self.opening = match self.opening {
            Some(_) if rest[0].kind == Kind::OpenBrace => layout.open_explicit(rest[0]),
            Some(block) if rest[0].column > layout.offside() => layout.open(block, rest),
            opening => {
                layout.open_empty(opening);
                if rest[0].starts_line {
                    layout.new_line(rest);
                }
                if self.is_block && rest[0].kind == Kind::Semicolon && layout.stack.is_empty() {
                    layout.end_item();
                    None
                } else {
                    layout.token(rest)
                }
            }
        };
    }

    /// An item past the limit is refused unread, so the rest of it need not be kept.
    fn skip_rest_of_item(&mut self) {
        let top_column = self.layout.top_column;
        let rest = &self.tokens[self.unread.clone()];
        let continues = |token: &&Placed| !token.starts_line || token.column > top_column;
        self.unread.start += rest.iter().take_while(continues).count();
        self.opening = None;
        self.layout.end_item();
    }
}

impl Iterator for Items<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        while self.layout.ended.is_empty() {
            let Some(at) = self.unread.next() else {
                self.layout.open_empty(self.opening.take());
                self.layout.end_item();
                break;
            };
            self.read(at);
            if self.layout.item.tokens.len() > MAX_TOKENS {
                self.skip_rest_of_item();
            }
        }
        self.layout.ended.pop_front()
    }
}
