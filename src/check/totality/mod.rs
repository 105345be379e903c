//! `--total`: the two checks that keep a proof from being circular. The notes have neither.
//!
//! As a definition is checked, each call that may lead back to it is measured: [`size`] says how
//! its arguments compare with the definition's parameters. The calls make a [`graph`], and
//! [`termination`] asks that every way round it shrink something. [`positivity`] asks that a
//! datatype cannot be used to build a loop without recursion.
//!
//! Calls are found as they are checked, so one in a type or in brackets counts like any other. If
//! they do not pass, [`inlining`] looks for them again inside the helpers that they are handed to.

mod graph;
mod inlining;
mod mutual;
mod positivity;
mod size;
mod subtrees;
mod termination;

use rustc_hash::FxHashSet;

pub use graph::{Call, CallGraph};
pub use size::Size;

use super::{Checker, Result};
use crate::equal::plainly_alike;
use crate::limits::tuning::verdict::STEPS_FOR_SIZE;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{Arg, DefinitionId, Global, Node, Term};

/// What is known of the calls in the definition that is being checked.
#[derive(Default)]
pub struct Recursion {
    defining: Option<DefinitionId>,
    /// The places where a lambda receives one of the definition's arguments.
    parameters: FxHashSet<Span>,
    /// Whether sizes are being compared in [`size::Order::Subtrees`].
    follows_functions: bool,
    calls: Vec<Call>,
}

/// The lambdas at the front of a definition, even those under a `case`. A binder that is left out
/// has the span of the expression that it stands before.
fn parameters_of(body: &Expr) -> FxHashSet<Span> {
    let (mut parameters, mut waiting) = (FxHashSet::default(), vec![body]);
    while let Some(expr) = waiting.pop() {
        parameters.insert(expr.span);
        match expr.kind {
            ExprKind::Lambda(binder, body) => {
                parameters.insert(binder.ident.span);
                waiting.push(body);
            }
            ExprKind::Ann(inner, _) | ExprKind::Let(_, _, inner) | ExprKind::Subst(inner, _) => {
                waiting.push(inner)
            }
            ExprKind::Case(case) => waiting.extend(case.branches.iter().map(|branch| branch.body)),
            _ => {}
        }
    }
    parameters
}

fn is_built_from_variables(term: &Term) -> bool {
    matches!(term.node(), Node::Con(..)) && term.has_free_vars()
}

impl Checker<'_> {
    /// Starts to look out for calls that may lead back to `id`, whose definition is `body`.
    pub(super) fn watch_calls(&mut self, id: Option<DefinitionId>, body: &Expr) {
        self.recursion.defining = id;
        if self.setting.strictness.total {
            self.recursion.parameters = parameters_of(body);
        }
    }

    fn is_watched(&self, id: DefinitionId) -> bool {
        Some(id) == self.recursion.defining || self.setting.calls.is_open(Global::Definition(id))
    }

    #[inline]
    pub(super) fn note_call(&mut self, span: Span, function: &Term, args: &[Arg]) -> Result<()> {
        let Node::Def(callee) = *function.node() else { return Ok(()) };
        if !self.is_watched(callee) || self.inference.is_rechecking {
            return Ok(());
        }
        let mut call = Call::unmeasured(Global::Definition(callee), span);
        if self.setting.strictness.total {
            self.spend(self.locals.all.len() as u64)?;
            let locals = self
                .locals
                .all
                .iter()
                .filter(|local| self.recursion.parameters.contains(&local.span));
            let parameters: Vec<Term> = locals.clone().map(|local| local.term.clone()).collect();
            let unchanged = locals
                .zip(args)
                .filter(|(local, arg)| !local.is_hidden && plainly_alike(&local.term, &arg.term));
            call.unchanged = unchanged.map(|(local, _)| local.span).collect();
            call.is_handed_on = self.lacks_arguments(callee, args.len())
                && (args.len() < parameters.len() || Some(callee) != self.recursion.defining);
            call.rebuilds = args.iter().any(|arg| is_built_from_variables(&arg.term));
            call.is_unfinished = self.has_hole && args.iter().any(|arg| self.holds_hole(&arg.term));
            call.changes = self.measure(&parameters, args)?;
        }
        self.recursion.calls.push(call);
        Ok(())
    }

    /// Whether the definition's type lists more arguments than `count`.
    fn lacks_arguments(&self, id: DefinitionId, count: usize) -> bool {
        let ranges = std::iter::successors(Some(&self.globals[id].ty), |ty| match ty.node() {
            Node::Pi(_, _, range) => Some(&range.unsafe_body),
            _ => None,
        });
        ranges.count() - 1 > count
    }

    /// Whether there is a hole in the term, or in a `let` that it uses.
    fn holds_hole(&self, term: &Term) -> bool {
        let (mut waiting, mut seen, mut found) = (vec![term], FxHashSet::default(), false);
        while let Some(term) = waiting.pop() {
            term.walk(|part| {
                found |= matches!(part.node(), Node::Hole(_));
                let variable = part.as_free_var().filter(|x| seen.insert(*x));
                waiting.extend(variable.and_then(|x| self.value_of_variable(x)));
                !found
            });
        }
        found
    }

    /// The calls that the definition's `body` makes. Under `--total`, reports a loop that they close.
    pub(super) fn finish_calls(&mut self, body: &Term) -> Result<Vec<Call>> {
        let (calls, graph) = (std::mem::take(&mut self.recursion.calls), self.setting.calls);
        let judged =
            self.recursion.defining.filter(|_| self.setting.strictness.total && !self.failed);
        let Some((id, Err(endless))) = judged.map(|id| (id, termination::judge(graph, id, &calls)))
        else {
            return Ok(calls);
        };

        let inlined =
            self.briefly(STEPS_FOR_SIZE, |cx| cx.calls_after_inlining(body, calls[0].span))?;
        // A definition that mentions itself must still be known to be recursive.
        match inlined
            .filter(|inlined| !inlined.is_empty() && termination::judge(graph, id, inlined).is_ok())
        {
            Some(inlined) => Ok(inlined),
            None => {
                self.findings.add(self.not_terminating(endless.as_deref(), &calls));
                Ok(calls)
            }
        }
    }
}
