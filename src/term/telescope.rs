//! Telescopes (section 9.2 of the notes): lists of declarations, each in the scope of those before.

use std::rc::Rc;

use moniker::{Embed, Nest};
use rustc_hash::FxHashMap;

use super::binding::close;
use super::subst::add_work;
use super::{Arg, Binder, FreeVar, Node, Relevance, Term};

#[derive(Clone, Debug)]
pub enum Entry {
    /// `(x : A)` or `[x : A]`
    Typed(Relevance, FreeVar, Term),
    /// `[x = a]`
    Constraint(Term, Term),
}

/// An entry as a moniker pattern: what it binds, its type or left side, and any right side.
type Nested = (Option<Binder>, Embed<Term>, Option<Embed<Term>>);

#[derive(Clone, Debug)]
pub struct Telescope {
    /// The entries before its own: all of a datatype's constructors share its parameters.
    start: Option<Rc<Telescope>>,
    own: Rc<Own>,
}

#[derive(Debug)]
struct Own {
    nest: Nest<Nested>,
    /// One for each entry; a constraint's means nothing.
    relevances: Vec<Relevance>,
}

impl Telescope {
    /// Binds the variable of each entry in the entries after it.
    pub fn new(entries: &[Entry]) -> Telescope {
        let nest = Nest { unsafe_patterns: Vec::new() };
        let relevances = Vec::new();
        Telescope { start: None, own: Rc::new(Own { nest, relevances }) }.extended(entries)
    }

    /// This telescope and then `entries`, in which its variables are bound too. It does what
    /// `Nest::new` would, but in linear time.
    pub fn extended(&self, entries: &[Entry]) -> Telescope {
        let earlier = self.binders().zip(0..);
        let mut positions: FxHashMap<&FreeVar, u32> =
            earlier.filter_map(|(binder, position)| Some((&binder?.0, position))).collect();
        let mut relevances = Vec::new();
        let mut unsafe_patterns = Vec::new();
        for (entry, position) in entries.iter().zip(self.len() as u32..) {
            // In a `Nest`, a variable's scope is the position of the entry that binds it.
            let embed = |term: &Term| Embed(close(term, 1, |x| Some((*positions.get(x)?, 0))));
            match entry {
                Entry::Typed(relevance, x, ty) => {
                    relevances.push(*relevance);
                    unsafe_patterns.push((Some(moniker::Binder(x.clone())), embed(ty), None));
                    positions.insert(x, position);
                }
                Entry::Constraint(x, value) => {
                    relevances.push(Relevance::Irrelevant);
                    unsafe_patterns.push((None, embed(x), Some(embed(value))));
                }
            }
        }
        Telescope {
            start: (self.len() > 0).then(|| Rc::new(self.clone())),
            own: Rc::new(Own { nest: Nest { unsafe_patterns }, relevances }),
        }
    }

    pub fn len(&self) -> usize {
        self.start_len() + self.own.relevances.len()
    }

    fn start_len(&self) -> usize {
        self.start.as_ref().map_or(0, |start| start.len())
    }

    fn get(&self, position: usize) -> Option<(Relevance, &Nested)> {
        let Some(i) = position.checked_sub(self.start_len()) else {
            return self.start.as_ref()?.get(position);
        };
        Some((*self.own.relevances.get(i)?, &self.own.nest.unsafe_patterns[i]))
    }

    /// What each entry binds.
    fn binders(&self) -> impl Iterator<Item = Option<&Binder>> {
        add_work(self.len() / 16);
        (0..self.len()).map(|position| self.get(position)?.1.0.as_ref())
    }

    /// The next entry, once those before it have the `values` given (the notes' `substTele`).
    /// There is one value for each earlier entry; a constraint's is never looked at.
    pub fn entry_after(&self, values: &[Term]) -> Option<Entry> {
        let (relevance, (binder, Embed(first), second)) = self.get(values.len())?;
        let value = |position: u32, _| {
            values.get(position as usize).cloned().unwrap_or_else(|| Term::new(Node::Error))
        };
        Some(match (binder, second) {
            (_, Some(Embed(right))) => {
                Entry::Constraint(first.fill(0, value), right.fill(0, value))
            }
            (x, None) => Entry::Typed(relevance, x.clone()?.0, first.fill(0, value)),
        })
    }

    /// All the entries, over the variables that they were made with. Those are of an earlier
    /// declaration, so a new variable may have the number of one: do not reason about both at once.
    pub fn entries(&self) -> Vec<Entry> {
        let mut values = Vec::new();
        let mut entries = Vec::new();
        while let Some(entry) = self.entry_after(&values) {
            values.push(match &entry {
                Entry::Typed(_, x, _) => Term::var(x),
                Entry::Constraint(x, _) => x.clone(),
            });
            entries.push(entry);
        }
        entries
    }

    /// The terms of its own entries, with their variables loose. A constructor's own entries are
    /// those after the datatype's parameters.
    pub fn own_terms(&self) -> impl Iterator<Item = &Term> {
        let entries = self.own.nest.unsafe_patterns.iter();
        entries.flat_map(|(_, first, second)| [first].into_iter().chain(second)).map(|it| &it.0)
    }

    /// The telescope with `f` of each of its [`own_terms`](Self::own_terms).
    pub fn try_map<E>(&self, mut f: impl FnMut(&Term) -> Result<Term, E>) -> Result<Telescope, E> {
        let mut nest = self.own.nest.clone();
        for (_, first, second) in &mut nest.unsafe_patterns {
            for Embed(term) in [first].into_iter().chain(second) {
                *term = f(term)?;
            }
        }
        let own = Own { nest, relevances: self.own.relevances.clone() };
        Ok(Telescope { start: self.start.clone(), own: Rc::new(own) })
    }

    pub fn map(&self, f: impl Fn(&Term) -> Term) -> Telescope {
        let Ok(mapped) = self.try_map(|term| Ok::<_, std::convert::Infallible>(f(term)));
        mapped
    }

    /// How many arguments it takes: constraints take none.
    pub fn arity(&self) -> usize {
        self.binders().flatten().count()
    }

    /// A value for each entry, given one for each variable.
    pub fn values(&self, args: &[Arg]) -> Vec<Term> {
        let mut args = args.iter().map(|arg| arg.term.clone());
        let mut values = Vec::with_capacity(self.len() + 4);
        values.extend(
            self.binders().map(|binder| binder.and_then(|_| args.next()).unwrap_or_else(Term::ty)),
        );
        values
    }
}
