//! Strict positivity. A datatype that occurs to the left of an arrow in its own fields, as in
//! `Fold of (D -> A)`, gives a fixed-point combinator without any recursion.

use rustc_hash::FxHashSet;

use super::graph::mentioned_by;
use crate::check::{Checker, Result};
use crate::equal::Display;
use crate::limits::tuning::verdict::BRIEF_LOOK;
use crate::source::Span;
use crate::syntax::ast::{self, Field};
use crate::term::{Arg, DatatypeId, Entry, FreeVar, Global, Instantiate, Node, Scope, Term, fresh};

/// What is being looked for in the fields of a datatype.
#[derive(Clone, Copy)]
enum Search<'s> {
    /// The datatype, and whatever is on a cycle with it.
    Cycle(&'s FxHashSet<Global>),
    /// A parameter of this datatype, with which of its parameters are taken to be positive.
    Parameter(&'s FreeVar, DatatypeId, &'s [bool]),
}

impl Checker<'_> {
    /// Reports a field in which the datatype is not strictly positive. Returns which parameters
    /// are, since other datatypes may nest in those: `Node of (List Tree)`.
    pub(in crate::check) fn check_positivity(
        &mut self,
        datatype: DatatypeId,
        data: &ast::Data,
    ) -> Result<Vec<bool>> {
        let fields = self.all_fields(datatype);
        let written = data.constructors.iter().flat_map(|constructor| constructor.fields);
        let itself = FxHashSet::from_iter([Global::Datatype(datatype)]);
        for (entry, Field::Typed(_, expr) | Field::Constraint(_, expr)) in
            fields.iter().zip(written)
        {
            if !self.entry_is_positive(Search::Cycle(&itself), entry)? {
                self.findings.add(self.not_positive(expr.span, datatype));
                break;
            }
        }

        let parameters = self.globals[datatype].parameters.entries();
        let parameters: Vec<&FreeVar> = (parameters.iter())
            .filter_map(|entry| if let Entry::Typed(_, x, _) = entry { Some(x) } else { None })
            .collect();
        // Assume the best of every parameter, and withdraw until nothing changes.
        let (mut positive, mut changed) = (vec![true; parameters.len()], true);
        while std::mem::take(&mut changed) {
            for (i, x) in parameters.iter().enumerate() {
                for entry in &fields {
                    let search = Search::Parameter(x, datatype, &positive);
                    if positive[i] && !self.entry_is_positive(search, entry)? {
                        (positive[i], changed) = (false, true);
                    }
                }
            }
        }
        Ok(positive)
    }

    /// The definition at `span` has closed a cycle, and now unfolds. Each datatype on the cycle must
    /// be strictly positive in everything on it.
    pub(in crate::check) fn check_cycle_positivity(
        &mut self,
        span: Span,
        cycle: &FxHashSet<Global>,
    ) -> Result<()> {
        let datatypes = cycle
            .iter()
            .filter_map(|member| if let Global::Datatype(id) = member { Some(*id) } else { None });
        let mut datatypes: Vec<DatatypeId> = datatypes.collect();
        datatypes.sort();
        for datatype in datatypes {
            if self.is_positive_in(datatype, cycle)? {
                continue;
            }
            let (families, rest): (Vec<Global>, Vec<Global>) =
                cycle.iter().partition(|&&member| self.takes_member_of(member, cycle));
            let first = families.into_iter().min_by_key(|&it| self.globals.location(it).span.start);
            let error = match first {
                Some(family) if self.is_positive_in(datatype, &rest.into_iter().collect())? => {
                    self.induction_recursion(span, datatype, family)
                }
                _ => self.closes_negative_cycle(span, datatype),
            };
            self.findings.add(error);
            break;
        }
        Ok(())
    }

    fn is_positive_in(&mut self, datatype: DatatypeId, cycle: &FxHashSet<Global>) -> Result<bool> {
        let mut is_positive = true;
        for Entry::Typed(_, _, term) | Entry::Constraint(_, term) in
            self.globals[datatype].parameters.entries()
        {
            is_positive &= !self.occurs(Search::Cycle(cycle), &term)?;
        }
        for entry in self.all_fields(datatype) {
            is_positive &= self.entry_is_positive(Search::Cycle(cycle), &entry)?;
        }
        Ok(is_positive)
    }

    /// Whether `member` is a function, one of whose arguments has a type that is on the cycle.
    fn takes_member_of(&self, member: Global, cycle: &FxHashSet<Global>) -> bool {
        let Global::Definition(id) = member else { return false };
        let mut ty = &self.globals[id].ty;
        while let Node::Pi(_, domain, range) = ty.node() {
            if self.is_written_in(Search::Cycle(cycle), domain) {
                return true;
            }
            ty = &range.unsafe_body;
        }
        false
    }

    fn all_fields(&self, datatype: DatatypeId) -> Vec<Entry> {
        self.globals.constructors(datatype).flat_map(|k| self.fields_of(k)).collect()
    }

    fn is_written_in(&self, search: Search, term: &Term) -> bool {
        let mut found = false;
        term.walk(|part| {
            found |= match search {
                Search::Parameter(x, ..) => part.as_free_var() == Some(x),
                Search::Cycle(cycle) => {
                    mentioned_by(self.globals, part).is_some_and(|global| cycle.contains(&global))
                }
            };
            !found
        });
        found
    }

    /// What an abbreviation throws away does not count.
    fn occurs(&mut self, search: Search, term: &Term) -> Result<bool> {
        if !self.is_written_in(search, term) {
            return Ok(false);
        }
        let normal = self.eq.briefly(BRIEF_LOOK, |eq| eq.normalize(term, Display::Result))?;
        Ok(normal.is_none_or(|normal| self.is_written_in(search, &normal)))
    }

    fn entry_is_positive(&mut self, search: Search, entry: &Entry) -> Result<bool> {
        match entry {
            Entry::Typed(_, _, ty) => self.is_positive(search, ty),
            // A constraint could make another field's type anything at all.
            Entry::Constraint(x, value) => {
                Ok(!self.occurs(search, x)? && !self.occurs(search, value)?)
            }
        }
    }

    fn is_positive(&mut self, search: Search, ty: &Term) -> Result<bool> {
        self.spend(1)?;
        if !self.is_written_in(search, ty) {
            return Ok(true);
        }
        let head = self.eq.whnf(ty)?;
        let ty = self.past_helper(&head)?;
        let open = |scope: &Scope| scope.instantiate(&Term::var(&fresh(&scope.unsafe_pattern)));
        let parts: Vec<Term> = match ty.node() {
            Node::Pi(_, domain, _) if self.occurs(search, domain)? => return Ok(false),
            Node::Pi(_, _, scope) | Node::Lambda(_, scope) => vec![open(scope)],
            Node::TyCon(id, args) => match self.nested_in(search, *id, args)? {
                Some(nested) => nested,
                None => return Ok(false),
            },
            Node::Case(scrutinee, branches) if !self.occurs(search, scrutinee)? => branches
                .iter()
                .map(|branch| branch.instantiate(&branch.unsafe_pattern.freshen().1))
                .collect(),
            _ => {
                let (head, args) = ty.spine();
                let mut occurs = head.as_free_var().is_none() && self.occurs(search, head)?;
                for arg in args {
                    occurs |= self.occurs(search, &arg.term)?;
                }
                return Ok(!occurs);
            }
        };
        for part in &parts {
            if !self.deeper(|cx| cx.is_positive(search, part))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The parameters that hold what is looked for. `None` if one of them may not.
    fn nested_in(
        &mut self,
        search: Search,
        datatype: DatatypeId,
        parameters: &[Arg],
    ) -> Result<Option<Vec<Term>>> {
        let positive = match search {
            Search::Cycle(cycle) if cycle.contains(&Global::Datatype(datatype)) => &[][..],
            Search::Parameter(_, own, assumed) if own == datatype => assumed,
            _ => &self.globals[datatype].positive,
        };
        let mut nested = Vec::new();
        for (index, Arg { term, .. }) in parameters.iter().enumerate() {
            if positive.get(index) == Some(&true) {
                nested.push(term.clone());
            } else if self.occurs(search, term)? {
                return Ok(None);
            }
        }
        Ok(Some(nested))
    }
}
