//! Unification, `⊢ a ~ b ⇒ Δ` (section 9.4 of the notes): what follows from *assuming* `a = b`.
//!
//! It serves `case`, `subst` and `contra`. Soundness rests on keeping its three outcomes apart:
//! "could not tell" is neither "equal" nor "impossible".

use rustc_hash::FxHashSet;

use super::{Checker, Result};
use crate::equal::plainly_alike;
use crate::term::{Arg, FreeVar, Instantiate, Node, Scope, Term, Var, age, fresh};

/// The steps for seeing that two sides are equal already, which spares taking them apart.
const STEPS_FOR_EQUALITY: u64 = 100_000;
/// After this many parts, the sides may be endless or have shared branches, and equality is tried.
const PARTS_BEFORE_EQUALITY: u64 = 32;

pub enum Outcome {
    /// With the definitions that were added, the sides are equal.
    Solved,
    /// No values of the variables can make the sides equal. Nothing was added.
    Clash,
    /// Neither: this part could not be decided. What could be solved was added.
    Stuck(Term),
}

/// The equations that remain, the next one last.
#[derive(Default)]
struct Problem {
    equations: Vec<(Term, Term)>,
    /// Variables bound inside the equation. They stand for any value, so they are never solved,
    /// and may not escape into a solution.
    bound: FxHashSet<FreeVar>,
}

impl Checker<'_> {
    /// Adds the solutions to the context, each applying to the equations after it.
    pub(super) fn unify(&mut self, a: &Term, b: &Term) -> Result<Outcome> {
        let known = self.eq.definitions.len();
        let mut problem = Problem { equations: vec![(a.clone(), b.clone())], ..Problem::default() };
        let (mut outcome, mut parts) = (Outcome::Solved, 0_u64);
        let mut misses = 0;
        while let Some((a, b)) = problem.equations.pop() {
            self.eq.budget.spend(16)?;
            self.eq.charge()?;
            parts += 1;
            if parts > PARTS_BEFORE_EQUALITY << misses {
                match self.eq.attempt(STEPS_FOR_EQUALITY, |eq| eq.equate(&a, &b))? {
                    Some(None) => continue,
                    _ => misses += 1,
                }
            }
            match self.unify_heads(&a, &b, &mut problem)? {
                Outcome::Solved => {}
                Outcome::Clash => {
                    self.eq.definitions.truncate(known);
                    return Ok(Outcome::Clash);
                }
                stuck if matches!(outcome, Outcome::Solved) => outcome = stuck,
                Outcome::Stuck(_) => {}
            }
        }
        Ok(outcome)
    }

    fn unify_heads(&mut self, a: &Term, b: &Term, problem: &mut Problem) -> Result<Outcome> {
        // Solving before reducing keeps a solution in the user's words.
        if plainly_alike(a, b) || self.solve_either(a, b, problem) {
            return Ok(Outcome::Solved);
        }
        let (head_a, head_b) = (self.eq.whnf(a)?, self.eq.whnf(b)?);
        if self.solve_either(&head_a, &head_b, problem) {
            return Ok(Outcome::Solved);
        }
        if let (Node::Numeral(s, m), Node::Numeral(t, n)) = (head_a.node(), head_b.node()) {
            return Ok(if (s, m) == (t, n) { Outcome::Solved } else { Outcome::Clash });
        }
        let (a, b) = (head_a.peeled(), head_b.peeled());
        match (a.node(), b.node()) {
            (Node::Type, Node::Type) | (Node::Refl, Node::Refl) => {}
            (Node::Var(x), Node::Var(y)) if x == y => {}
            // Constructors and type formers are injective...
            (Node::Con(j, xs), Node::Con(k, ys)) if j == k => problem.add_arguments(xs, ys),
            (Node::TyCon(s, xs), Node::TyCon(t, ys)) if s == t => problem.add_arguments(xs, ys),
            (Node::Equal(a1, b1), Node::Equal(a2, b2)) => {
                problem.equations.extend([(b1.clone(), b2.clone()), (a1.clone(), a2.clone())]);
            }
            (Node::Pi(r, a1, b1), Node::Pi(q, a2, b2)) if r == q => {
                problem.add_scopes(b1, b2);
                problem.equations.push((a1.clone(), a2.clone()));
            }
            (Node::Lambda(r, b1), Node::Lambda(q, b2)) if r == q => problem.add_scopes(b1, b2),
            // ...and different ones never meet.
            _ if is_rigid(&a) && is_rigid(&b) => return Ok(Outcome::Clash),
            // A function need not be injective, and a hole may be anything.
            _ => return Ok(Outcome::Stuck(if is_rigid(&a) { b } else { a })),
        }
        Ok(Outcome::Solved)
    }

    /// Defines one side as the other. Of two variables, the newer is defined.
    fn solve_either(&mut self, a: &Term, b: &Term, problem: &Problem) -> bool {
        let newness = |term: &Term| term.as_free_var().map(age);
        let (first, second) = if newness(a) >= newness(b) { (a, b) } else { (b, a) };
        self.solve(first, second, problem) || self.solve(second, first, problem)
    }

    fn solve(&mut self, variable: &Term, solution: &Term, problem: &Problem) -> bool {
        let Some(x) = variable.as_free_var() else { return false };
        let is_forbidden = |y: &FreeVar| y == x || problem.bound.contains(y);
        if self.eq.definitions.contains_key(x)
            || problem.bound.contains(x)
            || self.mentions(solution, is_forbidden)
        {
            return false;
        }
        self.eq.definitions.insert(x.clone(), solution.clone());
        true
    }

    /// The occurs check, which looks through the definitions of variables.
    fn mentions(&self, term: &Term, is_forbidden: impl Fn(&FreeVar) -> bool) -> bool {
        let (mut waiting, mut seen, mut found) = (vec![term], FxHashSet::default(), false);
        while let Some(term) = waiting.pop().filter(|_| !found) {
            term.walk(|part| {
                if let Node::Var(Var::Free(y)) = part.node() {
                    found |= is_forbidden(y);
                    waiting.extend(self.eq.definitions.get(y).filter(|_| seen.insert(y)));
                }
                part.has_free_vars()
            });
        }
        found
    }
}

impl Problem {
    /// Irrelevant arguments are skipped: equality ignores them, so nothing follows about them.
    fn add_arguments(&mut self, xs: &[Arg], ys: &[Arg]) {
        let relevant = xs.iter().zip(ys).rev().filter(|(x, _)| x.is_relevant());
        self.equations.extend(relevant.map(|(x, y)| (x.term.clone(), y.term.clone())));
    }

    fn add_scopes(&mut self, a: &Scope, b: &Scope) {
        let x = fresh(&a.unsafe_pattern);
        self.equations.push((a.instantiate(&Term::var(&x)), b.instantiate(&Term::var(&x))));
        self.bound.insert(x);
    }
}

/// Whether the head is a constructor or a type former, which no substitution can change.
fn is_rigid(head: &Term) -> bool {
    matches!(
        head.node(),
        Node::Con(..) | Node::Refl | Node::TyCon(..) | Node::Type | Node::Pi(..) | Node::Equal(..)
    )
}
