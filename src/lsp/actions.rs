//! Code actions: making progress on a hole, and applying the fix that an error suggests. The checker
//! decides what to write; this file decides how to lay it out so that it parses.

use std::sync::Arc;

use lsp_types::{self as lsp, CodeActionKind};

use super::convert;
use super::workspace::{Document, Workspace};
use crate::check::Suggestions;
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::source::{Source, Span};
use crate::syntax::layout;
use crate::syntax::lexer::{self, Kind, Token};

struct Edit {
    title: String,
    span: Span,
    text: String,
}

pub fn actions(
    workspace: &Workspace,
    params: lsp::CodeActionParams,
) -> Option<lsp::CodeActionResponse> {
    let (document, analysis) = workspace.get(&params.text_document.uri)?;
    let (source, wanted) = (&document.source, convert::span(&document.source, params.range));
    let is_here = |diagnostic: &&Diagnostic| {
        diagnostic.location().is_some_and(|at| {
            Arc::ptr_eq(&at.source, source)
                && at.span.start <= wanted.end
                && wanted.start <= at.span.end
        })
    };
    let here = analysis.report.diagnostics().iter().filter(is_here);
    let fixes =
        here.clone().take(20).filter_map(|diagnostic| Some((fix(source, diagnostic)?, diagnostic)));
    let mut actions: Vec<_> =
        fixes.map(|(edit, diagnostic)| action(document, edit, diagnostic)).collect();
    if let Some(diagnostic) = here.into_iter().find(|diagnostic| diagnostic.code == Code::Hole)
        && let Some((hole, suggestions)) = workspace.focus(source, diagnostic.location()?.span).hole
    {
        actions.extend(
            refinements(source, hole, suggestions)?
                .into_iter()
                .map(|edit| action(document, edit, diagnostic)),
        );
    }
    let is_wanted =
        params.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
    Some(actions).filter(|_| is_wanted)
}

fn action(
    document: &Document,
    Edit { title, span, mut text }: Edit,
    about: &Diagnostic,
) -> lsp::CodeActionOrCommand {
    // If a block opens later on the line, its later branches line up with it, so it must not move.
    let source = &document.source;
    let rest = source.slice(Span::new(span.end, source.line(source.line_index(span.end)).end));
    if lexer::tokens(rest)
        .skip_while(|token| token.kind != Kind::Of)
        .any(|token| token.kind == Kind::Arrow)
    {
        text += &new_line(column(source, span.end));
    }
    let edits = vec![lsp::TextEdit::new(convert::range(source, span), text)];
    let action = lsp::CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![convert::diagnostic(about)]),
        edit: Some(lsp::WorkspaceEdit::new([(document.uri.clone(), edits)].into())),
        ..Default::default()
    };
    action.into()
}

fn fix(source: &Source, diagnostic: &Diagnostic) -> Option<Edit> {
    let (block, patterns) = match diagnostic.fix.as_ref()? {
        Fix::Rename(name) => {
            return Some(Edit {
                title: format!("Change to `{name}`"),
                span: diagnostic.location()?.span,
                text: name.clone(),
            });
        }
        Fix::Replace { title, span, text } => {
            return Some(Edit { title: title.clone(), span: *span, text: text.clone() });
        }
        Fix::AddBranches { block, patterns } => (*block, patterns),
    };
    let place = Place::of(source, block.start)?;
    let branches = patterns.iter().map(|pattern| format!("{pattern} -> TRUSTME"));
    let (at, text) = match place.after() {
        [open, first, ..] if !open.is_inserted() => {
            let separator = if first.kind == Kind::CloseBrace { " " } else { "; " };
            let last = place.after().iter().rfind(|token| token.span.end < block.end)?;
            let padding = if last.span.end + 1 == block.end { " " } else { "" };
            (
                last.span.end,
                format!("{separator}{}{padding}", branches.collect::<Vec<_>>().join("; ")),
            )
        }
        [_, first, ..] => {
            let column = if first.is_inserted() {
                place.indentation()
            } else {
                column(source, first.span.start)
            };
            (block.end, branches.map(|branch| new_line(column) + &branch).collect())
        }
        _ => return None,
    };
    Some(Edit { title: "Add the missing branches".into(), span: Span::new(at, at), text })
}

fn refinements(
    source: &Source,
    hole: Span,
    Suggestions { binders, splits, fills }: Suggestions,
) -> Option<Vec<Edit>> {
    let (place, keyword) = (Place::of(source, hole.start)?, source.slice(hole));
    let edit = |title: String, text: String| Edit { title, span: hole, text };
    let grouped = |text: String| if place.stands_alone() { text } else { format!("({text})") };

    let mut edits: Vec<Edit> =
        fills.into_iter().map(|fill| edit(format!("Fill with `{fill}`"), fill)).collect();
    if !binders.is_empty() {
        let lambda = format!("\\{}.", binders.join(" "));
        edits.push(edit(format!("Introduce `{lambda}`"), grouped(format!("{lambda} {keyword}"))));
    }
    for (variable, patterns) in splits {
        let branches: String = patterns
            .iter()
            .map(|pattern| format!("{}{pattern} -> {keyword}", new_line(place.indentation())))
            .collect();
        let block = if branches.is_empty() { " {}" } else { &branches };
        edits.push(edit(
            format!("Split `{variable}` into cases"),
            grouped(format!("case {variable} of{block}")),
        ));
    }
    Some(edits)
}

fn column(source: &Source, offset: u32) -> u32 {
    lexer::column_after(1, source.line_before(offset))
}

fn new_line(column: u32) -> String {
    format!("\n{}", " ".repeat(column as usize - 1))
}

/// A place among the tokens of a declaration, with those of layout.
struct Place<'s> {
    source: &'s Source,
    tokens: Vec<Token>,
    index: usize,
}

impl Place<'_> {
    fn of(source: &Source, offset: u32) -> Option<Place<'_>> {
        let tokens = layout::module(source.text())
            .1
            .into_iter()
            .find(|item| item.span().touches(offset))?
            .tokens;
        Some(Place {
            source,
            index: tokens.iter().position(|token| token.span.start >= offset)?,
            tokens,
        })
    }

    fn after(&self) -> &[Token] {
        &self.tokens[self.index..]
    }

    /// A column for a new block: past this line's indentation, and past every block around it.
    fn indentation(&self) -> u32 {
        let mut blocks = vec![self.tokens[0].span.start];
        for (token, next) in self.tokens[..self.index]
            .iter()
            .zip(&self.tokens[1..])
            .filter(|(token, _)| token.is_inserted())
        {
            match token.kind {
                Kind::OpenBrace => blocks.push(next.span.start),
                Kind::CloseBrace => drop(blocks.pop()),
                _ => {}
            }
        }
        let line = self.source.line_before(self.tokens[self.index].span.start);
        let margin = lexer::column_after(1, &line[..line.len() - line.trim_start().len()]);
        margin.max(blocks.last().map_or(1, |&start| column(self.source, start))) + 2
    }

    /// Whether the token here is a whole expression, so that any other can take its place as it is.
    fn stands_alone(&self) -> bool {
        use Kind::*;
        let is_argument =
            self.tokens[..self.index].last().is_some_and(|token| token.kind.can_end_expression());
        let line = |token: &Token| self.source.line_index(token.span.start);
        !is_argument
            && self.after().get(1).is_none_or(|next| {
                next.is_inserted()
                    || matches!(next.kind, CloseParen | CloseBracket)
                    || (matches!(next.kind, In | Else | By) && line(next) > line(&self.after()[0]))
            })
    }
}
