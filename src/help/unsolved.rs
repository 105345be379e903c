//! Messages about an argument that was left out, and could not be inferred.

use super::Explainer;
use crate::check::{Callee, Origin};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Code, Diagnostic};
use crate::print::{Printer, Style};
use crate::source::Span;
use crate::term::{ConId, Entry, Global, Relevance, Term};

impl Explainer<'_, '_> {
    /// "the argument `n` of `f`", and a note with the callee's type.
    fn describe_meta(&self, origin: &Origin, printer: &mut Printer) -> (String, String) {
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

    pub(super) fn unsolved_argument(
        &self,
        origin: &Origin,
        ty: &Term,
        refused: Option<&Term>,
    ) -> Diagnostic {
        let mut printer = self.printer();
        let (meta, declared) = self.describe_meta(origin, &mut printer);
        let refused = refused.map(|term| {
            format!(
                "it would have to be `{}`, which mentions a variable that is not in scope here",
                printer.term(term)
            )
        });
        let help = match origin.callee {
            Callee::Declared(Global::Datatype(_)) => "say the type with an annotation, `(a : A)`",
            _ if refused.is_some() => "make the other arguments fit one that is in scope",
            _ => "write it in brackets; `[_]` skips a bracketed argument before it",
        };
        Diagnostic::at(
            Code::UnsolvedArgument,
            self.at(origin.span),
            format!("nothing decides {meta}"),
        )
        .label(format!("a value of type `{}` is left out here", printer.term(ty)))
        .note(declared)
        .notes(refused)
        .help(help)
    }

    pub(super) fn unfit_solution(&self, origin: &Origin, solution: &Term, ty: &Term) -> Diagnostic {
        let mut printer = self.printer();
        let (meta, declared) = self.describe_meta(origin, &mut printer);
        let solution = printer.term(solution);
        let ty = printer.term(ty);
        let message =
            format!("{meta} would have to be `{solution}`, which does not check as a `{ty}` here");
        Diagnostic::at(Code::TypeMismatch, self.at(origin.span), message).note(declared)
    }

    pub(super) fn circular_argument(&self, span: Span) -> Diagnostic {
        Diagnostic::at(
            Code::UnsolvedArgument,
            self.at(span),
            "an argument that this leaves out would have to mention it",
        )
        .help("write its bracketed arguments out")
    }

    pub(super) fn wrong_number_of_fields(
        &self,
        span: Span,
        constructor: ConId,
        given: usize,
    ) -> Diagnostic {
        let is_relevant = |entry: &Entry| matches!(entry, Entry::Typed(Relevance::Relevant, ..));
        let relevant = self.globals.fields_of(constructor).into_iter().filter(is_relevant).count();
        let global = Global::Constructor(constructor);
        let declared = &self.globals[constructor];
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
    }

    pub(super) fn left_out_without_inference(&self, span: Span, ty: &Term) -> Diagnostic {
        let message =
            format!("expected an argument of type `{}`, found `_`", self.printer().term(ty));
        Diagnostic::at(Code::SyntaxError, self.at(span), message)
            .label("in plain pi-forall every argument is written out")
    }
}
