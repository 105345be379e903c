//! Messages about an argument or a binder whose brackets disagree with its type. Whether brackets or
//! a whole argument is missing cannot be told here: `hindsight` and `extensions` try each.

use super::Explainer;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Arg, Binder, Relevance};
use crate::term::Term;

impl Explainer<'_, '_> {
    pub(super) fn binder_brackets(&self, binder: &Binder, ty: &Term) -> Diagnostic {
        let name = binder.ident.name;
        let mut printer = self.printer();
        let (message, help) = match binder.relevance {
            Relevance::Relevant => (
                format!("`{name}` needs brackets: this argument is irrelevant"),
                "a lambda takes every argument in order, those in brackets too",
            ),
            Relevance::Irrelevant => (
                format!("`{name}` is in brackets, but this argument is relevant"),
                "a variable has brackets only if its type has, as in `[A : Type] ->`",
            ),
        };
        let note = format!("from here on, the function has type `{}`", printer.term(ty));
        self.error(Code::WrongBrackets, binder.span, message).note(note).help(help)
    }

    pub(super) fn argument_brackets(&self, arg: &Arg, ty: &Term) -> Diagnostic {
        let mut printer = self.printer();
        let ty = printer.term(ty);
        let (message, help) = match arg.relevance {
            Relevance::Relevant => (
                format!("expected an irrelevant argument of type `{ty}`, in brackets"),
                "every argument is given in order, those in brackets too",
            ),
            Relevance::Irrelevant => (
                format!("expected a relevant argument of type `{ty}`, without brackets"),
                "brackets are only for arguments that are in brackets in the type",
            ),
        };
        let mut diagnostic = self.error(Code::WrongBrackets, arg.span, message).help(help);
        self.explain_callee(&mut diagnostic, arg.span, &mut printer);
        self.explain_hiding(&mut diagnostic);
        diagnostic
    }
}
