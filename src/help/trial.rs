//! Trying a repair: checking another text, or the same under another pragma. Nothing is declared,
//! and nothing that the real check has found or computed is touched.

use super::Messages;
use super::insertions::{Insertion, Insertions};
use crate::check::{self, Event, Observer, Setting, View};
use crate::diagnostic::Diagnostic;
use crate::equal::Constants;
use crate::limits::MAX_ERRORS;
use crate::print::Style;
use crate::source::Span;
use crate::syntax::ast::{Data, Expr};
use crate::term::{DefinitionId, Entry};

const MAX_REWRITES: usize = MAX_ERRORS * MAX_ERRORS;

/// What can be checked by itself.
#[derive(Clone, Copy)]
pub enum Part<'p> {
    Signature(&'p Expr<'p>),
    /// With what its signature declared, if it has one.
    Definition(&'p Expr<'p>, Option<DefinitionId>),
    Parameters(&'p Data<'p>),
    /// With the datatype's parameters.
    Constructors(&'p Data<'p>, &'p [Entry]),
    Expression(&'p Expr<'p>),
}

/// How a trial went.
pub struct Trial {
    pub has_passed: bool,
    pub errors: Vec<Diagnostic>,
    /// What `InferredArguments` put in.
    pub insertions: Vec<Insertion>,
    /// The left side of each rewrite of `SmartCase`, with the `case` or `subst` that learned it.
    pub rewrites: Vec<(Span, String)>,
}

#[derive(Clone)]
struct Recorder {
    messages: Messages,
    insertions: Insertions,
    rewrites: Vec<(Span, String)>,
}

/// `None` if `steps` were not enough.
pub fn run(setting: Setting, part: Part, steps: u64) -> Option<Trial> {
    let allowance = &setting.allowance.for_trial(steps);
    let setting = Setting { allowance, constants: &Constants::default(), ..setting };
    let mut recorded = Recorder {
        messages: Messages::without_help(),
        insertions: Insertions::new(Style::Result),
        rewrites: Vec::new(),
    };
    let recorder = &mut recorded;
    let has_passed = match part {
        Part::Signature(ty) => check::signature(setting, recorder, ty.span, ty).is_some(),
        Part::Definition(body, Some(id)) => {
            check::definition(setting, recorder, body.span, body, &setting.globals[id].ty).is_some()
        }
        Part::Definition(body, None) => {
            check::inferred_definition(setting, recorder, body.span, body).is_some()
        }
        Part::Parameters(data) => check::parameters(setting, recorder, data).is_some(),
        Part::Constructors(data, parameters) => {
            check::constructors(setting, recorder, data, parameters).is_some()
        }
        Part::Expression(expr) => {
            check::inferred_expression(setting, recorder, expr, |_, _, _| Ok(())).is_some()
        }
    };
    let Recorder { messages, insertions, rewrites } = recorded;
    if messages.has_limit() {
        return None;
    }
    let mut errors = messages.into_diagnostics();
    errors.retain(Diagnostic::is_error);
    Some(Trial { has_passed, errors, insertions: insertions.sorted(), rewrites })
}

impl Observer for Recorder {
    fn hear(&mut self, view: &mut View, event: &Event) {
        match *event {
            Event::Problem(..) | Event::InField { .. } | Event::Undecided { .. } => {
                self.messages.hear(view, event)
            }
            Event::Rewrite { span, left } if self.rewrites.len() < MAX_REWRITES => {
                self.rewrites.push((span, view.printer(Style::Message).term(left)));
            }
            _ => self.insertions.hear(view, event),
        }
    }

    fn wants_trace(&self) -> bool {
        true
    }
}
