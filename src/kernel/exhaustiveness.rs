//! Exhaustiveness, the notes' `exhaustivityCheck`: does every value match some branch?
//!
//! The branches are the rows of a table, whose columns are the terms still to be looked at. The
//! column that the first row waits for is split into its constructors, and each goes on with the
//! rows that fit it. A constructor needs no row only if its equations clash.

use super::Failure::Refused;
use super::unify::is_possible;
use super::{Judgement, Kernel, Result};
use crate::term::{Branch, ConId, Pattern, Term};

/// A term and its type.
type Column = (Term, Term);
/// A pattern for each column, where `None` takes anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

impl Kernel<'_> {
    pub(super) fn check_exhaustive(&mut self, a: &Term, ty: &Term, branches: &[Branch]) -> Result {
        self.ensure_datatype(ty)?;
        let columns = [(a.clone(), ty.clone())];
        let rows: Vec<Row> = branches.iter().map(|b| vec![Some(&b.unsafe_pattern)]).collect();
        self.judge(Judgement::Covered(a), |cx| match rows[..] {
            [] => cx.supposing(|cx| cx.split(&columns, 0, &rows)),
            _ => cx.supposing(|cx| cx.cover(&columns, &rows)),
        })
    }

    fn cover(&mut self, columns: &[Column], rows: &[Row]) -> Result {
        let first = rows.first().ok_or(Refused("a `case` lacks a branch"))?;
        match first.iter().position(|pattern| matches!(pattern, Some(Pattern::Con(..)))) {
            Some(i) => self.aside(|cx| cx.split(columns, i, rows)),
            None => Ok(()),
        }
    }

    fn split(&mut self, columns: &[Column], i: usize, rows: &[Row]) -> Result {
        let (value, ty) = &columns[i];
        let datatype = match self.ensure_datatype(ty) {
            // No row that looks into this column can be relied on.
            Err(Refused(_)) => return self.cover(columns, &fitting(rows, i, None, 1)),
            found => found?.0,
        };
        for k in self.globals.constructors(datatype) {
            is_possible(self.scoped(|cx| {
                let (term, fields) = cx.assume_constructor(k, ty, |_| None)?;
                cx.attempt(cx.patience, |cx| cx.unify(value, &term))?;
                cx.retry()?;
                let rows = fitting(rows, i, Some(k), fields.len());
                let mut columns = columns.to_vec();
                columns.splice(i..=i, fields.into_iter().map(|(arg, ty)| (arg.term, ty)));
                cx.pay((1 + rows.len()) * columns.len())?;
                cx.cover(&columns, &rows)
            }))?;
            self.pay(rows.len())?;
        }
        Ok(())
    }
}

/// The rows that allow `k` in column `i`, with that column replaced by the `arity` fields of `k`.
fn fitting<'p>(rows: &[Row<'p>], i: usize, k: Option<ConId>, arity: usize) -> Vec<Row<'p>> {
    let open = |row: &Row<'p>| {
        let fields = match row[i] {
            Some(Pattern::Con(j, parts)) if Some(*j) == k && parts.fields.len() == arity => {
                parts.fields.iter().map(|(_, part)| Some(part)).collect()
            }
            Some(Pattern::Con(..)) => return None,
            _ => vec![None; arity],
        };
        Some([&row[..i], &fields, &row[i + 1..]].concat())
    };
    rows.iter().filter_map(open).collect()
}
