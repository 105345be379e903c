//! What a course adds to an editor: a sheet's marks, and derivations.

use std::sync::Arc;

use super::Document;
use super::analysis::words;
use super::inquiry::{Reply, Stop};
use super::state::State;
use crate::derivation::Derivation;
use crate::driver::derive::derivation_of;
use crate::grade::Template;
use crate::source::{Source, Span};
use crate::syntax::ast::DeclarationKind;
use crate::syntax::{Strictness, pragma};

pub struct ExerciseMark {
    pub exercise: String,
    pub status: &'static str,
    pub reason: String,
}

/// A mark for each exercise, or else the errors of the template.
pub type Marks = Result<Vec<ExerciseMark>, Vec<String>>;

pub enum Derived {
    /// The cursor is in no signature or definition.
    Nothing,
    /// The cursor is in a signature that has no definition, as this says.
    Undefined(String),
    /// The span of the definition, and its derivation or why there is none.
    Definition(Span, Result<Derivation, String>),
}

/// Marks the document as an answer to the sheet `template`.
pub fn marks(document: &Document, template: Arc<Source>) -> Reply<Marks> {
    let submission = Arc::clone(document.source);
    Reply::ask(move |inquiry| {
        let scheduler = inquiry.scheduler;
        inquiry.run(|| {
            let source = Arc::clone(&template);
            let interrupt = scheduler.interrupt().clone();
            let mut options = scheduler.options().clone();
            // The teacher will mark by the sheet's rules, whatever the student has switched on.
            if !pragma::options(&source).0.is_empty() {
                options = options.under(Strictness::default());
            }
            match Template::hosted(source, &options, false, scheduler.search(), interrupt) {
                Ok(template) => Ok(mark(&template, &submission)),
                Err(errors) => Err(errors.iter().map(words).collect()),
            }
        })
    })
}

fn mark(template: &Template, submission: &Source) -> Vec<ExerciseMark> {
    let marks = template.exercises.iter().zip(template.mark(submission, |_| None));
    let marks = marks.map(|(exercise, mark)| ExerciseMark {
        exercise: exercise.name.clone(),
        status: mark.status.name(),
        reason: mark.reason,
    });
    marks.collect()
}

/// The derivation of the definition at the cursor. From a signature, its definition is meant.
pub fn derivation(document: &Document, offset: u32) -> Reply<Derived> {
    let mut declared: Vec<(Span, DeclarationKind, &str)> = Vec::new();
    for entry in &document.analysis.entries {
        if let Some((kind, name)) = entry.declaration
            && kind != DeclarationKind::Data
        {
            declared.push((entry.span, kind, document.source.slice(name)));
        }
    }
    let Some(&(.., name)) = declared.iter().find(|(span, ..)| span.touches(offset)) else {
        return Reply::Now(Derived::Nothing);
    };
    let definition = declared
        .iter()
        .find(|&&(_, kind, other)| kind == DeclarationKind::Definition && other == name);
    let Some(&(span, ..)) = definition else {
        return Reply::Now(Derived::Undefined(format!("`{name}` has no definition")));
    };
    let name = name.to_owned();
    Reply::ask(move |inquiry| {
        let State::Pi(mut pi) = inquiry.state_after(span.start)? else {
            return Ok(Derived::Nothing);
        };
        let derived = inquiry.run(|| {
            let module = pi.modules.finish(pi.module);
            derivation_of(&pi.modules, module, &name)
        })?;
        if derived.is_err() && !inquiry.is_exact_at(span.end + 1) {
            return Err(Stop::TooEarly);
        }
        Ok(Derived::Definition(span, derived))
    })
}
