//! What Tab completes, and how to read the paths that it writes.

use std::path::{Path, PathBuf, is_separator};

use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair, unescape};

use super::COMMANDS;
use crate::library;

/// The file that `typed` means, as in a shell: it may be quoted, escaped, or start with `~`.
pub fn path(typed: &str) -> PathBuf {
    if Path::new(typed).exists() {
        return typed.into();
    }
    // Tab does not close a quote. On Windows, `unescape` leaves the separators alone.
    let path = match typed.strip_prefix('\'') {
        Some(quoted) => quoted.strip_suffix('\'').unwrap_or(quoted).into(),
        None => unescape(typed.trim_matches('"'), Some('\\')),
    };
    let below_home = path.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
    match (below_home, std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(&*path),
    }
}

/// Completes commands, files, modules and the names in scope.
pub struct Names(pub Vec<String>);

impl Completer for Names {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if before.starts_with(":l") && before.contains(' ') {
            return FilenameCompleter::new().complete_path(line, cursor);
        }
        let start =
            before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'').len();
        let (start, mut words): (usize, Vec<&str>) = match &before[..start] {
            ":" => (0, COMMANDS.into()),
            "import " => (start, library::modules().map(|(name, _)| name).collect()),
            _ => (
                start,
                self.0
                    .iter()
                    .map(String::as_str)
                    .chain(["Type", "Refl", "TRUSTME", "PRINTME"])
                    .collect(),
            ),
        };
        words.retain(|word| word.starts_with(&before[start..]));
        words.sort_unstable();
        Ok((
            start,
            words
                .into_iter()
                .map(|word| Pair { display: word.into(), replacement: word.into() })
                .collect(),
        ))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
