//! What each node knows about the whole term below it. It is worked out once, when the node is
//! made, and lets a traversal skip every subterm in which it would change nothing.

use super::{FreeVar, Node, Relevance, Term, Var};
use crate::limits::ids;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// How many binders are needed around the term to bind its loose variables.
    pub reach: u32,
    /// The greatest [`age`] of a free variable in it, or 0 if it has none.
    pub newest: u32,
    /// Its size as a tree, not counting what equality ignores. It stops at `u16::MAX`.
    pub size: u16,
    pub has_suspension: bool,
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
            Node::Suspended(_) => (summary.has_suspension, summary.newest) = (true, u32::MAX),
            Node::Ann(..) => summary.size = 0,
            _ => {}
        }
        node.for_each_child(|child, binders, relevance| {
            let part = child.0.summary;
            summary.reach = summary.reach.max(part.reach.saturating_sub(binders));
            summary.newest = summary.newest.max(part.newest);
            summary.has_suspension |= part.has_suspension;
            if relevance == Relevance::Relevant {
                summary.size = summary.size.saturating_add(part.size);
            }
        });
        summary.is_inert = summary.reach == 0
            && match node {
                Node::Ann(..) | Node::App(..) | Node::Let(..) | Node::Subst(..) => false,
                Node::Case(..) | Node::Contra(_) => false,
                Node::Con(_, fields) => fields.iter().all(|field| field.term.is_inert()),
                _ => true,
            };
        summary
    }
}

impl Node {
    /// Visits each direct subterm, with the number of binders between the node and it, and
    /// whether equality looks at it.
    #[inline(always)]
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term, u32, Relevance)) {
        use Relevance::{Irrelevant, Relevant};
        match self {
            Node::Type | Node::Var(_) | Node::Def(_) | Node::Refl | Node::Numeral(..) => {}
            Node::Hole(_) | Node::Error | Node::Suspended(_) => {}
            Node::Ann(term, ty) => {
                visit(term, 0, Relevant);
                visit(ty, 0, Irrelevant);
            }
            Node::Pi(_, outside, scope) | Node::Let(outside, scope) => {
                visit(outside, 0, Relevant);
                visit(&scope.unsafe_body, 1, Relevant);
            }
            Node::Lambda(_, scope) => visit(&scope.unsafe_body, 1, Relevant),
            Node::App(function, args) => {
                visit(function, 0, Relevant);
                args.iter().for_each(|arg| visit(&arg.term, 0, arg.relevance));
            }
            Node::Equal(a, b) | Node::Subst(a, b) => {
                visit(a, 0, Relevant);
                visit(b, 0, Relevant);
            }
            Node::Contra(proof) => visit(proof, 0, Relevant),
            Node::TyCon(_, args) | Node::Con(_, args) => {
                args.iter().for_each(|arg| visit(&arg.term, 0, arg.relevance));
            }
            Node::Case(scrutinee, branches) => {
                visit(scrutinee, 0, Relevant);
                branches.iter().for_each(|branch| visit(&branch.unsafe_body, 1, Relevant));
            }
        }
    }
}

impl Term {
    /// Whether every bound variable in the term has its binder in it too.
    #[inline]
    pub fn is_locally_closed(&self) -> bool {
        self.0.summary.reach == 0
    }

    pub fn has_free_vars(&self) -> bool {
        self.0.summary.newest > 0
    }

    /// Whether it has a free variable of at least this [`age`].
    pub fn has_vars_since(&self, oldest: u32) -> bool {
        self.0.summary.newest >= oldest
    }

    pub fn has_suspension(&self) -> bool {
        self.0.summary.has_suspension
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
