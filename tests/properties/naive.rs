//! `whnf` and `equate` as the notes give them, with no sharing, no memory and no shortcut but
//! alpha-equivalence. `None` means that the steps ran out.

use moniker::{BoundPattern, BoundTerm};

use crate::equal::Definitions;
use crate::limits::memory::recurse;
use crate::term::{Arg, Body, Globals, Instantiate, Node, Pattern, Scope, Term, Var};

pub struct Naive<'a> {
    pub globals: &'a Globals,
    pub definitions: Definitions,
    pub steps: u32,
}

enum Match {
    Yes,
    No,
    Stuck,
}

impl Naive<'_> {
    pub fn whnf(&mut self, term: &Term) -> Option<Term> {
        self.steps = self.steps.checked_sub(1)?;
        term.size()?;
        recurse(|| match term.node() {
            Node::Var(Var::Free(x)) => match self.definitions.get(x).cloned() {
                Some(value) => self.whnf(&value),
                None => Some(term.clone()),
            },
            Node::Def(id) => match &self.globals[*id].body {
                Body::Checked { term, .. } => self.whnf(term),
                _ => Some(term.clone()),
            },
            Node::Ann(inner, _) => self.whnf(inner),
            Node::Let(value, body) => self.whnf(&body.instantiate(value)),
            Node::App(function, args) => {
                args.iter().try_fold(self.whnf(function)?, |function, arg| match function.node() {
                    Node::Lambda(_, body) => self.whnf(&body.instantiate(&arg.term)),
                    _ => Some(Term::apply(function, [arg.clone()].into())),
                })
            }
            Node::Subst(inner, proof) => match self.whnf(proof)? {
                proof if matches!(proof.node(), Node::Refl) => self.whnf(inner),
                proof => Some(Term::new(Node::Subst(inner.clone(), proof))),
            },
            Node::Contra(proof) => Some(Term::new(Node::Contra(self.whnf(proof)?))),
            Node::Case(scrutinee, branches) => {
                for branch in branches {
                    let mut values = Vec::new();
                    match self.matches(scrutinee, &branch.unsafe_pattern, &mut values)? {
                        Match::Yes => return self.whnf(&branch.instantiate(&values)),
                        Match::No => {}
                        Match::Stuck => break,
                    }
                }
                Some(term.clone())
            }
            _ => Some(term.clone().peeled()),
        })
    }

    fn matches(&mut self, term: &Term, pattern: &Pattern, values: &mut Vec<Term>) -> Option<Match> {
        let Pattern::Con(wanted, parts) = pattern else {
            values.push(term.clone());
            return Some(Match::Yes);
        };
        match self.whnf(term)?.node() {
            Node::Con(found, _) if found != wanted => Some(Match::No),
            Node::Con(_, fields) => {
                for (field, (_, part)) in fields.iter().zip(&parts.fields) {
                    match self.matches(&field.term, part, values)? {
                        Match::Yes => {}
                        other => return Some(other),
                    }
                }
                Some(Match::Yes)
            }
            _ => Some(Match::Stuck),
        }
    }

    pub fn equate(&mut self, a: &Term, b: &Term) -> Option<bool> {
        if a.size().and(b.size()).is_some() && a.term_eq(b) {
            return Some(true);
        }
        let (a, b) = (self.whnf(a)?, self.whnf(b)?);
        let open = |s: &Scope, t: &Scope| {
            let (_, s, _, t) = s.clone().unbind2(t.clone());
            (s, t)
        };
        let args = |xs: &[Arg], ys: &[Arg]| -> Vec<(Term, Term)> {
            xs.iter()
                .zip(ys)
                .filter(|(x, _)| x.is_relevant())
                .map(|(x, y)| (x.term.clone(), y.term.clone()))
                .collect()
        };
        let parts = match (a.node(), b.node()) {
            (Node::Lambda(r, s), Node::Lambda(q, t)) if r == q => vec![open(s, t)],
            (Node::Pi(r, a, s), Node::Pi(q, b, t)) if r == q => {
                vec![(a.clone(), b.clone()), open(s, t)]
            }
            (Node::App(f, xs), Node::App(g, ys))
                if xs.iter().map(|x| x.relevance).eq(ys.iter().map(|y| y.relevance)) =>
            {
                [vec![(f.clone(), g.clone())], args(xs, ys)].concat()
            }
            (Node::Con(j, xs), Node::Con(k, ys)) if j == k => args(xs, ys),
            (Node::TyCon(s, xs), Node::TyCon(t, ys)) if s == t => args(xs, ys),
            (Node::Equal(a, x), Node::Equal(b, y)) | (Node::Subst(a, x), Node::Subst(b, y)) => {
                vec![(a.clone(), b.clone()), (x.clone(), y.clone())]
            }
            (Node::Contra(p), Node::Contra(q)) => vec![(p.clone(), q.clone())],
            (Node::Case(s, xs), Node::Case(t, ys))
                if xs.len() == ys.len()
                    && xs
                        .iter()
                        .zip(ys)
                        .all(|(x, y)| x.unsafe_pattern.pattern_eq(&y.unsafe_pattern)) =>
            {
                let bodies = xs
                    .iter()
                    .zip(ys)
                    .map(|(x, y)| x.clone().unbind2(y.clone()))
                    .map(|(_, x, _, y)| (x, y));
                [(s.clone(), t.clone())].into_iter().chain(bodies).collect()
            }
            _ => return Some(a.term_eq(&b)),
        };
        for (x, y) in parts {
            if !recurse(|| self.equate(&x, &y))? {
                return Some(false);
            }
        }
        Some(true)
    }
}
