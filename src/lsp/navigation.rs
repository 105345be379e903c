//! Hover, go to definition, and the outline of a file.

use lsp_types::{self as lsp, DocumentSymbol, SymbolKind};

use super::convert;
use super::workspace::{Analysis, Workspace};
use crate::check::{DeclarationKind, Outcome, Target};
use crate::diagnostic::Hole;
use crate::print::{AsWritten, Printer, Style};
use crate::source::{Location, Source, Span};
use crate::syntax::comment_above;
use crate::syntax::lexer::{self, Kind};
use crate::term::Global;

/// The name at the cursor. Where checking did not get that far, the scope is asked instead.
fn name_at(analysis: &Analysis, offset: u32) -> Option<(Span, Target)> {
    let (module, index) = analysis.module()?;
    let resolved = index
        .names
        .iter()
        .filter(|(span, _)| span.touches(offset))
        .max_by_key(|(span, _)| span.start);
    resolved.copied().or_else(|| {
        let token = lexer::tokens(module.source.text())
            .find(|token| token.kind == Kind::Name && token.span.touches(offset))?;
        Some((
            token.span,
            Target::Global(module.scope.meanings(module.source.slice(token.span)).next()?),
        ))
    })
}

pub fn signature(analysis: &Analysis, global: Global, style: Style) -> Option<String> {
    let scope = AsWritten(&analysis.module()?.0.scope);
    Some(Printer::new(&analysis.modules().globals, &scope, style).signature(global))
}

pub fn hover(workspace: &Workspace, params: lsp::HoverParams) -> Option<lsp::Hover> {
    let lsp::TextDocumentPositionParams { text_document, position } =
        params.text_document_position_params;
    let (document, analysis) = workspace.get(&text_document.uri)?;
    let (source, offset) = (&document.source, convert::offset(&document.source, position));

    let holes = analysis
        .report
        .diagnostics()
        .iter()
        .filter_map(|diagnostic| Some((diagnostic.location()?, diagnostic.hole.as_ref()?)));
    let hole =
        holes.into_iter().find(|(at, _)| at.source.name == source.name && at.span.touches(offset));
    let (span, code, comment) = match (hole, name_at(analysis, offset)) {
        (_, Some((span, Target::Global(global)))) => {
            let globals = &analysis.modules().globals;
            let mut code = signature(analysis, global, Style::Result)?;
            if let Global::Constructor(id) = global {
                code = format!(
                    "{} where\n  {code}",
                    signature(analysis, Global::Datatype(globals[id].datatype), Style::Result)?
                );
            }
            (span, code, comment_above(globals.location(global)))
        }
        (Some((at, hole)), _) => (at.span, goal(hole), String::new()),
        (_, Some((span, Target::Local(_)))) => {
            (span, workspace.focus(source, Span::new(span.start, span.start)).local?, String::new())
        }
        (_, Some((span, Target::Module(id)))) => {
            let module = &analysis.modules()[id];
            (
                span,
                format!("module {}", module.source.stem()),
                comment_above(&module.source.at(module.name?)),
            )
        }
        (None, None) => return None,
    };
    let value = format!(
        "{}{}",
        fenced("pi", &code),
        if comment.is_empty() { comment } else { fenced("text", &comment) }
    );
    let contents =
        lsp::HoverContents::Markup(lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value });
    Some(lsp::Hover { contents, range: Some(convert::range(source, span)) })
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

pub fn definition(
    workspace: &Workspace,
    params: lsp::GotoDefinitionParams,
) -> Option<lsp::GotoDefinitionResponse> {
    let lsp::TextDocumentPositionParams { text_document, position } =
        params.text_document_position_params;
    let (document, analysis) = workspace.get(&text_document.uri)?;
    let Location { source, span } =
        match name_at(analysis, convert::offset(&document.source, position))?.1 {
            Target::Local(binder) => document.source.at(binder),
            Target::Global(global) => analysis.modules().globals.location(global).clone(),
            Target::Module(id) => {
                analysis.modules()[id].source.at(analysis.modules()[id].name.unwrap_or_default())
            }
        };
    Some(lsp::Location::new(workspace.uri_of(&source)?, convert::range(&source, span)).into())
}

pub fn symbols(
    workspace: &Workspace,
    params: lsp::DocumentSymbolParams,
) -> Option<lsp::DocumentSymbolResponse> {
    let (document, analysis) = workspace.get(&params.text_document.uri)?;
    let (source, globals) = (&*document.source, &analysis.modules().globals);
    let mut symbols: Vec<DocumentSymbol> = Vec::new();
    for declaration in &analysis.module()?.0.declarations {
        let kind = if declaration.kind == DeclarationKind::Data {
            SymbolKind::ENUM
        } else {
            SymbolKind::FUNCTION
        };
        // A signature and its definition are one symbol.
        if let Some(last) = symbols
            .iter_mut()
            .rev()
            .take(8)
            .find(|last| *last.name == *declaration.name && last.kind == kind)
            && declaration.kind == DeclarationKind::Definition
        {
            last.range.end = convert::position(source, declaration.span.end);
            continue;
        }
        let mut entry = symbol(source, kind, declaration.span, declaration.name_span);
        if let Outcome::Checked(global) | Outcome::Failed(Some(global)) = declaration.outcome {
            entry.detail = signature(analysis, global, Style::Message);
            if let Global::Datatype(id) = global {
                let spans = globals.constructors(id).map(|k| globals[k].location.span);
                entry.children = Some(
                    spans.map(|span| symbol(source, SymbolKind::ENUM_MEMBER, span, span)).collect(),
                );
            }
        }
        symbols.push(entry);
    }
    Some(symbols.into())
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn symbol(source: &Source, kind: SymbolKind, whole: Span, name: Span) -> DocumentSymbol {
    let (range, selection_range) = (convert::range(source, whole), convert::range(source, name));
    let name = source.slice(name).to_owned();
    DocumentSymbol {
        name,
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range,
        selection_range,
        children: None,
    }
}
