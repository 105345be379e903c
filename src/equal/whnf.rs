//! Weak-head reduction (Figure 5 of the notes).
//!
//! The rules are the usual ones, with two changes of bookkeeping. Arguments wait on a stack, so
//! that a long application is a loop. And `b[a/x]` is not carried out at once: `a` joins an
//! [`Env`], and is looked up if reduction ever reaches `x`. So the work is in proportion to the
//! part of a function that runs, not to its size.

use super::Equality;
use super::matching::Selection;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::{Arg, Body, Branch, DefinitionId, Env, Node, State, Term, Var};

/// Where reduction has got to.
pub(super) enum Step {
    Done(Term),
    /// Go on with this term, whose loose variables have these values.
    Enter(Term, Env),
}

/// The call whose body is being reduced. If the body gets stuck, the call is the better result:
/// it is smaller, it is what the user wrote, and it does not unfold for ever.
struct Call {
    function: DefinitionId,
    arguments: Env,
    /// A recursive call that has made no progress is kept even if its body calls a helper.
    keep: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Calls {
    Fold,
    Unfold,
}

impl Equality<'_> {
    /// `whnf`, but the parts of the result may be suspended.
    pub(super) fn lazy_whnf(&mut self, term: &Term) -> Result<Term, Limit> {
        let value = self.force(term)?;
        self.expose(value)
    }

    /// Reduces `term[env]`.
    pub(super) fn reduce(&mut self, term: &Term, env: Env) -> Result<Term, Limit> {
        self.reduce_with(term, env, Calls::Fold)
    }

    /// Unfolds a call that `whnf` left folded, to the `case` or lambda inside it.
    pub(super) fn unfold(&mut self, call: &Term) -> Result<Term, Limit> {
        Ok(self.reduce_with(call, Env::default(), Calls::Unfold)?.resume())
    }

    #[inline(always)]
    fn reduce_with(&mut self, term: &Term, env: Env, calls: Calls) -> Result<Term, Limit> {
        self.budget.descend()?;
        let base = self.stack.len();
        let value = recurse(|| {
            let mut step = self.run(term, env, base, calls)?;
            loop {
                match step {
                    Step::Done(value) => return Ok(value),
                    Step::Enter(term, env) => step = self.run(&term, env, base, Calls::Fold)?,
                }
            }
        });
        self.budget.ascend();
        value
    }

