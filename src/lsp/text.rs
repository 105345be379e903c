//! A file as the client has it, and as the checker sees it.
//!
//! The checker's text is normalised, as if it had been read from disk, and is measured in bytes.
//! The protocol counts UTF-16 units in the client's own text.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use serde_json::{Value, json};
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

use super::uri;
use crate::limits::MAX_FILE_SIZE;
use crate::source::{Origin, ReadError, Source, Span};

pub struct Text {
    pub uri: String,
    /// Empty if there is a [`fault`](Self::fault).
    pub source: Arc<Source>,
    /// Whether an editor may make something else of the file's bytes.
    pub is_guessed: bool,
    written: Arc<Source>,
    /// Each part that normalising changed, in `written` and in `source`.
    differences: Vec<[Span; 2]>,
    is_ascii: bool,
}

impl Text {
    pub fn new(uri: &str, name: &str, origin: Origin, text: &str) -> Arc<Text> {
        Arc::new(Text::unshared(uri, name, origin, text))
    }

    /// A file on disk, decoded as an editor would, which does not compose its accents.
    pub fn of_file(path: &Path, bytes: &[u8]) -> Arc<Text> {
        let has_mark = Encoding::for_bom(bytes).is_some();
        let is_legacy = !has_mark && str::from_utf8(bytes).is_err();
        // A byte-order mark overrides the encoding, and is dropped.
        let (written, _, is_malformed) = if is_legacy { WINDOWS_1252 } else { UTF_8 }.decode(bytes);
        let origin = Origin::File(path.to_owned());
        let text = Text::unshared(&uri::of_path(path), &path.to_string_lossy(), origin, &written);
        Arc::new(Text { is_guessed: is_legacy || is_malformed, ..text })
    }

    fn unshared(uri: &str, name: &str, origin: Origin, text: &str) -> Text {
        let written = Source::new(name, origin.clone(), text);
        let mut text = Text::of(uri, written);
        let written = text.written.text();
        if text.fault().is_some() {
            text.source = Source::new(name, origin, "");
        } else if !text.is_ascii && (written.starts_with('\u{feff}') || !is_nfc(written)) {
            let (normal, differences) = normalise(written);
            (text.source, text.differences) = (Source::new(name, origin, &normal), differences);
        }
        text
    }

    /// A text that is normal already.
    pub fn of(uri: &str, source: Arc<Source>) -> Text {
        let (written, is_ascii) = (Arc::clone(&source), source.text().is_ascii());
        Text {
            uri: uri.into(),
            source,
            is_guessed: false,
            written,
            differences: Vec::new(),
            is_ascii,
        }
    }

    /// Why this would be refused as a file.
    pub fn fault(&self) -> Option<ReadError> {
        let text = self.written.text();
        match text.len() {
            ..=MAX_FILE_SIZE => text.contains('\0').then_some(ReadError::NotText),
            _ => Some(ReadError::TooLarge),
        }
    }

    /// The text after one of `didChange`'s changes.
    pub fn changed(&self, change: &Value) -> Option<Arc<Text>> {
        let old = self.written.text();
        let span = match &change["range"] {
            Value::Null => Span::of(0..old.len()),
            range => read_range(range, |position| self.written_offset(position))?,
        };
        let (before, after) = (&old[..span.start as usize], &old[span.end as usize..]);
        let new = [before, change["text"].as_str()?, after].concat();
        Some(Text::new(&self.uri, &self.source.name, self.source.origin.clone(), &new))
    }

    /// The checker's text with `text` in place of `span`.
    pub fn edited(&self, span: Span, text: &str) -> Arc<Source> {
        let old = self.source.text();
        let new = [&old[..span.start as usize], text, &old[span.end as usize..]].concat();
        Source::new(self.source.name.clone(), self.source.origin.clone(), &new)
    }

    pub fn line_and_character(&self, offset: u32) -> [u32; 2] {
        let offset = self.written.text().floor_char_boundary(self.translate(offset, 1) as usize);
        let before = self.written.line_before(offset as u32);
        let character = if self.is_ascii { before.len() } else { before.encode_utf16().count() };
        [self.written.line_index(offset as u32) as u32, character as u32]
    }

    pub fn position(&self, offset: u32) -> Value {
        let [line, character] = self.line_and_character(offset);
        json!({ "line": line, "character": character })
    }

    pub fn range(&self, span: Span) -> Value {
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }

    pub fn location(&self, span: Span) -> Value {
        json!({ "uri": self.uri, "range": self.range(span) })
    }

    /// The client's own text for a span.
    pub fn as_written(&self, span: Span) -> &str {
        self.written.slice(Span::new(self.translate(span.start, 1), self.translate(span.end, 1)))
    }

    pub fn offset(&self, position: &Value) -> Option<u32> {
        let offset = self.translate(self.written_offset(position)?, 0);
        Some(self.source.text().floor_char_boundary(offset as usize) as u32)
    }

    pub fn span(&self, range: &Value) -> Option<Span> {
        read_range(range, |position| self.offset(position))
    }

    /// A position past the end of its line, or of the file, means that end.
    fn written_offset(&self, position: &Value) -> Option<u32> {
        let line = position["line"].as_u64()?.min(i32::MAX as u64);
        let (line, character) = (self.written.line(line as usize), position["character"].as_u64()?);
        let mut units = 0;
        let reached = self.written.slice(line).char_indices().find(|(_, c)| {
            units += c.len_utf16() as u64;
            units > character
        });
        Some(reached.map_or(line.end, |(at, _)| line.start + at as u32))
    }

    /// Carries an offset from one side of the differences to the other.
    fn translate(&self, offset: u32, from: usize) -> u32 {
        let passed = self.differences.partition_point(|spans| spans[from].start <= offset);
        match self.differences[..passed].last().map(|spans| (spans[from], spans[1 - from])) {
            None => offset,
            Some((here, there)) if offset < here.end => there.start,
            Some((here, there)) => there.end + (offset - here.end),
        }
    }
}

fn read_range(range: &Value, offset: impl Fn(&Value) -> Option<u32>) -> Option<Span> {
    let (start, end) = (offset(&range["start"])?, offset(&range["end"])?);
    Some(Span::new(start.min(end), start.max(end)))
}

/// Drops a byte-order mark and composes accents, noting what changes.
fn normalise(text: &str) -> (String, Vec<[Span; 2]>) {
    let mut start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    let (mut normal, mut differences) = (String::new(), vec![[Span::of(0..start), Span::of(0..0)]]);
    let first = start;
    let boundaries = text.char_indices().filter(|&(at, c)| at > first && stands_apart(c));
    for end in boundaries.map(|(at, _)| at).chain([text.len()]) {
        let from = normal.len();
        normal.extend(text[start..end].nfc());
        if normal[from..] != text[start..end] {
            differences.push([Span::of(start..end), Span::of(from..normal.len())]);
        }
        start = end;
    }
    (normal, differences)
}

/// Whether `c` never combines with what comes before it.
fn stands_apart(c: char) -> bool {
    let mut first = None;
    decompose_canonical(c, |part| first = first.or(Some(part)));
    first.is_none_or(|first| {
        canonical_combining_class(first) == 0
            && is_nfc_quick(std::iter::once(first)) != IsNormalized::Maybe
    })
}
