//! Exhaustiveness (section 9.4), the notes' `exhaustivityCheck`: does every value match a branch?
//!
//! Patterns nest, so the branches are the rows of a [`Table`], whose columns are the terms still to
//! be looked at. A column is split into its constructors, and each goes on with the rows that allow
//! it, and with its fields as columns. A constructor needs no row only if its equations clash.
//!
//! Take the rows `Zero` and `Succ Zero`, for the column `n`. If `n` is `Zero`, the first row is
//! left, with nothing more to test. If `n` is `Succ m`, the second is left, as `Zero` for the
//! column `m`. So `m` is split in its turn, and for its `Succ` there is no row: that is refused.

use super::telescope::Field;
use super::{Judgement, Kernel, Refused, Result, is_possible};
use crate::term::{Branch, ConId, Pattern, Term};

/// What is left of the branches, as patterns that are still to be matched against terms.
struct Table<'p> {
    columns: Vec<Column>,
    rows: Vec<Row<'p>>,
}

#[derive(Clone)]
struct Column {
    term: Term,
    ty: Term,
}

/// A pattern for each column, where `None` takes anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

impl Kernel<'_> {
    /// The last premise of C-Case: the type is a datatype, and some branch matches the scrutinee.
    pub fn check_exhaustive(&mut self, scrutinee: &Term, ty: &Term, branches: &[Branch]) -> Result {
        self.ensure_datatype(ty)?;
        let table = Table {
            columns: vec![Column { term: scrutinee.clone(), ty: ty.clone() }],
            rows: branches.iter().map(|branch| vec![Some(&branch.unsafe_pattern)]).collect(),
        };
        self.judge(Judgement::Covered(scrutinee), |cx| {
            cx.supposing(|cx| {
                if branches.is_empty() {
                    // The claim is that every constructor is impossible.
                    cx.split(&table, 0)
                } else {
                    cx.cover(&table)
                }
            })
        })
    }

    /// Makes sure that some row matches, whatever values the columns have.
    fn cover(&mut self, table: &Table) -> Result {
        if table.rows.iter().any(|row| first_test(row).is_none()) {
            // A row that tests nothing takes whatever is left.
            return Ok(());
        }
        match table.rows.first().and_then(first_test) {
            Some(column) => self.split(table, column),
            None => Err(Refused("a `case` lacks a branch")),
        }
    }

    /// Covers the table by cases: one for each constructor that column `i` may hold.
    fn split(&mut self, table: &Table, i: usize) -> Result {
        let ty = &table.columns[i].ty;
        let datatype = match self.ensure_datatype(ty) {
            Ok((datatype, ..)) => datatype,
            // Its constructors are not known, so no row that tests this column can be relied on.
            Err(Refused(_)) => return self.unrecorded(|cx| cx.cover(&table.without_tests_of(i))),
            Err(failure) => return Err(failure),
        };
        for k in self.globals.constructors(datatype) {
            let covered = self.judge(Judgement::Split(k, ty), |cx| {
                cx.scoped(|cx| cx.cover_constructor(table, i, k))
            });
            // If it clashes then there is no such value, and nothing to cover.
            is_possible(covered)?;
        }
        Ok(())
    }

    /// Covers the table, supposing that column `i` holds the constructor `k`.
    fn cover_constructor(&mut self, table: &Table, i: usize, k: ConId) -> Result {
        let column = &table.columns[i];
        let (term, fields) = self.assume_constructor(k, &column.ty, &[])?;
        self.try_unify(&column.term, &term)?;
        self.retry_stuck()?;
        self.pay_for_table(table.rows.len(), table.columns.len() + fields.len())?;
        self.cover(&table.specialized(i, k, fields))
    }
}

/// The first column in which the row wants a constructor.
fn first_test(row: &Row) -> Option<usize> {
    row.iter().position(|pattern| matches!(pattern, Some(Pattern::Con(..))))
}

impl<'p> Table<'p> {
    /// The rows that allow `k` in column `i`, with that column replaced by the `fields` of `k`.
    fn specialized(&self, i: usize, k: ConId, fields: Vec<Field>) -> Table<'p> {
        let mut rows = Vec::new();
        for row in &self.rows {
            let patterns: Row = match row[i] {
                Some(Pattern::Con(j, parts)) if *j == k && parts.fields.len() == fields.len() => {
                    parts.fields.iter().map(|(_, part)| Some(part)).collect()
                }
                Some(Pattern::Con(..)) => continue,
                Some(Pattern::Var(_)) | None => vec![None; fields.len()],
            };
            rows.push([&row[..i], &patterns, &row[i + 1..]].concat());
        }
        let fields: Vec<Column> =
            fields.into_iter().map(|field| Column { term: field.arg.term, ty: field.ty }).collect();
        let columns = [&self.columns[..i], &fields, &self.columns[i + 1..]].concat();
        Table { columns, rows }
    }

    /// The rows that take anything in column `i`.
    fn without_tests_of(&self, i: usize) -> Table<'p> {
        let rows = self.rows.iter().filter(|row| !matches!(row[i], Some(Pattern::Con(..))));
        Table { columns: self.columns.clone(), rows: rows.cloned().collect() }
    }
}
