//! Strict positivity. A datatype that occurs to the left of an arrow in its own fields, as in
//! `Fold of (D -> A)`, gives a fixed-point combinator without any recursion.

use crate::check::{Checker, Result};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::memory::recurse;
use crate::syntax::ast::{self, Field};
use crate::term::{Arg, ConId, DatatypeId, Entry, FreeVar, Instantiate, Node, Scope, Term, fresh};

/// What is being looked for in the fields of `datatype`: the type itself, or a parameter.
struct Search<'s> {
    datatype: DatatypeId,
    parameter: Option<&'s FreeVar>,
    /// Which of its parameters are taken to be positive.
    assumed: &'s [bool],
}

impl Search<'_> {
    fn is_in(&self, term: &Term) -> bool {
        let mut found = false;
        term.walk(|part| {
            found |= match self.parameter {
                Some(x) => part.as_free_var() == Some(x),
                None => matches!(part.node(), Node::TyCon(id, _) if *id == self.datatype),
            };
            !found
        });
        found
    }
}

impl Checker<'_> {
    /// Reports a field in which the datatype is not strictly positive. Returns which parameters
    /// are, since other datatypes may nest in those: `Node of (List Tree)`.
    pub(in crate::check) fn check_positivity(
        &mut self,
        datatype: DatatypeId,
        data: &ast::Data,
    ) -> Result<Vec<bool>> {
        let globals = self.globals;
        let entries =
            |k: ConId| globals[k].telescope.entries().split_off(globals[datatype].parameters.len());
        let fields: Vec<Entry> = globals.constructors(datatype).flat_map(entries).collect();
        let written = data.constructors.iter().flat_map(|constructor| constructor.fields);
        let search = Search { datatype, parameter: None, assumed: &[] };
        for (entry, Field::Typed(_, expr) | Field::Constraint(_, expr)) in
            fields.iter().zip(written)
        {
            if !self.entry_is_positive(&search, entry)? {
                let name = data.name.name;
                let message = format!("`{name}` is not strictly positive");
                let diagnostic = Diagnostic::at(Code::NotPositive, self.at(expr.span), message)
                    .label(format!("`{name}` occurs here other than as a result"))
                    .note(format!("under `--total`, a field may hold `{name}`s or return them, but not take them"));
                self.findings.add(diagnostic);
                break;
            }
        }

        let parameters = globals[datatype].parameters.entries();
        let parameters: Vec<&FreeVar> = (parameters.iter())
            .filter_map(|entry| if let Entry::Typed(_, x, _) = entry { Some(x) } else { None })
            .collect();
        // Assume the best of every parameter, and withdraw until nothing changes.
        let (mut positive, mut changed) = (vec![true; parameters.len()], true);
        while std::mem::take(&mut changed) {
            for (i, x) in parameters.iter().enumerate() {
                for entry in &fields {
                    let search = Search { datatype, parameter: Some(x), assumed: &positive };
                    if positive[i] && !self.entry_is_positive(&search, entry)? {
                        (positive[i], changed) = (false, true);
                    }
                }
            }
        }
        Ok(positive)
    }

    fn entry_is_positive(&mut self, search: &Search, entry: &Entry) -> Result<bool> {
        match entry {
            Entry::Typed(_, _, ty) => self.is_positive(search, ty),
            // A constraint could make another field's type anything at all.
            Entry::Constraint(x, value) => Ok(!search.is_in(x) && !search.is_in(value)),
        }
    }

    fn is_positive(&mut self, search: &Search, ty: &Term) -> Result<bool> {
        self.eq.charge()?;
        if !search.is_in(ty) {
            return Ok(true);
        }
        let ty = self.eq.whnf(ty)?;
        let absent = |args: &[Arg]| !args.iter().any(|arg| search.is_in(&arg.term));
        let open = |scope: &Scope| scope.instantiate(&Term::var(&fresh(&scope.unsafe_pattern)));
        let parts: Vec<Term> = match ty.node() {
            Node::Pi(_, domain, _) if search.is_in(domain) => return Ok(false),
            Node::Pi(_, _, scope) | Node::Lambda(_, scope) => vec![open(scope)],
            Node::TyCon(id, args) => {
                let positive = if *id == search.datatype {
                    search.assumed
                } else {
                    &self.globals[*id].positive
                };
                let holding = args.iter().enumerate().filter(|(_, arg)| search.is_in(&arg.term));
                let nested = holding
                    .map(|(i, arg)| (positive.get(i) == Some(&true)).then(|| arg.term.clone()));
                let Some(nested) = nested.collect() else { return Ok(false) };
                nested
            }
            Node::Case(scrutinee, branches) if !search.is_in(scrutinee) => branches
                .iter()
                .map(|branch| branch.instantiate(&branch.unsafe_pattern.freshen().1))
                .collect(),
            _ => {
                let (head, args) = ty.spine();
                return Ok(absent(args) && (head.as_free_var().is_some() || !search.is_in(head)));
            }
        };
        self.eq.budget.descend()?;
        let mut all = Ok(true);
        for part in &parts {
            all = recurse(|| self.is_positive(search, part));
            if !matches!(all, Ok(true)) {
                break;
            }
        }
        self.eq.budget.ascend();
        all
    }
}
