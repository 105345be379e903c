//! The equations at hand where two terms differ: a `subst` that has learned nothing, and a
//! hypothesis that none has used.

use super::Explainer;
use super::difference::Explanation;
use super::mismatch::is_computation;
use super::stuck::StuckCall;
use crate::check::Enclosing;
use crate::diagnostic::Diagnostic;
use crate::print::Printer;
use crate::source::Span;
use crate::term::{Node, Term};

/// How many of the equations in the context are proposed.
const MAX_HYPOTHESES: usize = 3;

pub(super) struct IdleSubst {
    proof: Span,
    pub equation: Term,
    /// A side that one `case` would bring out.
    stuck: Option<StuckCall>,
}

impl<'a> Explainer<'_, 'a> {
    /// The innermost `subst` around here that has learned nothing.
    pub(super) fn idle_subst(&mut self) -> Option<IdleSubst> {
        let innermost = self.view.enclosing().iter().rev().find_map(|enclosing| match enclosing {
            Enclosing::IdleSubst { proof, left, right } => {
                Some((*proof, [left.clone(), right.clone()]))
            }
            _ => None,
        });
        let (proof, sides) = innermost.filter(|_| !self.view.setting().extensions.smart_case)?;
        let equation = Term::new(Node::Equal(sides[0].clone(), sides[1].clone()));
        let stuck = sides.iter().find_map(|side| self.stuck(side, &equation));
        Some(IdleSubst { proof, equation, stuck: stuck.filter(StuckCall::is_mended_by_case) })
    }

    /// Blames a `subst` that learned nothing, or else says what a stuck call waits for.
    pub(super) fn advise(
        &self,
        diagnostic: Diagnostic,
        why: &Explanation,
        idle: Option<IdleSubst>,
        printer: &mut Printer,
    ) -> Diagnostic {
        let Some(IdleSubst { proof, equation, stuck }) = idle else {
            return diagnostic.notes(why.stuck.as_ref().map(|stuck| stuck.help(printer)));
        };
        let help = "`subst` replaces a variable, never a larger term; to rewrite one, use a lemma \
                    that is stated for variables, such as `cong`, `trans` or `transport` from \
                    `Equality`";
        let label = format!("`subst` learned nothing from `{}`", printer.term(&equation));
        if let Node::Equal(call, result) = equation.node()
            && let (Node::Def(test), Node::Con(_, fields)) = (call.spine().0.node(), result.node())
            && fields.is_empty()
            && why.parts.as_ref().is_some_and(|parts| !parts.iter().any(is_computation))
        {
            let test = &self.globals[*test].name;
            return diagnostic.related(self.at(proof), label).help(format!(
                "that says only what `{test}` returns; to learn of its arguments takes a lemma \
                 about `{test}`, or a `case` on them"
            ));
        }
        let case = stuck.map(|stuck| stuck.help(printer));
        diagnostic.related(self.at(proof), label).notes(case).help(help)
    }

    /// The newest variables that prove an equation, and have not been used by a `subst`.
    pub(super) fn hypotheses(&mut self) -> Vec<&'a str> {
        if !self.is_worth_helping {
            return Vec::new();
        }
        let mut names = Vec::new();
        let newest: Vec<usize> = self.view.locals().visible().rev().take(20).collect();
        for position in newest {
            let local = self.view.locals().all[position].clone();
            let is_spent = !local.is_let && self.view.value_of_variable(&local.var).is_some();
            if self.view.locals().is_usable(position)
                && !is_spent
                && matches!(self.head_of(&local.ty).node(), Node::Equal(..))
            {
                names.push(local.name);
            }
        }
        names.truncate(MAX_HYPOTHESES);
        names
    }

    pub(super) fn propose_rewriting(
        &self,
        mut diagnostic: Diagnostic,
        span: Span,
        by: &[&str],
    ) -> Diagnostic {
        let Some(text) = self.excerpt(span) else { return diagnostic };
        for name in by.iter().filter(|&&name| name != text) {
            let reason = format!("the equation `{name}` counts only where it is used");
            diagnostic =
                self.propose(diagnostic, span, &reason, &format!("subst {text} by {name}"));
        }
        diagnostic
    }
}
