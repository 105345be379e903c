//! Messages about two terms that are not equal: what each reduces to, the parts that differ, and
//! what might bring them together.

use crate::check::{Checker, Failure};
use crate::diagnostic::{Code, Diagnostic};
use crate::equal::Difference;
use crate::print::Printer;
use crate::source::Span;
use crate::syntax::ast::Expr;
use crate::term::{FreeVar, Node, Term};

/// Why two terms differ, worked out before any of it is printed.
struct Explanation {
    wholes: [Term; 2],
    simplified: [Term; 2],
    /// The parts that differ, unless they are just the ends of two numerals.
    parts: Option<[Term; 2]>,
    /// A part that is stuck, and the variable that it waits for.
    stuck: Option<(Term, FreeVar)>,
}

impl Checker<'_> {
    fn explain(&mut self, a: &Term, b: &Term, Difference(x, y): Difference) -> Explanation {
        let is_number = |term: &Term| match term.node() {
            Node::Con(k, _) => self.globals[self.globals[*k].datatype].numerals.is_some(),
            node => matches!(node, Node::Numeral(..)),
        };
        let ends_of_numerals = is_number(&x) && is_number(&y);
        let parts = [x, y].map(|part| self.simplified(&part));
        let stuck = parts.iter().find_map(|part| Some((part.clone(), self.blocker(part)?)));
        let simplified = [a, b].map(|whole| self.simplified(whole));
        let parts = Some(parts).filter(|_| !ends_of_numerals);
        Explanation { wholes: [a.clone(), b.clone()], simplified, parts, stuck }
    }

    /// The variable that `term` is stuck on, if a `case` on it can be written here.
    pub(super) fn blocker(&mut self, term: &Term) -> Option<FreeVar> {
        let x = self.tentatively(|cx| Ok(cx.eq.stuck_on(term)?))??;
        let mut usable = self.locals.visible().filter(|&position| self.locals.is_usable(position));
        usable.any(|position| self.locals.all[position].var == x).then_some(x)
    }

    fn is_solved(&self, term: &Term) -> bool {
        let local = term.as_free_var().and_then(|x| self.locals.find(x));
        local.is_some_and(|local| !local.is_let && self.eq.definitions.contains_key(&local.var))
    }

    fn tell(
        &self,
        mut diagnostic: Diagnostic,
        why: &Explanation,
        printer: &mut Printer,
    ) -> Diagnostic {
        let wholes = why.wholes.each_ref().map(|term| printer.term(term));
        let simplified = why.simplified.each_ref().map(|term| printer.term(term));
        // The value of a variable is among the things that the branch has learned.
        for i in (0..2).filter(|&i| wholes[i] != simplified[i] && !self.is_solved(&why.wholes[i])) {
            diagnostic = diagnostic.note(format!("`{}` is `{}`", wholes[i], simplified[i]));
        }
        if let Some(parts) =
            why.parts.as_ref().map(|parts| parts.each_ref().map(|part| printer.term(part)))
            && parts != wholes
            && parts != simplified
        {
            diagnostic = diagnostic
                .note(format!("the parts that differ are `{}` and `{}`", parts[0], parts[1]));
        }
        if let Some(idle) = self.idle_substs.last() {
            let (a, b) = (printer.term(&idle.sides.0), printer.term(&idle.sides.1));
            diagnostic = diagnostic.related(self.at(idle.proof), format!("`subst` learned nothing from `{a} = {b}`")).note(
                "help: `subst` replaces a variable, never a larger term; to rewrite one, use a lemma \
                 that is stated for variables, such as `cong` or `trans` from `Equality`",
            );
        } else if let Some((part, x)) = &why.stuck {
            let is_a_field = self.eq.definitions.values().any(|value| {
                matches!(value.node(), Node::Con(_, fields) if fields.iter().any(|field| field.term.as_free_var() == Some(x)))
            });
            let (part, x, owner) = (printer.term(part), printer.variable(x), self.owner);
            diagnostic = diagnostic.note(match is_a_field {
                true => format!("help: `{part}` is stuck on `{x}`; calling `{owner}` on `{x}` gives the induction hypothesis, and another `case` would let it reduce"),
                false => format!("help: `{part}` is stuck on `{x}`; a `case` on `{x}` lets it reduce"),
            });
        }
        diagnostic
    }

    #[cold]
    pub(in crate::check) fn mismatch(
        &mut self,
        expr: &Expr,
        expected: &Term,
        found: &Term,
        Difference(x, y): Difference,
    ) -> Failure {
        let mut why = self.explain(expected, found, Difference(y, x));
        let (wanted, given) = (self.head_of(expected), self.head_of(found));
        let help = match (wanted.node(), given.node()) {
            (Node::Pi(..), Node::Pi(..)) => None,
            (Node::Pi(..), _) => self.star_help(&given),
            (_, Node::Pi(_, domain, _)) => self.star_help(&wanted).or_else(|| {
                let domain = self.printer().term(domain);
                Some(format!("help: it still waits for an argument of type `{domain}`"))
            }),
            (Node::Equal(a, b), Node::Equal(c, d)) => {
                let flipped = self.tentatively(|cx| {
                    Ok(cx.eq.equate(a, d)?.is_none() && cx.eq.equate(b, c)?.is_none())
                });
                (flipped == Some(true)).then(|| "help: the sides are the other way round; `sym`, from `Equality`, swaps them".to_owned())
            }
            (Node::Type, _) => Some("a type is needed here, and this is a value".to_owned()),
            (Node::TyCon(s, _), Node::TyCon(t, _))
                if s == t
                    && why.stuck.is_none()
                    && why.parts.as_ref().is_some_and(|[a, b]| {
                        !a.spine().1.is_empty() || !b.spine().1.is_empty()
                    }) =>
            {
                Some(
                    "help: if those are equal, prove it, and use `transport` from `Equality`"
                        .to_owned(),
                )
            }
            _ => None,
        };
        why.stuck = why.stuck.filter(|_| help.is_none());
        let mut printer = self.printer();
        let (expected, found) = (printer.term(expected), printer.term(found));
        let diagnostic = self
            .error(Code::TypeMismatch, expr.span, format!("expected `{expected}`, found `{found}`"))
            .label(format!("this has type `{found}`"));
        let diagnostic = self.tell(diagnostic, &why, &mut printer).notes(help);
        self.about_types(diagnostic, printer)
    }

    #[cold]
    pub(in crate::check) fn sides_differ(
        &mut self,
        span: Span,
        a: &Term,
        b: &Term,
        difference: Difference,
    ) -> Failure {
        let why = self.explain(a, b, difference);
        let mut printer = self.printer();
        let goal = printer.term(&Term::new(Node::Equal(a.clone(), b.clone())));
        let diagnostic = self
            .error(Code::TypeMismatch, span, format!("`Refl` does not prove `{goal}`"))
            .label("the two sides must reduce to the same term");
        let diagnostic = self.tell(diagnostic, &why, &mut printer);
        self.about_types(diagnostic, printer)
    }
}
