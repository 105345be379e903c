//! Messages about an argument or a binder whose brackets disagree with its type.

use crate::check::{Checker, Failure};
use crate::diagnostic::Code;
use crate::syntax::ast::{Arg, Binder, Relevance};
use crate::term::Term;

impl Checker<'_> {
    #[cold]
    pub(in crate::check) fn binder_brackets(&self, binder: &Binder, ty: &Term) -> Failure {
        let (name, mut printer) = (binder.ident.name, self.printer());
        let (message, help) = match binder.relevance {
            Relevance::Relevant => (
                format!("`{name}` needs brackets: this argument is irrelevant"),
                format!(
                    "help: write `[{name}]`, or put a `[_]` before it if it is meant for a later argument"
                ),
            ),
            Relevance::Irrelevant => (
                format!("`{name}` is in brackets, but this argument is relevant"),
                format!("help: write `{name}`"),
            ),
        };
        let note = format!("from here on, the function has type `{}`", printer.term(ty));
        self.error(Code::WrongBrackets, binder.span, message).note(note).note(help).into()
    }

    #[cold]
    pub(in crate::check) fn argument_brackets(&self, arg: &Arg, ty: &Term) -> Failure {
        let (ty, text) = (self.printer().term(ty), self.excerpt(arg.expr.span).unwrap_or("…"));
        let (message, help) = match arg.relevance {
            Relevance::Relevant => (
                format!("expected an irrelevant argument of type `{ty}`, in brackets"),
                format!(
                    "help: write `[{text}]`; or, if that is a later argument, supply this one first: none is inferred"
                ),
            ),
            Relevance::Irrelevant => (
                format!("expected a relevant argument of type `{ty}`, without brackets"),
                "help: brackets are only for arguments that are in brackets in the type".to_owned(),
            ),
        };
        self.error(Code::WrongBrackets, arg.span, message).note(help).into()
    }
}
