//! A document cut into the parts that are checked one at a time, in either language.

use std::sync::Arc;

use crate::source::{Source, Span};
use crate::syntax::layout::{self, Item, Stray};
use crate::syntax::lexer::{Kind, Token};
use crate::tartlet::Forms;

/// Each part costs memory for as long as the document is open, and junk can have millions.
pub(super) const MAX_PARTS: usize = 200_000;

/// The imports and declarations of a text, or its forms.
pub struct Parts {
    pub source: Arc<Source>,
    pub spans: Vec<Span>,
    /// How many imports come before the first declaration.
    pub import_count: usize,
    pub(super) syntax: Syntax,
    /// The first part that there was no room for.
    pub(super) rest: Option<Span>,
}

pub(super) enum Syntax {
    /// The module's name, or else where its header goes wrong, and its items.
    Pi(Result<Span, Span>, Vec<Item>),
    Tartlet(Forms),
}

impl Parts {
    pub fn new(source: &Arc<Source>, is_tartlet: bool) -> Parts {
        let (mut spans, syntax): (Vec<Span>, _) = if is_tartlet {
            let forms = Forms::read(source);
            (forms.spans().take(MAX_PARTS + 1).collect(), Syntax::Tartlet(forms))
        } else {
            let (header, items) = layout::module_items(source.text());
            let items: Vec<Item> = items.take(MAX_PARTS + 1).collect();
            (items.iter().map(Item::span).collect(), Syntax::Pi(header, items))
        };
        let rest = if spans.len() > MAX_PARTS { spans.pop() } else { None };
        let import_count = match &syntax {
            Syntax::Pi(_, items) => {
                items.iter().take_while(|item| item.tokens[0].kind == Kind::Import).count()
            }
            Syntax::Tartlet(_) => 0,
        };
        Parts { source: Arc::clone(source), spans, import_count, syntax, rest }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn is_tartlet(&self) -> bool {
        matches!(self.syntax, Syntax::Tartlet(_))
    }

    /// The part that the cursor is in or, if it is between two, the next.
    pub fn position_of(&self, offset: u32) -> usize {
        self.spans.partition_point(|span| span.end < offset)
    }

    /// The text of each import before the first declaration.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        self.spans.iter().take(self.import_count).map(|&span| self.source.slice(span))
    }

    /// How many parts at the start are sure to check just as those of `other` do.
    pub fn shared_with(&self, other: &Parts) -> usize {
        let pairs = self.source.text().bytes().zip(other.source.text().bytes());
        let same_text = pairs.take_while(|(a, b)| a == b).count() as u32;
        // Later text can still change where a part ends, or how it is laid out.
        let is_same = |&i: &usize| {
            self.spans[i] == other.spans[i]
                && self.spans[i].end <= same_text
                && match (&self.syntax, &other.syntax) {
                    (Syntax::Pi(_, a), Syntax::Pi(_, b)) => is_laid_out_alike(&a[i], &b[i]),
                    (Syntax::Tartlet(a), Syntax::Tartlet(b)) => a.is_faulty(i) == b.is_faulty(i),
                    _ => false,
                }
        };
        let shared = (0..self.len().min(other.len())).take_while(is_same).count();
        // A pragma anywhere before the first declaration bears on the whole module.
        if shared > self.import_count { shared } else { 0 }
    }
}

fn is_laid_out_alike(a: &Item, b: &Item) -> bool {
    let token = |token: &Token| (token.kind, token.span);
    let stray = |stray: &Stray| (stray.kind, stray.span);
    a.unclosed == b.unclosed
        && a.tokens.iter().map(token).eq(b.tokens.iter().map(token))
        && a.strays.iter().map(stray).eq(b.strays.iter().map(stray))
}
