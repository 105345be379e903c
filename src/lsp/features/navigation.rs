//! Hover, go to definition, and the outline of a file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Context, Reply, ask};
use crate::check::{DeclarationKind, Found, Want};
use crate::diagnostic::Hole;
use crate::lsp::analysis::{Kind, Meaning, Place};
use crate::lsp::protocol::Result;
use crate::lsp::text::Text;
use crate::source::Span;
use crate::syntax::{comment_above, lexer};

/// The protocol's `SymbolKind`s.
const ENUM: u32 = 10;
const FUNCTION: u32 = 12;
const ENUM_MEMBER: u32 = 22;

/// The name that the cursor touches.
pub fn word_at(text: &Text, offset: u32) -> Option<Span> {
    let tokens = lexer::tokens(text.source.text()).take_while(|token| token.span.start <= offset);
    let names = tokens.filter(|token| token.kind == lexer::Kind::Name);
    names.map(|token| token.span).find(|span| span.touches(offset))
}

/// What the name at the cursor means. Where checking did not get that far, it is looked up.
pub fn name_at(cx: &Context, offset: u32) -> Option<(Span, Meaning)> {
    cx.analysis().name_at(offset).cloned().or_else(|| {
        let span = word_at(cx.text(), offset).filter(|_| !cx.document.is_tartlet)?;
        if let Some(binder) = super::references::binder_of(cx, span) {
            return Some((span, Meaning::Local(binder)));
        }
        let name = cx.text().source.slice(span);
        let symbol = cx.analysis().symbols().rfind(|it| it.is_in_scope && it.name == name)?;
        Some((span, Meaning::Global(symbol.kind, symbol.place.clone())))
    })
}

pub fn hover(cx: &Context) -> Result<Reply> {
    let (text, offset) = (Arc::clone(cx.text()), cx.offset()?);
    let is_markdown = cx.workspace.client.markdown;
    let comment =
        |place: &Place| comment_above(&place.file.as_ref().unwrap_or(&text.source).at(place.span));
    let (span, code, comment) = match (cx.analysis().hole_at(offset), name_at(cx, offset)) {
        (_, Some((span, Meaning::Global(_, place))))
            if let Some(symbol) = cx.analysis().symbol(&place) =>
        {
            (span, symbol.description.clone(), comment(&place))
        }
        (Some((span, hole)), _) => (span, goal(hole), String::new()),
        (_, Some((span, Meaning::Module(place)))) => {
            let name = place.file.as_ref().unwrap_or(&text.source).stem();
            (span, format!("module {name}"), comment(&place))
        }
        (_, Some((span, Meaning::Local(_)))) if cx.analysis().name_at(offset).is_some() => {
            return ask(move |inquiry| {
                let found = inquiry.look(&text.source, span, Want::Local)?;
                let Some(Found::Local { name, ty, is_relevant }) = found else {
                    return Ok(Value::Null);
                };
                let code =
                    if is_relevant { format!("{name} : {ty}") } else { format!("[{name} : {ty}]") };
                Ok(contents(text.range(span), &code, "", is_markdown))
            });
        }
        _ => return Ok(Value::Null.into()),
    };
    Ok(contents(text.range(span), &code, &comment, is_markdown).into())
}

fn contents(range: Value, code: &str, comment: &str, is_markdown: bool) -> Value {
    let (kind, value) = match comment {
        "" if is_markdown => ("markdown", fenced("pi", code)),
        _ if is_markdown => ("markdown", fenced("pi", code) + &fenced("text", comment)),
        "" => ("plaintext", code.to_owned()),
        _ => ("plaintext", format!("{code}\n\n{comment}")),
    };
    json!({ "contents": { "kind": kind, "value": value }, "range": range })
}

/// A block of Markdown that shows `text` as it is: the fence is longer than any in the text.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}\n")
}

fn goal(hole: &Hole) -> String {
    let context: String = hole.context.iter().map(|assumption| format!("{assumption}\n")).collect();
    let reduced =
        hole.reduced_goal.as_ref().map(|reduced| format!("\n-- which here is\n⊢ {reduced}"));
    format!("{context}⊢ {}{}", hole.goal, reduced.unwrap_or_default())
}

pub fn definition(cx: &Context) -> Result<Reply> {
    let place = name_at(cx, cx.offset()?).map(|(_, meaning)| match meaning {
        Meaning::Local(span) => Place { file: None, span },
        Meaning::Global(_, place) | Meaning::Module(place) => place,
    });
    Ok(json!(place.and_then(|place| cx.workspace.location(cx.document, &place))).into())
}

pub fn symbols(cx: &Context) -> Result<Reply> {
    let text = cx.text();
    let symbol = |kind: u32, whole: Span, name: Span| {
        let (range, selection) = (text.range(whole), text.range(name));
        let name = text.source.slice(name);
        json!({ "name": name, "kind": kind, "range": range, "selectionRange": selection })
    };
    let (mut symbols, mut signatures) = (Vec::<Value>::new(), FxHashMap::<&str, usize>::default());
    for entry in &cx.analysis().entries {
        let Some((kind, name)) = entry.declaration else { continue };
        match kind {
            DeclarationKind::Signature => {
                _ = signatures.insert(text.source.slice(name), symbols.len())
            }
            // A signature and its definition are one symbol.
            DeclarationKind::Definition
                if let Some(first) = signatures.remove(text.source.slice(name)) =>
            {
                symbols[first]["range"]["end"] = text.position(entry.span.end);
                continue;
            }
            _ => {}
        }
        let own = || entry.symbols.iter().filter(|symbol| symbol.place.file.is_none());
        let mut outer =
            symbol(if kind == DeclarationKind::Data { ENUM } else { FUNCTION }, entry.span, name);
        if let Some(declared) = own().find(|symbol| symbol.place.span == name) {
            outer["detail"] = declared.detail.as_str().into();
        }
        if kind == DeclarationKind::Data {
            let spans = own().filter(|it| it.kind == Kind::Constructor).map(|it| it.place.span);
            outer["children"] = spans.map(|span| symbol(ENUM_MEMBER, span, span)).collect();
        }
        symbols.push(outer);
    }
    if cx.workspace.client.nested_symbols {
        return Ok(Value::from(symbols).into());
    }
    let flat = symbols.iter().flat_map(|outer| {
        let children = outer["children"].as_array().into_iter().flatten();
        [(outer, None)].into_iter().chain(children.map(|child| (child, outer["name"].as_str())))
    });
    let flat = flat.map(|(symbol, container)| {
        json!({
            "name": symbol["name"],
            "kind": symbol["kind"],
            "location": { "uri": text.uri, "range": symbol["range"] },
            "containerName": container.unwrap_or_default(),
        })
    });
    Ok(Value::from_iter(flat).into())
}
