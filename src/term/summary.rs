//! What each node knows about the whole term below it. It is worked out once, when the node is
//! made, and lets a traversal skip every subterm in which it would change nothing.

use super::{FreeVar, Node, Relevance, Role, Term, Var};
use crate::limits::ids;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// How many binders are needed around the term to bind its loose variables.
    pub reach: u32,
    /// The greatest [`age`] of a free variable in it, or 0 if it has none.
    pub newest: u32,
    /// Its size as a tree, not counting what equality ignores. It stops at `u16::MAX`.
    pub size: u16,
    pub has_thunk: bool,
    pub is_inert: bool,
}

/// Variables made later have greater ages, so the binders being closed, which are the newest,
/// are found without entering subterms that only mention older ones.
///
/// That is only a way to save time. Skipping by age is right in whatever order ages come, as after
/// moniker's numbers have wrapped, and two variables may have one age.
pub fn age(x: &FreeVar) -> u32 {
    ids::number(x).saturating_add(1)
}

impl Summary {
    #[inline(always)]
    pub fn of(node: &Node) -> Summary {
        let mut summary = Summary { size: 1, ..Summary::default() };
        match node {
            Node::Var(Var::Bound(x)) => summary.reach = x.scope.0 + 1,
            Node::Var(Var::Free(x)) => summary.newest = age(x),
            Node::Thunk(_) => {
                summary.has_thunk = true;
                summary.newest = u32::MAX;
            }
            Node::Ann(..) => summary.size = 0,
            _ => {}
        }
        node.for_each_child(|child, binders, relevance| {
            let part = child.0.summary;
            summary.reach = summary.reach.max(part.reach.saturating_sub(binders));
            summary.newest = summary.newest.max(part.newest);
            summary.has_thunk |= part.has_thunk;
            if relevance == Relevance::Relevant {
                summary.size = summary.size.saturating_add(part.size);
            }
        });
        summary.is_inert = summary.reach == 0
            && match node {
                Node::Ann(..) | Node::Let(..) => false,
                Node::Con(_, fields) => fields.iter().all(|field| field.term.is_inert()),
                _ => node.role() != Role::Eliminator,
            };
        summary
    }
}

impl Term {
    /// Whether every bound variable in the term has its binder in it too.
    #[inline]
    pub fn is_locally_closed(&self) -> bool {
        self.0.summary.reach == 0
    }

    /// How many binders are needed around the term to bind its loose variables.
    pub fn reach(&self) -> u32 {
        self.0.summary.reach
    }

    pub fn has_free_vars(&self) -> bool {
        self.0.summary.newest > 0
    }

    /// Whether it has a free variable of at least this [`age`].
    pub fn has_vars_since(&self, oldest: u32) -> bool {
        self.0.summary.newest >= oldest
    }

    pub fn has_thunk(&self) -> bool {
        self.0.summary.has_thunk
    }

    /// Whether the term can be put in many places without any work being done twice.
    #[inline]
    pub fn is_inert(&self) -> bool {
        self.0.summary.is_inert
    }

    /// The number of nodes that equality would look at, unless there are very many.
    pub fn size(&self) -> Option<u64> {
        Some(self.0.summary.size).filter(|&size| size < u16::MAX).map(u64::from)
    }
}
