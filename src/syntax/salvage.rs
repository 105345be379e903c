//! What a declaration that does not parse was about to declare, so that uses of those names are
//! not reported as further errors.

use super::layout::{Item, StrayKind};
use super::lexer::Kind;
use crate::source::Span;

/// The span of the name that an item is about.
#[derive(Clone, Copy, Debug)]
pub enum Salvage {
    Import,
    Signature(Span),
    Definition(Span),
    Data(Span),
    Nothing,
}

/// The item's own name, and any others that it seems to declare.
pub fn salvage(item: &Item, text: &str) -> (Salvage, Vec<Span>) {
    let swallowed = item.strays.iter().filter(|stray| stray.kind == StrayKind::Declaration);
    let mut others: Vec<Span> = swallowed.map(|stray| stray.span).collect();
    let salvage = match &item.tokens[..] {
        [first, ..] if first.kind == Kind::Import => Salvage::Import,
        [first, name, rest @ ..] if (first.kind, name.kind) == (Kind::Data, Kind::Name) => {
            others.extend(rest.iter().filter(|t| t.kind == Kind::Name).map(|t| t.span));
            Salvage::Data(name.span)
        }
        [name, rest @ ..] if name.kind == Kind::Name => match rest.first() {
            Some(next) if matches!(&text[next.span.range()], ":" | "::") => {
                Salvage::Signature(name.span)
            }
            _ => Salvage::Definition(name.span),
        },
        _ => Salvage::Nothing,
    };
    (salvage, others)
}
