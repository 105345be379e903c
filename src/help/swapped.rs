//! A signature whose `plus` has its arguments the wrong way round for the recursion, as in
//! `Vec A m -> Vec A n -> Vec A (plus n m)`. Only the indices of the result are tried the other way:
//! to turn a side of an equation round would be to prove something else.

use super::sheet::is_sheet;
use super::trial::{self, Part};
use crate::check::Setting;
use crate::diagnostic::{Code, Diagnostic};
use crate::equal::Equality;
use crate::limits::memory::recurse;
use crate::limits::tuning::help::{STEPS_FOR_EDIT, STEPS_FOR_HINT};
use crate::print::{Printer, Style};
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{Arg, DefinitionId, Node, Term};

const MAX_SIZE: u64 = 200;
const MAX_CALLS_TRIED: usize = 3;

/// If the definition checks with the arguments of one call swapped, tells its errors so.
pub fn point_out(setting: Setting, id: DefinitionId, body: &Expr, found: &mut [Diagnostic]) {
    let Setting { globals, scope, source, owner, .. } = setting;
    let is_about_index = |error: &Diagnostic| {
        matches!(error.code, Code::TypeMismatch | Code::UnmetConstraint) && error.fix.is_none()
    };
    let ty = &globals[id].ty;
    let mut result = ty;
    while let Node::Pi(_, _, range) = result.node() {
        result = &range.unsafe_body;
    }
    // With a `subst`, the two orders are being proved equal already.
    if !found.iter().any(is_about_index)
        || body.contains(|kind| matches!(kind, ExprKind::Subst(..)))
        || !matches!(result.node(), Node::TyCon(..))
        || ty.size().is_none_or(|size| size > MAX_SIZE)
    {
        return;
    }
    let mut calls = Vec::new();
    result.walk(|part| {
        if let (function, [_, _]) = part.spine()
            && let Node::Def(function) = *function.node()
        {
            calls.push((function, part));
        }
        !matches!(part.node(), Node::Equal(..) | Node::Ann(..))
    });

    for (function, call) in calls.into_iter().take(MAX_CALLS_TRIED) {
        if !seems_to_commute(setting, function) {
            continue;
        }
        let mut changed = globals.clone();
        changed[id].ty = with_swapped(ty, call);
        let part = Part::Definition(body, Some(id));
        let trial = trial::run(Setting { globals: &changed, ..setting }, part, STEPS_FOR_EDIT);
        if !trial.is_some_and(|trial| trial.has_passed) {
            continue;
        }
        let name = &globals[function].name;
        let cause = format!(
            "in the signature, the arguments of `{name}` are the wrong way round for this definition"
        );
        let help = if is_sheet(source) {
            format!(
                "{cause}; an exercise's signature must stay, so unless this one is your own, take \
                 the other argument apart, or prove the two orders equal"
            )
        } else {
            let ty = Printer::new(globals, scope, Style::Message).term(&changed[id].ty);
            format!("{cause}; prove the two orders equal, or write `{owner} : {ty}`")
        };
        for error in found.iter_mut().filter(|error| is_about_index(error)) {
            error.withdraw_advice();
            error.replace_help(&help);
        }
        return;
    }
}

/// Whether it is a function on numbers that gives the same either way round, for a few.
fn seems_to_commute(setting: Setting, function: DefinitionId) -> bool {
    let globals = setting.globals;
    let Node::Pi(_, domain, _) = globals[function].ty.node() else { return false };
    let Node::TyCon(datatype, _) = domain.node() else { return false };
    let Some(numerals) = globals[*datatype].numerals else { return false };
    let call = |numbers: [u64; 2]| {
        let args = numbers.map(|n| Arg::relevant(Term::new(Node::Numeral(numerals, n))));
        Term::apply(globals[function].term.clone(), args.into_iter().collect())
    };
    let mut eq = Equality::new(globals, setting.allowance.for_trial(STEPS_FOR_HINT).budget());
    let commutes = |(m, n)| matches!(eq.equate(&call([m, n]), &call([n, m])), Ok(None));
    [(0, 1), (1, 2), (2, 5)].into_iter().all(commutes)
}

fn with_swapped(term: &Term, call: &Term) -> Term {
    if term.address() == call.address() {
        let (function, args) = call.spine();
        return Term::apply(function.clone(), args.iter().rev().cloned().collect());
    }
    recurse(|| term.map(|part, _| with_swapped(part, call)))
}
