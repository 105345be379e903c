//! The REPL: its commands, and what it does with an entry. [`lines`] reads the lines, and
//! [`input`] gathers them into entries.

mod completion;
mod input;
mod lines;

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::derivation::Extent;
use crate::diagnostic::wording::nearest;
use crate::diagnostic::{Code, Diagnostic, Subject};
use crate::driver::prompt::{Prompt, Request};
use crate::driver::{Options, Report};
use crate::limits::Interrupt;
use crate::source::{ReadError, is_standard_input};
use crate::terminal::Terminal;
use input::{is_declaration, next_entry};
use lines::Lines;

/// In the order in which an abbreviation is tried: `:h` is `:help`.
const COMMANDS: [&str; 11] = [
    ":type", ":whnf", ":info", ":browse", ":help", ":holes", ":load", ":reload", ":quit",
    ":derive", ":steps",
];

const HELP: &str = "\
EXPR            print its normal form and its type
x : A, x = a    declare a name; `data` and `import` work too
:type EXPR      print its type
:whnf EXPR      print its weak-head normal form
:steps EXPR     reduce it one rule at a time
:derive EXPR    print why it, or the definition that it names, has its type
:info NAME      print its declaration
:browse [M]     list the file's declarations, or those of module M
:holes          list the holes again
:load FILE      start again, in the scope of FILE
:reload         start again, with the file read anew
:help           print this
:quit           leave; so does Ctrl-D

A command may be cut short: `:t`. An entry that is unfinished, or has opened a block, goes on over
the following lines; an empty line ends it. Ctrl-C stops a reduction.";

struct Repl<'a> {
    options: &'a Options,
    terminal: &'a Terminal,
    interrupt: Interrupt,
    prompt: Prompt,
    file: Option<PathBuf>,
    holes: Vec<Diagnostic>,
}

/// Fails only if the first file cannot be read.
pub fn run(file: Option<&Path>, options: &Options, terminal: &Terminal) -> Result<(), ReadError> {
    let interrupt = Interrupt::default();
    let mut lines = Lines::new();
    if lines.is_interactive() {
        // Without the handler Ctrl-C ends the program, as it should in a pipeline.
        let raiser = interrupt.clone();
        let _ = ctrlc::set_handler(move || raiser.set(true));
    }

    let (prompt, report) = Prompt::open(file, options, interrupt.clone())?;
    let mut repl = Repl {
        options,
        terminal,
        interrupt,
        prompt,
        file: file.map(Path::to_owned),
        holes: Vec::new(),
    };
    if lines.is_interactive() && !terminal.quiet {
        terminal.remark(concat!(
            "piforall ",
            env!("CARGO_PKG_VERSION"),
            "; `:help` lists the commands"
        ));
    }
    repl.show_loaded(&report);
    while !terminal.is_cut_off()
        && let Some(entry) = next_entry(&mut lines, &repl.prompt)
    {
        repl.interrupt.set(false);
        if !repl.enter(&entry) {
            break;
        } else if repl.interrupt.is_raised() {
            lines.waiting.clear();
        }
    }
    Ok(())
}

