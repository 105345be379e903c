//! `--total`: the two checks that keep a proof from being circular. The notes have neither.
//!
//! As a definition is checked, each call that may lead back to it is measured: [`size`] says how
//! its arguments compare with the definition's parameters. The calls make a [`graph`], and
//! [`termination`] asks that every way round it shrink something. [`positivity`] asks that a
//! datatype cannot be used to build a loop without recursion.
//!
//! Calls are found as they are checked, so one in a type or in brackets counts like any other.

mod graph;
mod mutual;
mod positivity;
mod size;
mod termination;

use rustc_hash::FxHashSet;

pub use graph::{Call, CallGraph};
pub use size::Size;

use super::{Checker, Result};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{Arg, DefinitionId, Global, Node, Term};

/// What is known of the calls in the definition that is being checked.
#[derive(Default)]
pub struct Recursion {
    defining: Option<DefinitionId>,
    /// The places where a lambda receives one of the definition's arguments.
    parameters: FxHashSet<Span>,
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

impl Checker<'_> {
    /// Starts to look out for calls that may lead back to `id`, whose definition is `body`.
    pub(super) fn watch_calls(&mut self, id: Option<DefinitionId>, body: &Expr) {
        self.recursion.defining = id;
        if self.setting.strictness.total {
            self.recursion.parameters = parameters_of(body);
        }
    }

    #[inline]
    pub(super) fn note_call(&mut self, span: Span, function: &Term, args: &[Arg]) -> Result<()> {
        let Node::Def(callee) = *function.node() else { return Ok(()) };
        if self.inference.is_rechecking {
            return Ok(());
        } else if Some(callee) == self.recursion.defining
            || self.setting.calls.is_open(Global::Definition(callee))
        {
            let mut call = Call::unmeasured(Global::Definition(callee), span);
            if self.setting.strictness.total {
                // A rewrite makes nothing smaller.
                self.scoped(|cx| {
                    cx.forget_rewrites();
                    cx.measure(&mut call, args)
                })?;
            }
            self.recursion.calls.push(call);
        }
        Ok(())
    }

    /// The calls that the definition makes. Under `--total`, reports a loop that they close.
    pub(super) fn finish_calls(&mut self) -> Vec<Call> {
        let calls = std::mem::take(&mut self.recursion.calls);
        if let Some(id) =
            self.recursion.defining.filter(|_| self.setting.strictness.total && !self.failed)
            && let Err(endless) = termination::judge(self.setting.calls, id, &calls)
        {
            self.findings.add(self.not_terminating(endless.as_deref(), &calls));
        }
        calls
    }
}
