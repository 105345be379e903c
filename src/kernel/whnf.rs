//! Weak-head reduction (Figure 5), by substitution. Arguments are passed unreduced.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Event, Judgement, Kernel, Refused, Result};
use crate::term::{Arg, Branch, Instantiate, Node, Node::*, Pattern, Term, Var};

enum Match {
    Yes,
    No,
    Waits, // for a neutral term to become a constructor
}

impl Kernel<'_> {
    /// `whnf a ⇝ v`
    pub fn whnf(&mut self, term: &Term) -> Result<Term> {
        self.judge(Judgement::Whnf(term), |cx| {
            let mut term = term.clone();
            loop {
                term = match cx.reduce(&term)? {
                    Continue(next) => next,
                    Break(head) => match cx.rewrite(&head)? {
                        Some(next) => next,
                        None => return Ok(head),
                    },
                };
                cx.observe(Event::Gives(&term));
                cx.pay(4)?;
            }
        })
    }

    /// Applies one rule at the head of the term, or else breaks off with its head form.
    fn reduce(&mut self, term: &Term) -> Result<ControlFlow<Term, Term>> {
        let unfold = |value: Option<&Term>| value.cloned().map_or(Break(term.clone()), Continue);
        Ok(match term.node() {
            // WHNF-Var
            Node::Var(Var::Free(x)) => unfold(self.context.values.get(x)),
            Def(f) => unfold(self.signature.defined.get(f)),
            // WHNF-Annot
            Ann(inner, _) => Continue(inner.clone()),
            // WHNF-Let
            Let(value, body) => Continue(body.instantiate(value)),
            // WHNF-App-Beta, or else WHNF-App
            App(..) => {
                let (function, arg) = self.unapply(term)?;
                let function = self.whnf(&function)?;
                self.pay(function.spine().1.len())?;
                match function.node() {
                    Lambda(_, body) => Continue(body.instantiate(&arg.term)),
                    _ => Break(Term::apply(function, [arg].into())),
                }
            }
            // WHNF-Subst
            Subst(inner, proof) => match self.whnf(proof)? {
                proof if matches!(proof.node(), Refl) => Continue(inner.clone()),
                proof => Break(Term::new(Subst(inner.clone(), proof))),
            },
            Contra(proof) => Break(Term::new(Contra(self.whnf(proof)?))),
            Case(scrutinee, branches) => self.select(scrutinee, branches)?,
            // WHNF-Type, WHNF-Lam, WHNF-Pi, and every other form that is a head already
            _ => Break(term.clone()),
        })
    }

    /// WHNF-Case: the first branch that matches, unless an earlier one has to wait.
    fn select(&mut self, scrutinee: &Term, branches: &[Branch]) -> Result<ControlFlow<Term, Term>> {
        let value = match branches.first() {
            Some(first) => self.reduce_for(&first.unsafe_pattern, scrutinee)?,
            None => self.whnf(scrutinee)?,
        };
        self.pay(branches.len())?;
        for branch in branches {
            let mut values = Vec::new();
            match self.matches(&branch.unsafe_pattern, &value, &mut values)? {
                Match::Yes => return Ok(Continue(branch.instantiate(&values))),
                Match::No => {}
                Match::Waits => break,
            }
        }
        Ok(Break(Term::new(Case(value, branches.into()))))
    }

    /// A variable matches without looking, so only a constructor has the term reduced.
    fn reduce_for(&mut self, pattern: &Pattern, term: &Term) -> Result<Term> {
        if let Pattern::Var(_) = pattern { Ok(term.clone()) } else { self.whnf(term) }
    }

    /// Matches from left to right, and collects the `values` of the pattern's variables.
    fn matches(&mut self, pattern: &Pattern, term: &Term, values: &mut Vec<Term>) -> Result<Match> {
        match (pattern, term.clone().peeled().node()) {
            (Pattern::Var(_), _) => values.push(term.clone()),
            (Pattern::Con(j, _), Con(k, _)) if j != k => return Ok(Match::No),
            (Pattern::Con(_, parts), Con(_, args)) if parts.fields.len() == args.len() => {
                for ((_, part), arg) in parts.fields.iter().zip(args) {
                    let field = self.reduce_for(part, &arg.term)?;
                    match self.aside(|cx| cx.matches(part, &field, values))? {
                        Match::Yes => {}
                        other => return Ok(other),
                    }
                }
            }
            _ => return Ok(Match::Waits),
        }
        Ok(Match::Yes)
    }

    /// `a b c` as `a b` and `c`: the rules take one argument at a time.
    pub fn unapply(&mut self, term: &Term) -> Result<(Term, Arg)> {
        let (head, args) = term.spine();
        let (last, others) = args.split_last().ok_or(Refused("an argument is missing"))?;
        self.pay(args.len())?;
        Ok((Term::apply(head.clone(), others.into()), last.clone()))
    }
}
