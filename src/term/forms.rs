//! What is true of each form of term: its role, its subterms, and what else it consists of.
//!
//! Substitution, alpha-equivalence, the fast `equate` and unification are written in terms of these
//! four functions, so a new form that binds nothing needs no more from them.

use std::mem::discriminant;

use moniker::BoundPattern;
use smallvec::SmallVec;

use super::subst::add_work;
use super::{Arg, Branch, Node, Relevance, Scope, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It makes a type.
    TypeFormer,
    /// It makes a value that is no function.
    Constructor,
    Function,
    /// It takes one of its parts apart, and is stuck until that has a value.
    Eliminator,
    /// It stands for another term, which may not be known.
    Other,
}

impl Node {
    #[inline(always)]
    pub fn role(&self) -> Role {
        match self {
            Node::Type | Node::Pi(..) | Node::Equal(..) | Node::TyCon(..) => Role::TypeFormer,
            Node::Refl | Node::Con(..) | Node::Numeral(..) => Role::Constructor,
            Node::Lambda(..) => Role::Function,
            Node::App(..) | Node::Subst(..) | Node::Contra(_) | Node::Case(..) => Role::Eliminator,
            Node::Var(_) | Node::Def(_) | Node::Ann(..) | Node::Let(..) => Role::Other,
            Node::Shifted(_, inner) if matches!(inner.node(), Node::Def(_)) => Role::Other,
            Node::Shifted(..) => Role::TypeFormer,
            Node::Hole(_) | Node::Error | Node::Thunk(_) => Role::Other,
        }
    }

    /// Whether the two are the same, apart from their subterms and the names of their binders.
    #[inline]
    pub fn has_form_of(&self, other: &Node) -> bool {
        match (self, other) {
            (Node::Var(x), Node::Var(y)) => x == y,
            (Node::Def(f), Node::Def(g)) => f == g,
            (Node::Pi(r, ..), Node::Pi(q, ..)) | (Node::Lambda(r, _), Node::Lambda(q, _)) => r == q,
            (Node::App(_, xs), Node::App(_, ys)) => same_brackets(xs, ys),
            (Node::TyCon(s, xs), Node::TyCon(t, ys)) => s == t && same_brackets(xs, ys),
            (Node::Con(j, xs), Node::Con(k, ys)) => j == k && same_brackets(xs, ys),
            (Node::Numeral(s, m), Node::Numeral(t, n)) => s == t && m == n,
            (Node::Case(_, xs), Node::Case(_, ys)) => same_patterns(xs, ys),
            (Node::Hole(g), Node::Hole(h)) => g == h,
            (Node::Shifted(i, _), Node::Shifted(j, _)) => i == j,
            // These are nothing but their subterms.
            (Node::Type | Node::Refl | Node::Ann(..) | Node::Let(..), _)
            | (Node::Equal(..) | Node::Subst(..) | Node::Contra(_), _) => {
                discriminant(self) == discriminant(other)
            }
            // Nothing is known of these.
            (Node::Error | Node::Thunk(_), _) => false,
            // The other is of another kind.
            (Node::Var(_) | Node::Def(_) | Node::Pi(..) | Node::Lambda(..) | Node::App(..), _)
            | (Node::TyCon(..) | Node::Con(..) | Node::Numeral(..), _)
            | (Node::Case(..) | Node::Hole(_) | Node::Shifted(..), _) => false,
        }
    }

