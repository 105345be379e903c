//! What an editor needs beyond diagnostics: what each name refers to, and what is known at the
//! cursor. [`suggest`] and [`refine`] find the ways to make progress on a hole.

mod evaluate;
mod refine;
mod suggest;
mod supply;

pub use evaluate::{Evaluation, Request};
pub use suggest::Suggestions;

use std::cell::RefCell;
use std::rc::Rc;

use crate::check::Checker;
use crate::diagnostic::{Diagnostic, Hole};
use crate::limits::Interrupt;
use crate::print::{Printer, Style};
use crate::source::{Source, Span};
use crate::syntax::lexer;
use crate::term::{Deferred, Global, ModuleId, Relevance, Term};

#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// A local variable, by the span of its binder.
    Local(Span),
    Global(Global),
    Module(ModuleId),
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Each name that was resolved or declared.
    pub names: Vec<(Span, Target)>,
    /// What was left out and inferred: the text, and the offset where it would be written.
    pub hints: Vec<(u32, String)>,
    pub focus: Option<Focus>,
}

/// One question about the innermost name or expression that holds a span. The check is interrupted
/// as soon as it has the answer, which all clones share.
#[derive(Clone, Debug)]
pub struct Focus {
    span: Span,
    want: Want,
    interrupt: Interrupt,
    found: Rc<RefCell<Option<Found>>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Want {
    Local,
    Scope,
    Goal,
    Suggestions,
    /// The type of the text at the span.
    Type,
    /// The value of this expression, if it were written there.
    Value(String),
}

#[derive(Debug)]
pub enum Found {
    Local {
        name: String,
        ty: String,
        is_relevant: bool,
    },
    /// The name and type of each local variable.
    Scope(Vec<(String, String)>),
    Goal(Span, Hole),
    Suggestions(Suggestions),
    Type(Option<String>),
    /// `None` if there are errors among the diagnostics, or it uses something that did not check.
    Value(Option<Evaluation>, Vec<Diagnostic>),
}

impl Focus {
    /// `interrupt` is the one that the check obeys.
    pub fn new(span: Span, want: Want, interrupt: Interrupt) -> Focus {
        Focus { span, want, interrupt, found: Rc::default() }
    }

    pub fn take(&self) -> Option<Found> {
        self.found.take()
    }

    fn answer(&self, found: Found) {
        // What was found under an interrupt may be only part of the truth.
        if !self.interrupt.is_raised() {
            self.found.replace(Some(found));
            self.interrupt.set(true);
        }
    }
}

impl Checker<'_> {
    /// The focus, if it lies within `span` and is still waiting for its answer.
    #[inline]
    fn focus_in(&self, span: Span) -> Option<Focus> {
        let focus = self.findings.index.as_ref()?.focus.as_ref()?;
        let is_within = span.start <= focus.span.start && focus.span.end <= span.end;
        // What inference writes out, or only tries, is not the user's program.
        let is_written = !self.inference.is_rechecking && !self.inference.is_trial;
        (is_within && is_written && !focus.interrupt.is_raised()).then(|| focus.clone())
    }

    #[inline]
    pub(in crate::check) fn note_local(&mut self, span: Span, position: usize) {
        let Some(index) = &mut self.findings.index else { return };
        let local = &self.locals.all[position];
        // A binder that was left out has a name that is not written.
        if self.source.slice(span) != local.name {
            return;
        }
        index.names.push((span, Target::Local(local.span)));
        if let Some(focus) = self.focus_in(span).filter(|focus| focus.want == Want::Local) {
            let (name, is_relevant) = (local.name.into(), local.relevance == Relevance::Relevant);
            let ty = self.solved(&local.ty.clone());
            focus.answer(Found::Local { name, ty: self.printer().term(&ty), is_relevant });
        }
        self.note_scope(span);
    }

    #[inline]
    pub(in crate::check) fn note_global(&mut self, span: Span, global: Global) {
        let Some(index) = &mut self.findings.index else { return };
        // The constructors of `if` and of pairs are not written out.
        if self.source.slice(span) == &**self.globals.name(global) {
            index.names.push((span, Target::Global(global)));
        }
    }

    /// Records the variables in scope, if the cursor is here.
    pub(in crate::check) fn note_scope(&mut self, span: Span) {
        if let Some(focus) = self.focus_in(span).filter(|focus| focus.want == Want::Scope) {
            let locals = self.locals.visible().map(|position| &self.locals.all[position]);
            let typed = locals.map(|local| (local.name.into(), self.printer().term(&local.ty)));
            focus.answer(Found::Scope(typed.collect()));
        }
    }

    pub(in crate::check) fn suggest_at_hole(&mut self, span: Span, goal: &Term) {
        if let Some(focus) = self.focus_in(span).filter(|focus| focus.want == Want::Suggestions) {
            focus.answer(Found::Suggestions(self.suggestions(span, goal)));
        }
    }

    /// Is told of each expression, once it has been checked against `expected` or inferred. So it
    /// hears of the innermost first.
    #[inline]
    pub(in crate::check) fn note_expression(&mut self, span: Span, expected: Option<&Deferred>) {
        if let Some(focus) = self.focus_in(span) {
            let expected = expected.map(|ty| self.solved(&ty.term()));
            self.look_at_expression(&focus, span, expected);
        }
    }

    #[cold]
    fn look_at_expression(&mut self, focus: &Focus, span: Span, expected: Option<Term>) {
        let show = |cx: &Checker, ty: &Term| Printer::new(cx.globals, cx, Style::Result).term(ty);
        match (&focus.want, expected) {
            (Want::Scope, _) => self.note_scope(span),
            (Want::Goal, Some(goal)) => {
                let (_, diagnostics) = self.aside("PRINTME", |cx, hole| cx.check(hole, &goal));
                if let Some(hole) = diagnostics.into_iter().find_map(|found| found.hole) {
                    focus.answer(Found::Goal(span, hole));
                }
            }
            (Want::Type, Some(ty)) if span == focus.span => {
                focus.answer(Found::Type(Some(show(self, &ty))))
            }
            (Want::Type, _) => {
                let text = in_its_column(self.source, focus.span);
                let ty = self.aside(&text, |cx, expr| {
                    cx.resurrect(|cx| cx.infer(expr)).map(|(_, ty)| show(cx, &ty))
                });
                focus.answer(Found::Type(ty.0));
            }
            (Want::Value(text), _) => {
                let (value, diagnostics) = self.aside(text, |cx, expr| {
                    cx.resurrect(|cx| cx.evaluate_fully(expr, Request::Normal))
                });
                focus.answer(Found::Value(value.flatten(), diagnostics));
            }
            _ => {}
        }
    }
}

/// The text at `span`, indented as it stands, so that its later lines are laid out as they were.
pub fn in_its_column(source: &Source, span: Span) -> String {
    let column = lexer::column_after(1, source.line_before(span.start));
    " ".repeat(column as usize - 1) + source.slice(span)
}
