//! What an extension would do for a module that does not name it. A declaration that has failed is
//! checked again with the extension, and only what that shows is said.

use crate::check::Checker;
use crate::check::inference::Insertion;
use crate::diagnostic::{Code, Diagnostic, Fix, Proposal};
use crate::limits::MAX_ERRORS;
use crate::source::Span;
use crate::term::{Extensions, Term};

/// A longer completion is offered as a fix, but not quoted.
const MAX_QUOTED: usize = 300;

/// Says that naming an extension would `help`, and offers to do it.
pub fn offer_extension(diagnostic: &mut Diagnostic, name: &str, help: &str) {
    let pragma = format!("{{-# LANGUAGE {name} #-}}");
    diagnostic.notes.push(format!("help: with `{pragma}` at the top of the file, {help}"));
    diagnostic.opt_in = Some(Fix::Replace {
        title: format!("Add `{pragma}`"),
        span: Span::default(),
        text: pragma + "\n",
    });
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn span_of(diagnostic: &Diagnostic) -> Span {
    diagnostic.location().map_or(Span::default(), |at| at.span)
}

impl Checker<'_> {
    /// The ways to check a declaration again that may remove one of its errors.
    pub(in crate::check) fn extensions_to_try(&self, found: &[Diagnostic]) -> Vec<Extensions> {
        let own = self.setting.extensions;
        let has = |codes: &[Code]| {
            self.findings.errors <= MAX_ERRORS
                && found.iter().any(|error| codes.contains(&error.code))
        };
        let lacks_arguments =
            has(&[Code::WrongBrackets, Code::WrongArity, Code::SyntaxError, Code::TypeMismatch]);
        let lacks_knowledge = has(&[
            Code::TypeMismatch,
            Code::MissingCases,
            Code::NoContradiction,
            Code::UnmetConstraint,
            Code::WrongConstructor,
            Code::NotADatatype,
        ]);
        let inferred = lacks_arguments.then_some(Extensions { inferred_arguments: true, ..own });
        let smart = (lacks_knowledge && self.effort.has_left_stuck)
            .then_some(Extensions { smart_case: true, ..own });
        inferred.into_iter().chain(smart).filter(|&extensions| extensions != own).collect()
    }

    pub(in crate::check) fn note_rewrite(&mut self, left: &Term) {
        if self.inference.is_trial && self.inference.rewritten.len() < MAX_ERRORS * MAX_ERRORS {
            let text = self.printer().term(left);
            self.inference.rewritten.push((self.effort.here, text));
        }
    }

    /// The declaration has just been checked with one more extension than its `own`, which gave
    /// the diagnostics of the `trial`. Tells each error that was `found` before, and is gone now.
    pub(in crate::check) fn tell_of_extension(
        &self,
        own: Extensions,
        found: &mut [Diagnostic],
        trial: &[Diagnostic],
        succeeded: bool,
    ) {
        let errors: Vec<Span> =
            trial.iter().filter(|other| other.is_error()).map(span_of).collect();
        let is_clear = |place: Span| {
            // An error that comes first may have kept the trial from getting this far.
            succeeded || (!errors.is_empty() && errors.iter().all(|error| error.start >= place.end))
        };
        for error in found.iter_mut().filter(|error| error.is_error()) {
            match self.setting.extensions.smart_case == own.smart_case {
                true => self.tell_of_inference(error, is_clear),
                false => self.tell_of_smart_case(error, is_clear),
            }
        }
    }

    fn tell_of_smart_case(&self, error: &mut Diagnostic, is_clear: impl Fn(Span) -> bool) {
        let around =
            self.inference.rewritten.iter().filter(|(place, _)| contains(*place, span_of(error)));
        let Some((_, left)) = around
            .min_by_key(|(place, _)| place.range().len())
            .filter(|_| is_clear(span_of(error)))
        else {
            return;
        };
        error.add_fact(format!("nothing has been learned about `{left}`: a `case` or a `subst` gives values only to variables"));
        offer_extension(error, "SmartCase", "it is learned, and this checks");
    }

    fn tell_of_inference(&self, error: &mut Diagnostic, is_clear: impl Fn(Span) -> bool) {
        let (written, at) = (&self.inference.written, span_of(error));
        // Brackets are missed at the argument that comes after them.
        let is_about = |owner: &Span| {
            contains(*owner, at)
                && (error.code != Code::TypeMismatch
                    || *owner == at
                    || self.source.slice(*owner).len() <= MAX_QUOTED)
        };
        let owners = written.iter().map(|insertion| insertion.owner).filter(is_about);
        let Some(owner) =
            owners.min_by_key(|owner| owner.range().len()).filter(|&owner| is_clear(owner))
        else {
            return;
        };
        let inside = written.iter().filter(|insertion| contains(owner, insertion.owner));
        let Some(completed) = self.with_insertions(owner, inside) else { return };

        error.notes.retain(|note| !note.starts_with("help:"));
        (error.fix, error.proposals) = (None, Vec::new());
        let one_line = completed.split_whitespace().collect::<Vec<_>>().join(" ");
        error.notes.push(match one_line.len() {
            ..=MAX_QUOTED => format!("help: write `{one_line}`"),
            _ => "help: every bracketed argument has to be written out".into(),
        });
        // The fix mends the whole declaration, since one place may need the binders of another.
        let whole = written.iter().fold(owner, |all, insertion| {
            Span::new(all.start.min(insertion.span.start), all.end.max(insertion.span.end))
        });
        let (span, text) = self
            .with_insertions(whole, written.iter())
            .map_or((owner, completed), |text| (whole, text));
        error.fix =
            Some(Fix::Replace { title: "Write out the bracketed arguments".into(), span, text });
        offer_extension(error, "InferredArguments", "it can stay as it is");
    }

    /// The first error that other bracketed arguments may remove, and its place.
    pub(in crate::check) fn error_about_brackets<'d>(
        &self,
        found: &'d mut [Diagnostic],
    ) -> Option<(&'d mut Diagnostic, Span)> {
        let may_be = |error: &&mut Diagnostic| {
            error.fix.is_none()
                && matches!(
                    error.code,
                    Code::TypeMismatch | Code::UnmetConstraint | Code::WrongBrackets
                )
        };
        let error = found.iter_mut().find(may_be).filter(|_| self.is_worth_helping())?;
        let at = span_of(error);
        (error.code == Code::WrongBrackets || self.source.slice(self.effort.root).contains('['))
            .then_some((error, at))
    }

    /// Proposes each application around the error, innermost first, as the trial has rewritten it.
    pub(in crate::check) fn propose_other_brackets(&self, error: &mut Diagnostic, at: Span) {
        let written = &self.inference.written;
        let mut owners: Vec<Span> = written
            .iter()
            .map(|insertion| insertion.owner)
            .filter(|owner| contains(*owner, at))
            .collect();
        owners.sort_by_key(|owner| owner.range().len());
        owners.dedup();
        for owner in owners.into_iter().take(3) {
            let inside = written.iter().filter(|insertion| contains(owner, insertion.owner));
            let text = self.with_insertions(owner, inside).filter(|text| text.len() <= MAX_QUOTED);
            if let Some(text) = text.filter(|text| text != self.source.slice(owner)) {
                let one_line = text.split_whitespace().collect::<Vec<_>>().join(" ");
                let help = format!("help: other bracketed arguments fit: write `{one_line}`");
                error.proposals.push(Proposal { help: Some(help), span: owner, text });
            }
        }
    }

    fn with_insertions<'i>(
        &self,
        span: Span,
        insertions: impl Iterator<Item = &'i Insertion>,
    ) -> Option<String> {
        let (mut text, mut copied) = (String::new(), span.start);
        for insertion in insertions {
            text += self
                .source
                .text()
                .get(copied as usize..insertion.span.start as usize)
                .filter(|_| insertion.is_ready())?;
            text += &insertion.text;
            copied = insertion.span.end;
        }
        Some(text + self.source.text().get(copied as usize..span.end as usize)?)
    }
}
