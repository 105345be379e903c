//! Writing diagnostics and results to the terminal, in the format that the user asked for. The
//! command and the REPL share it.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io::{self, ErrorKind, Write};

use anstream::AutoStream;
use clap::{ColorChoice, ValueEnum};
use serde_json::{Value, json};

use crate::diagnostic::wording::{count, printable, printable_line};
use crate::diagnostic::{Code, Diagnostic, Severity, Subject, human, json};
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
    /// In columns, if it is known.
    width: Option<usize>,
    /// The diagnostics shown so far: an error in an import is shown once, however many import it.
    shown: HashSet<String>,
    output: Stream,
    errors: Stream,
}

/// Standard output or standard error, with the first failure to write to it.
#[derive(Default)]
struct Stream(OnceCell<io::Error>);

impl Stream {
    fn write(&self, mut stream: impl Write, text: &str) {
        if self.0.get().is_none()
            && let Err(error) = stream.write_all(text.as_bytes()).and_then(|()| stream.flush())
        {
            self.0.get_or_init(|| error);
        }
    }

    /// A reader that has gone away, as `head` does, is no failure, and changes no verdict.
    fn failure(&self) -> Option<&io::Error> {
        self.0.get().filter(|error| error.kind() != ErrorKind::BrokenPipe)
    }
}

impl Terminal {
    pub fn new(format: Format, color: ColorChoice, quiet: bool) -> Terminal {
        let color = match color {
            ColorChoice::Auto => AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        let width = terminal_size::terminal_size_of(io::stderr()).map(|(width, _)| width.0.into());
        let width = width.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok());
        let (shown, output, errors) = Default::default();
        Terminal { format, quiet, color, width, shown, output, errors }
    }

    /// Writes to standard output just as it is.
    pub fn raw(&self, text: &str) {
        self.output.write(io::stdout().lock(), text);
    }

    fn raw_error(&self, text: &str) {
        if self.color {
            // On Windows this tells the console to expect colours.
            self.errors.write(AutoStream::always(io::stderr().lock()), text);
        } else {
            self.errors.write(io::stderr().lock(), text);
        }
    }

    /// Whether something could not be written, if only because nobody reads it.
    pub fn is_cut_off(&self) -> bool {
        self.output.0.get().or(self.errors.0.get()).is_some()
    }

    /// Notes a failure to write to standard output by some other way.
    pub fn note_failure(&self, error: io::Error) {
        self.output.0.get_or_init(|| error);
    }

    /// Whether everything was written. If not, it says why, where it still can.
    pub fn finish(self) -> bool {
        if let Some(error) = self.output.failure() {
            let message = format!("cannot write to standard output: {error}");
            let place = Subject::File("<stdout>".into());
            self.raw_error(&self.render(&Diagnostic::new(Code::Unreadable, place, message)));
        }
        self.output.failure().or(self.errors.failure()).is_none()
    }

    fn render(&self, diagnostic: &Diagnostic) -> String {
        match self.format {
            Format::Human => human::render_within(diagnostic, self.color, self.width),
            Format::Short => human::short(diagnostic) + "\n",
            Format::Json => json::line(&json::object(diagnostic)),
        }
    }

    pub fn line(&self, text: &str) {
        self.raw(&format!("{}\n", printable(text)));
    }

    /// A line on standard error.
    pub fn remark(&self, text: &str) {
        self.raw_error(&format!("{}\n", printable(text)));
    }

    /// Writes `object` if the format is JSON, and otherwise `text`.
    pub fn result(&self, text: &str, object: impl FnOnce() -> Value) {
        if self.format == Format::Json { self.raw(&json::line(&object())) } else { self.line(text) }
    }

    pub fn diagnostics<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        let mut text = String::new();
        let mut errors = 0;
        for diagnostic in diagnostics {
            errors += usize::from(diagnostic.is_error());
            if !diagnostic.is_error() || errors <= MAX_ERRORS {
                text += &self.render(diagnostic);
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
        if self.format == Format::Json { self.raw(&text) } else { self.raw_error(&text) }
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
        let errors = report.count(Severity::Error);
        let warnings = report.count(Severity::Warning);
        let mut text = format!("{prefix}{name}: {}", if errors == 0 { "ok" } else { "rejected" });
        for (n, noun) in [(errors, "error"), (warnings, "warning"), (report.holes(), "hole")] {
            if n > 0 {
                text += &format!(", {}", count(n, noun));
            }
        }
        if report.imported_holes > 0 {
            text += &format!(" ({} in imports)", report.imported_holes);
        }
        if report.is_safe {
            text += ", safe";
        }
        match report.unverified {
            // Not "verified": by the ordinary rules, a loop proves anything.
            Some(0) if errors == 0 && !report.is_safe => text += ", type-checked by the kernel too",
            Some(0) | None => {}
            Some(unverified) => text += &format!(", {unverified} not verified"),
        }
        self.result(&text, || {
            let mut object = json!({
                "summary": text[prefix.len()..], "file": source.name, "built_in": built_in, "accepted": errors == 0,
                "errors": errors, "warnings": warnings, "holes": report.holes(), "imported_holes": report.imported_holes,
                "safe": report.is_safe,
            });
            if let Some(unverified) = report.unverified {
                object["unverified"] = unverified.into();
            }
            object
        });
    }
}
