//! Strict positivity: a field may hold values of its own datatype, or return them, but never take
//! one. So the datatype can be built up in stages, each from those before.
//!
//! | a type that reduces to | is positive in `T` if |
//! | --- | --- |
//! | anything without `T` | always |
//! | `T ā` | `ā` is without `T` |
//! | `(x : A) -> B` | `A` is without `T`, and `B` is positive |
//! | another datatype `D ā` | each of `ā` is without `T`, or is positive and stands for a positive parameter |
//! | `\x. B`, as such a parameter | `B` is positive |
//! | a stuck `case a of ...` | `a` is without `T`, and every branch is positive |
//!
//! A parameter is positive if the fields are positive in it, by the same rules.

use rustc_hash::FxHashMap;

use crate::kernel::telescope::no_value;
use crate::kernel::{Declaration, Kernel, Result};
use crate::limits::tuning::verdict::MAX_STUCK_CASES;
use crate::term::Node::{Case, Equal, Lambda, Pi, TyCon};
use crate::term::{Arg, ConId, DatatypeId, Entry, FreeVar, Global, Instantiate, Term};

/// For each parameter of some datatypes, whether it is positive.
type Table = FxHashMap<DatatypeId, Vec<bool>>;

/// The `T` of the rules.
#[derive(Clone, Copy)]
enum Subject<'t> {
    /// All the members of the group at once.
    Members,
    /// A parameter, and what is supposed for now of the parameters in the group.
    Parameter(&'t FreeVar, &'t Table),
}

impl Kernel<'_> {
    /// The first field or constraint that is not positive in the group's members.
    pub(super) fn negative_field(
        &mut self,
        declarations: &[Declaration],
    ) -> Result<Option<(ConId, Term)>> {
        for datatype in datatypes_of(declarations) {
            let parameters = self.new_parameters(datatype)?;
            if let Some(found) = self.find_negative(datatype, &parameters, Subject::Members)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// All are supposed positive at first, since a parameter may be handed on to its own datatype.
    pub(super) fn positive_parameters(&mut self, declarations: &[Declaration]) -> Result<Table> {
        let all = |datatype: DatatypeId| {
            (datatype, vec![true; self.globals[datatype].parameters.arity()])
        };
        let mut table: Table = datatypes_of(declarations).map(all).collect();
        loop {
            let supposed = table.clone();
            for (&datatype, positive) in &mut table {
                let parameters = self.new_parameters(datatype)?;
                for (x, is_positive) in
                    parameters.iter().filter_map(Term::as_free_var).zip(positive)
                {
                    let subject = Subject::Parameter(x, &supposed);
                    *is_positive &= self.find_negative(datatype, &parameters, subject)?.is_none();
                }
            }
            if table == supposed {
                return Ok(table);
            }
        }
    }

    /// A value for each entry of the datatype's telescope, with a new variable for each parameter.
    fn new_parameters(&mut self, datatype: DatatypeId) -> Result<Vec<Term>> {
        let parameters = &self.globals[datatype].parameters;
        let mut values = Vec::new();
        while let Some(entry) = parameters.entry_after(&values) {
            self.pay(1)?;
            values.push(value_for(&entry));
        }
        Ok(values)
    }

    fn find_negative(
        &mut self,
        datatype: DatatypeId,
        parameters: &[Term],
        subject: Subject,
    ) -> Result<Option<(ConId, Term)>> {
        for k in self.globals.constructors(datatype) {
            let fields = self.declared_fields(k, None);
            let mut values = self.copy(parameters)?;
            while let Some(entry) = fields.entry_after(&values) {
                values.push(value_for(&entry));
                let ty = match entry {
                    Entry::Typed(_, _, ty) => ty,
                    Entry::Constraint(x, value) => Term::new(Equal(x, value)),
                };
                if !self.is_positive(&ty, subject, 0)? {
                    return Ok(Some((k, ty)));
                }
            }
        }
        Ok(None)
    }

    /// `cases` counts the stuck `case`s around the type, since a recursion would give ever more.
    fn is_positive(&mut self, ty: &Term, subject: Subject, cases: u32) -> Result<bool> {
        self.unrecorded(|cx| {
            if cx.is_without(ty, subject) {
                return Ok(true);
            }
            let ty = cx.whnf(ty)?;
            Ok(cx.is_without(&ty, subject) || cx.is_positive_by_form(&ty, subject, cases)?)
        })
    }

    fn is_positive_by_form(&mut self, ty: &Term, subject: Subject, cases: u32) -> Result<bool> {
        if let Some(args) = self.arguments_of_subject(ty, subject) {
            return Ok(args.iter().all(|arg| self.is_without(&arg.term, subject)));
        }
        let mut parts = Vec::new();
        let mut cases = cases;
        match ty.unshifted().node() {
            Pi(_, domain, range) if self.is_without(domain, subject) => {
                parts.push(range.clone().unbind().1);
            }
            TyCon(datatype, args) => {
                for (i, arg) in args.iter().enumerate() {
                    if self.is_positive_parameter(*datatype, i, subject) {
                        parts.push(arg.term.clone());
                    } else if !self.is_without(&arg.term, subject) {
                        return Ok(false);
                    }
                }
            }
            Lambda(_, body) => parts.push(body.clone().unbind().1),
            Case(scrutinee, branches)
                if cases < MAX_STUCK_CASES && self.is_without(scrutinee, subject) =>
            {
                for branch in branches {
                    let (_, variables) = branch.unsafe_pattern.freshen();
                    parts.push(branch.instantiate(&variables));
                }
                cases += 1;
            }
            _ => return Ok(false),
        }
        for part in parts {
            if !self.is_positive(&part, subject, cases)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `ā`, if the type is `T ā`.
    fn arguments_of_subject<'t>(&self, ty: &'t Term, subject: Subject) -> Option<&'t [Arg]> {
        let (head, args) = ty.spine();
        match (subject, ty.unshifted().node(), &self.group) {
            (Subject::Members, TyCon(datatype, parameters), Some(group))
                if group.members.contains(&Global::Datatype(*datatype)) =>
            {
                Some(parameters)
            }
            (Subject::Parameter(x, _), ..) if head.as_free_var() == Some(x) => Some(args),
            _ => None,
        }
    }

    fn is_without(&self, term: &Term, subject: Subject) -> bool {
        match subject {
            Subject::Members => {
                self.group.as_ref().is_some_and(|group| group.member_in(term).is_none())
            }
            Subject::Parameter(x, _) => !term.any_part(|part| part.as_free_var() == Some(x)),
        }
    }

    fn is_positive_parameter(&self, datatype: DatatypeId, i: usize, subject: Subject) -> bool {
        let table = match subject {
            Subject::Parameter(_, supposed) if supposed.contains_key(&datatype) => supposed,
            _ => &self.signature.levelled.positive,
        };
        table.get(&datatype).and_then(|positive| positive.get(i)) == Some(&true)
    }
}

fn datatypes_of(declarations: &[Declaration]) -> impl Iterator<Item = DatatypeId> {
    declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Constructors(datatype) => Some(*datatype),
        _ => None,
    })
}

fn value_for(entry: &Entry) -> Term {
    match entry {
        Entry::Typed(_, x, _) => Term::var(&FreeVar::fresh(x.pretty_name.clone())),
        Entry::Constraint(..) => no_value(),
    }
}
