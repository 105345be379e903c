//! Messages about what `--total` and `--no-type-in-type` refuse.

use indexmap::IndexSet;

use super::Explainer;
use crate::check::{Forbidden, Setting};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::{DatatypeId, Global};
use crate::totality::{Call, Refusal, Size};

/// How many calls of a cycle a message points to.
const MAX_CALLS_SHOWN: usize = 4;

pub fn not_total(setting: Setting, refusal: &Refusal) -> Diagnostic {
    let Setting { globals, source, owner, .. } = setting;
    match *refusal {
        Refusal::Endless(ref chain) => endless(setting, chain),
        Refusal::TooManyCycles(span) => {
            let message =
                format!("the calls of `{owner}` combine in too many ways to tell whether it ends");
            Diagnostic::at(Code::NotStructural, source.at(span), message)
                .help("let one argument shrink in every call, or split the function up")
        }
        Refusal::NotPositive { field, datatype } => not_positive(setting, field, datatype),
        Refusal::NegativeCycle { definition, datatype } => {
            let name = &globals[datatype].name;
            not_positive(setting, definition, datatype)
                .label(format!(
                    "with this definition, `{name}` occurs in its own fields other than as a result"
                ))
                .related(globals[datatype].location.clone(), "declared here")
        }
        Refusal::InductionRecursion { definition, datatype, family } => {
            let name = &globals[datatype].name;
            let family = globals.name(family);
            let message = format!("`{name}` and `{family}` are defined in terms of each other");
            Diagnostic::at(Code::NotPositive, source.at(definition), message)
                .label("this definition closes the cycle")
                .related(globals[datatype].location.clone(), format!("its fields use `{family}`"))
                .note(
                    "a datatype whose fields use a function on that datatype is an \
                     induction-recursion, which `--total` does not support",
                )
                .help(format!(
                    "make what `{family}` computes a parameter of `{name}`, which each constructor \
                     constrains"
                ))
        }
    }
}

/// The `chain` has at least one call.
fn endless(setting: Setting, chain: &[Call]) -> Diagnostic {
    let Setting { globals, source, owner, .. } = setting;
    let first = &chain[0];
    let rest = &chain[1..];
    let callee = globals.name(first.callee);
    let is_direct = &**callee == owner;
    let shrinks =
        first.changes.iter().any(|change| change.size == Size::Smaller && change.from == change.to);
    let (message, label, other) = if !is_direct {
        let message =
            format!("`{owner}` can come back to itself through `{callee}` with nothing smaller");
        (message, "the cycle starts here", "and goes on here")
    } else if rest.is_empty() && !shrinks {
        (format!("`{owner}` calls itself on nothing smaller"), "this call does not decrease", "")
    } else {
        let message =
            format!("the calls of `{owner}` can take turns for ever, with nothing getting smaller");
        (message, "what this call shrinks, another may grow", "such as this one")
    };

    let mut diagnostic =
        Diagnostic::at(Code::NotStructural, source.at(first.span), message).label(label);
    let others: IndexSet<Span> = rest.iter().map(|call| call.span).collect();
    for span in others.into_iter().filter(|&span| span != first.span).take(MAX_CALLS_SHOWN) {
        diagnostic = diagnostic.related(source.at(span), other);
    }
    if rest.is_empty() {
        for &binder in first.unchanged.iter().take(3) {
            diagnostic =
                diagnostic.note(format!("`{}` is passed on unchanged", source.slice(binder)));
        }
    }
    diagnostic = diagnostic.note(
        "under `--total`, a recursive call must be on a part of an argument that a `case` took \
         apart",
    );
    if first.is_handed_on {
        let pragma =
            if setting.extensions.mutual_recursion { "" } else { ", with `MutualRecursion`" };
        diagnostic.help(format!(
            "a function cannot be handed to a recursive one such as `map`; write that recursion \
             out as a second function{pragma}"
        ))
    } else if !is_direct && chain.iter().any(|call| call.rebuilds) {
        diagnostic.help(
            "what one function takes apart and another builds again counts as larger; pass the \
             value on whole, or do both in one function",
        )
    } else {
        diagnostic
    }
}

