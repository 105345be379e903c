//! The warning about a pattern variable that was probably meant as a constructor.

use super::Explainer;
use crate::diagnostic::{Code, Diagnostic};
use crate::term::{Node, Relevance, Term};

impl Explainer<'_, '_> {
    /// Looks at a branch's variables, from position `first` on, once its `body` has been checked.
    pub(super) fn warn_of_stray_names(
        &mut self,
        first: usize,
        body: &Term,
        found: &mut Vec<Diagnostic>,
    ) {
        for position in first..self.view.locals().all.len() {
            let local = &self.view.locals().all[position];
            let name = local.name;
            let span = local.span;
            let ty = local.ty.clone();
            if local.is_used
                || local.relevance == Relevance::Irrelevant
                || !name.starts_with(char::is_uppercase)
            {
                continue;
            }
            let is_here =
                |earlier: &Diagnostic| earlier.location().is_some_and(|at| at.span == span);
            let is_told = found.iter().rev().take(100).any(is_here);
            // Types have capital names, and a branch that failed may not have reached its uses.
            if is_told
                || matches!(body.node(), Node::Error)
                || self.tentatively(|cx| cx.view.is_kind(&ty)) != Some(false)
            {
                continue;
            }
            let constructors = match self.head_of(&ty).node() {
                Node::TyCon(datatype, _) => Some(self.constructors_of(*datatype)),
                _ => None,
            };
            let message = format!("`{name}` is a variable, and matches everything");
            let warning = Diagnostic::at(Code::SuspiciousVariable, self.at(span), message)
                .label("it is written like a constructor, and is never used")
                .notes(constructors)
                .help("to match everything on purpose, write `_`");
            found.push(warning);
        }
    }
}