impl Repl<'_> {
    /// Returns whether to go on.
    fn enter(&mut self, entry: &str) -> bool {
        if !entry.trim_start().starts_with(':') {
            if !self.prompt.is_tartlet() && is_declaration(entry) {
                let report = self.prompt.declare(entry);
                self.show(&report);
            } else {
                self.evaluate(entry, Request::Normal);
            }
            return true;
        }
        let (word, rest) =
            entry.trim().split_once(char::is_whitespace).unwrap_or((entry.trim(), ""));
        match (
            COMMANDS.into_iter().find(|command| word != ":" && command.starts_with(word)),
            rest.trim(),
        ) {
            (Some(":quit"), _) => return false,
            (Some(":help"), _) => self.say(HELP),
            (Some(":holes"), _) if self.holes.is_empty() => self.say("no holes"),
            (Some(":holes"), _) => self.terminal.diagnostics(&self.holes),
            (Some(":reload"), _) if self.file.as_deref().is_some_and(is_standard_input) => {
                self.complain(Code::Usage, "standard input cannot be read again".into())
            }
            (Some(":reload"), _) => self.load(self.file.clone()),
            (Some(":browse"), module) => match self
                .prompt
                .browse(Some(module).filter(|name| !name.is_empty()))
            {
                Some(lines) => lines.iter().for_each(|line| self.say(line)),
                None => self.complain(Code::MissingImport, format!("`{module}` is not imported")),
            },
            (Some(command), "") => {
                self.complain(Code::Usage, format!("`{command}` needs an argument; see `:help`"))
            }
            (Some(":type"), expression) => self.evaluate(expression, Request::Type),
            (Some(":whnf"), expression) => self.evaluate(expression, Request::Whnf),
            (Some(":derive"), text) => {
                let (derivation, report) = self.prompt.derive(text, Extent::default());
                self.terminal.diagnostics(report.diagnostics());
                derivation.iter().for_each(|it| self.terminal.result(&it.text(), || it.object()));
            }
            (Some(":steps"), text) => {
                let (steps, report) = self.prompt.steps(text);
                self.terminal.diagnostics(report.diagnostics());
                steps.iter().for_each(|it| self.terminal.result(&it.text(), || it.object()));
            }
            (Some(":load"), file) => self.load(Some(completion::path(file))),
            (Some(_), name) => match self.prompt.info(name) {
                found if found.is_empty() => {
                    self.complain(Code::UnknownName, format!("`{name}` is not in scope"))
                }
                found => found.iter().for_each(|text| self.say(text)),
            },
            (None, _) => {
                let help = nearest(word, COMMANDS)
                    .map_or("see `:help`".into(), |near| format!("did you mean `{near}`?"));
                self.complain(Code::Usage, format!("there is no command `{word}`; {help}"));
            }
        }
        true
    }

    fn evaluate(&mut self, text: &str, request: Request) {
        let (answers, report) = self.prompt.evaluate(text, request);
        self.terminal.diagnostics(report.diagnostics());
        if self.prompt.is_tartlet() {
            self.keep_holes(&report);
        }
        for answer in answers {
            self.terminal.result(&answer.text, || answer.object());
        }
    }

    /// If the file cannot be read, or loading is interrupted, everything stays as it was.
    fn load(&mut self, file: Option<PathBuf>) {
        match Prompt::open(file.as_deref(), self.options, self.interrupt.clone()) {
            Ok(_) if self.interrupt.is_raised() => {
                self.complain(Code::Limit, "loading was interrupted".into())
            }
            Ok((prompt, report)) => {
                self.prompt = prompt;
                self.file = file;
                self.holes = Vec::new();
                self.show_loaded(&report);
            }
            Err(error) => self.terminal.diagnostics([&Diagnostic::unreadable(
                &file.unwrap_or_default().to_string_lossy(),
                &error,
            )]),
        }
    }

    fn show_loaded(&mut self, report: &Report) {
        self.terminal.diagnostics(
            report
                .diagnostics()
                .iter()
                .filter(|diagnostic| diagnostic.is_error() || !diagnostic.is_hole()),
        );
        self.keep_holes(report);
        self.prompt.source.iter().for_each(|source| self.terminal.summary(source, report, ""));
    }

    fn show(&mut self, report: &Report) {
        self.terminal.diagnostics(report.diagnostics());
        if report.is_accepted() {
            let definition = |diagnostic: &Diagnostic| {
                diagnostic.hole.as_ref().map(|hole| hole.definition.clone())
            };
            self.holes.retain(|hole| {
                definition(hole).is_none_or(|name| !report.declarations().contains(&name))
            });
            self.keep_holes(report);
        }
    }

    fn keep_holes(&mut self, report: &Report) {
        self.holes
            .extend(report.diagnostics().iter().filter(|diagnostic| diagnostic.is_hole()).cloned());
    }

    fn say(&self, text: &str) {
        self.terminal.result(text, || json!({ "result": text }));
    }

    fn complain(&self, code: Code, message: String) {
        self.terminal.diagnostics([&Diagnostic::new(
            code,
            Subject::File("<input>".into()),
            message,
        )]);
    }
}
