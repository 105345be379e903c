//! The requests about a document. Each is answered at once from its analysis, or else by a question
//! to its session.

mod actions;
mod completion;
mod course;
pub mod edits;
mod goals;
pub mod highlighting;
mod navigation;
mod references;
mod rename;

use std::sync::Arc;

use serde_json::Value;

use super::analysis::Analysis;
use super::document::Document;
use super::protocol::{Error, Result};
use super::session::{Inquiry, Question, Stop};
use super::text::Text;
use super::workspace::Workspace;
use crate::source::Span;

pub use course::library;

pub fn handler(method: &str) -> Option<fn(&Context) -> Result<Reply>> {
    Some(match method {
        "textDocument/hover" => navigation::hover,
        "textDocument/definition" => navigation::definition,
        "textDocument/documentSymbol" => navigation::symbols,
        "textDocument/completion" => completion::complete,
        "textDocument/semanticTokens/full" => highlighting::tokens,
        "textDocument/inlayHint" => highlighting::hints,
        "textDocument/codeAction" => actions::actions,
        "textDocument/references" => references::references,
        "textDocument/prepareRename" => rename::prepare_rename,
        "textDocument/rename" => rename::rename,
        "piforall/goal" => goals::goal,
        "piforall/holes" => goals::holes,
        "piforall/typeOf" => goals::type_of,
        "piforall/evaluate" => goals::evaluate,
        "piforall/derivation" => course::derivation,
        "piforall/marks" => course::marks,
        _ => return None,
    })
}

pub struct Context<'a> {
    pub workspace: &'a Workspace,
    pub document: &'a Document,
    pub params: &'a Value,
}

pub enum Reply {
    Now(Value),
    /// With `otherwise`, that is said if the answer would take long.
    Ask {
        question: Question,
        otherwise: Option<Value>,
    },
}

/// What a question comes to.
type Answer = std::result::Result<Value, Stop>;

impl From<Value> for Reply {
    fn from(result: Value) -> Reply {
        Reply::Now(result)
    }
}

fn ask(question: impl Fn(&Inquiry) -> Answer + Send + 'static) -> Result<Reply> {
    Ok(Reply::Ask { question: Box::new(question), otherwise: None })
}

impl<'a> Context<'a> {
    fn text(&self) -> &'a Arc<Text> {
        &self.document.text
    }

    fn analysis(&self) -> &'a Analysis {
        &self.document.analysis
    }

    fn offset(&self) -> Result<u32> {
        self.text().offset(&self.params["position"]).ok_or_else(|| Error::missing("position"))
    }

    fn span(&self) -> Result<Span> {
        self.text().span(&self.params["range"]).ok_or_else(|| Error::missing("range"))
    }

    fn string(&self, parameter: &str) -> Result<&'a str> {
        self.params[parameter].as_str().ok_or_else(|| Error::missing(parameter))
    }
}
