//! Completion of what is in scope at the cursor.

use std::collections::HashSet;
use std::sync::Arc;

use lsp_types::{self as lsp, CompletionItem, CompletionItemKind as ItemKind};

use super::workspace::Workspace;
use super::{convert, navigation};
use crate::library;
use crate::print::Style;
use crate::source::Span;
use crate::syntax::layout;
use crate::syntax::lexer::Kind;
use crate::term::Global;

const KEYWORDS: &str =
    "Type Refl TRUSTME PRINTME case of let in if then else subst by contra data where import";
/// Stands in for the word being typed, so that the checker gets that far and says what is in scope.
const PLACEHOLDER: &str = "placeholder'";

pub fn complete(
    workspace: &Workspace,
    params: lsp::CompletionParams,
) -> Option<lsp::CompletionResponse> {
    let lsp::TextDocumentPositionParams { text_document, position } = params.text_document_position;
    let (document, analysis) = workspace.get(&text_document.uri)?;
    let (source, (module, _)) = (&document.source, analysis.module()?);
    let (before, after) = source.text().split_at(convert::offset(source, position) as usize);
    let is_in_name = |c: char| c.is_alphanumeric() && c != 'λ' || c == '_' || c == '\'';
    let (before, after) =
        (before.trim_end_matches(is_in_name), after.trim_start_matches(is_in_name));
    let cursor = before.len() as u32;

    let item = |label: &str, kind: ItemKind, detail: Option<String>| CompletionItem {
        label: label.into(),
        kind: Some(kind),
        detail,
        ..Default::default()
    };
    if source.line_before(cursor).trim() == "import" {
        return Some(
            library::modules()
                .map(|(name, _)| item(name, ItemKind::MODULE, None))
                .collect::<Vec<_>>()
                .into(),
        );
    }

    let probe = document.with_text(&[before, PLACEHOLDER, after].concat());
    let mut items: Vec<CompletionItem> =
        match workspace.focus(&probe, Span::new(cursor + 1, cursor + 1)).scope {
            Some(locals) => locals
                .into_iter()
                .map(|(name, ty)| item(&name, ItemKind::VARIABLE, Some(ty)))
                .collect(),
            // The declaration does not check as far as the cursor, so offer the names that it uses.
            None => {
                let tokens = layout::module(before).1.pop().unwrap_or_default().tokens;
                let names = tokens
                    .iter()
                    .filter(|token| token.kind == Kind::Name)
                    .map(|token| source.slice(token.span));
                names
                    .filter(|name| module.scope.get(name).is_none())
                    .map(|name| item(name, ItemKind::VARIABLE, None))
                    .collect()
            }
        };

    let globals = &analysis.modules().globals;
    let is_above = |global: &Global| {
        !Arc::ptr_eq(&globals.location(*global).source, source)
            || globals.location(*global).span.start < cursor
    };
    let mut in_scope: Vec<Global> = module
        .scope
        .names()
        .filter_map(|(name, _)| module.scope.meanings(name).find(is_above))
        .collect();
    in_scope.sort_by_key(|global| globals.name(*global));
    items.extend(in_scope.into_iter().map(|global| {
        let kind = match global {
            Global::Definition(_) => ItemKind::FUNCTION,
            Global::Datatype(_) => ItemKind::ENUM,
            Global::Constructor(_) => ItemKind::CONSTRUCTOR,
        };
        item(globals.name(global), kind, navigation::signature(analysis, global, Style::Message))
    }));
    items.extend(KEYWORDS.split(' ').map(|keyword| item(keyword, ItemKind::KEYWORD, None)));
    let mut seen = HashSet::from([PLACEHOLDER.to_owned(), "()".to_owned()]);
    items.retain(|item| seen.insert(item.label.clone()));
    Some(items.into())
}
