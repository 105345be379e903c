//! `piforall grade`: finding the submissions, and showing the marks as a table, JSON or CSV.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget};
use serde_json::json;

use super::arguments::Grading;
use super::{Status, fail};
use crate::diagnostic::wording::printable_line;
use crate::diagnostic::{Code, json};
use crate::driver::Options;
use crate::grade::{self, Mark, Template};
use crate::source::files_under;
use crate::terminal::{Format, Terminal};

/// The progress bar appears only if grading takes longer than this.
const PATIENCE: Duration = Duration::from_millis(500);

/// A submission's name, and a mark for each exercise.
type Row = (String, Vec<Mark>);

pub fn run(grading: &Grading, options: &Options, terminal: &Terminal) -> Status {
    if grading.csv && terminal.format == Format::Json {
        return fail(
            terminal,
            Code::Usage,
            "",
            "`--csv` and `--message-format json` cannot be used together".into(),
        );
    }
    let template = match Template::read(&grading.template, options, grading.allow_partial) {
        Ok(template) => template,
        Err(errors) => {
            terminal.diagnostics(&errors);
            return Status::Unusable;
        }
    };
    // A folder with nothing to grade stays in the list, and is marked as such.
    let files = |path: &PathBuf| files_under(path, &["pi"]).ok().filter(|files| !files.is_empty());
    let submissions: Vec<PathBuf> = grading
        .submissions
        .iter()
        .flat_map(|path| files(path).unwrap_or_else(|| vec![path.clone()]))
        .collect();

    let (started, bar) = (
        Instant::now(),
        ProgressBar::with_draw_target(Some(submissions.len() as u64), ProgressDrawTarget::hidden()),
    );
    let marks = template.grade_all(&submissions, |done| {
        if !terminal.quiet && bar.is_hidden() && started.elapsed() > PATIENCE {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();

    let rows: Vec<Row> =
        submissions.iter().map(|path| path.to_string_lossy().into_owned()).zip(marks).collect();
    terminal.raw(&match terminal.format {
        Format::Json => objects(&template.exercises, &rows),
        _ if grading.csv => csv(&template.exercises, &rows),
        _ => table(&template.exercises, &rows),
    });
    Status::of(rows.iter().all(|(_, marks)| solved(marks) == marks.len()))
}

fn solved(marks: &[Mark]) -> usize {
    marks.iter().filter(|mark| mark.status == grade::Status::Solved).count()
}

fn table(exercises: &[String], rows: &[Row]) -> String {
    let width = exercises.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(40);
    let mut text = String::new();
    for (submission, marks) in rows {
        text += &format!(
            "{}: {} of {} solved\n",
            printable_line(submission),
            solved(marks),
            marks.len()
        );
        for (exercise, mark) in exercises.iter().zip(marks) {
            let line = format!(
                "  {exercise:width$}  {:7}  {}",
                mark.status.name(),
                printable_line(&mark.reason)
            );
            text += &format!("{}\n", line.trim_end());
        }
    }
    text
}

fn objects(exercises: &[String], rows: &[Row]) -> String {
    let lines = rows.iter().flat_map(|(submission, marks)| {
        exercises.iter().zip(marks).map(move |(exercise, Mark { status, reason })| {
            json::line(&json!({ "submission": submission, "exercise": exercise, "status": status.name(), "reason": reason }))
        })
    });
    lines.collect()
}

fn csv(exercises: &[String], rows: &[Row]) -> String {
    let header = ["submission", "solved", "total"]
        .map(String::from)
        .into_iter()
        .chain(exercises.iter().cloned());
    let records = rows.iter().map(|(submission, marks)| {
        let totals = [as_text(submission), solved(marks).to_string(), marks.len().to_string()];
        totals.into_iter().chain(marks.iter().map(|mark| mark.status.name().to_owned())).collect()
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in std::iter::once(header.collect::<Vec<String>>()).chain(records) {
        writer.write_record(record).expect("rows of one length can be written to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// A student chooses the file's name, and a spreadsheet would run one that starts like a formula.
fn as_text(cell: &str) -> String {
    let cell = printable_line(cell);
    if cell.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell }
}
