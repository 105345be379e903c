//! A proof of one equation where another is wanted: which step would lead from the one to the other.

use moniker::BoundTerm;

use super::Explainer;
use crate::diagnostic::Note;
use crate::diagnostic::wording::list;
use crate::print::Printer;
use crate::term::{Arg, Node, Term};

/// How many pairs of parts are compared, in looking for one equation inside another.
const MAX_PARTS: usize = 12;
/// A larger term is not searched for what it shares with another.
const MAX_SIZE: u64 = 100;

type Sides<'t> = [&'t Term; 2];

impl Explainer<'_, '_> {
    /// One step that is all that the `given` equation lacks.
    pub(super) fn missing_step(&mut self, wanted: Sides, given: Sides) -> Option<Note> {
        let ([a, b], [c, d]) = (wanted, given);
        if self.may_be(a, d) && self.may_be(b, c) {
            let help = "the sides are the other way round; `sym`, from `Equality`, swaps them";
            return Some(Note::help(help));
        }
        for (given, also) in [([c, d], ""), ([d, c], ", and `sym` swaps them")] {
            if let Some(outer) = self.around(wanted, given) {
                let name = self.name_of_head(&outer)?;
                return Some(Note::help(format!(
                    "the goal has `{name}` around both sides; `cong`, from `Equality`, puts it \
                     there{also}"
                )));
            }
        }
        self.step_inwards(wanted, given)
    }

    /// For a `given` equation that has something around the sides that are `wanted`.
    pub(super) fn step_inwards(&mut self, wanted: Sides, given: Sides) -> Option<Note> {
        let outer = self.around(given, wanted)?;
        let name = self.name_of_head(&outer)?;
        let is_directly = outer.spine().1.iter().any(|arg| self.seem_equal(&arg.term, wanted[0]));
        Some(Note::help(if matches!(outer.node(), Node::Con(..)) {
            format!(
                "the equation at hand has `{name}` around both sides; take it off by a lemma that is stated for \
                 variables, since a constructor is injective"
            )
        } else if !is_directly {
            let link = Term::new(Node::Equal(outer.clone(), wanted[0].clone()));
            format!(
                "if a lemma says `{}`, use it on each side of this, and join the three by `trans`",
                self.printer().term(&link)
            )
        } else {
            format!(
                "the equation at hand has `{name}` around both sides, which cannot just be taken off: put a function \
                 that undoes `{name}` around both, or prove by induction that it is injective"
            )
        }))
    }

    /// If the two share a side, the equation between their other sides is all that is left.
    pub(super) fn rest_of_chain(&mut self, [a, b]: Sides, [c, d]: Sides) -> Option<Note> {
        if self.seem_equal(c, d) {
            return None;
        }
        let turned = ", once `sym` has swapped the sides of this";
        let links = [([a, c], [d, b], ""), ([b, d], [a, c], "")];
        let links = links.into_iter().chain([([a, d], [c, b], turned), ([b, c], [a, d], turned)]);
        let (_, [from, to], also) = links.into_iter().find(|([x, y], ..)| self.seem_equal(x, y))?;
        let rest = self.computed(&Term::new(Node::Equal(from.clone(), to.clone())));
        Some(Note::help(format!(
            "this goes only part of the way: {}, and join the two by `trans`, from \
             `Equality`{also}",
            lemma(&rest, &mut self.printer())
        )))
    }

    /// The equation between the only parts in which two calls of one function differ, if it would
    /// take an induction. It is enough for the two to be equal, but it may be false.
    pub(super) fn inner_equation(&mut self, sides: Sides) -> Option<Term> {
        let [a, b] = sides.map(|side| self.computed(side));
        if !is_small(&a) || !is_small(&b) {
            return None;
        }
        let mut inner = [&a, &b];
        let mut is_in_call = false;
        while let [only] = like_parts(inner[0], inner[1])[..] {
            is_in_call |= matches!(inner[0].node(), Node::App(..));
            inner = only;
        }
        (is_in_call && inner.iter().any(|part| self.is_recursive_call(part)))
            .then(|| Term::new(Node::Equal(inner[0].clone(), inner[1].clone())))
    }