fn not_positive(setting: Setting, field: Span, datatype: DatatypeId) -> Diagnostic {
    let name = &setting.globals[datatype].name;
    let message = format!("`{name}` is not strictly positive");
    Diagnostic::at(Code::NotPositive, setting.source.at(field), message)
        .label(format!("`{name}` occurs here other than as a result"))
        .note(format!(
            "under `--total`, a field may hold `{name}`s or return them, but not take them, nor \
             pass `{name}` to a variable or a recursive function, which might"
        ))
}

impl Explainer<'_, '_> {
    pub(super) fn forbidden(&self, span: Span, what: Forbidden) -> Diagnostic {
        let name = |global: Global| self.globals.name(global);
        let (message, label, reason) = match what {
            Forbidden::KindAsTerm => (
                "a kind is used as a term".to_owned(),
                "this may be the type of something, but not an argument, a result or a side of an \
                 equation",
                "a variable that can stand for `Type` lets a type range over all types and their \
                 families, as in Girard's paradox",
            ),
            Forbidden::KindInferred => (
                "an argument that is left out here would be a kind, such as `Type`".to_owned(),
                "this works on the values of a type, and is being used on types themselves",
                "a variable that can stand for `Type` lets a type range over all types and their \
                 families, as in Girard's paradox",
            ),
            Forbidden::HigherKind => (
                "this compares, or chooses between, families that take a family of types"
                    .to_owned(),
                "such a family may be defined and applied, but not be a side of `=`, nor the \
                 result of a `case` or a `subst`",
                "equality ignores types, so an equation between two values could be read as one \
                 between two such families, and a value would give away the types that it holds",
            ),
            Forbidden::KindInPair => (
                "a pair cannot hold a type".to_owned(),
                "this kind becomes an argument of `Sigma`; use a datatype with a field of this \
                 kind",
                "a type that can be taken out of a value again lets that value hold its own type, \
                 as in Russell's paradox",
            ),
            Forbidden::LargeElimination(k) => (
                format!(
                    "this `case` computes a type by matching `{}`, which stores one",
                    name(Global::Constructor(k))
                ),
                "a match on this may compute only values and proofs",
                "a type that can be taken out of a value again lets that value hold its own type, \
                 as in Russell's paradox",
            ),
            Forbidden::InjectiveConstructor(k) => (
                format!(
                    "this needs to take apart an equation between two uses of `{}`, which stores a \
                     type",
                    name(Global::Constructor(k))
                ),
                "nothing is learned about their fields here",
                "learning which type a value stores lets that value be used at its own type, as in \
                 Russell's paradox",
            ),
            Forbidden::InjectiveFormer(datatype) => (
                match datatype {
                    Some(id) => format!(
                        "this needs to take apart an equation between two `{}` types",
                        name(Global::Datatype(id))
                    ),
                    None => "this needs to take apart an equation between two function types, or \
                             two equations"
                        .to_owned(),
                },
                "nothing is learned about their parts here",
                "if equal types had equal parts, every family of types could be coded as one type, \
                 which Cantor's diagonal refutes",
            ),
            Forbidden::PolymorphicSubtrees(k) => (
                format!(
                    "this call is on a result of a field of `{}` that takes a type",
                    name(Global::Constructor(k))
                ),
                "such a result is not smaller",
                "a field that works at every type can be handed the whole value, and can hand it \
                 back",
            ),
        };
        let mut diagnostic = Diagnostic::at(Code::TypeInType, self.at(span), message)
            .label(label)
            .note(format!("`--no-type-in-type` refuses this: {reason}"));
        if self.view.is_inferred() {
            diagnostic = diagnostic
                .note("it is in an argument that is left out here, which `--print` shows");
        }
        diagnostic
    }
}
