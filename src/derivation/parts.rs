//! Taking a part out of a term to reduce it, and putting it back to show the whole.

use crate::limits::memory::recurse;
use crate::term::Node::*;
use crate::term::{Binder, Relevance, Scope, Term};

/// How many nodes of a scrutinee are searched for the field that is being reduced.
const MAX_SEARCHED: usize = 1_000;

/// `term` with `new` for the part that it waits for, which was `old`. `None` means that this is a
/// field which an earlier branch has had reduced already.
pub fn put_back(term: &Term, old: &Term, new: &Term) -> Option<Term> {
    match term.node() {
        App(_, args) => Some(Term::apply(new.clone(), args.last().cloned().into_iter().collect())),
        Subst(inner, _) => Some(Term::new(Subst(inner.clone(), new.clone()))),
        Contra(_) => Some(Term::new(Contra(new.clone()))),
        Case(scrutinee, branches) => {
            let mut nodes_left = MAX_SEARCHED;
            let scrutinee = replace(scrutinee, old, new, &mut nodes_left)?;
            Some(Term::new(Case(scrutinee, branches.clone())))
        }
        // These wait for no part.
        Type | Pi(..) | Lambda(..) | Equal(..) | Refl | TyCon(..) | Con(..) | Numeral(..) => None,
        Var(_) | Def(_) | Ann(..) | Let(..) | Shifted(..) | Hole(_) | Error | Thunk(_) => None,
    }
}

/// Replaces the first `old`, which is the term itself or lies under constructors alone.
fn replace(term: &Term, old: &Term, new: &Term, nodes_left: &mut usize) -> Option<Term> {
    *nodes_left = nodes_left.checked_sub(1)?;
    if term.address() == old.address() {
        return Some(new.clone());
    }
    let Con(constructor, fields) = term.node() else { return None };
    for (i, field) in fields.iter().enumerate() {
        if let Some(replaced) = recurse(|| replace(&field.term, old, new, nodes_left)) {
            let mut fields = fields.clone();
            fields[i].term = replaced;
            return Some(Term::new(Con(*constructor, fields)));
        }
    }
    None
}

/// A direct subterm of a weak head normal form.
pub struct Part {
    pub term: Term,
    /// How many direct subterms come before it.
    position: usize,
    /// The variable that it is under, which is free in `term`.
    binder: Option<Binder>,
}

impl Part {
    /// The parts of a weak head normal form that are reduced in their turn.
    pub fn all_of(whole: &Term) -> Vec<Part> {
        let scope = match whole.node() {
            // A stuck `case` could unfold for ever, and is left as it is.
            Case(..) | Subst(..) | Contra(_) => return Vec::new(),
            Pi(_, _, scope) | Lambda(_, scope) | Let(_, scope) => Some(scope),
            Type | Equal(..) | Refl | TyCon(..) | Con(..) | Numeral(..) => None,
            Var(_) | Def(_) | App(..) | Ann(..) | Shifted(..) | Hole(_) | Error | Thunk(_) => None,
        };
        let mut parts = Vec::new();
        let mut position = 0;
        whole.node().for_each_child(|term, binders, relevance| {
            if let Some(scope) = scope
                && binders > 0
            {
                let (x, body) = scope.clone().unbind();
                parts.push(Part { term: body, position, binder: Some(x) });
            } else if relevance == Relevance::Relevant {
                parts.push(Part { term: term.clone(), position, binder: None });
            }
            position += 1;
        });
        parts
    }

    /// `whole` with `new` in the place of this part.
    pub fn replaced(&self, whole: &Term, new: &Term) -> Term {
        let new = match &self.binder {
            Some(x) => Scope::new(x.clone(), new.clone()).unsafe_body,
            None => new.clone(),
        };
        let mut position = 0;
        whole.map(|old, _| {
            let part = if position == self.position { &new } else { old };
            position += 1;
            part.clone()
        })
    }
}
