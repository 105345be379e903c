//! Between our offsets and paths, and the protocol's UTF-16 positions and percent-encoded URIs.

use std::path::{Path, PathBuf};

use lsp_types::{self as lsp, DiagnosticSeverity, Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Location, Origin, Source, Span};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

pub fn position(source: &Source, offset: u32) -> Position {
    Position::new(
        source.line_index(offset) as u32,
        source.line_before(offset).encode_utf16().count() as u32,
    )
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start), position(source, span.end))
}

/// A position past the end of its line, or of the file, means that end.
pub fn offset(source: &Source, position: Position) -> u32 {
    let (line, mut units) = (source.line(position.line as usize), 0);
    let reached = source.slice(line).char_indices().find(|(_, c)| {
        units += c.len_utf16() as u32;
        units > position.character
    });
    reached.map_or(line.end, |(at, _)| line.start + at as u32)
}

pub fn span(source: &Source, range: Range) -> Span {
    let (start, end) = (offset(source, range.start), offset(source, range.end));
    Span::new(start.min(end), start.max(end))
}

pub fn path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    // On Windows the path of `file:///c:/x` is `c:/x`.
    Some(PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

pub fn uri(source: &Source) -> Option<Uri> {
    let path = match &source.origin {
        Origin::File(path) => std::path::absolute(path).ok()?,
        Origin::BuiltIn => written_out(source)?,
        Origin::Typed => return None,
    };
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).parse().ok()
}

/// An editor can only open files, so a built-in module is written to the user's cache.
fn written_out(source: &Source) -> Option<PathBuf> {
    let named =
        std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let cache = named.or_else(|| Some(std::env::home_dir()?.join(".cache")))?;
    let folder = cache.join(concat!("piforall-", env!("CARGO_PKG_VERSION")));
    let file = folder.join(Path::new(&source.name).file_name()?);
    if std::fs::read(&file).ok().as_deref() != Some(source.text().as_bytes()) {
        std::fs::create_dir_all(&folder)
            .and_then(|()| std::fs::write(&file, source.text()))
            .ok()?;
    }
    Some(file)
}

pub fn diagnostic(diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = diagnostic.related.iter().filter_map(|(Location { source, span }, message)| {
        let location = lsp::Location::new(uri(source)?, range(source, *span));
        Some(lsp::DiagnosticRelatedInformation { location, message: message.clone() })
    });
    let lines = [&diagnostic.message, &diagnostic.label]
        .into_iter()
        .chain(&diagnostic.notes)
        .filter(|line| !line.is_empty());
    lsp::Diagnostic {
        range: diagnostic.location().map(|at| range(&at.source, at.span)).unwrap_or_default(),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Hole => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code().into())),
        source: Some("piforall".into()),
        message: lines.map(String::as_str).collect::<Vec<_>>().join("\n"),
        related_information: Some(related.collect::<Vec<_>>())
            .filter(|related| !related.is_empty()),
        ..Default::default()
    }
}
