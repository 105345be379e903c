//! Unification (section 9.4): what follows from *assuming* `a = b`.
//!
//! An equation is solved, or clashes, or is stuck. Soundness rests on keeping the last two apart:
//! "could not tell" is not "impossible".

use rustc_hash::FxHashSet;

use super::{Clash, Context, Judgement, Kernel, Result, Steps, Work, is_head, peel};
use crate::term::{Arg, FreeVar, Node::*, Scope, Term};

/// An equation as it was written, and the head forms at which it got stuck.
#[derive(Clone)]
pub struct Stuck(pub [Term; 2], [Term; 2]);

#[derive(Clone, Copy, PartialEq)]
pub enum Retry {
    NewestFirst,
    OldestFirst,
    Never,
}

/// Whether what was assumed may be so.
pub fn is_possible<T>(assumed: Result<T>) -> Result<bool> {
    if let Err(Clash) = assumed { Ok(false) } else { assumed.map(|_| true) }
}

impl Kernel<'_> {
    /// `⊢ a ~ b ⇒ Δ`, which adds Δ to the context.
    pub fn unify(&mut self, a: &Term, b: &Term) -> Result {
        self.judge(Judgement::Unify(a, b), |cx| {
            if cx.alike(a, b)? || cx.solve(b, a) || cx.solve(a, b) {
                return Ok(());
            }
            let (u, v) = (cx.whnf(a)?, cx.whnf(b)?);
            let pairs = [(&v, a), (&u, b), (&v, &u), (&u, &v)];
            if cx.alike(&u, &v)? || pairs.into_iter().any(|(x, value)| cx.solve(x, value)) {
                return Ok(());
            }
            let (u, v) = peel(&u, &v);
            let is_rigid = |head: &Term| is_head(head) && !matches!(head.node(), Lambda(..));
            match (u.node(), v.node()) {
                // Constructors and type formers are injective...
                (Con(j, xs), Con(k, ys)) if j == k => cx.unify_arguments(xs, ys),
                (TyCon(s, xs), TyCon(t, ys)) if s == t => cx.unify_arguments(xs, ys),
                (Equal(a1, b1), Equal(a2, b2)) => cx.unify(a1, a2).and_then(|()| cx.unify(b1, b2)),
                (Pi(r, a1, b1), Pi(q, a2, b2)) if r == q => {
                    cx.unify(a1, a2).and_then(|()| cx.unify_scopes(b1, b2))
                }
                (Lambda(r, b1), Lambda(q, b2)) if r == q => cx.unify_scopes(b1, b2),
                // ...and different ones never meet.
                _ if is_rigid(&u) && is_rigid(&v) => Err(Clash),
                // A function need not be injective, and a hole may be anything.
                _ => {
                    cx.context.stuck.push(Stuck([a.clone(), b.clone()], [u, v]));
                    Ok(())
                }
            }
        })
    }

    /// Unifies within `steps`, but learns nothing from a clash. Returns whether there was none.
    pub fn learn(&mut self, steps: Steps, a: &Term, b: &Term) -> Result<bool> {
        is_possible(self.undoing(Result::is_err, |cx| cx.attempt(steps, |cx| cx.unify(a, b))))
    }

    /// Equality ignores irrelevant arguments, so nothing follows about them.
    fn unify_arguments(&mut self, xs: &[Arg], ys: &[Arg]) -> Result {
        let mut relevant = xs.iter().zip(ys).filter(|(x, _)| x.is_relevant());
        relevant.try_for_each(|(x, y)| self.unify(&x.term, &y.term))
    }

    /// The variable stands for any value. It stays out of Γ, and so out of every solution.
    fn unify_scopes(&mut self, a: &Scope, b: &Scope) -> Result {
        let (_, a, _, b) = a.clone().unbind2(b.clone());
        self.unify(&a, &b)
    }

    /// Adds `x = value`, if `x` is a variable of Γ with no value yet, and passes the occurs check.
    fn solve(&mut self, x: &Term, value: &Term) -> bool {
        let Context { types, values, .. } = &self.context;
        let is_open = |x: &&FreeVar| types.contains_key(*x) && !values.contains_key(*x);
        let Some(x) = x.as_free_var().filter(is_open) else { return false };
        let (mut waiting, mut seen, mut fits) = (vec![value], FxHashSet::default(), true);
        while let Some(term) = waiting.pop() {
            term.walk(|part| {
                if let Some(y) = part.as_free_var().filter(|&y| seen.insert(y)) {
                    fits &= y != x && types.contains_key(y);
                    waiting.extend(values.get(y));
                }
                fits
            });
        }
        fits && self.context.values.insert(x.clone(), value.clone()).is_none()
    }

    /// Tries the stuck equations again, for as long as that solves something. Under SmartCase the
    /// rewrites are made anew from them, and a second sweep lets those act on one another.
    pub fn retry(&mut self) -> Result {
        let (mut stuck, mut known) = (self.context.stuck.clone(), None);
        if self.retry == Retry::NewestFirst {
            stuck.reverse();
        }
        while self.retry != Retry::Never && known.replace(self.context.values.len()) != known {
            self.context.rewrites.clear();
            for Stuck(_, [a, b]) in stuck.iter().chain(&stuck) {
                self.attempt(self.patience, |cx| cx.unify(a, b))?;
                let rest = self.context.stuck.split_off(stuck.len());
                for Stuck(_, [u, v]) in if self.smart_case { &rest[..] } else { &[] } {
                    self.orient(u, v)?;
                }
            }
        }
        Ok(())
    }

    /// The scope of one branch, `subst` or `contra`. Only SmartCase carries stuck equations in.
    pub fn supposing<T>(&mut self, inside: impl Work<Self, T>) -> Result<T> {
        self.scoped(|cx| {
            cx.context.stuck.retain(|_| cx.smart_case);
            inside(cx)
        })
    }
}
