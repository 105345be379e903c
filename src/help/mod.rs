//! Problems in words, with help. Nothing here can change a verdict.
//!
//! [`Messages`] observes a check. For each problem it has an [`Explainer`]
//! decide on help, reducing in the context of the error, and then print. [`wording`] says which
//! function words which problem.
//!
//! | about | read |
//! | --- | --- |
//! | names | [`unknown`], [`library`], [`names`] |
//! | two terms that differ | [`mismatch`], [`constraints`], [`difference`], [`steps`], [`rewriting`] |
//! | a call that does not reduce | [`stuck`], [`induction`] |
//! | a form in the wrong place | [`forms`], [`written`], [`uninferred`], [`arguments`], [`equations`] |
//! | brackets | [`brackets`], [`irrelevance`], [`unsolved`], [`naming`], [`insertions`] |
//! | `case` | [`patterns`], [`coverage`], [`stray`], [`supply`] |
//! | holes, and how far terms are reduced for reading | [`hole`], [`computed`] |
//! | false goals, circles and idle steps | [`reasoning`], [`refutation`], [`mod@circular`], [`useless`], [`swapped`] |
//! | what a sheet of exercises allows | [`sheet`] |
//! | the stricter options | [`totality`], [`safety`] |
//! | a whole declaration that failed | [`extensions`], [`hindsight`] |
//!
//! Advice that changes the program is given only once a [`trial`] has checked the changed text.

mod arguments;
mod brackets;
mod circular;
mod computed;
mod constraints;
mod coverage;
mod difference;
mod equations;
mod explainer;
mod extensions;
mod forms;
mod hindsight;
mod hole;
mod induction;
mod insertions;
mod irrelevance;
mod library;
mod mismatch;
mod names;
mod naming;
mod patterns;
mod reasoning;
mod refutation;
mod rewriting;
pub mod safety;
mod sheet;
mod steps;
mod stray;
mod stuck;
mod supply;
mod swapped;
mod totality;
mod trial;
mod uninferred;
mod unknown;
mod unsolved;
mod useless;
mod wording;
mod written;

pub use circular::circular;
pub use computed::value_of;
pub use hindsight::{Above, Earlier, Failed, look_back};
pub use hole::{describe_hole, missing_definition};
pub use induction::induction_hypotheses;
pub use insertions::Insertions;
pub use names::duplicate;
pub use reasoning::Reasoning;
pub use sheet::keep_to_sheet;
pub use supply::NameSupply;
pub use totality::not_total;
pub use trial::Part;

use crate::check::{Event, Observer, Setting, View};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::MAX_ERRORS;
use explainer::{Explainer, arguments_of};

/// The diagnostics of one declaration.
#[derive(Clone)]
pub struct Messages {
    diagnostics: Vec<Diagnostic>,
    /// How many more errors will be shown, and so are worth a search for help.
    errors_left: usize,
    /// Whether its first error will be.
    is_shown: bool,
    /// Whether this is a definition whose type is being inferred.
    pub lacks_signature: bool,
}

impl Messages {
    /// For a declaration that comes after so many `errors` in its file.
    pub fn after(errors: usize) -> Messages {
        let errors_left = (MAX_ERRORS + 1).saturating_sub(errors);
        Messages {
            diagnostics: Vec::new(),
            errors_left,
            is_shown: errors_left > 0,
            lacks_signature: false,
        }
    }

    /// For a check whose messages are not shown.
    pub fn without_help() -> Messages {
        Messages {
            diagnostics: Vec::new(),
            errors_left: 0,
            is_shown: false,
            lacks_signature: false,
        }
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.errors_left = self.errors_left.saturating_sub(1);
        }
        self.diagnostics.push(diagnostic);
    }

    pub fn has_limit(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Limit)
    }

    /// Tells the errors of a `part` that has failed which extensions would remove them.
    pub fn try_extensions(&mut self, setting: Setting, part: Part) {
        if self.errors_left > 0 && !self.has_limit() {
            extensions::try_all(setting, part, &mut self.diagnostics);
        }
    }

    /// Withdraws advice that would cost a mark.
    pub fn keep_to_sheet(&mut self, setting: Setting) {
        if self.is_shown {
            sheet::keep_to_sheet(setting.source, setting.extensions, &mut self.diagnostics);
            sheet::keep_to_bars(setting.source, setting.owner, &mut self.diagnostics);
        }
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }

    /// The errors so far are not certain, so the `limit` is told in their place.
    fn give_way_to(&mut self, mut limit: Diagnostic) {
        let mut errors =
            self.diagnostics.iter().filter(|it| it.is_error() && it.code != Code::Limit);
        if let Some(error) = errors.next()
            && let Some(at) = error.location()
        {
            let label = format!("without that result, this fails: {}", error.message);
            limit = limit.related(at.clone(), label);
        }
        self.diagnostics.retain(|diagnostic| !diagnostic.is_error());
        self.add(limit);
    }
}

impl Observer for Messages {
    fn hear(&mut self, view: &mut View, event: &Event) {
        let first = self.diagnostics.len();
        let explainer = &mut Explainer::new(view.reborrow(), self.errors_left > 0);
        match *event {
            Event::Problem(span, ref problem) => {
                self.add(explainer.word(span, problem, self.lacks_signature));
            }
            Event::InField { span, constructor, earlier } => {
                if let Some(error) = self.diagnostics.last_mut() {
                    explainer.blame_outermost(error, span, constructor, earlier);
                }
            }
            Event::Undecided { span, limit, unfolding } => {
                self.give_way_to(explainer.limit_reached(span, limit, unfolding));
            }
            Event::Hole { span, kind, goal } => self.add(explainer.hole(span, kind, goal)),
            Event::AmbiguousName { span, chosen, rival } => {
                self.add(explainer.ambiguous(span, chosen, rival));
            }
            Event::PatternBrackets { span, declared, constructor } => {
                self.add(explainer.pattern_brackets(span, declared, constructor));
            }
            Event::UnreachableBranch { branch, case } => {
                self.add(explainer.unreachable(branch, case))
            }
            Event::PatternVariable { name, ty } => {
                self.diagnostics.extend(explainer.misspelt(name, ty))
            }
            Event::BranchChecked { first, body } => {
                explainer.warn_of_stray_names(first, body, &mut self.diagnostics);
            }
            Event::SubstChecked { .. }
            | Event::Local { .. }
            | Event::Global { .. }
            | Event::Unbound(_)
            | Event::Expression { .. }
            | Event::Omitted(_)
            | Event::Solved { .. }
            | Event::Rewrite { .. } => {}
        }
        for diagnostic in self.diagnostics.iter().skip(first) {
            view.count_message(diagnostic.bytes());
        }
    }
}
