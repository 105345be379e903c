//! Messages about the extensions: an argument that could not be inferred, and what an extension
//! would do for a module that does not name it.

use crate::check::inference::{Callee, Insertion, Origin};
use crate::check::{Checker, Failure};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::limits::MAX_ERRORS;
use crate::print::{Printer, Style};
use crate::source::Span;
use crate::syntax::ast::Arg;
use crate::term::{ConId, Entry, Extensions, Global, Relevance, Term};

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
    /// "the argument `n` of `f`", and a note with the callee's type.
    fn describe_unknown(&self, origin: &Origin, printer: &mut Printer) -> (String, String) {
        let (noun, callee, declared) = match &origin.callee {
            Callee::Function(head, ty) => {
                let name = self.source.slice(*head);
                let name = if name.contains(char::is_whitespace) {
                    "the function".into()
                } else {
                    format!("`{name}`")
                };
                let declared = format!("{name} has type `{}`", printer.term(ty));
                ("argument", name, declared)
            }
            Callee::Declared(global) => {
                let name = format!("`{}`", self.globals.name(*global));
                let declaration =
                    Printer::new(self.globals, self.scope, Style::Message).signature(*global);
                let declared = format!("{name} is declared as `{declaration}`");
                (
                    if let Global::Datatype(_) = global { "parameter" } else { "field" },
                    name,
                    declared,
                )
            }
        };
        match &origin.name {
            Some(name) => (format!("the {noun} `{name}` of {callee}"), declared),
            None => (format!("a bracketed {noun} of {callee}"), declared),
        }
    }

    #[cold]
    pub(in crate::check) fn unsolved_argument(
        &self,
        origin: &Origin,
        ty: &Term,
        refused: Option<&Term>,
    ) -> Failure {
        if self.eq.met_failure {
            return Failure::Consequence;
        }
        let mut printer = self.printer();
        let (unknown, declared) = self.describe_unknown(origin, &mut printer);
        let refused = refused.map(|term| {
            format!(
                "it would have to be `{}`, which mentions a variable that is not in scope here",
                printer.term(term)
            )
        });
        let help = match origin.callee {
            Callee::Declared(Global::Datatype(_)) => {
                "help: say the type with an annotation, `(a : A)`"
            }
            _ if refused.is_some() => "help: make the other arguments fit one that is in scope",
            _ => "help: write it in brackets; `[_]` skips a bracketed argument before it",
        };
        Diagnostic::at(
            Code::UnsolvedArgument,
            self.at(origin.span),
            format!("nothing decides {unknown}"),
        )
        .label(format!("a value of type `{}` is left out here", printer.term(ty)))
        .note(declared)
        .notes(refused)
        .note(help)
        .into()
    }

    #[cold]
    pub(in crate::check) fn unfit_solution(
        &self,
        origin: &Origin,
        solution: &Term,
        ty: &Term,
    ) -> Failure {
        let mut printer = self.printer();
        let (unknown, declared) = self.describe_unknown(origin, &mut printer);
        let (solution, ty) = (printer.term(solution), printer.term(ty));
        let message = format!(
            "{unknown} would have to be `{solution}`, which does not check as a `{ty}` here"
        );
        Diagnostic::at(Code::TypeMismatch, self.at(origin.span), message).note(declared).into()
    }

    #[cold]
    pub(in crate::check) fn circular_argument(&self, span: Span) -> Failure {
        Diagnostic::at(
            Code::UnsolvedArgument,
            self.at(span),
            "an argument that this leaves out would have to mention it",
        )
        .note("help: write its bracketed arguments out")
        .into()
    }

    #[cold]
    pub(in crate::check) fn wrong_number_of_fields(
        &self,
        span: Span,
        constructor: ConId,
        given: usize,
    ) -> Failure {
        let is_relevant = |entry: &Entry| matches!(entry, Entry::Typed(Relevance::Relevant, ..));
        let relevant = self.fields_of(constructor).into_iter().filter(is_relevant).count();
        let (global, declared) = (Global::Constructor(constructor), &self.globals[constructor]);
        if relevant == declared.arity {
            return self.wrong_arity(span, global, relevant, given);
        }
        let message = format!(
            "`{}` takes {} besides those in brackets, but is given {given}",
            declared.name,
            count(relevant, "argument")
        );
        let declaration = Printer::new(self.globals, self.scope, Style::Message).signature(global);
        Diagnostic::at(Code::WrongArity, self.at(span), message)
            .note(format!("`{}` is declared as `{declaration}`", declared.name))
            .into()
    }

    #[cold]
    pub(in crate::check) fn left_out_without_inference(&self, arg: &Arg, ty: &Term) -> Failure {
        let message =
            format!("expected an argument of type `{}`, found `_`", self.printer().term(ty));
        Diagnostic::at(Code::SyntaxError, self.at(arg.expr.span), message)
            .label("in plain pi-forall every argument is written out")
            .into()
    }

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
