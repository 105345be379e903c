//! Exhaustiveness: does every value of the scrutinee match some branch?
//!
//! The branches are the rows of a table whose columns are the values still to be looked at. We
//! split the column that the first row waits for into its constructors, and go on with the rows
//! that fit each. A constructor needs no row only if unification shows a *clash*.

use rustc_hash::FxHashMap;

use super::telescope::Assumed;
use super::unify::Outcome;
use super::{Checker, Result};
use crate::limits::memory::recurse;
use crate::syntax::ast::Case;
use crate::term::{Branch, ConId, FreeVar, Name, Pattern, Relevance, Term};

/// The search stops once it has found this many missing patterns.
pub const MAX_MISSING: usize = 100;

/// A value to be matched: the scrutinee, or a field of a constructor that it was split into.
struct Column {
    value: Term,
    ty: Term,
    relevance: Relevance,
    /// The name that the field is declared with.
    hint: Option<Name>,
    /// What it has been split into, and the columns of the fields.
    split: Option<(ConId, std::ops::Range<usize>)>,
}

/// A branch, and the constructor patterns that it still has to match, the next one last.
#[derive(Clone)]
struct Row<'p> {
    branch: usize,
    tests: Vec<(usize, &'p Pattern)>,
}

struct Table {
    columns: Vec<Column>,
    /// For each branch, whether some value reaches it.
    reached: Vec<bool>,
    missing: Vec<Pattern>,
}

impl Checker<'_> {
    pub(super) fn check_exhaustive(
        &mut self,
        case: &Case,
        scrutinee: &Term,
        ty: &Term,
        branches: &[Branch],
    ) -> Result<()> {
        let patterns: Vec<&Pattern> =
            branches.iter().map(|branch| &branch.unsafe_pattern).collect();
        let table = self.cover_all(scrutinee, ty, &patterns)?;
        if !table.missing.is_empty() {
            return Err(self.missing_cases(case, &table.missing));
        }
        // Where the scrutinee is known, as in `if True`, a branch that is not taken is no mistake.
        if table.reached.contains(&false) {
            let unknown = Term::var(&FreeVar::fresh(None));
            let reached = self.cover_all(&unknown, ty, &patterns)?.reached;
            for (branch, _) in case.branches.iter().zip(reached).filter(|(_, reached)| !reached) {
                self.warn_unreachable(branch, case);
            }
        }
        Ok(())
    }

    /// The patterns that a `case` on `scrutinee` needs.
    pub(super) fn possible_cases(&mut self, scrutinee: &Term, ty: &Term) -> Result<Vec<Pattern>> {
        Ok(self.cover_all(scrutinee, ty, &[])?.missing)
    }

    fn cover_all(&mut self, scrutinee: &Term, ty: &Term, patterns: &[&Pattern]) -> Result<Table> {
        let (value, ty) = (scrutinee.clone(), ty.clone());
        let columns =
            vec![Column { value, ty, relevance: Relevance::Relevant, hint: None, split: None }];
        let mut table =
            Table { columns, reached: vec![false; patterns.len()], missing: Vec::new() };
        let rows = patterns.iter().enumerate().map(|(branch, &pattern)| Row {
            branch,
            tests: Vec::from_iter(matches!(pattern, Pattern::Con(..)).then_some((0, pattern))),
        });
        match patterns {
            [] => self.split(&mut table, 0, &[])?,
            _ => self.cover(&mut table, &rows.collect::<Vec<_>>())?,
        }
        Ok(table)
    }

    fn cover(&mut self, table: &mut Table, rows: &[Row]) -> Result<()> {
        match rows.first().map(|row| (row.branch, row.tests.last())) {
            None => table.missing.push(self.describe(table)),
            Some((branch, None)) => table.reached[branch] = true,
            Some((_, Some(&(column, _)))) => recurse(|| self.split(table, column, rows))?,
        }
        Ok(())
    }

    fn split(&mut self, table: &mut Table, column: usize, rows: &[Row]) -> Result<()> {
        let (value, ty) = (table.columns[column].value.clone(), table.columns[column].ty.clone());
        let Some((datatype, parameters)) = self.eq.ensure_datatype(&ty)? else {
            // No row that tests this column can be relied on.
            let rest = rows.iter().filter(|row| row.test(column).is_none()).cloned();
            return self.cover(table, &rest.collect::<Vec<_>>());
        };
        let mut by_constructor: FxHashMap<Option<ConId>, Vec<&Row>> = FxHashMap::default();
        for row in rows {
            by_constructor.entry(row.test(column)).or_default().push(row);
        }
        for constructor in self.globals.constructors(datatype) {
            if table.missing.len() >= MAX_MISSING {
                break;
            }
            let fitting = [Some(constructor), None].map(|key| by_constructor.get(&key));
            let mut fitting: Vec<&Row> = fitting.into_iter().flatten().flatten().copied().collect();
            fitting.sort_by_key(|row| row.branch);
            let first_field = table.columns.len();
            let rows: Vec<Row> = fitting.iter().map(|row| row.open(column, first_field)).collect();
            self.eq
                .budget
                .spend(1 + rows.iter().map(|row| 8 + row.tests.len() as u64).sum::<u64>())?;

            // A branch that takes all of this constructor makes it needless to ask if it can occur.
            if let Some(row) = rows.first().filter(|row| row.tests.is_empty())
                && fitting[0].test(column).is_some()
            {
                table.reached[row.branch] = true;
                continue;
            }
            self.scoped(|cx| {
                let mut hints = Vec::new();
                let assumed = cx.assume_constructor(constructor, &parameters, |_, declared| {
                    hints.push(declared.pretty_name.clone());
                    FreeVar::fresh(None)
                })?;
                let Ok(Assumed { term, fields }) = assumed else { return Ok(()) };
                if let Outcome::Clash = cx.unify(&value, &term)? {
                    return Ok(());
                }
                table.columns.extend(fields.into_iter().zip(hints).map(
                    |((relevance, x, ty), hint)| Column {
                        value: Term::var(&x),
                        ty,
                        relevance,
                        hint,
                        split: None,
                    },
                ));
                table.columns[column].split = Some((constructor, first_field..table.columns.len()));
                let covered = cx.cover(table, &rows);
                table.columns[column].split = None;
                table.columns.truncate(first_field);
                covered
            })?;
        }
        Ok(())
    }

    /// The values that the splits so far stand for, as a pattern whose variables hide nothing.
    fn describe(&self, table: &Table) -> Pattern {
        let mut names = self.name_supply();
        table.pattern(0, &mut |column| names.name_for(column.hint.as_deref(), &column.ty))
    }
}

