//! Reading lines, from a terminal with editing, history and completion, or from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Names;
use crate::limits::MAX_FILE_SIZE;
use crate::source::{decode, unify_line_endings};

const UTF_16_LE: &[u8] = b"\xff\xfe";
const UTF_16_BE: &[u8] = b"\xfe\xff";

pub struct Lines {
    /// `None` on a pipe.
    editor: Option<Editor<Names, DefaultHistory>>,
    /// The byte-order mark of a pipe in UTF-16, or else nothing. `None` until it has been read.
    mark: Option<&'static [u8]>,
    /// Lines that have been read but not used, such as the rest of a pasted block.
    pub waiting: VecDeque<String>,
}

pub enum Line {
    Text(String),
    Cancelled,
    End,
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".piforall_history"))
}

impl Lines {
    pub fn new() -> Lines {
        let config =
            Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor =
            if io::stdin().is_terminal() { Editor::with_config(config).ok() } else { None };
        if let (Some(editor), Some(file)) = (&mut editor, history_file()) {
            let _ = editor.load_history(&file);
        }
        Lines { editor, mark: None, waiting: VecDeque::new() }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub fn complete_from(&mut self, names: impl FnOnce() -> Vec<String>) {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Names(names())));
        }
    }

    pub fn next(&mut self, starts_entry: bool) -> Line {
        let prompt = if starts_entry { "pi> " } else { "  | " };
        if self.waiting.is_empty() {
            let text = match self.editor.as_mut().map(|editor| editor.readline(prompt)) {
                None => self.read_pipe(),
                Some(Ok(text)) if starts_entry => Some(without_margin(&unify_line_endings(&text))),
                Some(Ok(text)) => Some(unify_line_endings(&text)),
                Some(Err(ReadlineError::Interrupted)) => return Line::Cancelled,
                Some(Err(_)) => None,
            };
            let Some(text) = text else { return Line::End };
            self.waiting.extend(text.lines().map(|line| line.trim_end().to_owned()));
        }
        Line::Text(self.waiting.pop_front().unwrap_or_default())
    }

    /// Decodes as a file is decoded, but waits for no more than a line.
    fn read_pipe(&mut self) -> Option<String> {
        let mut bytes = self.mark.unwrap_or_default().to_vec();
        let start = bytes.len();
        let mut input = io::stdin().lock();
        let mut unit = Vec::new();
        while let Some(&byte) = input.fill_buf().ok()?.first() {
            input.consume(1);
            // A line that is too long is refused whole, so its end need not be kept.
            if bytes.len() <= 2 * MAX_FILE_SIZE + 4 {
                bytes.push(byte);
            }
            if self.mark.is_none() && !matches!(bytes[..], [0xff | 0xfe]) {
                let mark = [UTF_16_LE, UTF_16_BE].into_iter().find(|mark| bytes == *mark);
                self.mark = Some(mark.unwrap_or_default());
            }
            unit.push(byte);
            let line_feed: &[u8] = match self.mark {
                None | Some(UTF_16_LE) => b"\n\0",
                Some(UTF_16_BE) => b"\0\n",
                Some(_) => b"\n",
            };
            if unit == line_feed {
                break;
            } else if unit.len() >= line_feed.len() {
                unit.clear();
            }
        }
        let text = decode(&bytes).map_or("\u{fffd}".into(), |decoded| decoded.text);
        (bytes.len() > start).then(|| unify_line_endings(&text))
    }
}

/// A block that is copied from a page is often indented as a whole.
fn without_margin(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let indents: Vec<usize> = text.lines().filter(|l| !l.trim().is_empty()).map(indent).collect();
    match indents.iter().min() {
        Some(&margin) if indents.len() > 1 => {
            text.lines().map(|line| format!("{}\n", &line[margin.min(indent(line))..])).collect()
        }
        _ => text.to_owned(),
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        if let (Some(editor), Some(file)) = (&mut self.editor, history_file()) {
            let _ = editor.append_history(&file);
        }
    }
}
