//! Checking a declaration again. Nearly always once is enough. But a pass notes each doubt that
//! may be why it failed, and the next pass removes one:
//!
//! 1. It did not run a scrutinee, or some other term, to its end. A simply typed program need not be run to be checked,
//!    but a proof may need the value.
//! 2. It tried stuck equations again. What that teaches can make a branch impossible that was
//!    written, and is needed, without it.
//! 3. It declined what `--no-type-in-type` forbids. If that is the only obstacle, the declaration
//!    stands, with an error that says so.
//!
//! Every pass is sound by itself, so one that succeeds is enough. If none does and one ran out of
//! steps, the answer is `limit`, unless there is an error that no pass could have removed.

use std::cmp::Reverse;

use crate::check::paradox::Forbidden;
use crate::check::{Checker, Findings, Result, Strictness};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::tuning::effort::STEPS_FOR_EXTENSION;
use crate::limits::tuning::verdict::MORE_PATIENCE;
use crate::source::Span;
use crate::term::Extensions;

#[derive(Clone, Copy)]
pub struct Pass {
    /// As in [`Equality`](crate::equal::Equality).
    patience: Option<u64>,
    retries: bool,
    declines: bool,
}

#[derive(Default)]
pub struct Doubts {
    cut_short: bool,
    /// There is an error that no knowledge would remove.
    is_hopeless: bool,
    retried: bool,
    /// What was last declined before the first error.
    declined: Option<(Span, Forbidden)>,
}

/// What a pass gave, taken out of the module's findings.
struct Outcome<T> {
    value: Option<T>,
    findings: Findings,
    is_hopeless: bool,
}

impl Pass {
    pub fn first(strictness: Strictness) -> Pass {
        Pass { patience: Some(1), retries: true, declines: strictness.no_type_in_type }
    }

    fn next(self, doubts: &Doubts, hit_limit: bool) -> Option<Pass> {
        let longer = Some(MORE_PATIENCE).filter(|_| self.patience == Some(1) && !hit_limit);
        match doubts {
            Doubts { cut_short: true, .. } => Some(Pass { patience: longer, ..self }),
            Doubts { retried: true, .. } => Some(Pass { retries: false, ..self }),
            Doubts { declined: Some(_), .. } => {
                Some(Pass { declines: false, retries: true, ..self })
            }
            _ => None,
        }
    }
}

impl<T> Outcome<T> {
    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.findings.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    fn limit(&self) -> Option<&Diagnostic> {
        self.errors().find(|error| error.code == Code::Limit)
    }

    fn hit_limit(&self) -> bool {
        self.limit().is_some()
    }

    /// With more steps these errors might be gone, so the `limit` takes their place.
    fn give_way_to(&mut self, mut limit: Diagnostic) {
        let doubted = self.errors().find(|error| error.code != Code::Limit);
        if let Some((error, at)) = doubted.and_then(|error| Some((error, error.location()?))) {
            let label = format!("without that result, this fails: {}", error.message);
            limit = limit.related(at.clone(), label);
        }
        self.findings.diagnostics.retain(|diagnostic| !diagnostic.is_error());
        self.findings.errors = 0;
        self.findings.add(limit);
    }

    /// The least is reported: the pass that got furthest.
    fn badness(&self) -> impl Ord + use<T> {
        let first = self.errors().find_map(|error| Some(error.location()?.span.start));
        (self.value.is_none(), self.hit_limit(), self.findings.errors, Reverse(first))
    }
}

