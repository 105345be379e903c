//! `{-# LANGUAGE InferredArguments, SmartCase #-}`: a comment, before the first declaration, with
//! which a module opts in to extensions.

use std::sync::Arc;

use super::lexer::{self, Kind};
use crate::diagnostic::wording::{list, nearest};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, Span};
use crate::term::Extensions;

/// How many names are warned about.
const MAX_WARNINGS: usize = 20;

/// The extensions that a module names, and a warning for each name that has no effect.
pub fn read(source: &Arc<Source>) -> (Extensions, Vec<Diagnostic>) {
    let mut extensions = Extensions::default();
    let mut warnings = Vec::new();
    let Some(last) = source.text().rfind("{-#") else { return (extensions, warnings) };
    let mut in_front = true;
    let mut previous = Kind::Comment;
    for token in lexer::tokens(source.text()).take_while(|token| token.span.start as usize <= last)
    {
        if token.kind != Kind::Comment {
            in_front &= match token.kind {
                Kind::Name => matches!(previous, Kind::Module | Kind::Import),
                kind => matches!(
                    kind,
                    Kind::Module | Kind::Where | Kind::Import | Kind::OpenBrace | Kind::Semicolon
                ),
            };
            previous = token.kind;
            continue;
        }
        for span in names(source, token.span) {
            let warning = match extensions.named(source.slice(span)) {
                Some(switch) if in_front => {
                    *switch = true;
                    continue;
                }
                _ if warnings.len() >= MAX_WARNINGS => continue,
                Some(_) => too_late(source, span),
                None => unknown(source, span),
            };
            warnings.push(warning);
        }
    }
    (extensions, warnings)
}

/// The names in a comment, if it is a `LANGUAGE` pragma.
fn names(source: &Source, comment: Span) -> Vec<Span> {
    let Some(inside) = source.slice(comment).strip_prefix("{-#") else { return Vec::new() };
    let mut start = comment.start + 3;
    let mut words = Vec::new();
    let is_gap = |c: char| c == ',' || c == '#' || c.is_whitespace();
    for piece in inside.trim_end_matches("-}").split_inclusive(is_gap) {
        words.push(Span::new(start, start + piece.trim_end_matches(is_gap).len() as u32));
        start += piece.len() as u32;
    }
    let mut words = words.into_iter().filter(|word| word.start < word.end);
    match words.next() {
        Some(first) if source.slice(first).eq_ignore_ascii_case("LANGUAGE") => words.collect(),
        _ => Vec::new(),
    }
}

fn unknown(source: &Arc<Source>, name: Span) -> Diagnostic {
    let shown: String = source.slice(name).chars().take(60).collect();
    let all = Extensions::NAMES.map(|name| format!("`{name}`"));
    let warning = Diagnostic::at(
        Code::UnknownExtension,
        source.at(name),
        format!("there is no extension `{shown}`"),
    )
    .note(format!("the extensions are {}", list(&all, "and")));
    nearest(&shown, Extensions::NAMES).into_iter().fold(warning, Diagnostic::suggest)
}

fn too_late(source: &Arc<Source>, name: Span) -> Diagnostic {
    let message = format!("`{}` has no effect here", source.slice(name));
    Diagnostic::at(Code::UnknownExtension, source.at(name), message)
        .help("a `LANGUAGE` pragma goes before the first declaration")
}
