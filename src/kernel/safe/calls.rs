//! Measuring a recursive call: how its arguments compare with the parameters of the caller, which
//! are the lambdas that its body starts with. There are two measures, and no chain of comparisons
//! goes from one to the other.
//!
//! | measure | of a value | is read from |
//! | --- | --- | --- |
//! | size | how many constructors it has, outside of functions and brackets | the argument reduced, with all that the branch has learned |
//! | height | how deep it is as a tree, where a function's results are its children | the patterns alone: `g n`, after `Limit g` |
//!
//! The results of a function depend on its type, which an equation forgets. That is why a height
//! never rests on one.

use std::collections::BTreeMap;

use moniker::BoundPattern;

use super::Group;
use crate::kernel::{Kernel, Refused, Result};
use crate::term::Node::{Con, Def, Hole, Lambda, Numeral};
use crate::term::{DefinitionId, Global, Instantiate, Pattern, Term};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Measure {
    Size,
    Height,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    NoLarger,
    Smaller,
}

/// How an argument compares with a parameter, by the measure and their positions: the parameter's,
/// then the argument's. Where there is no entry, nothing is known.
pub type Changes = BTreeMap<(Measure, usize, usize), Change>;

#[derive(Clone)]
pub struct Call {
    pub caller: Global,
    pub callee: Global,
    pub term: Term,
    pub(super) changes: Changes,
}

/// How the height of a term compares with that of the parameter at this position.
pub type Descent = (usize, Change);

/// A size: so many constructors, around terms that are not known to be any. Each of those has a
/// size of at least 1.
#[derive(Default)]
struct Size {
    constructors: u128,
    leaves: Vec<Term>,
}

pub fn leading_lambdas(mut body: &Term) -> usize {
    let mut count = 0;
    while let Lambda(_, scope) = body.node() {
        body = &scope.unsafe_body;
        count += 1;
    }
    count
}

impl Group {
    /// The member that `term` applies, or is.
    fn callee_of(&self, term: &Term) -> Option<DefinitionId> {
        let (head, _) = term.spine();
        match head.unshifted().node() {
            Def(f) if self.members.contains(&Global::Definition(*f)) => Some(*f),
            _ => None,
        }
    }
}

impl Kernel<'_> {
    pub fn is_recursive_call(&self, term: &Term) -> bool {
        self.group.as_ref().is_some_and(|group| group.callee_of(term).is_some())
    }

    /// I-Call: I-Var and then I-App for each argument, after which the call is noted down.
    pub fn infer_recursive_call(&mut self, term: &Term) -> Result<Term> {
        let callee = self.group.as_ref().and_then(|group| group.callee_of(term));
        let callee = callee.ok_or(Refused("a call is not recursive"))?;
        let mut ty = self.declared_type(callee, None)?;
        let (_, args) = term.spine();
        for arg in args {
            let (relevance, domain, range) = self.ensure_pi(&ty)?;
            self.check_argument(arg, relevance, &domain)?;
            ty = range.instantiate(&arg.term);
        }
        // A hole may yet become something smaller, and until then it proves nothing anyway.
        if !term.any_part(|part| matches!(part.node(), Hole(_))) {
            self.unrecorded(|cx| cx.note_call(Global::Definition(callee), term))?;
        }
        Ok(ty)
    }

    fn note_call(&mut self, callee: Global, term: &Term) -> Result {
        let current = self.group.as_ref().and_then(|group| group.current);
        let (caller, arity) = current.ok_or(Refused("a call has no caller"))?;
        // The parameters are the first variables that Γ has gained.
        let parameters: Vec<Term> = self.context.types.keys().take(arity).map(Term::var).collect();
        let mut wholes = Vec::new();
        for parameter in &parameters {
            wholes.push(self.attempt(|cx| cx.size_of(parameter))?);
        }

        let mut changes = Changes::new();
        let (_, args) = term.spine();
        for (to, arg) in args.iter().enumerate() {
            if let Some((from, change)) = self.descent_of(&arg.term) {
                changes.insert((Measure::Height, from, to), change);
            }
            let Some(part) = self.attempt(|cx| cx.size_of(&arg.term))? else { continue };
            for (from, whole) in wholes.iter().enumerate() {
                if let Some(whole) = whole
                    && let Some(change) = self.compare_sizes(&part, whole)?
                {
                    changes.insert((Measure::Size, from, to), change);
                }
            }
        }
        if let Some(group) = &mut self.group {
            group.calls.push(Call { caller, callee, term: term.clone(), changes });
        }
        Ok(())
    }

    fn size_of(&mut self, term: &Term) -> Result<Size> {
        let mut size = Size::default();
        let mut waiting = vec![term.clone()];
        while let Some(term) = waiting.pop() {
            let head = self.whnf(&term)?;
            match head.node() {
                Numeral(_, n) => size.constructors += u128::from(*n) + 1,
                Con(_, fields) => {
                    size.constructors += 1;
                    let relevant = fields.iter().filter(|field| field.is_relevant());
                    waiting.extend(relevant.map(|field| field.term.clone()));
                }
                _ => size.leaves.push(head),
            }
        }
        Ok(size)
    }

    /// Leaves that both have cancel out. If the `part` has any other, nothing is known.
    fn compare_sizes(&mut self, part: &Size, whole: &Size) -> Result<Option<Change>> {
        self.pay((1 + part.leaves.len()) * (1 + whole.leaves.len()))?;
        let mut left_over: Vec<&Term> = whole.leaves.iter().collect();
        'leaves: for leaf in &part.leaves {
            for i in 0..left_over.len() {
                if self.alpha_equivalent(leaf, left_over[i])? {
                    left_over.swap_remove(i);
                    continue 'leaves;
                }
            }
            return Ok(None);
        }
        let least = whole.constructors + left_over.len() as u128;
        Ok(if part.constructors < least {
            Some(Change::Smaller)
        } else if part.constructors == least {
            Some(Change::NoLarger)
        } else {
            None
        })
    }

    /// A parameter, or a variable that patterns have found in one; or else a result of either.
    fn descent_of(&self, term: &Term) -> Option<Descent> {
        let group = self.group.as_ref()?;
        let (_, arity) = group.current?;
        let (head, _) = term.spine();
        let x = head.as_free_var()?;
        match self.context.types.get_index_of(x)? {
            position if position < arity => Some((position, Change::NoLarger)),
            _ => group.parts.get(x).copied(),
        }
    }

    /// Notes that the variables under a pattern's constructor are lower than the scrutinee.
    pub fn note_parts(&mut self, scrutinee: &Term, pattern: &Pattern) {
        let Some((parameter, change)) = self.descent_of(scrutinee) else { return };
        let change = if let Pattern::Con(..) = pattern { Change::Smaller } else { change };
        if let Some(group) = &mut self.group {
            group.parts.extend(pattern.binders().into_iter().map(|x| (x.0, (parameter, change))));
        }
    }
}
