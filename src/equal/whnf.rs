//! Weak-head reduction (Figure 5 of the notes).
//!
//! The rules are the usual ones, with two changes of bookkeeping. Arguments wait on a stack, so
//! that a long application is a loop. And `b[a/x]` is not carried out at once: `a` joins an
//! [`Env`], and is looked up if reduction ever reaches `x`. So the work is in proportion to the
//! part of a function that runs, not to its size.

use super::Equality;
use super::folding::{Calls, Folding};
use super::matching::Selection;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::{Arg, Args, Body, Branch, Env, Node, State, Term, Var};

/// Where reduction has got to.
pub(super) enum Step {
    Done(Term),
    /// Go on with this term. The environment holds the values of its loose variables.
    Enter(Term),
}

impl Equality<'_> {
    /// Unfolds a call that `whnf` left folded, to the `case` or lambda inside it.
    pub(super) fn unfold(&mut self, call: &Term) -> Result<Term, Limit> {
        Ok(self.reduce(call, Env::default(), Calls::Unfold)?.resume())
    }

    /// Reduces `term[env]`.
    pub(super) fn reduce(
        &mut self,
        term: &Term,
        mut env: Env,
        calls: Calls,
    ) -> Result<Term, Limit> {
        self.budget.descend()?;
        let base = self.stack.len();
        let value = recurse(|| {
            let mut step = self.run(term, &mut env, base, calls)?;
            loop {
                match step {
                    Step::Done(value) if self.has_rewrites() && calls == Calls::Fold => {
                        let Some(other) = self.rewrite(&value)? else { return Ok(value) };
                        env.clear();
                        step = Step::Enter(other);
                    }
                    Step::Done(value) => return Ok(value),
                    Step::Enter(term) => step = self.run(&term, &mut env, base, Calls::Fold)?,
                }
            }
        });
        self.budget.ascend();
        value
    }

    /// Reduces `term[env]`, applied to the arguments above `base` on the stack, until it is done
    /// or must go on in some other term.
    fn run(
        &mut self,
        term: &Term,
        env: &mut Env,
        base: usize,
        calls: Calls,
    ) -> Result<Step, Limit> {
        let (mut term, globals) = (term, self.globals);
        let mut folding = Folding::default();
        loop {
            term = match term.node() {
                // WHNF-Var
                Node::Var(Var::Bound(x)) => {
                    let value = env.get(x).clone();
                    drop(folding);
                    return self.enter(value, env, base);
                }
                Node::Var(Var::Free(x)) => {
                    return match self.value_of(x) {
                        Some(value) => self.enter_constant(&value, env, base),
                        None => Ok(self.neutral(term.clone(), base)),
                    };
                }
                Node::Def(function) => {
                    let Body::Checked { term: body, arity, inside, recursive } =
                        &globals[*function].body
                    else {
                        self.met_failure |= matches!(globals[*function].body, Body::Failed);
                        return Ok(self.neutral(term.clone(), base));
                    };
                    if *recursive || self.unfolding.is_none() {
                        self.unfolding = Some(*function);
                    }
                    self.budget.spend(2)?;
                    let waiting = self.stack.len() - base;
                    if *arity == 0 && !recursive {
                        return self.enter_constant(body, env, base);
                    } else if waiting >= *arity {
                        // WHNF-App-Beta, for all of the definition's lambdas at once
                        folding.begin_call(*function, *recursive, *arity, &self.stack[base..], env);
                        env.push_from(&mut self.stack, *arity);
                        inside
                    } else if *recursive && calls == Calls::Fold {
                        return Ok(self.neutral(term.clone(), base));
                    } else {
                        folding.leave(env);
                        body
                    }
                }
                // WHNF-Annot
                Node::Ann(inner, _) => inner,
                // WHNF-App
                Node::App(function, args) => {
                    self.budget.spend_on_arguments(args.len(), self.stack.len())?;
                    for arg in args.iter().rev() {
                        self.stack.push(arg.delay(env));
                    }
                    function
                }
                // WHNF-App-Beta
                Node::Lambda(_, body) if self.stack.len() > base => {
                    env.push_from(&mut self.stack, 1);
                    &body.unsafe_body
                }
                Node::Let(value, body) => {
                    self.budget.spend(4)?;
                    env.push(Arg::relevant(value.delay(env)));
                    &body.unsafe_body
                }
                Node::Case(scrutinee, branches) => match self.select(scrutinee, branches, env)? {
                    Selection::Branch(body) => {
                        folding.note_progress();
                        body
                    }
                    Selection::Stuck(scrutinee) => {
                        return self.stuck(folding, calls, env, base, || {
                            stuck_case(scrutinee, branches, env)
                        });
                    }
                },
                Node::Subst(inner, proof) => {
                    let proof = self.evaluate(proof, env)?;
                    if !matches!(proof.node(), Node::Refl) {
                        let subst = || Term::new(Node::Subst(inner.delay(env), proof.reduced()));
                        return self.stuck(folding, calls, env, base, subst);
                    }
                    inner
                }
                // No closed proof of a clash has a value, so this either runs for ever or waits.
                Node::Contra(proof) => {
                    let proof = self.evaluate(proof, env)?.reduced();
                    return Ok(self.neutral(Term::new(Node::Contra(proof)), base));
                }
                Node::Suspended(_) => return self.enter(term.clone(), env, base),
                Node::Con(constructor, fields) if !term.is_inert() => {
                    self.budget.spend(2 * fields.len() as u64)?;
                    return Ok(
                        self.neutral(Term::delayed_constructor(*constructor, fields, env), base)
                    );
                }
                // WHNF-Type, WHNF-Lam, WHNF-Pi, and every other form that is already a head
                node => {
                    self.met_failure |= matches!(node, Node::Error);
                    let head = match term.is_locally_closed() {
                        true => term.clone(),
                        false => Term::suspend(State::Closure(term.clone(), std::mem::take(env))),
                    };
                    return Ok(self.neutral(head, base));
                }
            };
        }
    }

    /// `head` applied to the waiting arguments, where that cannot be reduced.
    #[inline(always)]
    pub(super) fn neutral(&mut self, head: Term, base: usize) -> Step {
        Step::Done(if self.stack.len() == base { head } else { self.apply_waiting(head, base) })
    }

    fn apply_waiting(&mut self, head: Term, base: usize) -> Term {
        if self.stack.len() == base + 1
            && let Some(only) = self.stack.pop()
        {
            return Term::apply(head, Args::from_buf([only]));
        }
        Term::apply(head, self.stack.drain(base..).rev().collect())
    }
}

fn stuck_case(scrutinee: Term, branches: &[Branch], env: &Env) -> Term {
    let branches = branches.iter().map(|branch| Branch {
        unsafe_pattern: branch.unsafe_pattern.clone(),
        unsafe_body: env.apply(&branch.unsafe_body, 1),
    });
    Term::new(Node::Case(scrutinee.reduced(), branches.collect()))
}
