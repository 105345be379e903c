//! Messages about the proofs that `subst` and `contra` are given.

use super::Explainer;
use crate::diagnostic::{Code, Diagnostic, Note};
use crate::source::Span;
use crate::term::{Node, Term};

impl Explainer<'_, '_> {
    pub(super) fn not_an_equation(&mut self, span: Span, keyword: &str, ty: &Term) -> Diagnostic {
        let help = match self.head_of(ty).node() {
            Node::Pi(..) => "it is a function, so apply it to its arguments first",
            Node::Type => "this is a statement; what is needed is a proof of it",
            Node::TyCon(empty, _) if self.globals.constructors(*empty).next().is_none() => {
                "a value of an empty type is taken apart with `case x of {}`"
            }
            _ if keyword == "subst" => {
                "in `subst a by p`, the proof `p` comes last, and `a` is what it helps to check"
            }
            Node::TyCon(..) => {
                "a value of a datatype is taken apart with `case`; if no constructor fits its \
                 indices, with `case x of {}`"
            }
            _ => "`contra p` needs `p : a = b`, where `a` and `b` are different constructors",
        };
        let mut printer = self.printer();
        let ty = printer.term(ty);
        let message = format!("`{keyword}` needs a proof of an equation, but this has type `{ty}`");
        self.about_types(self.error(Code::NotAnEquation, span, message).help(help), printer)
    }

    pub(super) fn no_contradiction(
        &mut self,
        span: Span,
        a: &Term,
        b: &Term,
        part: Option<&Term>,
    ) -> Diagnostic {
        let equation = Term::new(Node::Equal(a.clone(), b.clone()));
        let computed = self.computed(&equation);
        let stuck = part.and_then(|part| self.stuck(part, &computed));

        let mut printer = self.printer();
        let whole = printer.term(&equation);
        let here = printer.term(&computed);
        let reason = match (stuck, part) {
            (Some(stuck), _) => stuck.help(&mut printer),
            (None, Some(part)) if part.as_free_var().is_some() => Note::help(format!(
                "`{}` is on both sides, which `contra` cannot refute; that takes induction",
                printer.term(part)
            )),
            (None, Some(_)) => Note::fact("a side does not reduce to a constructor"),
            (None, None) => {
                Note::fact("the equation can hold, for the right values of its variables")
            }
        };
        let diagnostic = self
            .error(Code::NoContradiction, span, format!("`{whole}` is not a contradiction"))
            .label("`contra` needs different constructors on the two sides")
            .notes((whole != here).then(|| format!("which here is `{here}`")))
            .note(reason);
        self.about_types(diagnostic, printer)
    }
}
