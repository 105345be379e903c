//! `--into`: filling in one column of the gradebook that a platform exported. [`cells`] keeps the
//! rest of the file as it is, and [`roster`] says whose each row is.

mod cells;
mod roster;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::attention::BY_HAND;
use super::gradebook::{Gradebook, Row, as_text};
use super::platform::{Platform, is_number};
use crate::course::Status;
use crate::diagnostic::wording::{count, list};
use crate::limits::MAX_FILE_SIZE;
use crate::source::ReadError;
use cells::Table;
use roster::Roster;

/// How many columns an error names.
const MAX_LISTED: usize = 30;

pub struct Export {
    table: Table,
    roster: Roster,
    column: usize,
    heading: String,
}

pub struct Filled {
    pub bytes: Vec<u8>,
    /// How many cells were filled in, and of which column.
    pub headline: String,
    /// Whom or what the teacher should look at, and why.
    pub notices: Vec<(String, String)>,
}

pub fn read(path: &Path) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(ReadError::Io)?;
    file.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes).map_err(ReadError::Io)?;
    if bytes.len() > MAX_FILE_SIZE { Err(ReadError::TooLarge) } else { Ok(bytes) }
}

impl Export {
    /// Fails with the end of a sentence about the file.
    pub fn new(bytes: Vec<u8>, platform: Platform, wanted: &str) -> Result<Export, String> {
        let table = Table::parse(bytes)?;
        let roster = Roster::of(&table, platform)?;
        let column = find_column(&table, platform, wanted.trim())?;
        let heading = table.rows[0].get(column).map_or(wanted, |cell| &cell.text).to_owned();
        let export = Export { table, roster, column, heading };
        if export.roster.columns.contains(&column) {
            Err(format!("its column `{}` says who the students are", export.heading))
        } else if export.stated_worth().is_some_and(|text| text.starts_with('(')) {
            Err(format!("its column `{}` is read only", export.heading))
        } else {
            Ok(export)
        }
    }

    /// What the export says that the column is out of.
    fn stated_worth(&self) -> Option<&str> {
        let table = &self.table;
        let mut rows = 1..table.rows.len();
        let by_row = rows.find(|&row| table.text(row, 0) == "Points Possible");
        let by_column = || {
            let column = table.column(&["Maximum grade"])?;
            Some(table.text(self.roster.people.first()?.row, column))
        };
        by_row.map(|row| table.text(row, self.column)).or_else(by_column)
    }

    pub fn fill(&self, book: &Gradebook) -> Filled {
        let mut notices = Vec::new();
        if let Some(stated) = self.stated_worth()
            && number(stated).is_some()
            && number(stated) != number(&book.worth().to_string())
        {
            let notice = format!("it is out of {stated}, but the sheet is out of {}", book.worth());
            notices.push((format!("`{}`", self.heading), notice));
        }
        let mut claims: Vec<Vec<&Row>> = vec![Vec::new(); self.roster.people.len()];
        for row in book.rows {
            let Some(student) = &row.student else { continue };
            match self.roster.find(row, student) {
                Ok(people) => people.into_iter().for_each(|i| claims[i].push(row)),
                Err(reason) => {
                    let notice =
                        format!("{reason}, so its {} points are not entered", book.score(row));
                    notices.push((row.title(), notice));
                }
            }
        }

        let point = if self.table.has_decimal_comma() { "," } else { "." };
        let is_new = self.column >= self.table.rows[0].len();
        let mut texts: Vec<(usize, String)> = Vec::new();
        texts.extend(is_new.then(|| (0, as_text(&self.heading))));
        let mut filled = 0;
        let mut routine = Vec::new();
        for (person, claims) in self.roster.people.iter().zip(claims) {
            let (points, notice) = entry(book, &claims, self.table.text(person.row, self.column));
            if let Some(notice) = notice.filter(|_| !claims.is_empty() || !person.is_test_student())
            {
                let is_routine = matches!(claims[..], [row] if row.attention.starts_with(BY_HAND));
                if is_routine { &mut routine } else { &mut notices }.push((person.title(), notice));
            }
            filled += usize::from(points.is_some());
            let text = points.or(is_new.then(String::new));
            texts.extend(text.map(|text| (person.row, text.replace('.', point))));
        }
        notices.extend(routine);
        let rows = count(self.roster.people.len(), "row");
        let headline = format!("filled in `{}` in {filled} of {rows}", self.heading);
        Filled { bytes: self.table.with(self.column, &texts), headline, notices }
    }
}

/// What goes into a cell that holds `old` and that these submissions claim, and what to say of it.
fn entry(book: &Gradebook, claims: &[&Row], old: &str) -> (Option<String>, Option<String>) {
    let left = |reason: &str| (None, Some(format!("left as it was: {reason}")));
    let row = match claims {
        [] => return left("no submission was matched"),
        [_] if ["EX", "N/A"].contains(&old) => return left(&format!("the export says `{old}`")),
        [row] if !row.is_marked => return left(&row.attention),
        [row] => row,
        _ => {
            let titles: Vec<String> = claims.iter().map(|row| row.title()).collect();
            return left(&format!("it could be {}", list(&titles, "or")));
        }
    };
    let points = book.score(row).to_string();
    if row.marks.iter().any(|mark| mark.status == Status::Manual) && number(old) > number(&points) {
        return left(&format!("{old} is more than {points}, and may hold your marks by hand"));
    }
    let replaces = number(old).is_some_and(|old| old != 0.0 && Some(old) != number(&points));
    let mut notice = format!("entered {points}");
    if replaces {
        notice += &format!(" in place of {old}");
    }
    if !row.attention.is_empty() {
        notice += &format!(", which may be too few: {}", row.attention);
    }
    (Some(points), (replaces || !row.attention.is_empty()).then_some(notice))
}

fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok()
}

/// A heading can be given without what the platform adds to an assignment's name. Only a roster of
/// GitHub Classroom gets a new column: to the others a misspelt one would be a new assignment.
fn find_column(table: &Table, platform: Platform, wanted: &str) -> Result<usize, String> {
    let headings: Vec<&str> = table.headings().collect();
    let all = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..headings.len()).filter(|&i| fits(headings[i])).collect()
    };
    let mut found = all(&|heading| heading == wanted);
    if found.is_empty() {
        found =
            all(&|heading| assignment(heading, platform).to_lowercase() == wanted.to_lowercase());
    }
    let names = |columns: &[usize]| {
        let quoted = columns.iter().take(MAX_LISTED).map(|&i| format!("`{}`", headings[i]));
        quoted.collect::<Vec<String>>().join(", ")
    };
    match found[..] {
        [column] => Ok(column),
        [] if platform == Platform::Classroom => {
            Ok(table.rows.iter().map(Vec::len).max().unwrap_or(0))
        }
        [] => Err(format!("it has no column `{wanted}`, but {}", names(&all(&|_| true)))),
        _ => Err(format!("`{wanted}` could be any of its columns {}", names(&found))),
    }
}

/// The `Hw` of Canvas's `Hw (123)`, or of Moodle's `Assignment: Hw (Real)`.
fn assignment(heading: &str, platform: Platform) -> &str {
    match (platform, heading.strip_suffix(')').and_then(|it| it.rsplit_once(" ("))) {
        (Platform::Canvas, Some((name, id))) if is_number(id) => name,
        (Platform::Moodle, Some((name, _))) => name.split_once(": ").map_or(name, |(_, it)| it),
        _ => heading,
    }
}
