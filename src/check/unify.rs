//! Unification, `⊢ a ~ b ⇒ Δ` (section 9.4 of the notes): what follows from *assuming* `a = b`.
//!
//! It serves `case`, `subst` and `contra`. Soundness rests on keeping its three outcomes apart:
//! "could not tell" is neither "equal" nor "impossible".

use rustc_hash::FxHashSet;

use super::context::{Knowledge, StuckEquation};
use super::{Checker, Result};
use crate::equal::plainly_alike;
use crate::limits::tuning::strategy::{MEDIUM_ATTEMPT, PARTS_BEFORE_EQUALITY};
use crate::term::{Arg, FreeVar, Instantiate, Node, Scope, Term, Var, age, fresh};

pub enum Outcome {
    /// With the definitions that were added, the sides are equal.
    Solved,
    /// No values of the variables can make the sides equal. Nothing was added.
    Clash,
    /// Neither: this part could not be decided. What could be solved was added.
    Stuck(Term),
}

/// The equations that remain, the next one last.
type Equations = Vec<(Term, Term)>;

/// How a side is reduced. `None` means that it was not worth the wait.
type Reduce<'a> = fn(&mut Checker<'a>, &Term) -> Result<Option<Term>>;

impl<'a> Checker<'a> {
    /// Adds the solutions to the context, each applying to the equations after it.
    pub(super) fn unify(&mut self, a: &Term, b: &Term) -> Result<Outcome> {
        self.unify_by(a, b, |cx, side| Ok(Some(cx.eq.whnf(side)?)))
    }

    /// The same for a scrutinee, which is a program, and may be costly to run.
    pub(super) fn unify_scrutinee(&mut self, a: &Term, b: &Term) -> Result<Outcome> {
        self.unify_by(a, b, Self::whnf_briefly)
    }

    /// Tries again the equations that have got stuck since `start`, for as long as variables get
    /// values. Returns whether one clashes. What was learned before the clash stays.
    pub(super) fn reconsider(&mut self, start: Knowledge) -> Result<bool> {
        if self.setting.extensions.smart_case {
            return self.learn_rewrites(start);
        }
        loop {
            let before = self.knowledge();
            for index in start.stuck..before.stuck {
                let StuckEquation { left, right, known } = self.stuck_equations()[index].clone();
                if known.values == self.knowledge().values || !self.may_retry() {
                    continue;
                }
                let outcome = self.unify_scrutinee(&left, &right)?;
                self.take_stuck_since(before);
                if let Outcome::Clash = outcome {
                    return Ok(true);
                }
            }
            if self.knowledge() == before {
                return Ok(false);
            }
        }
    }

    fn unify_by(&mut self, a: &Term, b: &Term, reduce: Reduce<'a>) -> Result<Outcome> {
        let known = self.knowledge();
        let mut problem = vec![(a.clone(), b.clone())];
        let mut outcome = Outcome::Solved;
        let mut parts = 0_u64;
        let mut misses = 0;
        while let Some((a, b)) = problem.pop() {
            self.spend(16)?;
            parts += 1;
            if parts > PARTS_BEFORE_EQUALITY << misses {
                match self.eq.briefly(MEDIUM_ATTEMPT, |eq| eq.equate(&a, &b))? {
                    Some(None) => continue,
                    _ => misses += 1,
                }
            }
            match self.unify_sides(&a, &b, reduce, &mut problem)? {
                Outcome::Solved => {}
                Outcome::Clash => {
                    self.forget_since(known);
                    return Ok(Outcome::Clash);
                }
                stuck if matches!(outcome, Outcome::Solved) => outcome = stuck,
                Outcome::Stuck(_) => {}
            }
        }
        Ok(outcome)
    }

    fn unify_sides(
        &mut self,
        a: &Term,
        b: &Term,
        reduce: Reduce<'a>,
        problem: &mut Equations,
    ) -> Result<Outcome> {
        // Solving before reducing keeps a solution in the user's words.
        if plainly_alike(a, b) || self.solve_either(a, b) {
            return Ok(Outcome::Solved);
        }
        match (reduce(self, a)?, reduce(self, b)?) {
            (Some(a), Some(b)) if self.solve_either(&a, &b) => Ok(Outcome::Solved),
            (Some(a), Some(b)) => self.unify_heads(a, b, problem),
            (None, _) => Ok(Outcome::Stuck(a.clone())),
            (_, None) => Ok(Outcome::Stuck(b.clone())),
        }
    }

