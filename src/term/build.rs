//! Making terms, and remaking one from new subterms.

use smallvec::smallvec;

use super::subst::add_work;
use super::{Arg, Args, Branch, Fields, FreeVar, Node, Numerals, Scope, Term, Var};

impl Term {
    pub fn ty() -> Term {
        Term::new(Node::Type)
    }

    pub fn var(x: &FreeVar) -> Term {
        Term::new(Node::Var(Var::Free(x.clone())))
    }

    pub fn apply(function: Term, args: Args) -> Term {
        match function.node() {
            _ if args.is_empty() => function,
            Node::App(head, first) => {
                add_work(first.len() / 16);
                Term::new(Node::App(head.clone(), first.iter().cloned().chain(args).collect()))
            }
            _ => Term::new_inline(Node::App(function, args)),
        }
    }

    /// A numeral as its outermost constructor; any other term as it is.
    #[inline(always)]
    pub fn peeled(self) -> Term {
        match *self.node() {
            Node::Numeral(numerals, n) => numerals.peel(n),
            _ => self,
        }
    }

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
            Node::Hole(_) | Node::Error | Node::Suspended(_) => return Ok(self.clone()),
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
    pub fn map(&self, mut f: impl FnMut(&Term, u32) -> Term) -> Term {
        let Ok(term) =
            self.try_map(|term, binders| Ok::<_, std::convert::Infallible>(f(term, binders)));
        term
    }
}

impl Numerals {
    #[inline(never)]
    fn peel(self, n: u64) -> Term {
        match n {
            0 => Term::new(Node::Con(self.zero, Fields::new())),
            _ => self.succ_of(Term::new(Node::Numeral(self, n - 1))),
        }
    }

    pub fn succ_of(self, predecessor: Term) -> Term {
        Term::new(Node::Con(self.succ, smallvec![Arg::relevant(predecessor)]))
    }
}
