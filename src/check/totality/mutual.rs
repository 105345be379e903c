//! `MutualRecursion`: keeping the call graph as a module's declarations go by. A cycle is judged
//! by the definition that closes it.

use std::sync::Arc;

use super::{Call, CallGraph};
use crate::check::ModuleChecker;
use crate::diagnostic::Code;
use crate::source::{Source, Span};
use crate::syntax::ast::Ident;
use crate::term::{DatatypeId, DefinitionId, Entry, Global, Globals, Term};

impl ModuleChecker {
    /// `calls` are those that were found as the `body` was checked.
    pub(in crate::check) fn add_to_call_graph(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        x: Ident,
        id: DefinitionId,
        body: &Term,
        mut calls: Vec<Call>,
    ) {
        let global = Global::Definition(id);
        let mentions = self.calls.mentions(globals, [body], x.span);
        calls
            .extend(mentions.into_iter().filter(|call| matches!(call.callee, Global::Datatype(_))));
        if calls.iter().chain(self.calls.calls_of(global)).all(|call| call.callee == global) {
            self.calls.close(global);
        } else {
            self.calls.add(global, calls);
            if self.strictness.total {
                self.judge_cycle(globals, source, x, global);
            }
        }
        if self.signatures.is_empty() {
            self.calls = CallGraph::default();
        }
    }

    pub(in crate::check) fn add_datatype_to_call_graph(
        &mut self,
        globals: &Globals,
        id: DatatypeId,
        span: Span,
    ) {
        if !self.extensions.mutual_recursion {
            return;
        }
        let fields = globals.constructors(id).flat_map(|k| globals[k].telescope.entries());
        let entries: Vec<Entry> =
            globals[id].parameters.entries().into_iter().chain(fields).collect();
        let terms =
            entries.iter().map(|(Entry::Typed(_, _, term) | Entry::Constraint(_, term))| term);
        let mentions = self.calls.mentions(globals, terms, span);
        if !mentions.is_empty() {
            self.calls.add(Global::Datatype(id), mentions);
        }
    }

    /// Termination has been judged already, and positivity needs the definition to unfold.
    fn judge_cycle(&mut self, globals: &Globals, source: &Arc<Source>, x: Ident, global: Global) {
        let cycle = self.calls.cycle_of(global);
        if cycle.iter().any(|member| matches!(member, Global::Datatype(_))) {
            self.checker(globals, source, x.name)
                .run(x.span, |cx| cx.check_cycle_positivity(x.span, &cycle));
        }
        let since = self.declarations.last().map_or(0, |last| last.diagnostics.end);
        let mut own = self.findings.diagnostics.iter().skip(since);
        if own.any(|error| {
            matches!(error.code, Code::NotStructural | Code::NotPositive | Code::Limit)
        }) {
            self.refused_cycles.push((global, cycle.into_iter().collect()));
        }
    }
}
