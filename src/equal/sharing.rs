//! Laziness with sharing: forcing a suspended term, remembering what it became, and turning
//! suspended terms back into plain ones when a query ends.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Equality;
use super::folding::Calls;
use super::whnf::Step;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::term::{Env, Node, State, Suspension, Term, Var};

/// The named constants, global or local, that this query has used, by the address of their value.
///
/// A constant is shared from its second use on. One that is used once may be a long stream that
/// is consumed as it is made, and to remember its start would keep all of it alive.
pub(super) type Constants = FxHashMap<usize, Option<Term>>;

impl Equality<'_> {
    /// Reduces `term[env]` for a `case` or a `subst` to look at.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, term: &Term, env: &Env) -> Result<Term, Limit> {
        match term.node() {
            Node::Var(Var::Bound(x)) => self.force(env.get(x)),
            _ => self.reduce(term, env.clone(), Calls::Fold),
        }
    }

    /// Reduces a locally closed term. The result may need [`expose`](Self::expose).
    #[inline(always)]
    pub(super) fn force(&mut self, term: &Term) -> Result<Term, Limit> {
        match term.node() {
            Node::Con(..) if term.is_inert() => Ok(term.clone()),
            Node::Suspended(suspension) => {
                match &*suspension.state() {
                    State::Reduced(value) => return Ok(value.clone()),
                    State::Closure(..) => return Ok(term.clone()),
                    State::Waiting(..) | State::Running => {}
                }
                self.update(suspension)
            }
            _ => self.reduce(term, Env::default(), Calls::Fold),
        }
    }

    #[inline]
    fn update(&mut self, suspension: &Suspension) -> Result<Term, Limit> {
        // It can only be `Running` if it needs its own value.
        let State::Waiting(term, env) = suspension.replace(State::Running) else {
            return Err(Limit::Depth);
        };
        if self.budget.in_attempt() {
            // An attempt may be dropped half-way, and must leave the suspension usable.
            suspension.replace(State::Waiting(term.clone(), env.clone()));
        }
        let value = self.reduce(&term, env, Calls::Fold)?;
        suspension.replace(State::Reduced(value.clone()));
        Ok(value)
    }

    /// Goes on with the value of a variable, applied to the arguments above `base`. `env` is done
    /// with, and becomes the environment of the next step.
    #[inline(always)]
    pub(super) fn enter(&mut self, term: Term, env: &mut Env, base: usize) -> Result<Step, Limit> {
        env.clear();
        let Node::Suspended(suspension) = term.node() else { return Ok(Step::Enter(term)) };
        if !term.is_shared() {
            // Nothing else can ask for its value, so there is no need to come back and store it.
            match suspension.replace(State::Running) {
                State::Waiting(term, own) | State::Closure(term, own) => {
                    *env = own;
                    return Ok(Step::Enter(term));
                }
                state => suspension.replace(state),
            };
        }
        let value = self.force(&term)?;
        if self.stack.len() > base {
            if let Node::Suspended(suspension) = value.node()
                && let State::Closure(function, own) = &*suspension.state()
            {
                env.clone_from(own);
                return Ok(Step::Enter(function.clone()));
            } else if matches!(value.node(), Node::Lambda(..)) || self.lacks_arguments(&value) {
                return Ok(Step::Enter(value));
            }
        }
        Ok(self.neutral(value, base))
    }

    /// Goes on with the value of a name.
    pub(super) fn enter_constant(
        &mut self,
        value: &Term,
        env: &mut Env,
        base: usize,
    ) -> Result<Step, Limit> {
        self.budget.spend(2)?;
        if value.is_inert() {
            return self.enter(value.clone(), env, base);
        }
        let value = match self.constants.entry(value.address()) {
            Entry::Vacant(first_use) => {
                first_use.insert(None);
                value.clone()
            }
            Entry::Occupied(later_use) => {
                later_use.into_mut().get_or_insert_with(|| value.delay(&Env::default())).clone()
            }
        };
        self.enter(value, env, base)
    }

    /// Makes the outermost node of a forced term visible.
    #[inline]
    pub(super) fn expose(&mut self, value: Term) -> Result<Term, Limit> {
        let head = match value.node() {
            Node::Suspended(_) => value.resume(),
            _ if self.lacks_arguments(&value) => self.unfold(&value)?,
            _ => return Ok(value),
        };
        self.charge()?;
        Ok(head)
    }

    /// Carries out every deferred substitution in `term`, keeping what is shared shared.
    pub(super) fn settle(&mut self, term: &Term) -> Result<Term, Limit> {
        self.settle_with(term, &mut FxHashMap::default())
    }

    /// `done` holds on to the originals too, so that their addresses are not reused.
    fn settle_with(
        &mut self,
        term: &Term,
        done: &mut FxHashMap<usize, (Term, Term)>,
    ) -> Result<Term, Limit> {
        if !term.has_suspension() {
            return Ok(term.clone());
        }
        if let Some((_, settled)) = done.get(&term.address()) {
            return Ok(settled.clone());
        }
        self.budget.spend(8)?;
        self.charge()?;
        let settled = recurse(|| match term.node() {
            Node::Suspended(_) => self.settle_with(&term.resume(), done),
            _ => term.try_map(|part, _| self.settle_with(part, done)),
        })?;
        if term.is_shared() {
            done.insert(term.address(), (term.clone(), settled.clone()));
        }
        Ok(settled)
    }
}
