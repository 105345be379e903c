//! Exhaustiveness, the notes' `exhaustivityCheck`: does every value match some branch?
//!
//! The branches are the rows of a table, whose columns are the terms still to be looked at. The
//! column that the first row waits for is split into its constructors, and each goes on with the
//! rows that fit it. A constructor needs no row only if its equations clash.

use super::{Judgement, Kernel, Refused, Result, is_possible};
use crate::term::{Branch, ConId, Pattern, Term};

/// A term and its type.
type Column = (Term, Term);
/// A pattern for each column, where `None` takes anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

impl Kernel<'_> {
    pub fn check_exhaustive(&mut self, a: &Term, ty: &Term, branches: &[Branch]) -> Result {
        self.ensure_datatype(ty)?;
        let columns = [(a.clone(), ty.clone())];
        let rows: Vec<Row> = branches.iter().map(|b| vec![Some(&b.unsafe_pattern)]).collect();
        self.judge(Judgement::Covered(a), |cx| match rows[..] {
            [] => cx.supposing(|cx| cx.split(&columns, 0, &rows)),
            _ => cx.supposing(|cx| cx.cover(&columns, &rows)),
        })
    }

    fn cover(&mut self, columns: &[Column], rows: &[Row]) -> Result {
        let waits_for = |row: &Row| row.iter().position(|it| matches!(it, Some(Pattern::Con(..))));
        match rows.iter().map(waits_for).collect::<Option<Vec<usize>>>().as_deref() {
            // Some row waits for nothing, and so takes whatever is left.
            None => Ok(()),
            Some([]) => Err(Refused("a `case` lacks a branch")),
            Some([first, ..]) => self.split(columns, *first, rows),
        }
    }

    fn split(&mut self, columns: &[Column], i: usize, rows: &[Row]) -> Result {
        let (value, ty) = &columns[i];
        let found = self.ensure_datatype(ty);
        if let Err(Refused(_)) = found {
            // No row that looks into this column can be relied on.
            return self.aside(|cx| cx.cover(columns, &fitting(rows, i, None, 1)));
        }
        for k in self.globals.constructors(found?.0) {
            let cover = |cx: &mut Self| {
                let (term, fields) = cx.assume_constructor(k, ty, &[])?;
                cx.attempt(cx.patience, |cx| cx.unify(value, &term))?;
                cx.retry()?;
                cx.pay(4 * (1 + rows.len()) * (columns.len() + fields.len()))?;
                let fields: Vec<Column> = fields.into_iter().map(|(x, ty)| (x.term, ty)).collect();
                let columns = [&columns[..i], &fields, &columns[i + 1..]].concat();
                cx.cover(&columns, &fitting(rows, i, Some(k), fields.len()))
            };
            is_possible(self.judge(Judgement::Split(k, ty), |cx| cx.scoped(cover)))?;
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
