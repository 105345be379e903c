//! Telescopes (section 9.2 of the notes): lists of declarations, each in the scope of those before.

use moniker::{Embed, Nest};

use super::{Arg, Binder, FreeVar, Name, Relevance, Term};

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
    nest: Nest<Nested>,
    /// One for each entry; a constraint's means nothing.
    relevances: Vec<Relevance>,
}

impl Telescope {
    /// Binds the variable of each entry in the entries after it.
    pub fn new(entries: &[Entry]) -> Telescope {
        let (relevances, nested) = entries
            .iter()
            .cloned()
            .map(|entry| match entry {
                Entry::Typed(relevance, x, ty) => {
                    (relevance, (Some(moniker::Binder(x)), Embed(ty), None))
                }
                Entry::Constraint(x, value) => {
                    (Relevance::Irrelevant, (None, Embed(x), Some(Embed(value))))
                }
            })
            .unzip();
        Telescope { nest: Nest::new::<Name>(nested), relevances }
    }

    pub fn len(&self) -> usize {
        self.relevances.len()
    }

    /// The next entry, once those before it have the `values` given (the notes' `substTele`).
    /// There is one value for each earlier entry; a constraint's is never looked at.
    pub fn entry_after(&self, values: &[Term]) -> Option<Entry> {
        let (binder, Embed(first), second) = self.nest.unsafe_patterns.get(values.len())?;
        // In a `Nest`, a variable's scope is the position of the entry that binds it.
        let fill = |term: &Term| term.fill(0, |position, _| values[position as usize].clone());
        Some(match (binder, second) {
            (_, Some(Embed(value))) => Entry::Constraint(fill(first), fill(value)),
            (x, None) => Entry::Typed(self.relevances[values.len()], x.clone()?.0, fill(first)),
        })
    }

    /// All the entries, over the variables that they were made with.
    pub fn entries(&self) -> Vec<Entry> {
        let (mut values, mut entries) = (Vec::new(), Vec::new());
        while let Some(entry) = self.entry_after(&values) {
            values.push(match &entry {
                Entry::Typed(_, x, _) => Term::var(x),
                Entry::Constraint(x, _) => x.clone(),
            });
            entries.push(entry);
        }
        entries
    }

    /// How many arguments it takes: constraints take none.
    pub fn arity(&self) -> usize {
        self.nest.unsafe_patterns.iter().filter(|(binder, ..)| binder.is_some()).count()
    }

    /// A value for each entry, given one for each variable.
    pub fn values(&self, args: &[Arg]) -> Vec<Term> {
        let mut args = args.iter().map(|arg| arg.term.clone());
        let mut values = Vec::with_capacity(self.len() + 4);
        values.extend(self.nest.unsafe_patterns.iter().map(|(binder, ..)| {
            binder.as_ref().and_then(|_| args.next()).unwrap_or_else(Term::ty)
        }));
        values
    }
}
