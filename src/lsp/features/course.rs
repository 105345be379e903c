//! What a course adds to an editor: the library's files, a sheet's marks, and derivations.

use std::sync::Arc;

use serde_json::{Value, json};

use super::{Context, Reply, ask};
use crate::diagnostic::Diagnostic;
use crate::grade::Template;
use crate::library;
use crate::lsp::analysis::words;
use crate::lsp::protocol::{Error, Result};
use crate::lsp::text::Text;

pub fn library() -> Value {
    library::FILES.iter().map(|(path, text)| json!({ "path": path, "text": text })).collect()
}

/// The template is taken to lie where the document does, so that both import the same files.
pub fn marks(cx: &Context) -> Result<Reply> {
    let submission = Arc::clone(&cx.text().source);
    let template = Text::new("", "the template", submission.origin.clone(), cx.string("template")?);
    if let Some(fault) = template.fault() {
        return Err(Error::refusal(Diagnostic::unreadable("the template", &fault).message));
    }
    ask(move |inquiry| {
        let (job, source) = (inquiry.job(), Arc::clone(&template.source));
        inquiry.run(|| match Template::new(source, &job.options, false) {
            Err(errors) => json!({ "marks": [], "errors": Value::from_iter(errors.iter().map(words)) }),
            Ok(template) => {
                let marks = template.mark(&submission, |_| None);
                let marks = template.exercises.iter().zip(marks).map(|(exercise, mark)| {
                    json!({ "name": exercise.name, "status": mark.status.name(), "reason": mark.reason })
                });
                json!({ "marks": Value::from_iter(marks), "errors": [] })
            }
        })
    })
}

pub fn derivation(_: &Context) -> Result<Reply> {
    Ok(Value::Null.into())
}
