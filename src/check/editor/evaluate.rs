//! Inferring the type of one expression in a module's scope or at the cursor, and reducing it.

use std::sync::Arc;

use bumpalo::Bump;

use crate::check::{Checker, Findings, ModuleChecker, Result, Setting};
use crate::diagnostic::Diagnostic;
use crate::equal::Display;
use crate::print::{Printer, Style};
use crate::source::{Source, Span};
use crate::syntax::Parser;
use crate::syntax::ast::Expr;
use crate::syntax::layout::{self, Item};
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
        self.checker(globals, source, "it").run(expr.span, |cx| cx.evaluate(expr, request))
    }

    /// The same, but there is no answer, and no error, if it would stop short at a definition that
    /// did not check.
    pub fn evaluate_fully(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        expr: &Expr,
        request: Request,
    ) -> Option<Evaluation> {
        self.checker(globals, source, "it").run(expr.span, |cx| cx.evaluate_fully(expr, request))?
    }
}

impl<'a> Checker<'a> {
    pub(super) fn evaluate_fully(
        &mut self,
        expr: &'a Expr<'a>,
        request: Request,
    ) -> Result<Option<Evaluation>> {
        Ok(Some(self.evaluate(expr, request)?).filter(|_| !self.eq.met_failure))
    }

    fn evaluate(&mut self, expr: &'a Expr<'a>, request: Request) -> Result<Evaluation> {
        if request == Request::Type
            && let Some(answer) = self.type_as_function(expr)
        {
            return Ok(answer);
        }
        let (term, ty) = self.infer(expr)?;
        let (value, style) = match request {
            Request::Type => (term, Style::Result),
            Request::Whnf => (self.eq.whnf(&term)?, Style::Result),
            Request::Normal => (self.eq.normalize(&term, Display::Result)?, Style::Result),
            Request::Erased => (self.eq.normalize(&term, Display::Erased)?, Style::Erased),
        };
        let value = Printer::new(self.globals, self, style).term(&value);
        let ty = Printer::new(self.globals, self, Style::Result).term(&ty);
        Ok(Evaluation { value, ty })
    }

    /// Works on the expression `text` as if it were written here, with a budget of its own and
    /// leaving no trace. `None` means that it failed.
    pub(super) fn aside<T>(
        &self,
        text: &str,
        mut work: impl for<'b> FnMut(&mut Checker<'b>, &'b Expr<'b>) -> Result<T>,
    ) -> (Option<T>, Vec<Diagnostic>) {
        // It goes after the file's text, so that the spans of both can be used.
        let file = self.source.text();
        let origin = self.source.origin.clone();
        let source = Source::new(&self.source.name, origin, &[file, "\n", text].concat());
        let item = shifted(layout::expression(&source.text()[file.len()..]), file.len() as u32);
        let (arena, mut findings) = (Bump::new(), Findings::default());
        let result = match (Parser { source: &source, arena: &arena }).expression(&item) {
            Ok(expr) => {
                let mut inner =
                    Checker::new(Setting { source: &source, ..self.setting }, &mut findings);
                inner.run(expr.span, |cx| {
                    cx.adopt_context(self);
                    work(cx, expr)
                })
            }
            Err(error) => return (None, vec![*error]),
        };
        (result, findings.diagnostics)
    }
}

fn shifted(mut item: Item, by: u32) -> Item {
    let spans = item.tokens.iter_mut().map(|token| &mut token.span);
    let spans = spans.chain(item.strays.iter_mut().map(|stray| &mut stray.span));
    for span in spans.chain(&mut item.unclosed) {
        *span = Span::new(span.start + by, span.end + by);
    }
    item
}
