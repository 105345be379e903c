//! Keeping stuck calls folded. If the body of `plus n 1` gets stuck on `n`, the call is a better
//! result than the `case` inside it: it is smaller, it is what the user wrote, and it does not
//! unfold for ever.

use super::Equality;
use super::whnf::Step;
use crate::limits::Limit;
use crate::limits::tuning::verdict::MAX_SPARE_ARGUMENTS;
use crate::term::{Arg, Args, Body, DefinitionId, Env, Node, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Calls {
    Fold,
    Unfold,
}

/// The call whose body is being reduced.
#[derive(Default)]
pub(super) struct Folding {
    function: Option<DefinitionId>,
    /// Its arguments are the first so many values of the environment...
    arity: usize,
    /// ...unless they have had to be saved here.
    saved: Option<Box<Args>>,
    /// A recursive call that has made no progress is kept even if its body calls a helper.
    keep: bool,
}

impl Folding {
    /// Empties `env` for a call that takes `arity` of the `waiting` arguments.
    #[inline(always)]
    pub fn begin_call(
        &mut self,
        function: DefinitionId,
        recursive: bool,
        arity: usize,
        waiting: &[Arg],
        env: &mut Env,
    ) {
        let spare = if recursive { MAX_SPARE_ARGUMENTS } else { 0 };
        if waiting.len() > arity + spare || (self.keep && !recursive) {
            return self.leave(env);
        }
        env.clear();
        (self.function, self.arity, self.keep) = (Some(function), arity, recursive);
        self.saved = (waiting.len() > arity).then(|| save(waiting));
    }

    /// Empties `env` for a body that is not worth folding to.
    pub fn leave(&mut self, env: &mut Env) {
        if !self.keep {
            *self = Folding::default();
        } else if self.saved.is_none() {
            self.saved = Some(Box::new(env.arguments(self.arity)));
        }
        env.clear();
    }

    #[inline(always)]
    pub fn note_progress(&mut self) {
        self.keep = false;
    }
}

#[cold]
fn save(waiting: &[Arg]) -> Box<Args> {
    Box::new(waiting.iter().rev().cloned().collect())
}

impl Equality<'_> {
    /// The result of a reduction that is stuck: the call, if there is one to fold to.
    #[cold]
    pub(super) fn stuck(
        &mut self,
        folding: Folding,
        calls: Calls,
        env: &Env,
        base: usize,
        unfolded: impl FnOnce() -> Term,
    ) -> Result<Step, Limit> {
        let step = match folding.function.filter(|_| calls == Calls::Fold) {
            Some(function) => {
                self.stack.truncate(base);
                let arguments =
                    folding.saved.map_or_else(|| env.arguments(folding.arity), |saved| *saved);
                Step::Done(Term::apply(self.globals[function].term.clone(), arguments))
            }
            None => self.neutral(unfolded(), base),
        };
        self.budget.spend(8)?;
        self.charge()?;
        Ok(step)
    }

    /// For a call that `whnf` left folded, whether it is recursive.
    #[inline]
    pub fn folded_call(&self, value: &Term) -> Option<bool> {
        let Node::Def(function) = value.spine().0.node() else { return None };
        match self.globals[*function].body {
            Body::Checked { recursive, .. } => Some(recursive),
            Body::Opaque | Body::Failed => None,
        }
    }

    /// Whether this is a recursive function that is kept folded until it has all its arguments.
    #[inline]
    pub(super) fn lacks_arguments(&self, value: &Term) -> bool {
        let (head, args) = value.spine();
        matches!(head.node(), Node::Def(f)
            if matches!(self.globals[*f].body, Body::Checked { arity, .. } if args.len() < arity))
    }
}
