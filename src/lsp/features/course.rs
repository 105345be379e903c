//! What a course adds to an editor: the library's files, a sheet's marks, and derivations.

use std::sync::Arc;

use serde_json::{Value, json};

use super::{Context, Reply, ask};
use crate::check::DeclarationKind;
use crate::diagnostic::Diagnostic;
use crate::driver::derive::derivation_json;
use crate::grade::Template;
use crate::library;
use crate::lsp::analysis::words;
use crate::lsp::protocol::{Error, Result};
use crate::lsp::session::{State, Stop};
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
        let (search, interrupt) = (job.search(), inquiry.interrupt());
        inquiry.run(|| match Template::hosted(source, &job.options, false, search, interrupt) {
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

pub fn derivation(cx: &Context) -> Result<Reply> {
    let (text, offset) = (Arc::clone(cx.text()), cx.offset()?);
    // From a signature, its definition is meant.
    let entries = cx.analysis().entries.iter();
    let mut declared = entries
        .filter_map(|entry| entry.declaration.map(|(kind, name)| (entry.span, kind, name)))
        .filter(|(_, kind, _)| *kind != DeclarationKind::Data);
    let Some((.., name)) = declared.clone().find(|(span, ..)| span.touches(offset)) else {
        return Ok(Value::Null.into());
    };
    let name = text.source.slice(name).to_owned();
    let definition = declared.find(|(_, kind, other)| {
        *kind == DeclarationKind::Definition && text.source.slice(*other) == name
    });
    let Some((span, ..)) = definition else {
        return Ok(json!({ "error": format!("`{name}` has no definition") }).into());
    };
    ask(move |inquiry| {
        let State::Pi(mut pi) = inquiry.state_after(span.start)? else { return Ok(Value::Null) };
        let derived = inquiry.run(|| {
            let module = pi.modules.finish(pi.module);
            derivation_json(&pi.modules, module, &name)
        })?;
        let mut result = match derived {
            Ok(tree) => tree,
            Err(_) if !inquiry.is_exact_at(span.end + 1) => return Err(Stop::TooEarly),
            Err(reason) => json!({ "error": reason }),
        };
        result["range"] = text.range(span);
        Ok(result)
    })
}
