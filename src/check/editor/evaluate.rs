//! Inferring the type of one expression in a module's scope, and reducing it.

use std::sync::Arc;

use crate::check::ModuleChecker;
use crate::equal::Display;
use crate::print::{Printer, Style};
use crate::source::Source;
use crate::syntax::ast::Expr;
use crate::term::{Globals, Term};

/// How far to reduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Not at all.
    Type,
    Whnf,
    Normal,
    /// To normal form, shown without annotations or irrelevant arguments.
    Erased,
}

/// The value and the type of an expression, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evaluation {
    pub value: String,
    pub ty: String,
}

impl ModuleChecker {
    /// The core term of an expression, and its type. `None` means that an error has been reported.
    pub fn elaborate(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        expr: &Expr,
    ) -> Option<(Term, Term)> {
        self.checker(globals, source, "it").run(expr.span, |cx| cx.infer(expr))
    }

    /// `None` means that an error has been reported.
    pub fn evaluate(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        expr: &Expr,
        request: Request,
    ) -> Option<Evaluation> {
        self.checker(globals, source, "it").run(expr.span, |cx| {
            let (term, ty) = cx.infer(expr)?;
            let (value, style) = match request {
                Request::Type => (term, Style::Result),
                Request::Whnf => (cx.eq.whnf(&term)?, Style::Result),
                Request::Normal => (cx.eq.normalize(&term, Display::Result)?, Style::Result),
                Request::Erased => (cx.eq.normalize(&term, Display::Erased)?, Style::Erased),
            };
            let value = Printer::new(globals, cx.scope, style).term(&value);
            Ok(Evaluation { value, ty: Printer::new(globals, cx.scope, Style::Result).term(&ty) })
        })
    }
}
