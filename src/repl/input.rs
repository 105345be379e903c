//! Reading entries, from a terminal with editing, history and completion, or from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::COMMANDS;
use crate::driver::prompt::Prompt;
use crate::limits::MAX_FILE_SIZE;
use crate::source::decode;
use crate::syntax::layout;
use crate::syntax::lexer::{self, Kind};
use crate::{library, tartlet};

pub struct Input {
    /// `None` on a pipe.
    editor: Option<Editor<Names, DefaultHistory>>,
    /// A line that was read to see whether it continues an entry, and does not.
    ahead: Option<String>,
}

enum Line {
    Text(String),
    Cancelled,
    End,
}

/// `x : A`, `x = a`, `data` and `import`. An equation that starts with a name needs parentheses.
pub fn is_declaration(entry: &str) -> bool {
    let mut kinds =
        lexer::tokens(entry).map(|token| token.kind).filter(|kind| *kind != Kind::Comment);
    matches!(
        (kinds.next(), kinds.next()),
        (None | Some(Kind::Data | Kind::Import), _)
            | (Some(Kind::Name), Some(Kind::Colon | Kind::Equals))
    )
}

/// Whether an entry needs another line, or has opened a block and so may have one.
fn is_open(entry: &str) -> bool {
    use Kind::*;
    let item = layout::expression(entry);
    let count = |kind: Kind| item.tokens.iter().filter(|token| token.kind == kind).count();
    item.unclosed.is_some()
        || count(UnclosedComment) > 0
        || [(Let, In), (If, Else), (Subst, By), (Case, Of), (Data, Where)]
            .iter()
            .any(|&(a, b)| count(a) > count(b))
        || item.tokens.last().is_some_and(|last| {
            last.is_inserted()
                || matches!(
                    last.kind,
                    Equals | Colon | Dot | Arrow | Star | In | Else | By | Contra
                )
        })
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".piforall_history"))
}

impl Input {
    pub fn new() -> Input {
        let config =
            Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor =
            io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        if let (Some(editor), Some(file)) = (&mut editor, history_file()) {
            let _ = editor.load_history(&file);
        }
        Input { editor, ahead: None }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    fn line(&mut self, prompt: &str) -> Line {
        if let Some(line) = self.ahead.take() {
            return Line::Text(line);
        }
        let Some(editor) = &mut self.editor else {
            let mut bytes = Vec::new();
            return match io::stdin()
                .lock()
                .take(MAX_FILE_SIZE as u64 + 1)
                .read_until(b'\n', &mut bytes)
            {
                Ok(1..) => {
                    let text = decode(&bytes).map_or("\u{fffd}".into(), |decoded| decoded.text);
                    Line::Text(text.trim_end().to_owned())
                }
                _ => Line::End,
            };
        };
        match editor.readline(prompt) {
            Ok(line) => Line::Text(line),
            Err(ReadlineError::Interrupted) => Line::Cancelled,
            Err(_) => Line::End,
        }
    }

    /// The next command, expression or declaration, with all of its lines.
    pub fn next_entry(&mut self, prompt: &Prompt) -> Option<String> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Names(prompt.names())));
        }
        let mut entry = String::new();
        loop {
            let is_first = entry.is_empty();
            match self.line(if is_first { "pi> " } else { "  | " }) {
                Line::End => return Some(entry).filter(|_| !is_first),
                Line::Cancelled => entry.clear(),
                Line::Text(line) if is_first => entry = line.trim_start().to_owned(),
                Line::Text(line) if prompt.is_tartlet() => entry += &format!("\n{line}"),
                Line::Text(line) if line.trim().is_empty() => return Some(entry),
                Line::Text(line) if line.starts_with([' ', '\t', '}', ')']) => {
                    entry += &format!("\n{line}")
                }
                Line::Text(line) => {
                    self.ahead = Some(line);
                    return Some(entry);
                }
            }
            // Nobody is waiting at a pipe, so there a declaration can always be continued.
            let may_go_on = match prompt.is_tartlet() {
                _ if entry.starts_with(':') => false,
                true => tartlet::is_unfinished(&entry),
                false => {
                    !is_first
                        || is_open(&entry)
                        || (!self.is_interactive() && is_declaration(&entry))
                }
            };
            if !entry.is_empty() && !may_go_on {
                return Some(entry);
            }
        }
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        if let (Some(editor), Some(file)) = (&mut self.editor, history_file()) {
            let _ = editor.append_history(&file);
        }
    }
}

/// Completes commands, files, modules and the names in scope.
struct Names(Vec<String>);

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
