//! Messages about what `--total` and `--no-type-in-type` refuse.

use indexmap::IndexSet;

use crate::check::Checker;
use crate::check::paradox::Forbidden;
use crate::check::totality::{Call, Size};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::{DatatypeId, Global};

/// How many calls of a cycle a message points to.
const MAX_CALLS_SHOWN: usize = 4;

impl Checker<'_> {
    /// `chain` may be repeated for ever; with none, there were too many to try. `own` are the
    /// definition's calls.
    #[cold]
    pub(in crate::check) fn not_terminating(
        &self,
        chain: Option<&[&Call]>,
        own: &[Call],
    ) -> Diagnostic {
        let name = self.owner;
        let at = |span: Span, message: String| {
            Diagnostic::at(Code::NotStructural, self.at(span), message)
        };
        let Some([first, rest @ ..]) = chain else {
            let span = own.first().map_or(Span::default(), |call| call.span);
            return at(
                span,
                format!("the calls of `{name}` combine in too many ways to tell whether it ends"),
            )
            .note("help: let one argument shrink in every call, or split the function up");
        };
        let is_own = |call: &Call| &**self.globals.name(call.callee) == name;
        let shrinks = |call: &Call| {
            call.changes
                .iter()
                .any(|change| change.size == Size::Smaller && change.from == change.to)
        };
        let (message, label, other) = match rest {
            _ if !is_own(first) => (
                format!(
                    "`{name}` can come back to itself through `{}` with nothing smaller",
                    self.globals.name(first.callee)
                ),
                "the cycle starts here",
                "and goes on here",
            ),
            [] if !shrinks(first) => (
                format!("`{name}` calls itself on nothing smaller"),
                "this call does not decrease",
                "",
            ),
            _ => (
                format!(
                    "the calls of `{name}` can take turns for ever, with nothing getting smaller"
                ),
                "what this call shrinks, another may grow",
                "such as this one",
            ),
        };
        let mut diagnostic = at(first.span, message).label(label);
        let others: IndexSet<Span> = rest.iter().map(|call| call.span).collect();
        for span in others.into_iter().filter(|&span| span != first.span).take(MAX_CALLS_SHOWN) {
            diagnostic = diagnostic.related(self.at(span), other);
        }
        let unchanged = first.unchanged.iter().map(|&binder| self.source.slice(binder));
        let unchanged = unchanged.filter(|_| rest.is_empty());
        let help = if first.is_handed_on {
            let pragma = if self.setting.extensions.mutual_recursion {
                ""
            } else {
                ", with `MutualRecursion`"
            };
            Some(format!(
                "help: a function cannot be handed to a recursive one such as `map`; write that recursion out as a second function{pragma}"
            ))
        } else if !is_own(first) && chain.into_iter().flatten().any(|call| call.rebuilds) {
            Some("help: what one function takes apart and another builds again counts as larger; pass the value on whole, or do both in one function".to_owned())
        } else {
            None
        };
        diagnostic
            .notes(unchanged.take(3).map(|x| format!("`{x}` is passed on unchanged")))
            .note("under `--total`, a recursive call must be on a part of an argument that a `case` took apart")
            .notes(help)
    }

    #[cold]
    pub(in crate::check) fn not_positive(&self, field: Span, datatype: DatatypeId) -> Diagnostic {
        let name = &self.globals[datatype].name;
        Diagnostic::at(
            Code::NotPositive,
            self.at(field),
            format!("`{name}` is not strictly positive"),
        )
        .label(format!("`{name}` occurs here other than as a result"))
        .note(format!(
            "under `--total`, a field may hold `{name}`s or return them, but not take them, nor pass `{name}` to a variable or a recursive function, which might"
        ))
    }

    #[cold]
    pub(in crate::check) fn closes_negative_cycle(
        &self,
        definition: Span,
        datatype: DatatypeId,
    ) -> Diagnostic {
        let name = &self.globals[datatype].name;
        self.not_positive(definition, datatype)
            .label(format!(
                "with this definition, `{name}` occurs in its own fields other than as a result"
            ))
            .related(self.globals[datatype].location.clone(), "declared here")
    }

    /// The fields of the datatype use a `family` that is given a value of the datatype.
    #[cold]
    pub(in crate::check) fn induction_recursion(
        &self,
        definition: Span,
        datatype: DatatypeId,
        family: Global,
    ) -> Diagnostic {
        let (name, family) = (&self.globals[datatype].name, self.globals.name(family));
        let message = format!("`{name}` and `{family}` are defined in terms of each other");
        Diagnostic::at(Code::NotPositive, self.at(definition), message)
            .label("this definition closes the cycle")
            .related(self.globals[datatype].location.clone(), format!("its fields use `{family}`"))
            .note("a datatype whose fields use a function on that datatype is an induction-recursion, which `--total` does not support")
            .note(format!("help: make what `{family}` computes a parameter of `{name}`, which each constructor constrains"))
    }

    #[cold]
    pub(in crate::check) fn forbidden(&self, span: Span, what: Forbidden) -> Diagnostic {
        let name = |global: Global| self.globals.name(global);
        let (message, label, reason) = match what {
            Forbidden::KindAsTerm => (
                "a kind is used as a term".to_owned(),
                "this may be the type of something, but not an argument, a result or a side of an equation",
                "a variable that can stand for `Type` lets a type range over all types and their families, as in Girard's paradox",
            ),
            Forbidden::KindInferred => (
                "an argument that is left out here would be a kind, such as `Type`".to_owned(),
                "this works on the values of a type, and is being used on types themselves",
                "a variable that can stand for `Type` lets a type range over all types and their families, as in Girard's paradox",
            ),
            Forbidden::HigherKind => (
                "this compares, or chooses between, families that take a family of types".to_owned(),
                "such a family may be defined and applied, but not be a side of `=`, nor the result of a `case` or a `subst`",
                "equality ignores types, so an equation between two values could be read as one between two such families, and a value would give away the types that it holds",
            ),
            Forbidden::KindInPair => (
                "a pair cannot hold a type".to_owned(),
                "this kind becomes an argument of `Sigma`; use a datatype with a field of this kind",
                "a type that can be taken out of a value again lets that value hold its own type, as in Russell's paradox",
            ),
            Forbidden::LargeElimination(k) => (
                format!("this `case` computes a type by matching `{}`, which stores one", name(Global::Constructor(k))),
                "a match on this may compute only values and proofs",
                "a type that can be taken out of a value again lets that value hold its own type, as in Russell's paradox",
            ),
            Forbidden::InjectiveConstructor(k) => (
                format!("this needs to take apart an equation between two uses of `{}`, which stores a type", name(Global::Constructor(k))),
                "nothing is learned about their fields here",
                "learning which type a value stores lets that value be used at its own type, as in Russell's paradox",
            ),
            Forbidden::InjectiveFormer(datatype) => (
                match datatype {
                    Some(id) => format!("this needs to take apart an equation between two `{}` types", name(Global::Datatype(id))),
                    None => "this needs to take apart an equation between two function types, or two equations".to_owned(),
                },
                "nothing is learned about their parts here",
                "if equal types had equal parts, every family of types could be coded as one type, which Cantor's diagonal refutes",
            ),
            Forbidden::PolymorphicSubtrees(k) => (
                format!("this call is on a result of a field of `{}` that takes a type", name(Global::Constructor(k))),
                "such a result is not smaller",
                "a field that works at every type can be handed the whole value, and can hand it back",
            ),
        };
        Diagnostic::at(Code::TypeInType, self.at(span), message)
            .label(label)
            .note(format!("`--no-type-in-type` refuses this: {reason}"))
    }
}
