//! The text around a syntax error as the words that other languages would see in it, and the
//! table's patterns over those.

use crate::source::Span;
use crate::syntax::lexer::{Kind, Token};

/// How many tokens are looked at: of the item's first, and on each side of the error.
const REACH: usize = 40;

pub enum Piece {
    /// `▸`
    Stop,
    /// `…`
    Anything,
    /// `⁀`
    NoSpace,
    Start,
    OneOf(Vec<&'static str>),
}

impl Piece {
    pub fn options(&self) -> &[&'static str] {
        if let Piece::OneOf(options) = self { options } else { &[] }
    }
}

pub fn pattern(text: &'static str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() {
        let (word, after) = match rest.strip_prefix('‹') {
            Some(set) => set.split_once('›').unwrap_or((set, "")),
            None => rest.split_once(' ').unwrap_or((rest, "")),
        };
        pieces.push(match word {
            _ if rest.starts_with('‹') => Piece::OneOf(word.split(' ').collect()),
            "▸" => Piece::Stop,
            "…" => Piece::Anything,
            "⁀" => Piece::NoSpace,
            "START" => Piece::Start,
            _ => Piece::OneOf(vec![word]),
        });
        rest = after.trim_start();
    }
    pieces
}

pub fn starts_with(pattern: &[Piece], word: &str) -> bool {
    matches!(pattern, [Piece::Start, Piece::OneOf(words), Piece::Stop, ..] if words.contains(&word))
}

struct Word<'a> {
    /// Empty at the end of an item, or of a line of a block.
    text: &'a str,
    kind: Kind,
    span: Span,
}

pub struct Words<'a> {
    words: Vec<Word<'a>>,
    /// The position of the word that the parser stopped at.
    stop: usize,
}

impl<'a> Words<'a> {
    pub fn one(name: &'a str) -> Words<'a> {
        Words { words: vec![Word { text: name, kind: Kind::Name, span: Span::default() }], stop: 0 }
    }

    /// `stop` is a position among the `tokens`, or their number.
    pub fn around(text: &'a str, tokens: &[Token], stop: usize) -> Words<'a> {
        let near = stop.saturating_sub(REACH)..tokens.len().min(stop + REACH);
        let mut positions = (0..near.start.min(REACH)).chain(near.clone());
        let mut words = Words { words: Vec::new(), stop: usize::MAX };
        while let Some(at) = positions.next() {
            let length = symbol_length(text, &tokens[at..]);
            let span = tokens[at].span.to(tokens[at + length - 1].span);
            if (at..at + length).contains(&stop) {
                words.stop = words.words.len();
            }
            if !(tokens[at].is_inserted() && tokens[at].kind == Kind::OpenBrace) {
                words.words.push(Word { text: &text[span.range()], kind: tokens[at].kind, span });
            }
            positions.by_ref().take(length - 1).for_each(drop);
        }
        if let Some(first) = words.words.first_mut()
            && first.kind == Kind::Name
            && super::is_own_name(text, first.span)
        {
            first.text = "NAME";
        }
        words.stop = words.stop.min(words.words.len());
        if near.end == tokens.len() {
            words.words.push(Word { text: "", kind: Kind::Semicolon, span: Span::default() });
        }
        words
    }

    /// Where the word that the parser stopped at is, unless it stopped at the end of something.
    pub fn stopped_at(&self) -> Option<Span> {
        self.words.get(self.stop).filter(|word| !word.text.is_empty()).map(|word| word.span)
    }

    /// Matches outwards from the stop, so that most patterns fail at their first piece.
    pub fn matches(&self, pattern: &[Piece]) -> bool {
        let (before, after) = match pattern.iter().position(|piece| matches!(piece, Piece::Stop)) {
            Some(stop) => (&pattern[..stop], &pattern[stop + 1..]),
            None => (&[][..], pattern),
        };
        self.matches_from(after, self.stop, true) && self.matches_from(before, self.stop, false)
    }

    /// `at` is the gap before the word in that position.
    fn matches_from(&self, pattern: &[Piece], at: usize, forwards: bool) -> bool {
        let split = if forwards { pattern.split_first() } else { pattern.split_last() };
        let Some((piece, rest)) = split else { return true };
        let left = self.words.get(at.wrapping_sub(1));
        let right = self.words.get(at);
        let (word, next) = if forwards { (right, at + 1) } else { (left, at.wrapping_sub(1)) };
        match piece {
            Piece::Stop => false,
            Piece::Start => at == 0,
            Piece::Anything => {
                self.matches_from(rest, at, forwards)
                    || (word.is_some() && self.matches_from(pattern, next, forwards))
            }
            Piece::NoSpace => {
                left.zip(right).is_some_and(|(a, b)| a.span.end == b.span.start)
                    && self.matches_from(rest, at, forwards)
            }
            Piece::OneOf(options) => {
                word.is_some_and(|word| options.iter().any(|option| word.is(option)))
                    && self.matches_from(rest, next, forwards)
            }
        }
    }
}

impl Word<'_> {
    fn is(&self, wanted: &str) -> bool {
        match wanted {
            "NAME" => self.kind == Kind::Name,
            "NUMERAL" => self.kind == Kind::Numeral,
            "UNDERSCORED" => self.kind == Kind::Unknown && self.text.starts_with('_'),
            "END" => self.text.is_empty(),
            _ => self.text == wanted,
        }
    }
}

/// How many of the first tokens make one symbol of another language, such as `<->`.
fn symbol_length(text: &str, tokens: &[Token]) -> usize {
    let is_symbol = |run: &[Token]| {
        run.iter().all(|token| !token.is_inserted() && token.kind != Kind::Name)
            && run.windows(2).all(|pair| pair[0].span.end == pair[1].span.start)
            && super::is_symbol(&text[run[0].span.to(run[run.len() - 1].span).range()])
    };
    (2..=tokens.len().min(3)).rev().find(|&length| is_symbol(&tokens[..length])).unwrap_or(1)
}
