//! Strict positivity. A datatype that occurs to the left of an arrow in its own fields, as in
//! `Fold of (D -> A)`, gives a fixed-point combinator without any recursion.

use rustc_hash::FxHashSet;

use super::Refusal;
use super::graph::mentioned_by;
use super::size::past_helper;
use crate::check::{Result, View};
use crate::equal::Display;
use crate::limits::tuning::strategy::SHORT_ATTEMPT;
use crate::source::Span;
use crate::syntax::ast::{self, Field};
use crate::term::{
    Arg, DatatypeId, Entry, FreeVar, Global, Globals, Instantiate, Node, Scope, Term, fresh,
};

/// What is being looked for in the fields of a datatype.
#[derive(Clone, Copy)]
enum Search<'s> {
    /// The datatype, and whatever is on a cycle with it.
    Cycle(&'s FxHashSet<Global>),
    /// A parameter of this datatype, with which of its parameters are taken to be positive.
    Parameter(&'s FreeVar, DatatypeId, &'s [bool]),
}

/// Refuses the first field in which the datatype is not strictly positive.
pub fn check_datatype(
    view: &mut View,
    datatype: DatatypeId,
    data: &ast::Data,
) -> Result<Option<Refusal>> {
    let written = data.constructors.iter().flat_map(|constructor| constructor.fields);
    let itself = FxHashSet::from_iter([Global::Datatype(datatype)]);
    for (entry, field) in all_fields(view.globals(), datatype).iter().zip(written) {
        if !Search::Cycle(&itself).is_positive_in_entry(view, entry)? {
            let (Field::Typed(_, expr) | Field::Constraint(_, expr)) = field;
            view.note_refusal(expr.span);
            return Ok(Some(Refusal::NotPositive { field: expr.span, datatype }));
        }
    }
    Ok(None)
}

/// Which parameters are strictly positive. Other datatypes may nest in those, as in
/// `Node of (List Tree)`.
pub fn positive_parameters(view: &mut View, datatype: DatatypeId) -> Result<Vec<bool>> {
    let fields = all_fields(view.globals(), datatype);
    let mut parameters = Vec::new();
    for entry in view.globals()[datatype].parameters.entries() {
        if let Entry::Typed(_, x, _) = entry {
            parameters.push(x);
        }
    }
    // Assume the best of every parameter, and withdraw until nothing changes.
    let mut positive = vec![true; parameters.len()];
    loop {
        let before = positive.clone();
        for (i, x) in parameters.iter().enumerate() {
            for entry in &fields {
                positive[i] = positive[i]
                    && Search::Parameter(x, datatype, &positive)
                        .is_positive_in_entry(view, entry)?;
            }
        }
        if positive == before {
            return Ok(positive);
        }
    }
}

/// The `definition` has closed a cycle, and now unfolds. Each datatype on the cycle must be
/// strictly positive in everything on it.
pub fn check_cycle(
    view: &mut View,
    definition: Span,
    cycle: &FxHashSet<Global>,
) -> Result<Option<Refusal>> {
    let globals = view.globals();
    let mut datatypes = Vec::new();
    for member in cycle {
        if let Global::Datatype(id) = member {
            datatypes.push(*id);
        }
    }
    datatypes.sort();
    for datatype in datatypes {
        if Search::Cycle(cycle).is_positive_in_datatype(view, datatype)? {
            continue;
        }
        view.note_refusal(definition);
        let (families, rest): (FxHashSet<Global>, FxHashSet<Global>) =
            cycle.iter().partition(|&&member| takes_member_of(globals, member, cycle));
        let first = families.into_iter().min_by_key(|&family| globals.location(family).span.start);
        if let Some(family) = first
            && Search::Cycle(&rest).is_positive_in_datatype(view, datatype)?
        {
            return Ok(Some(Refusal::InductionRecursion { definition, datatype, family }));
        }
        return Ok(Some(Refusal::NegativeCycle { definition, datatype }));
    }
    Ok(None)
}

/// Whether `member` is a function, one of whose arguments has a type that is on the cycle.
fn takes_member_of(globals: &Globals, member: Global, cycle: &FxHashSet<Global>) -> bool {
    let Global::Definition(id) = member else { return false };
    let mut ty = &globals[id].ty;
    while let Node::Pi(_, domain, range) = ty.node() {
        if Search::Cycle(cycle).is_written_in(globals, domain) {
            return true;
        }
        ty = &range.unsafe_body;
    }
    false
}

