//! Completion of what is in scope at the cursor.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{Context, Reply};
use crate::check::{Found, Want};
use crate::library;
use crate::lsp::analysis::{Kind, Symbol};
use crate::lsp::protocol::Result;
use crate::lsp::session::Inquiry;
use crate::source::Span;
use crate::syntax::{layout, lexer};

const KEYWORDS: &str =
    "Type Refl TRUSTME PRINTME case of let in if then else subst by contra data where import";
/// Stands in for the word being typed, so that the checker gets that far and says what is in scope.
const PLACEHOLDER: &str = "placeholder'";

/// The protocol's `CompletionItemKind`s.
const FUNCTION: u32 = 3;
const CONSTRUCTOR: u32 = 4;
const VARIABLE: u32 = 6;
const MODULE: u32 = 9;
const ENUM: u32 = 13;
const KEYWORD: u32 = 14;

fn item(label: &str, kind: u32, detail: Option<&str>) -> Value {
    let mut item = json!({ "label": label, "kind": kind });
    detail.into_iter().for_each(|detail| item["detail"] = detail.into());
    item
}

/// The first item of each name.
fn list(items: impl Iterator<Item = Value>) -> Value {
    let mut seen = HashSet::from([json!(PLACEHOLDER), json!("()")]);
    items.filter(|item| seen.insert(item["label"].clone())).collect()
}

pub fn complete(cx: &Context) -> Result<Reply> {
    let source = &cx.text().source;
    let (before, after) = source.text().split_at(cx.offset()? as usize);
    let is_in_name = |c: char| c.is_alphanumeric() && c != 'λ' || c == '_' || c == '\'';
    let (before, after) =
        (before.trim_end_matches(is_in_name), after.trim_start_matches(is_in_name));
    let word = Span::of(before.len()..source.text().len() - after.len());
    if cx.document.is_tartlet {
        return Ok(Value::Null.into());
    }
    if source.line_before(word.start).trim() == "import" {
        let own = super::actions::modules_near(cx).into_iter().filter(|name| name != source.stem());
        let names = own.chain(library::modules().map(|(name, _)| name.to_owned()));
        return Ok(list(names.map(|name| item(&name, MODULE, None))).into());
    }

    let is_above = |it: &&Symbol| it.place.file.is_some() || it.place.span.start < word.start;
    let mut symbols: Vec<_> =
        cx.analysis().symbols().rev().filter(|it| it.is_in_scope).filter(is_above).collect();
    symbols.sort_by_key(|symbol| &symbol.name);
    let globals = symbols.iter().map(|symbol| {
        let kind = match symbol.kind {
            Kind::Definition => FUNCTION,
            Kind::Datatype => ENUM,
            Kind::Constructor => CONSTRUCTOR,
        };
        item(&symbol.name, kind, Some(&symbol.detail))
    });
    let keywords = KEYWORDS.split(' ').map(|keyword| item(keyword, KEYWORD, None));
    let globals: Vec<Value> = globals.chain(keywords).collect();

    // If the declaration does not check as far as the cursor, the names that it uses are offered.
    let tokens = layout::module(before).1.pop().unwrap_or_default().tokens;
    let names = tokens.iter().filter(|token| token.kind == lexer::Kind::Name);
    let used = names.map(|token| item(source.slice(token.span), VARIABLE, None));
    let otherwise = list(globals.iter().cloned().chain(used));

    let (probe, fallback) = (cx.text().edited(word, PLACEHOLDER), otherwise.clone());
    let question = Box::new(move |inquiry: &Inquiry| {
        let inside = Span::new(word.start + 1, word.start + 1);
        let Some(Found::Scope(locals)) = inquiry.look(&probe, inside, Want::Scope)? else {
            return Ok(fallback.clone());
        };
        let locals = locals.iter().map(|(name, ty)| item(name, VARIABLE, Some(ty)));
        Ok(list(locals.chain(globals.iter().cloned())))
    });
    Ok(Reply::Ask { question, otherwise: Some(otherwise) })
}