    /// Whether the two seem equal, or the first is still to be inferred.
    fn may_be(&mut self, wanted: &Term, given: &Term) -> bool {
        let head = wanted.spine().0.as_free_var();
        head.is_some_and(|x| self.view.locals().find(x).is_none()) || self.seem_equal(wanted, given)
    }

    /// The left side of `outer`, if its sides have those of `inner` in like places.
    fn around(&mut self, outer: Sides, [c, d]: Sides) -> Option<Term> {
        let outer = outer.map(|side| {
            let side = self.computed(side);
            let head = self.head_of(&side);
            if side.spine().1.is_empty() || !matches!(head.node(), Node::Con(..)) {
                side
            } else {
                head
            }
        });
        let mut pairs = like_parts(&outer[0], &outer[1]);
        for next in 0..MAX_PARTS {
            let [x, y] = *pairs.get(next)?;
            if self.seem_equal(x, c) && self.seem_equal(y, d) {
                return Some(outer[0].clone());
            }
            pairs.extend(like_parts(x, y));
        }
        None
    }

    fn name_of_head(&self, term: &Term) -> Option<String> {
        match term.spine().0.node() {
            Node::Con(k, _) => Some(self.globals[*k].name.to_string()),
            Node::Def(id) => Some(self.globals[*id].name.to_string()),
            _ => Some(self.printer().variable(term.spine().0.as_free_var()?)),
        }
    }
}

/// The arguments that differ, of two uses of one constructor or function.
pub(super) fn like_parts<'t>(a: &'t Term, b: &'t Term) -> Vec<Sides<'t>> {
    let (xs, ys): (&[Arg], &[Arg]) = match (a.node(), b.node()) {
        (Node::Con(j, xs), Node::Con(k, ys)) if j == k => (xs, ys),
        (Node::App(f, xs), Node::App(g, ys)) if f.term_eq(g) => (xs, ys),
        _ => return Vec::new(),
    };
    let pairs = xs.iter().zip(ys).map(|(x, y)| [&x.term, &y.term]);
    pairs.filter(|[x, y]| !x.term_eq(y)).collect()
}

pub(super) fn is_small(term: &Term) -> bool {
    term.size().is_some_and(|size| size <= MAX_SIZE)
}

/// "prove `a = b` as a lemma"
pub(super) fn lemma(equation: &Term, printer: &mut Printer) -> String {
    let quote = |call: &&Term| format!("`{}`", printer.term(call));
    let shared: Vec<String> = shared_arguments(equation).iter().map(quote).collect();
    let general = match shared.len() {
        0 => String::new(),
        1 => format!(", if possible with a variable in place of {}", shared[0]),
        _ => format!(", if possible with variables in place of {}", list(&shared, "and")),
    };
    format!("prove `{}` as a lemma{general}", printer.term(equation))
}

/// The calls that are arguments on both sides of the equation. An induction cannot see into them.
pub(super) fn shared_arguments(equation: &Term) -> Vec<&Term> {
    let mut shared: Vec<&Term> = Vec::new();
    let Node::Equal(left, right) = equation.node() else { return shared };
    let has = |side: &Term, call: &Term| {
        side.any_part(|it| it.spine().1.iter().any(|arg| arg.term.term_eq(call)))
    };
    if is_small(equation) {
        left.walk(|call| {
            let is_shared = matches!(call.node(), Node::App(..))
                && call.is_locally_closed()
                && has(left, call)
                && has(right, call);
            if is_shared && !shared.iter().any(|seen| seen.term_eq(call)) {
                shared.push(call);
            }
            !is_shared
        });
    }
    shared
}
