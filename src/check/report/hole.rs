//! Holes: `TRUSTME` and `PRINTME` check against any type, and report what is wanted there.

use crate::check::{Checker, Scope};
use crate::diagnostic::{Assumption, Code, Diagnostic, Hole};
use crate::print::{Printer, Style};
use crate::source::Span;
use crate::syntax::ast::WILDCARD;
use crate::term::{DefinitionId, Globals, HoleKind, Node, Relevance, Term};

/// Of a longer context, only the newest variables are listed.
const MAX_CONTEXT: usize = 200;

impl Checker<'_> {
    #[inline(never)]
    pub(in crate::check) fn check_hole(&mut self, span: Span, kind: HoleKind, goal: &Term) -> Term {
        let reduced = self.computed(goal);
        self.suggest_at_hole(span, goal);

        let mut printer = self.printer();
        let goal = printer.term(goal);
        let reduced_goal = Some(printer.term(&reduced)).filter(|reduced| *reduced != goal);
        let context = self.context(&mut printer);
        let message = format!("the goal in `{}` is `{goal}`", self.owner);
        let mut diagnostic = Diagnostic::at(Code::Hole, self.at(span), message)
            .notes(reduced_goal.iter().map(|reduced| format!("which here is `{reduced}`")));
        if kind == HoleKind::PrintMe {
            let lines: String =
                context.iter().map(|assumption| format!("\n  {assumption}")).collect();
            let note = if lines.is_empty() {
                "the context is empty".into()
            } else {
                format!("the context is{lines}")
            };
            diagnostic = self.explain_names(diagnostic.note(note), &printer);
        }
        diagnostic.hole = Some(Hole { definition: self.owner.into(), goal, reduced_goal, context });
        self.findings.add(diagnostic);
        Term::new(Node::Hole(kind))
    }

    fn context(&self, printer: &mut Printer) -> Vec<Assumption> {
        let newest = &self.locals.all[self.locals.all.len().saturating_sub(MAX_CONTEXT)..];
        let named = newest.iter().filter(|local| local.name != WILDCARD);
        let assumptions = named.map(|local| Assumption {
            name: printer.variable(&local.var),
            ty: printer.term(&local.ty),
            relevant: local.relevance == Relevance::Relevant,
            value: self.value_of(&local.var).map(|value| printer.term(&value)),
        });
        assumptions.collect()
    }
}

/// A signature alone is a hole too.
pub fn missing_definition(globals: &Globals, scope: &Scope, id: DefinitionId) -> Diagnostic {
    let definition = &globals[id];
    let (name, goal) =
        (&definition.name, Printer::new(globals, scope, Style::Message).term(&definition.ty));
    let message = format!("`{name}` has a signature but no definition; the goal is `{goal}`");
    let mut diagnostic =
        Diagnostic::at(Code::MissingDefinition, definition.location.clone(), message);
    diagnostic.hole =
        Some(Hole { definition: name.to_string(), goal, reduced_goal: None, context: Vec::new() });
    diagnostic
}
