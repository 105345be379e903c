//! Code actions: the fix that an error suggests, an import, a definition's skeleton, and the steps
//! at a hole.

use std::sync::Arc;

use serde_json::{Value, json};

use super::edits::{self, Edit};
use super::references::search;
use super::{Context, Reply, ask};
use crate::check::{Found, Want};
use crate::diagnostic::Code;
use crate::lsp::analysis::Finding;
use crate::lsp::protocol::{Result, items};
use crate::lsp::session::{Inquiry, Stop};
use crate::lsp::settings::{APPLY_EDIT, CodeActions};
use crate::lsp::text::Text;
use crate::source::{Origin, Span};
use crate::syntax::scope::module::Outline;

const MAX_FINDINGS: usize = 20;
/// How many of the user's modules are read to find a name.
const MAX_MODULES: usize = 200;

type Edits = std::result::Result<Vec<Edit>, Stop>;

pub fn actions(cx: &Context) -> Result<Reply> {
    let (text, wanted) = (Arc::clone(cx.text()), cx.span()?);
    let kinds = items(&cx.params["context"]["only"]);
    let is_wanted = kinds.is_empty() || kinds.iter().any(|kind| kind == "quickfix" || kind == "");
    let form = cx.workspace.client.code_actions;
    if !is_wanted || form == CodeActions::Unsupported {
        return Ok(json!([]).into());
    }
    let document = json!({ "uri": text.uri, "version": cx.document.version });
    let in_form = move |action: Value| match form {
        CodeActions::Commands => as_command(&action, &document),
        _ => action,
    };
    let mut here = cx.analysis().findings();
    here.retain(|found| found.span.start <= wanted.end && wanted.start <= found.span.end);

    let mut actions: Vec<Value> = Vec::new();
    for finding in here.iter().take(MAX_FINDINGS) {
        let diagnostic = cx.workspace.diagnostic(cx.document, finding);
        let fixes =
            finding.fixes.iter().filter_map(|fix| edits::fix(&text.source, finding.span, fix));
        for edit in imports(cx, finding).into_iter().chain(fixes) {
            if !actions.iter().any(|action| action["title"] == edit.title) {
                actions.push(action(&text, edit, &diagnostic));
            }
        }
    }
    let Some(hole) = here.iter().find(|it| it.hole.is_some() && !cx.document.is_tartlet) else {
        return Ok(Value::from_iter(actions.into_iter().map(in_form)).into());
    };
    let (span, diagnostic) = (hole.span, cx.workspace.diagnostic(cx.document, hole));
    let entry = cx.analysis().entries.iter().find(|entry| entry.span.touches(span.start));
    let signature = entry.map(|entry| entry.span).filter(|_| hole.code == Code::MissingDefinition);
    ask(move |inquiry| {
        let edits = match signature {
            Some(signature) => skeleton(inquiry, &text, signature, span)?,
            None => steps(inquiry, &text, span)?,
        };
        let more = edits.into_iter().map(|edit| action(&text, edit, &diagnostic));
        Ok(actions.iter().cloned().chain(more).map(&in_form).collect())
    })
}

fn action(document: &Text, Edit { title, span, text }: Edit, diagnostic: &Value) -> Value {
    let edit = json!({ "range": document.range(span), "newText": text });
    json!({
        "title": title,
        "kind": "quickfix",
        "diagnostics": [diagnostic],
        "edit": { "changes": { &document.uri: [edit] } },
    })
}

fn as_command(action: &Value, document: &Value) -> Value {
    let title = &action["title"];
    let argument = json!({ "textDocument": document, "title": title, "edit": action["edit"] });
    json!({ "title": title, "command": APPLY_EDIT, "arguments": [argument] })
}

fn steps(inquiry: &Inquiry, text: &Text, hole: Span) -> Edits {
    let Some(Found::Suggestions(found)) = inquiry.look(&text.source, hole, Want::Suggestions)?
    else {
        return Ok(Vec::new());
    };
    let edits = edits::steps(&text.source, hole, found);
    // What fits the goal can still break the rest of the declaration, or its termination.
    let Some(before) = inquiry.count_errors(&text.source, hole.start)? else { return Ok(edits) };
    let mut safe = Vec::new();
    for edit in edits {
        let after = inquiry.count_errors(&text.edited(edit.span, &edit.text), hole.start)?;
        safe.extend(after.is_some_and(|after| after <= before).then_some(edit));
    }
    Ok(safe)
}

/// A definition for the `signature` of `name`, with the lambdas that its type asks for.
fn skeleton(inquiry: &Inquiry, text: &Text, signature: Span, name: Span) -> Edits {
    let name = text.source.slice(name);
    let defining = |body: &str| {
        let (title, definition) = (format!("Define `{name}`"), format!("{name} = {body}"));
        edits::declaration_after(&text.source, signature, title, &definition)
    };
    let bare = defining("TRUSTME");
    let end = bare.span.start + bare.text.len() as u32;
    let source = text.edited(bare.span, &bare.text);
    Ok(vec![match inquiry.look(&source, Span::new(end, end), Want::Suggestions)? {
        Some(Found::Suggestions(found)) if !found.binders.is_empty() => {
            defining(&format!("\\{}. TRUSTME", found.binders.join(" ")))
        }
        _ => bare,
    }])
}

/// The user's own modules that the document could import.
pub fn modules_near(cx: &Context) -> Vec<String> {
    let beside = match &cx.text().source.origin {
        Origin::File(path) => path.parent(),
        Origin::BuiltIn => return Vec::new(),
        Origin::Typed => None,
    };
    let folders = beside.into_iter().chain(cx.workspace.options.include.iter().map(|it| &**it));
    folders.flat_map(|folder| cx.workspace.store.modules_in(folder)).collect()
}

/// An import of each of those that declares an unknown name. The checker knows only the library's.
fn imports(cx: &Context, finding: &Finding) -> Vec<Edit> {
    let (source, search) = (&cx.text().source, search(cx));
    if finding.code != Code::UnknownName || cx.document.is_tartlet {
        return Vec::new();
    }
    let (name, own) = (source.slice(finding.span), Outline::of(source));
    let is_helpful = |module: &String| {
        let Some(file) = search.source_of(module, source).filter(|it| it.text().contains(name))
        else {
            return false;
        };
        let other = Outline::of(&file);
        let clashes = || other.declared.iter().any(|it| own.defines(&it.name));
        other.declared.iter().any(|declared| declared.name == name)
            && !other.imports.iter().any(|import| import == source.stem())
            && !clashes()
    };
    let mut modules = modules_near(cx);
    modules.retain(|it| {
        it != source.stem() && !own.imports.contains(it) && super::references::is_name(it)
    });
    let helpful = modules.into_iter().take(MAX_MODULES).filter(is_helpful);
    helpful.filter_map(|module| edits::import(source, &module)).collect()
}
