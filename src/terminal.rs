//! Writing diagnostics and results to the terminal, in the format that the user asked for. The
//! command and the REPL share it.

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, Write};

use clap::{ColorChoice, ValueEnum};
use serde_json::{Value, json};

use crate::diagnostic::wording::{count, printable, printable_line};
use crate::diagnostic::{Diagnostic, Severity, human, json};
use crate::driver::Report;
use crate::limits::MAX_ERRORS;
use crate::source::{Origin, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// With source lines and help
    Human,
    /// One line each
    Short,
    /// One object a line, on standard output
    Json,
}

pub struct Terminal {
    pub format: Format,
    pub quiet: bool,
    color: bool,
    /// The diagnostics shown so far: an error in an import is shown once, however many import it.
    shown: HashSet<String>,
}

/// A reader that has gone away, as `head` does, is no reason to stop or to change the verdict.
fn write(stream: impl Write, text: &str) {
    let mut stream = BufWriter::new(stream);
    let _ = stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
}

impl Terminal {
    pub fn new(format: Format, color: ColorChoice, quiet: bool) -> Terminal {
        let variable = |name: &str| std::env::var_os(name).unwrap_or_default();
        let color = match color {
            ColorChoice::Auto => {
                io::stderr().is_terminal()
                    && variable("NO_COLOR").is_empty()
                    && variable("TERM") != "dumb"
            }
            choice => choice == ColorChoice::Always,
        };
        Terminal { format, quiet, color, shown: HashSet::new() }
    }

    /// Writes to standard output just as it is.
    pub fn raw(&self, text: &str) {
        write(io::stdout().lock(), text);
    }

    pub fn line(&self, text: &str) {
        self.raw(&format!("{}\n", printable(text)));
    }

    /// A line on standard error.
    pub fn remark(&self, text: &str) {
        write(io::stderr().lock(), &format!("{}\n", printable(text)));
    }

    /// Writes `object` if the format is JSON, and otherwise `text`.
    pub fn result(&self, text: &str, object: impl FnOnce() -> Value) {
        if self.format == Format::Json { self.raw(&json::line(&object())) } else { self.line(text) }
    }

    pub fn diagnostics<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        let (mut text, mut errors) = (String::new(), 0);
        for diagnostic in diagnostics {
            errors += usize::from(diagnostic.is_error());
            match self.format {
                _ if diagnostic.is_error() && errors > MAX_ERRORS => {}
                Format::Human => text += &human::render(diagnostic, self.color),
                Format::Short => text += &(human::short(diagnostic) + "\n"),
                Format::Json => text += &json::line(&json::object(diagnostic)),
            }
        }
        if errors > MAX_ERRORS {
            let message = format!(
                "stopped printing after {MAX_ERRORS} errors; {} more were found",
                errors - MAX_ERRORS
            );
            text += &match self.format {
                Format::Json => json::line(
                    &json!({ "message": message, "errors_not_shown": errors - MAX_ERRORS }),
                ),
                _ => format!("note: {message}\n"),
            };
        }
        if self.format == Format::Json {
            self.raw(&text)
        } else {
            write(io::stderr().lock(), &text)
        }
    }

    /// The diagnostics of one of several files, but not those shown for an earlier one.
    pub fn new_diagnostics(&mut self, report: &Report) {
        let keys: Vec<String> =
            report.diagnostics.iter().take(10 * MAX_ERRORS).map(human::short).collect();
        let is_new = |(i, _): &(usize, &Diagnostic)| {
            keys.get(*i).is_none_or(|key| !self.shown.contains(key))
        };
        self.diagnostics(
            report.diagnostics.iter().enumerate().filter(is_new).map(|(_, diagnostic)| diagnostic),
        );
        self.shown.extend(keys.into_iter().take(MAX_ERRORS));
    }

    /// One line that never says "ok" without saying how many holes there are.
    pub fn summary(&self, source: &Source, report: &Report, prefix: &str) {
        if self.quiet {
            return;
        }
        let built_in = source.origin == Origin::BuiltIn;
        let name = if built_in {
            format!("{}.pi (built in)", source.stem())
        } else {
            printable_line(&source.name)
        };
        let (errors, warnings) = (report.count(Severity::Error), report.count(Severity::Warning));
        let mut text = format!("{prefix}{name}: {}", if errors == 0 { "ok" } else { "rejected" });
        for (n, noun) in [(errors, "error"), (warnings, "warning"), (report.holes(), "hole")] {
            if n > 0 {
                text += &format!(", {}", count(n, noun));
            }
        }
        if report.imported_holes > 0 {
            text += &format!(" ({} in imports)", report.imported_holes);
        }
        self.result(&text, || {
            json!({
                "summary": text[prefix.len()..], "file": source.name, "built_in": built_in, "accepted": errors == 0,
                "errors": errors, "warnings": warnings, "holes": report.holes(), "imported_holes": report.imported_holes,
            })
        });
    }
}