impl Table {
    fn pattern(&self, column: usize, name: &mut impl FnMut(&Column) -> Name) -> Pattern {
        let Some((constructor, fields)) = self.columns[column].split.clone() else {
            return Pattern::Var(moniker::Binder(FreeVar::fresh(Some(name(
                &self.columns[column],
            )))));
        };
        let field = |i: usize| (self.columns[i].relevance, recurse(|| self.pattern(i, name)));
        Pattern::con(constructor, fields.map(field).collect())
    }
}

impl<'p> Row<'p> {
    /// The constructor that the row wants in a column, unless it takes any.
    fn test(&self, column: usize) -> Option<ConId> {
        match self.tests.iter().rfind(|(at, _)| *at == column)? {
            (_, Pattern::Con(constructor, _)) => Some(*constructor),
            (_, Pattern::Var(_)) => None,
        }
    }

    /// The row once `column` has been split, and its fields are the columns from `first_field` on.
    fn open(&self, column: usize, first_field: usize) -> Row<'p> {
        let mut tests = Vec::new();
        for &(at, pattern) in &self.tests {
            match pattern {
                Pattern::Con(_, parts) if at == column => {
                    let fields = parts.fields.iter().enumerate().rev();
                    let fields = fields.filter(|(_, (_, part))| matches!(part, Pattern::Con(..)));
                    tests.extend(fields.map(|(i, (_, part))| (first_field + i, part)));
                }
                _ => tests.push((at, pattern)),
            }
        }
        Row { branch: self.branch, tests }
    }
}
