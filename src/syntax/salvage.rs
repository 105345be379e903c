//! What a declaration that does not parse was about to declare, so that uses of those names are
//! not reported as further errors.

use super::habits;
use super::layout::{Item, StrayKind};
use super::lexer::Kind;
use crate::source::Span;

/// How other languages start an import.
const IMPORT_WORDS: [&str; 5] = ["open", "Require", "From", "from", "Import"];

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
    let is_foreign = matches!(&item.tokens[..], [first, second, ..]
        if !matches!(second.kind, Kind::Colon | Kind::Equals)
            && habits::starts_declaration(&text[first.span.range()])
            && !habits::is_own_name(text, first.span));
    let salvage = match &item.tokens[..] {
        [first, ..] if first.kind == Kind::Import => Salvage::Import,
        [first, name, rest @ ..] if (first.kind, name.kind) == (Kind::Data, Kind::Name) => {
            others.extend(rest.iter().filter(|t| t.kind == Kind::Name).map(|t| t.span));
            Salvage::Data(name.span)
        }
        [first, ..] if IMPORT_WORDS.contains(&&text[first.span.range()]) && is_foreign => {
            Salvage::Import
        }
        [_, rest @ ..] if is_foreign || item.tokens[0].kind == Kind::Let => {
            others.extend(rest.iter().filter(|t| t.kind == Kind::Name).map(|t| t.span));
            let is_signature = rest.get(1).is_some_and(|token| token.kind == Kind::Colon)
                && rest.iter().all(|token| &text[token.span.range()] != ":=");
            match others.first() {
                Some(&name) if is_signature => Salvage::Signature(name),
                Some(&name) => Salvage::Definition(name),
                None => Salvage::Nothing,
            }
        }
        [name, rest @ ..] if name.kind == Kind::Name => match rest.first() {
            Some(next) if next.kind == Kind::Comma => {
                others.extend(rest.iter().filter(|t| t.kind == Kind::Name).map(|t| t.span));
                Salvage::Signature(name.span)
            }
            Some(next) if matches!(&text[next.span.range()], ":" | "::") => {
                Salvage::Signature(name.span)
            }
            _ => Salvage::Definition(name.span),
        },
        _ => Salvage::Nothing,
    };
    (salvage, others)
}