    /// Reduces `term[env]`, applied to the arguments above `base` on the stack, until it is done
    /// or must go on in some other term.
    fn run(&mut self, term: &Term, mut env: Env, base: usize, calls: Calls) -> Result<Step, Limit> {
        let (mut term, globals) = (term, self.globals);
        let mut call: Option<Call> = None;
        loop {
            self.budget.spend(1)?;
            term = match term.node() {
                Node::Var(Var::Bound(x)) => {
                    let value = env.get(x).clone();
                    drop((env, call));
                    return self.enter(value, base);
                }
                // WHNF-Var
                Node::Var(Var::Free(x)) => {
                    drop((env, call));
                    return match self.definitions.get(x).cloned() {
                        Some(value) => self.enter_constant(&value, base),
                        None => Ok(self.neutral(term.clone(), base)),
                    };
                }
                Node::Def(function) => {
                    let &Body::Checked { term: ref body, arity, recursive } =
                        &globals[*function].body
                    else {
                        self.met_failure |= matches!(globals[*function].body, Body::Failed);
                        return Ok(self.neutral(term.clone(), base));
                    };
                    if recursive || self.unfolding.is_none() {
                        self.unfolding = Some(*function);
                    }
                    let waiting = self.stack.len() - base;
                    env = Env::default();
                    if arity == 0 && !recursive {
                        drop(call);
                        return self.enter_constant(body, base);
                    } else if waiting < arity && recursive && calls == Calls::Fold {
                        return Ok(self.neutral(term.clone(), base));
                    } else if waiting < arity {
                        body
                    } else {
                        let mut body = body;
                        for _ in 0..arity {
                            if let Node::Lambda(_, scope) = body.unannotated().node()
                                && let Some(arg) = self.stack.pop()
                            {
                                (body, env) = (&scope.unsafe_body, env.with(arg));
                            }
                        }
                        if recursive || (waiting == arity && !call.as_ref().is_some_and(|c| c.keep))
                        {
                            let more = self.stack[base..].iter().rev().cloned();
                            let arguments = more.fold(env.clone(), Env::with);
                            call = Some(Call { function: *function, arguments, keep: recursive });
                        }
                        body
                    }
                }
                // WHNF-Annot
                Node::Ann(inner, _) => inner,
                // WHNF-App
                Node::App(function, args) => {
                    self.budget.spend(args.len() as u64)?;
                    self.push_arguments(args, &env)?;
                    function
                }
                // WHNF-App-Beta
                Node::Lambda(_, body) if self.stack.len() > base => {
                    if let Some(arg) = self.stack.pop() {
                        env = env.with(arg);
                    }
                    &body.unsafe_body
                }
                Node::Let(value, body) => {
                    let value = value.delay(&env);
                    env = env.with(Arg::relevant(value));
                    &body.unsafe_body
                }
                Node::Case(scrutinee, branches) => match self.select(scrutinee, branches, env)? {
                    Selection::Branch(body, extended) => {
                        env = extended;
                        call.iter_mut().for_each(|call| call.keep = false);
                        body
                    }
                    Selection::Stuck(scrutinee, env) => {
                        let call = call.filter(|_| calls == Calls::Fold);
                        return self.stuck(call, base, || stuck_case(scrutinee, branches, &env));
                    }
                },
                Node::Subst(inner, proof) => {
                    let proof = self.evaluate(proof, &env)?;
                    if !matches!(proof.node(), Node::Refl) {
                        let subst = || Term::new(Node::Subst(inner.delay(&env), proof.reduced()));
                        return self.stuck(call.filter(|_| calls == Calls::Fold), base, subst);
                    }
                    inner
                }
                Node::Suspended(_) => {
                    drop((env, call));
                    return self.enter(term.clone(), base);
                }
                Node::Con(constructor, fields) if !term.is_inert() => {
                    let fields = fields.iter().map(|field| field.delay(&env)).collect();
                    return Ok(self.neutral(Term::new(Node::Con(*constructor, fields)), base));
                }
                // WHNF-Type, WHNF-Lam, WHNF-Pi, and every other form that is already a head
                node => {
                    self.met_failure |= matches!(node, Node::Error);
                    let head = match term.is_locally_closed() {
                        true => term.clone(),
                        false => Term::suspend(State::Closure(term.clone(), env)),
                    };
                    return Ok(self.neutral(head, base));
                }
            };
        }
    }

    #[inline(always)]
    fn push_arguments(&mut self, args: &[Arg], env: &Env) -> Result<(), Limit> {
        self.budget.hold_arguments(self.stack.len())?;
        self.stack.extend(args.iter().rev().map(|arg| arg.delay(env)));
        Ok(())
    }

    /// `head` applied to the waiting arguments, where that cannot be reduced.
    #[inline(always)]
    pub(super) fn neutral(&mut self, head: Term, base: usize) -> Step {
        if self.stack.len() == base {
            return Step::Done(head);
        }
        Step::Done(Term::apply(head, self.stack.drain(base..).rev().collect()))
    }

    #[cold]
    fn stuck(
        &mut self,
        call: Option<Call>,
        base: usize,
        unfolded: impl FnOnce() -> Term,
    ) -> Result<Step, Limit> {
        let step = match call {
            Some(Call { function, arguments, .. }) => {
                self.stack.truncate(base);
                Step::Done(Term::apply(self.globals[function].term.clone(), arguments.arguments()))
            }
            None => self.neutral(unfolded(), base),
        };
        self.charge()?;
        Ok(step)
    }

    /// For a call that `whnf` left folded, whether it is recursive.
    pub(super) fn folded_call(&self, value: &Term) -> Option<bool> {
        let Node::Def(function) = value.spine().0.node() else { return None };
        match self.globals[*function].body {
            Body::Checked { recursive, .. } => Some(recursive),
            Body::Opaque | Body::Failed => None,
        }
    }
}

fn stuck_case(scrutinee: Term, branches: &[Branch], env: &Env) -> Term {
    let branches = branches.iter().map(|branch| Branch {
        unsafe_pattern: branch.unsafe_pattern.clone(),
        unsafe_body: env.apply(&branch.unsafe_body, 1),
    });
    Term::new(Node::Case(scrutinee.reduced(), branches.collect()))
}
