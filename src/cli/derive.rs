//! `piforall derive`: why a definition or an expression has its type.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{Status, unreadable};
use crate::derivation::Extent;
use crate::diagnostic::json;
use crate::driver::Options;
use crate::driver::prompt::Prompt;
use crate::limits::Interrupt;
use crate::terminal::Terminal;

#[derive(Args)]
pub struct Derive {
    /// A file, or the name of a built-in module
    file: PathBuf,
    /// The name of a definition, or an expression whose type can be inferred
    #[arg(value_name = "NAME")]
    subject: String,
    /// Show at most N levels of premises
    #[arg(long, value_name = "N", default_value_t = Extent::MAX_DEPTH)]
    depth: usize,
    /// Open each equation into its reductions
    #[arg(long)]
    steps: bool,
    /// How to write the derivation
    #[arg(long, value_enum, default_value_t = Notation::Text)]
    format: Notation,
}

#[derive(Clone, Copy, ValueEnum)]
enum Notation {
    /// An indented tree
    Text,
    /// A document that uses mathpartir
    Latex,
    /// One object, with the statement of each rule
    Json,
}

pub(super) fn run(derive: &Derive, options: &Options, terminal: &Terminal) -> Status {
    let (mut prompt, loaded) = match Prompt::open(Some(&derive.file), options, Interrupt::default())
    {
        Ok(opened) => opened,
        Err(error) => return unreadable(&derive.file, &error, terminal),
    };
    let depth = derive.depth.min(Extent::MAX_DEPTH);
    let extent = Extent { depth, steps: derive.steps, ..Extent::default() };
    let (derivation, report) = prompt.derive(&derive.subject, extent);
    terminal.diagnostics(
        loaded.diagnostics().iter().filter(|d| d.is_error()).chain(report.diagnostics()),
    );
    if let Some(derivation) = derivation {
        match derive.format {
            Notation::Text => terminal.result(&derivation.text(), || derivation.object()),
            Notation::Json => terminal.raw(&json::line(&derivation.object())),
            Notation::Latex => {
                let latex = derivation.latex();
                terminal.result(
                    &latex,
                    || serde_json::json!({ "name": derivation.name, "latex": latex }),
                );
            }
        }
    }
    if prompt.is_tartlet() {
        return Status::Unusable;
    }
    Status::of(loaded.is_accepted() && report.is_accepted())
}
