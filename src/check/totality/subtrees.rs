//! What is smaller than a constructor that holds a function or a type. Since `Type` is impredicative,
//! such a value can be its own child, so this is where a paradox would come in.

use super::Size;
use super::graph::mentioned_by;
use crate::check::paradox::Forbidden;
use crate::check::{Checker, Result};
use crate::equal::plainly_alike;
use crate::term::{ConId, Entry, Global, Instantiate, Node, Term, fresh};

/// What is smaller than a constructor, given a field that is a function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subtrees {
    None,
    Results,
    /// And all that a `case` finds inside them.
    Parts,
}

/// What the arguments of a function field can tell it.
#[derive(Clone, Copy, Default)]
struct Arguments {
    take_type: bool,
    may_take_type: bool,
}

impl Checker<'_> {
    /// Whether `part` is a result of `function`, which is a constructor's field, or lies inside one.
    pub(super) fn is_subtree(
        &mut self,
        part: &Term,
        function: &Term,
        constructor: ConId,
        field: usize,
    ) -> Result<bool> {
        self.spend(self.stuck_equations().len() as u64)?;
        let function = self.follow(function).clone();
        let is_result = |term: &Term| matches!(term.node(), Node::App(head, _) if plainly_alike(self.follow(head), &function));
        if is_result(part) {
            return Ok(self.subtrees(constructor, field)? != Subtrees::None);
        }
        // A `case` on a result is an equation that unification has left stuck.
        let sides = self
            .stuck_equations()
            .iter()
            .flat_map(|stuck| [(&stuck.left, &stuck.right), (&stuck.right, &stuck.left)]);
        let matched = sides.filter(|(result, pattern)| {
            is_result(result) && matches!(pattern.node(), Node::Con(..))
        });
        for pattern in matched.map(|(_, pattern)| pattern.clone()).collect::<Vec<_>>() {
            if self.compare_size(part, &pattern)? != Size::Unknown {
                return Ok(self.subtrees(constructor, field)? == Subtrees::Parts);
            }
        }
        Ok(false)
    }

    /// The field must be declared as a function into its own datatype, as in `Node of (Nat -> Tree)`.
    /// If it can be told which type to work at, it may hand back the whole value.
    fn subtrees(&mut self, constructor: ConId, field: usize) -> Result<Subtrees> {
        let mut types = self.fields_of(constructor).into_iter().filter_map(|entry| match entry {
            Entry::Typed(_, _, ty) => Some(ty),
            Entry::Constraint(..) => None,
        });
        let Some(declared) = types.nth(field) else { return Ok(Subtrees::None) };
        self.results(constructor, &declared, Arguments::default(), false)
    }

    /// `ty` is what is left of a field's type after some `arguments`.
    fn results(
        &mut self,
        constructor: ConId,
        ty: &Term,
        mut arguments: Arguments,
        is_in_branch: bool,
    ) -> Result<Subtrees> {
        let ty = self.shape_of(ty)?;
        let ty = self.past_helper(&ty)?;
        self.spend(64)?;
        match ty.node() {
            Node::Pi(_, domain, range) => {
                arguments.take_type |= self.is_kind(domain)?;
                arguments.may_take_type |=
                    !range.unsafe_body.is_locally_closed() && !self.is_first_order(domain)?;
                let range = range.instantiate(&Term::var(&fresh(&range.unsafe_pattern)));
                self.deeper(|cx| cx.results(constructor, &range, arguments, is_in_branch))
            }
            // It may turn out to be any of its branches.
            Node::Case(_, branches) => {
                let mut least = Subtrees::Parts;
                for branch in branches {
                    let body = branch.instantiate(&branch.unsafe_pattern.freshen().1);
                    least = least
                        .min(self.deeper(|cx| cx.results(constructor, &body, arguments, true))?);
                }
                Ok(least)
            }
            Node::TyCon(..) | Node::Equal(..) => {
                let own = Global::Datatype(self.globals[constructor].datatype);
                let is_own = |term: &Term| mentioned_by(self.globals, term) == Some(own);
                let (returns_own, mut holds_own) = (is_own(&ty), false);
                ty.walk(|part| {
                    holds_own |= is_own(part);
                    !holds_own
                });
                Ok(match (arguments.take_type, arguments.may_take_type) {
                    (false, false) if holds_own || is_in_branch => Subtrees::Parts,
                    (true, _) if returns_own && self.is_cautious() => {
                        self.decline(Forbidden::PolymorphicSubtrees(constructor));
                        Subtrees::None
                    }
                    _ if returns_own => Subtrees::Results,
                    _ => Subtrees::None,
                })
            }
            // What cannot be seen may take a type.
            _ => Ok(Subtrees::None),
        }
    }

    /// Whether a type is a datatype that neither stores a type nor is given a kind.
    fn is_first_order(&mut self, ty: &Term) -> Result<bool> {
        let ty = self.shape_of(ty)?;
        let Node::TyCon(datatype, parameters) = ty.node() else {
            return Ok(matches!(ty.node(), Node::Equal(..)));
        };
        let mut holds_types = false;
        for constructor in self.globals.constructors(*datatype) {
            holds_types |= self.is_large(constructor)?;
        }
        for parameter in parameters {
            holds_types |= self.is_kind(&parameter.term)?;
        }
        Ok(!holds_types)
    }
}
