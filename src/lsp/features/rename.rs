//! Renaming, which is refused unless every name keeps its meaning.

use std::sync::Arc;

use serde_json::{Map, json};
use unicode_normalization::UnicodeNormalization;

use super::references::{File, Home, Target, at_cursor, files_that_see, is_name, search};
use super::{Context, Reply};
use crate::lsp::analysis::Kind;
use crate::lsp::protocol::{Error, Result};
use crate::lsp::text::Text;
use crate::lsp::uri;
use crate::modules::Search;
use crate::source::{Source, Span};
use crate::syntax::scope::Role;
use crate::syntax::scope::module::{EVERYWHERE, Occurrence, occurrences};
use crate::syntax::{layout, lexer};

/// Numerals, pairs and `if` mean the datatypes and constructors of these names.
const SUGARED: [&str; 7] = ["Zero", "Succ", "Sigma", "Prod", "Bool", "True", "False"];

/// The one thing that is to be renamed.
fn renamed<'a>(cx: &'a Context, search: &Search) -> Result<(File<'a>, Span, Target)> {
    let refuse = |reason: String| Err(Error::refusal(reason));
    if uri::is_read_only(&cx.text().uri) {
        return refuse("this is a view of a file, and cannot be edited".into());
    }
    let Some((file, span, targets)) = at_cursor(cx, search)? else {
        return refuse(match cx.document.is_tartlet {
            true => "only pi-forall's names can be renamed".into(),
            false => "there is no name here to rename, or its declaration does not parse".into(),
        });
    };
    let name = file.name(span);
    match &targets[..] {
        [] => refuse(format!("`{name}` is not in scope")),
        [Target { home: Home::BuiltIn(_), .. }] => refuse(format!("`{name}` is built in")),
        [target] => Ok((file, span, target.clone())),
        _ => refuse(format!("`{name}` has several meanings, and this declaration does not check")),
    }
}

pub fn prepare_rename(cx: &Context) -> Result<Reply> {
    let (file, span, _) = renamed(cx, &search(cx))?;
    Ok(file.text.range(span).into())
}

pub fn rename(cx: &Context) -> Result<Reply> {
    let (search, new) = (search(cx), cx.string("newName")?.nfc().collect::<String>());
    let (document, span, target) = renamed(cx, &search)?;
    let (old, mut changes) = (cx.text().source.slice(span), Map::new());
    if !is_name(&new) {
        return Err(Error::refusal(format!("`{new}` is not a name")));
    }
    if let Some(Kind::Datatype | Kind::Constructor) = target.kind
        && let Some(name) = SUGARED.iter().find(|name| [old, &new].contains(name) && old != new)
    {
        return Err(Error::refusal(format!("numerals, pairs or `if` depend on the name `{name}`")));
    }
    // Even a constructor that only an import imports cannot be a pattern's variable.
    if cx.analysis().symbols().any(|it| it.kind == Kind::Constructor && it.name == new)
        && old != new
    {
        return Err(Error::refusal(format!("`{new}` is a constructor already")));
    }
    let files = files_that_see(document, &search, &target, &[old, &new]);
    if !files.iter().any(|file| file.home == target.home) {
        return Err(Error::refusal(format!("`{old}` is declared in a file that cannot be edited")));
    }
    for file in files.iter().filter(|_| old != new) {
        let (spans, doubtful) = file.uses(old, &target);
        if let Some(reason) = obstacle(file, &search, &target, [old, &new], &spans, &doubtful) {
            return Err(Error::refusal(reason));
        }
        let edits =
            spans.iter().map(|span| json!({ "range": file.text.range(*span), "newText": new }));
        changes.extend((!spans.is_empty()).then(|| (file.text.uri.clone(), edits.collect())));
    }
    Ok(json!({ "changes": changes }).into())
}

/// Why writing the new name at `spans` would change what the file means.
fn obstacle(
    file: &File,
    search: &Search,
    target: &Target,
    [old, new]: [&str; 2],
    spans: &[Span],
    doubtful: &[Span],
) -> Option<String> {
    let mentions = |item: &&Span| {
        let text = file.name(**item);
        lexer::tokens(text).any(|token| [old, new].contains(&&text[token.span.range()]))
    };
    if let Some(item) = file.unparsed.iter().find(mentions).filter(|_| target.kind.is_some()) {
        return Some(format!(
            "{} may use `{old}` or `{new}`, but does not parse",
            file.line(*item)
        ));
    }
    if let Some(span) = doubtful.first() {
        let line = file.line(*span);
        return Some(format!(
            "it takes types to tell which `{old}` {line} means: open that file, and see that it checks"
        ));
    }
    if file.text.is_guessed && !spans.is_empty() {
        let module = file.text.source.stem();
        return Some(format!("`{module}` is not in UTF-8, so it must be open to be edited"));
    }
    // A variable may hide a definition, but nothing else.
    let mut namesakes = file.visible.iter().filter(|(_, declared)| declared.name == new);
    if namesakes.any(|(_, declared)| target.kind.is_some() || declared.kind != Kind::Definition) {
        return Some(format!(
            "`{new}` is declared already in the scope of `{}`",
            file.text.source.stem()
        ));
    }
    let mut same = file.names.iter().filter(|it| file.name(it.span) == new);
    let is_reserving = matches!(target.kind, Some(Kind::Datatype | Kind::Constructor));
    if let Some(Occurrence { span, .. }) = same.find(|it| match it.role {
        Role::Local(_) => is_reserving,
        _ => target.kind.is_some(),
    }) {
        return Some(format!("{} uses the name `{new}` already", file.line(*span)));
    }

    let (source, mut text, mut done) = (&file.text.source, String::new(), 0);
    for span in spans {
        text.extend([source.slice(Span::new(done, span.start)), new]);
        done = span.end;
    }
    text += &source.text()[done as usize..];
    let text = Arc::new(Text::of("", Source::new(&source.name, source.origin.clone(), &text)));
    let mut after = File::new(file.cx, search, &text);
    if let Some(Kind::Constructor) = target.kind {
        // The import that declares it has not been changed yet.
        let known = file
            .visible
            .iter()
            .filter(|(home, it)| *home != file.home && it.kind == Kind::Constructor);
        after.names = occurrences(
            &text.source,
            EVERYWHERE,
            known.map(|(_, it)| it.name.clone()).chain([new.into()]).collect(),
        );
    }
    if after.unparsed.len() > file.unparsed.len() || shape(source) != shape(&text.source) {
        return Some("a name of that length would move branches that are lined up; start them on a new line first".into());
    }
    let position = file.bindings().zip(after.bindings()).position(|(a, b)| a != b)?;
    Some(format!(
        "`{new}` would then mean something else on {}",
        file.line(file.names[position].span)
    ))
}

/// The tokens of a text as layout has them.
fn shape(source: &Source) -> Vec<lexer::Kind> {
    let items = layout::module_items(source.text()).1;
    items.flat_map(|item| item.tokens).map(|token| token.kind).collect()
}