    fn unify_heads(
        &mut self,
        head_a: Term,
        head_b: Term,
        problem: &mut Equations,
    ) -> Result<Outcome> {
        if let (Node::Numeral(s, m), Node::Numeral(t, n)) = (head_a.node(), head_b.node()) {
            return Ok(if (s, m) == (t, n) { Outcome::Solved } else { Outcome::Clash });
        }
        let a = head_a.peeled();
        let b = head_b.peeled();
        let open = |s: &Scope, t: &Scope| {
            let x = fresh(&s.unsafe_pattern);
            self.locals.arbitrary.insert(x.clone());
            (s.instantiate(&Term::var(&x)), t.instantiate(&Term::var(&x)))
        };
        let parts = match (a.node(), b.node()) {
            (Node::Var(x), Node::Var(y)) if x == y => Vec::new(),
            // Constructors and type formers are injective...
            _ if let Some(parts) = injective_parts(&a, &b, open) => parts,
            // ...and different ones never meet.
            _ if a.is_rigid() && b.is_rigid() => return Ok(Outcome::Clash),
            // A function need not be injective, and a hole may be anything.
            _ => {
                self.learn_stuck(a.clone(), b.clone());
                return Ok(Outcome::Stuck(if a.is_rigid() { b } else { a }));
            }
        };
        if !parts.is_empty() && !self.may_take_apart(&a, &b)? {
            return Ok(Outcome::Stuck(a));
        }
        problem.extend(parts.into_iter().rev());
        Ok(Outcome::Solved)
    }

    /// Defines one side as the other. Of two variables, the newer is defined.
    fn solve_either(&mut self, a: &Term, b: &Term) -> bool {
        let newness = |term: &Term| term.as_free_var().map(age);
        let (first, second) = if newness(a) >= newness(b) { (a, b) } else { (b, a) };
        self.solve(first, second) || self.solve(second, first)
    }

    fn solve(&mut self, variable: &Term, solution: &Term) -> bool {
        let Some(x) = variable.as_free_var() else { return false };
        let is_arbitrary = |y: &FreeVar| self.locals.arbitrary.contains(y);
        if self.value_of_variable(x).is_some()
            || is_arbitrary(x)
            || self.inference.is_meta(x)
            || self.mentions(solution, |y| y == x || is_arbitrary(y))
        {
            return false;
        }
        self.learn_value(x, solution);
        true
    }

    /// The occurs check, which looks through the definitions of variables.
    fn mentions(&self, term: &Term, is_forbidden: impl Fn(&FreeVar) -> bool) -> bool {
        let mut waiting = vec![term];
        let mut seen = FxHashSet::default();
        let mut found = false;
        while !found && let Some(term) = waiting.pop() {
            term.walk(|part| {
                if let Node::Var(Var::Free(y)) = part.node() {
                    found |= is_forbidden(y);
                    if let Some(value) = self.value_of_variable(y)
                        && seen.insert(y)
                    {
                        waiting.push(value);
                    }
                }
                part.has_free_vars()
            });
        }
        found
    }
}

/// The parts that must be equal, if both sides have the same injective head. `open` gives the
/// bodies of two scopes over one variable.
pub fn injective_parts(
    a: &Term,
    b: &Term,
    open: impl FnOnce(&Scope, &Scope) -> (Term, Term),
) -> Option<Equations> {
    if !a.is_head_form() || !a.node().has_form_of(b.node()) {
        return None;
    }
    Some(match (a.node(), b.node()) {
        (Node::Pi(_, a1, b1), Node::Pi(_, a2, b2)) => vec![(a1.clone(), a2.clone()), open(b1, b2)],
        (Node::Lambda(_, b1), Node::Lambda(_, b2)) => vec![open(b1, b2)],
        _ => a
            .relevant_parts()
            .into_iter()
            .cloned()
            .zip(b.relevant_parts().into_iter().cloned())
            .collect(),
    })
}

/// Irrelevant arguments are skipped: equality ignores them, so nothing follows about them.
pub fn relevant_pairs(xs: &[Arg], ys: &[Arg]) -> Vec<(Term, Term)> {
    let relevant = xs.iter().zip(ys).filter(|(x, _)| x.is_relevant());
    relevant.map(|(x, y)| (x.term.clone(), y.term.clone())).collect()
}
