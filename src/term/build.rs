//! Making terms.

use smallvec::smallvec;

use super::subst::add_work;
use super::{Arg, Args, Fields, FreeVar, Node, Numerals, Term, Var};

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
