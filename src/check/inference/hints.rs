//! What was inferred, as text to put into the source: for an editor's inlay hints, and for the
//! message that says what to write in a module that does not have the extension.

use crate::check::Checker;
use crate::print::{Printer, Style};
use crate::source::Span;
use crate::syntax::ast::{Arg, Expr, ExprKind};
use crate::term::{FreeVar, Term};

/// Text that the source lacks.
pub struct Insertion {
    /// The application, lambda or pattern that lacks it.
    pub owner: Span,
    /// Empty, or what the text replaces, such as the `_` of `[_]`.
    pub span: Span,
    pub text: String,
    /// If set, the text is not ready: this unknown's solution belongs between the text and these
    /// closing characters.
    pending: Option<(FreeVar, &'static str)>,
}

impl Insertion {
    pub fn is_ready(&self) -> bool {
        self.pending.is_none()
    }
}

impl Checker<'_> {
    fn wants_hints(&self) -> bool {
        self.inference.is_trial || self.findings.index.is_some()
    }

    fn insert(
        &mut self,
        owner: Span,
        span: Span,
        text: String,
        pending: Option<(FreeVar, &'static str)>,
    ) {
        // A numeral has no place to write anything in.
        if self.wants_hints() && !self.source.slice(owner).starts_with(|c: char| c.is_ascii_digit())
        {
            let index = self.inference.written.len();
            if pending.is_some() {
                self.agenda().hints.push(index);
            }
            self.inference.written.push(Insertion { owner, span, text, pending });
        }
    }

    /// `x` is an argument of `application` that goes `before` this offset, or else at the end.
    pub(super) fn note_left_out(&mut self, application: Span, before: Option<u32>, x: &FreeVar) {
        let (at, open, close) = before.map_or((application.end, " [", "]"), |at| (at, "[", "] "));
        self.insert(application, Span::new(at, at), open.into(), Some((x.clone(), close)));
    }

    pub(super) fn note_underscore(&mut self, application: Span, underscore: Span, x: &FreeVar) {
        self.insert(application, underscore, String::new(), Some((x.clone(), "")));
    }

    pub(super) fn note_brackets(&mut self, application: Span, arg: &Arg) {
        self.insert(application, arg.span, format!("[{}]", self.source.slice(arg.expr.span)), None);
    }

    /// A name that `is_bare` as an argument needs parentheses once it has been given arguments.
    pub(super) fn note_parentheses(&mut self, name: Span, is_bare: bool, written_before: usize) {
        if is_bare && self.inference.written.len() > written_before {
            self.insert(name, Span::new(name.start, name.start), "(".into(), None);
            self.insert(name, Span::new(name.end, name.end), ")".into(), None);
        }
    }

    pub(super) fn note_binder(&mut self, expr: &Expr, name: &str) {
        let (start, end) =
            (Span::new(expr.span.start, expr.span.start), Span::new(expr.span.end, expr.span.end));
        if let ExprKind::Lambda(binder, mut body) = expr.kind {
            let at = Span::new(binder.span.start, binder.span.start);
            let mut last = binder;
            while let ExprKind::Lambda(next, inside) = body.kind {
                (last, body) = (next, inside);
            }
            return self.insert(start.to(last.span), at, format!("[{name}] "), None);
        }
        let is_bare = std::mem::take(&mut self.inference.argument) == expr.span;
        self.insert(
            expr.span,
            start,
            format!("{}\\[{name}]. ", if is_bare { "(" } else { "" }),
            None,
        );
        if is_bare {
            self.insert(expr.span, end, ")".into(), None);
        }
    }

    pub(super) fn note_field(&mut self, pattern: Span, at: u32, name: &str) {
        self.insert(pattern, Span::new(at, at), format!(" [{name}]"), None);
    }

    /// Writes out the hints whose unknowns are solved, and returns the others.
    pub(super) fn write_hints(&mut self, mut hints: Vec<usize>) -> Vec<usize> {
        hints.retain(|&index| {
            let Some((x, close)) = self.inference.written[index].pending.clone() else {
                return false;
            };
            let solution = self.finished(&Term::var(&x), 1);
            let solution = self.solved(&solution);
            if self.first_unknown(&solution).is_some() {
                return true;
            }
            let style = if self.inference.is_trial { Style::Result } else { Style::Message };
            let text = Printer::new(self.globals, self, style).term(&solution) + close;
            let insertion = &mut self.inference.written[index];
            (insertion.text, insertion.pending) =
                (std::mem::take(&mut insertion.text) + &text, None);
            false
        });
        hints
    }

    /// Puts the insertions in the order of the text, and hands them to the editor.
    pub(in crate::check) fn note_hints(&mut self) {
        self.inference
            .written
            .sort_by_key(|insertion| (insertion.span.start, insertion.text == ")"));
        let Some(index) = &mut self.findings.index else { return };
        for Insertion { span, text, .. } in
            self.inference.written.iter().filter(|insertion| insertion.is_ready())
        {
            index.hints.push((
                span.end,
                if span.start == span.end { text.clone() } else { format!(" = {text}") },
            ));
        }
    }
}
