//! Semantic tokens and inlay hints. The tokens cover keywords and comments too, so an editor needs
//! no grammar.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Context, Reply};
use crate::lsp::analysis::{Kind as Symbol, Meaning};
use crate::lsp::protocol::Result;
use crate::source::Span;
use crate::syntax::lexer::{self, Kind};

pub const TYPES: [&str; 10] = [
    "keyword",
    "comment",
    "number",
    "operator",
    "macro",
    "type",
    "enumMember",
    "function",
    "variable",
    "namespace",
];
/// A longer result is cut short. `piforall/evaluate` gives it whole.
const MAX_RESULT: usize = 200;

pub fn tokens(cx: &Context) -> Result<Reply> {
    let (text, analysis) = (cx.text(), cx.analysis());
    if cx.document.is_tartlet {
        return Ok(Value::Null.into());
    }
    let names = analysis.entries.iter().flat_map(|entry| &entry.names);
    let resolved: FxHashMap<Span, &Meaning> = names.map(|(span, it)| (*span, it)).collect();
    let in_scope = analysis.symbols().filter(|symbol| symbol.is_in_scope);
    let by_name: FxHashMap<&str, Symbol> = in_scope.map(|it| (&*it.name, it.kind)).collect();
    let of_symbol = |kind: Symbol| match kind {
        Symbol::Definition => "function",
        Symbol::Datatype => "type",
        Symbol::Constructor => "enumMember",
    };

    let (mut data, mut last, mut previous) = (Vec::new(), 0, Kind::Unknown);
    for token in lexer::tokens(text.source.text()) {
        let before = std::mem::replace(&mut previous, token.kind);
        let ty = match token.kind {
            Kind::Name if matches!(before, Kind::Module | Kind::Import) => "namespace",
            Kind::Name => match resolved.get(&token.span) {
                Some(Meaning::Global(kind, _)) => of_symbol(*kind),
                Some(Meaning::Module(_)) => "namespace",
                Some(Meaning::Local(_)) => "variable",
                None => by_name
                    .get(text.source.slice(token.span))
                    .map_or("variable", |it| of_symbol(*it)),
            },
            Kind::TrustMe | Kind::PrintMe => "macro",
            Kind::Comment | Kind::UnclosedComment => "comment",
            Kind::Numeral => "number",
            Kind::Lambda
            | Kind::Arrow
            | Kind::Dot
            | Kind::Colon
            | Kind::Equals
            | Kind::Star
            | Kind::Bar => "operator",
            kind if kind.is_keyword() => "keyword",
            _ => continue,
        };
        let ty = TYPES.iter().position(|known| *known == ty).unwrap_or_default() as u32;
        // Not every editor takes a token of several lines, so a comment is sent line by line.
        let mut start = token.span.start;
        for line in text.source.slice(token.span).split('\n') {
            let end = start + line.len() as u32;
            if !line.is_empty() {
                let passed = text.as_written(Span::new(last, start));
                let units = |text: &str| text.encode_utf16().count() as u32;
                let columns = units(passed.rsplit('\n').next().unwrap_or_default());
                let length = units(text.as_written(Span::new(start, end)));
                data.extend([passed.matches('\n').count() as u32, columns, length, ty, 0]);
                last = start;
            }
            start = end + 1;
        }
    }
    Ok(json!({ "data": data }).into())
}

pub fn hints(cx: &Context) -> Result<Reply> {
    let (text, wanted, mut hints) = (cx.text(), cx.span()?, Vec::new());
    for entry in &cx.analysis().entries {
        for (offset, label) in entry.hints.iter().filter(|(offset, _)| wanted.touches(*offset)) {
            hints.push(json!({ "position": text.position(*offset), "label": label, "kind": 2 }));
        }
        if let Some(result) = entry.result.as_ref().filter(|_| wanted.touches(entry.span.end)) {
            let shown = &result[..result.floor_char_boundary(MAX_RESULT)];
            let label = format!("⇒ {shown}{}", if shown.len() < result.len() { "…" } else { "" });
            let position = text.position(entry.span.end);
            hints.push(json!({ "position": position, "label": label, "paddingLeft": true }));
        }
    }
    Ok(Value::from(hints).into())
}