    /// Visits each direct subterm, with the number of binders between the node and it, and
    /// whether equality looks at it.
    #[inline(always)]
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term, u32, Relevance)) {
        use Relevance::{Irrelevant, Relevant};
        match self {
            Node::Type | Node::Var(_) | Node::Def(_) | Node::Refl | Node::Numeral(..) => {}
            Node::Hole(_) | Node::Error | Node::Thunk(_) => {}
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
            Node::Contra(only) | Node::Shifted(_, only) => visit(only, 0, Relevant),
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
    /// The same node over `f` of each direct subterm, which is also told how many binders lie
    /// between the node and it.
    #[inline]
    pub fn try_map<E>(&self, mut f: impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Term, E> {
        fn args<A: Default + Extend<Arg>, E>(
            args: &[Arg],
            f: &mut impl FnMut(&Term, u32) -> Result<Term, E>,
        ) -> Result<A, E> {
            let mut mapped = A::default();
            for arg in args {
                mapped.extend([Arg { relevance: arg.relevance, term: f(&arg.term, 0)? }]);
            }
            Ok(mapped)
        }
        let under = |scope: &Scope, unsafe_body: Term| Scope {
            unsafe_pattern: scope.unsafe_pattern.clone(),
            unsafe_body,
        };
        Ok(Term::new(match self.node() {
            Node::Type | Node::Var(_) | Node::Def(_) | Node::Refl | Node::Numeral(..) => {
                return Ok(self.clone());
            }
            Node::Hole(_) | Node::Error | Node::Thunk(_) => return Ok(self.clone()),
            Node::Ann(term, ty) => Node::Ann(f(term, 0)?, f(ty, 0)?),
            Node::Pi(relevance, domain, codomain) => {
                Node::Pi(*relevance, f(domain, 0)?, under(codomain, f(&codomain.unsafe_body, 1)?))
            }
            Node::Lambda(relevance, body) => {
                Node::Lambda(*relevance, under(body, f(&body.unsafe_body, 1)?))
            }
            Node::App(head, rest) => return Ok(Term::apply(f(head, 0)?, args(rest, &mut f)?)),
            Node::Let(value, body) => {
                Node::Let(f(value, 0)?, under(body, f(&body.unsafe_body, 1)?))
            }
            Node::Equal(a, b) => Node::Equal(f(a, 0)?, f(b, 0)?),
            Node::Subst(a, proof) => Node::Subst(f(a, 0)?, f(proof, 0)?),
            Node::Contra(proof) => Node::Contra(f(proof, 0)?),
            Node::Shifted(shift, inner) => Node::Shifted(*shift, f(inner, 0)?),
            Node::TyCon(datatype, parameters) => Node::TyCon(*datatype, args(parameters, &mut f)?),
            Node::Con(constructor, fields) => Node::Con(*constructor, args(fields, &mut f)?),
            Node::Case(scrutinee, branches) => {
                let scrutinee = f(scrutinee, 0)?;
                let branches = branches.iter().map(|branch| {
                    let unsafe_body = f(&branch.unsafe_body, 1)?;
                    Ok(Branch { unsafe_pattern: branch.unsafe_pattern.clone(), unsafe_body })
                });
                Node::Case(scrutinee, branches.collect::<Result<_, E>>()?)
            }
        }))
    }

    #[inline]
    pub fn is_type_former(&self) -> bool {
        self.node().role() == Role::TypeFormer
    }

    /// Whether it is a constructor or a type former. Different ones are never equal, and equal
    /// ones have equal parts.
    #[inline]
    pub fn is_rigid(&self) -> bool {
        matches!(self.node().role(), Role::TypeFormer | Role::Constructor)
    }

    /// Whether neither reduction nor substitution can change its outermost form.
    #[inline]
    pub fn is_head_form(&self) -> bool {
        self.is_rigid() || self.node().role() == Role::Function
    }

    /// The direct subterms that equality looks at. Those under a binder have loose variables.
    #[inline]
    pub fn relevant_parts(&self) -> SmallVec<[&Term; 4]> {
        let mut parts = SmallVec::new();
        self.node().for_each_child(|part, _, relevance| {
            if relevance == Relevance::Relevant {
                parts.push(part);
            }
        });
        parts
    }
}

pub fn same_brackets(xs: &[Arg], ys: &[Arg]) -> bool {
    add_work(xs.len() / 16);
    xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| x.relevance == y.relevance)
}

pub fn same_patterns(left: &[Branch], right: &[Branch]) -> bool {
    left.len() == right.len()
        && left.iter().zip(right).all(|(a, b)| a.unsafe_pattern.pattern_eq(&b.unsafe_pattern))
}