fn all_fields(globals: &Globals, datatype: DatatypeId) -> Vec<Entry> {
    globals.constructors(datatype).flat_map(|k| globals.fields_of(k)).collect()
}

impl Search<'_> {
    fn is_written_in(self, globals: &Globals, term: &Term) -> bool {
        term.any_part(|part| match self {
            Search::Parameter(x, ..) => part.as_free_var() == Some(x),
            Search::Cycle(cycle) => {
                mentioned_by(globals, part).is_some_and(|global| cycle.contains(&global))
            }
        })
    }

    /// What an abbreviation throws away does not count.
    fn occurs_in(self, view: &mut View, term: &Term) -> Result<bool> {
        if !self.is_written_in(view.globals(), term) {
            return Ok(false);
        }
        let normal = view.briefly(SHORT_ATTEMPT, |view| view.normalize(term, Display::Result))?;
        Ok(normal.is_none_or(|normal| self.is_written_in(view.globals(), &normal)))
    }

    fn is_positive_in_datatype(self, view: &mut View, datatype: DatatypeId) -> Result<bool> {
        let mut is_positive = true;
        for entry in view.globals()[datatype].parameters.entries() {
            let (Entry::Typed(_, _, term) | Entry::Constraint(_, term)) = entry;
            is_positive &= !self.occurs_in(view, &term)?;
        }
        for entry in all_fields(view.globals(), datatype) {
            is_positive &= self.is_positive_in_entry(view, &entry)?;
        }
        Ok(is_positive)
    }

    fn is_positive_in_entry(self, view: &mut View, entry: &Entry) -> Result<bool> {
        match entry {
            Entry::Typed(_, _, ty) => self.is_positive_in(view, ty),
            // A constraint could make another field's type anything at all.
            Entry::Constraint(x, value) => {
                Ok(!self.occurs_in(view, x)? && !self.occurs_in(view, value)?)
            }
        }
    }

    fn is_positive_in(self, view: &mut View, ty: &Term) -> Result<bool> {
        view.spend(1)?;
        if !self.is_written_in(view.globals(), ty) {
            return Ok(true);
        }
        let head = view.whnf(ty)?;
        let ty = past_helper(view, &head)?;
        let open = |scope: &Scope| scope.instantiate(&Term::var(&fresh(&scope.unsafe_pattern)));
        let parts: Vec<Term> = match ty.node() {
            Node::Pi(_, domain, _) if self.occurs_in(view, domain)? => return Ok(false),
            Node::Pi(_, _, scope) | Node::Lambda(_, scope) => vec![open(scope)],
            Node::TyCon(id, args) => match self.nested_in(view, *id, args)? {
                Some(nested) => nested,
                None => return Ok(false),
            },
            Node::Case(scrutinee, branches) if !self.occurs_in(view, scrutinee)? => branches
                .iter()
                .map(|branch| branch.instantiate(&branch.unsafe_pattern.freshen().1))
                .collect(),
            _ => {
                let (head, args) = ty.spine();
                let mut occurs = head.as_free_var().is_none() && self.occurs_in(view, head)?;
                for arg in args {
                    occurs |= self.occurs_in(view, &arg.term)?;
                }
                return Ok(!occurs);
            }
        };
        for part in &parts {
            if !view.deeper(|view| self.is_positive_in(view, part))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The parameters that hold what is looked for. `None` if one of them may not.
    fn nested_in(
        self,
        view: &mut View,
        datatype: DatatypeId,
        parameters: &[Arg],
    ) -> Result<Option<Vec<Term>>> {
        let positive = match self {
            Search::Cycle(cycle) if cycle.contains(&Global::Datatype(datatype)) => &[][..],
            Search::Parameter(_, own, assumed) if own == datatype => assumed,
            _ => &view.globals()[datatype].positive,
        };
        let mut nested = Vec::new();
        for (index, Arg { term, .. }) in parameters.iter().enumerate() {
            if positive.get(index) == Some(&true) {
                nested.push(term.clone());
            } else if self.occurs_in(view, term)? {
                return Ok(None);
            }
        }
        Ok(Some(nested))
    }
}