impl Checker<'_> {
    /// Runs the check of a whole declaration. `None` means that it failed, in any part.
    pub(in crate::check) fn run<T>(
        &mut self,
        span: Span,
        mut check: impl FnMut(&mut Self) -> Result<T>,
    ) -> Option<T> {
        let mut best = self.pass(span, &mut check);
        let (mut hit_limit, mut declined) = (best.hit_limit(), None);
        let mut limit = best.limit().cloned();
        while best.value.is_none() || best.findings.errors > 0 {
            let doubts = std::mem::take(&mut self.effort.doubts);
            let Some(next) = self.effort.pass.next(&doubts, hit_limit) else { break };
            declined = doubts.declined.or(declined);
            self.effort.pass = next;
            self.restart();
            let outcome = self.pass(span, &mut check);
            hit_limit = outcome.hit_limit();
            limit = limit.or_else(|| outcome.limit().cloned());
            if outcome.badness() < best.badness() {
                best = outcome;
                if let Some((at, what)) =
                    declined.filter(|_| !next.declines && best.value.is_some())
                {
                    best.findings.add(self.forbidden(at, what));
                    break;
                }
            }
        }
        if let Some(limit) = limit {
            if best.findings.errors > 0 && !best.is_hopeless {
                best.give_way_to(limit);
            }
        } else if best.value.is_none() {
            self.try_extensions(span, &mut check, &mut best.findings.diagnostics);
        }
        self.findings.append(best.findings);
        best.value
    }

    /// Checks a declaration that has failed with each extension that might help, and tells its
    /// errors of those that do.
    fn try_extensions<T>(
        &mut self,
        span: Span,
        mut check: impl FnMut(&mut Self) -> Result<T>,
        found: &mut [Diagnostic],
    ) {
        let own = self.setting.extensions;
        for extensions in self.extensions_to_try(found) {
            if let Some(trial) = self.trial(span, &mut check, extensions, None) {
                self.tell_of_extension(
                    own,
                    found,
                    &trial.findings.diagnostics,
                    trial.value.is_some(),
                );
            }
        }
        if let Some((error, at)) = self.error_about_brackets(found)
            && self
                .trial(span, check, Extensions { inferred_arguments: true, ..own }, Some(at))
                .is_some()
        {
            self.propose_other_brackets(error, at);
        }
        self.setting.extensions = own;
    }

    /// A short pass that only serves a message. `None` if it did not finish.
    fn trial<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Result<T>,
        extensions: Extensions,
        doubted: Option<Span>,
    ) -> Option<Outcome<T>> {
        self.setting.extensions = extensions;
        self.effort.pass = Pass::first(Strictness::default());
        self.restart();
        (self.inference.is_trial, self.inference.doubted) = (true, doubted);
        let steps = self.eq.budget.spare(u64::MAX).saturating_mul(32).min(STEPS_FOR_EXTENSION);
        let attempt = self.eq.budget.begin_attempt(steps);
        let outcome = self.pass(span, check);
        let _ = self.eq.budget.end_attempt(attempt, Ok(()));
        Some(outcome).filter(|outcome| !outcome.hit_limit())
    }

    fn pass<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Result<T>) -> Outcome<T> {
        let mark = self.findings.mark();
        self.eq.patience = self.effort.pass.patience;
        let result = self.within(span, check).map_err(|failure| self.report(failure));
        self.note_hints();
        self.effort.doubts.cut_short = self.eq.was_cut_short;
        Outcome {
            is_hopeless: self.effort.doubts.is_hopeless,
            value: result.ok().filter(|_| !self.failed),
            findings: self.findings.split_off(mark),
        }
    }

    /// Notes an error that would be one whatever else had been learned.
    pub(in crate::check) fn note_hopeless(&mut self) {
        self.effort.doubts.is_hopeless = true;
    }

    /// Whether this pass tries stuck equations again. Asking counts as doing so.
    pub(in crate::check) fn may_retry(&mut self) -> bool {
        self.effort.doubts.retried |= self.effort.pass.retries;
        self.effort.pass.retries
    }

    /// Whether this pass keeps to `--no-type-in-type` where that only withholds knowledge.
    pub(in crate::check) fn is_cautious(&self) -> bool {
        self.effort.pass.declines
    }

    pub(in crate::check) fn decline(&mut self, what: Forbidden) {
        // Once the body has been checked, the only place left is the declaration's name.
        let is_late = self.failed || self.effort.nesting <= 1;
        let doubts = &mut self.effort.doubts;
        if !is_late || doubts.declined.is_none() {
            doubts.declined = Some((self.effort.here, what));
        }
    }
}

/// How much had been found at some moment.
#[derive(Clone, Copy)]
pub struct Mark {
    diagnostics: usize,
    errors: usize,
    names: usize,
    hints: usize,
}

impl Findings {
    pub(in crate::check) fn mark(&self) -> Mark {
        let (names, hints) =
            self.index.as_ref().map_or((0, 0), |index| (index.names.len(), index.hints.len()));
        Mark { diagnostics: self.diagnostics.len(), errors: self.errors, names, hints }
    }

    pub(in crate::check) fn split_off(&mut self, mark: Mark) -> Findings {
        let index = self.index.as_mut().map(|index| crate::check::Index {
            names: index.names.split_off(mark.names),
            hints: index.hints.split_off(mark.hints),
            ..Default::default()
        });
        let errors = std::mem::replace(&mut self.errors, mark.errors) - mark.errors;
        Findings { diagnostics: self.diagnostics.split_off(mark.diagnostics), errors, index }
    }

    fn append(&mut self, later: Findings) {
        self.diagnostics.extend(later.diagnostics);
        self.errors += later.errors;
        if let (Some(index), Some(later)) = (&mut self.index, later.index) {
            index.names.extend(later.names);
            index.hints.extend(later.hints);
        }
    }
}
