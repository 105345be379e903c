//! Why a person should look at a student's row: its points may be too few, or someone else's.

use super::choice::{Chosen, is_headed, is_named};
use super::file::File;
use super::gradebook::Row;
use super::unpack::Unpacked;
use crate::course::{Exercise, Mark, Points, Status, Template, imports};
use crate::diagnostic::wording::list;

/// How the reason starts that every good submission has, if the sheet has a `MANUAL` exercise.
pub const BY_HAND: &str = "mark ";

pub fn reasons(template: &Template, row: &Row, unpacked: &Unpacked) -> Vec<String> {
    let Unpacked { chosen, troubles, strays, documents, drafts } = unpacked;
    let with = |status: Status| -> Vec<&Exercise> {
        let cells = template.exercises.iter().zip(&row.marks);
        cells.filter(|(_, mark)| mark.status == status).map(|(exercise, _)| exercise).collect()
    };
    let mut reasons = troubles.clone();
    if !row.is_marked {
        reasons.extend(row.marks.first().map(|mark| mark.reason.clone()));
    } else if !row.marks.iter().all(Mark::is_accepted) {
        let missing = with(Status::Missing);
        if missing.len() == row.marks.len() {
            reasons.push("the file that was marked has none of the exercises".into());
        } else if !missing.is_empty()
            && let Ok(file) = &chosen.file
            && !is_named(template, file)
            && !is_headed(template, file)
        {
            reasons
                .push("the file that was marked is neither named nor headed like the sheet".into());
        }
        // A repository may hold the teacher's own documents, so those count only if nothing is done.
        let is_idle = !row.marks.iter().any(Mark::is_accepted);
        let others = strays.as_ref().or(documents.as_ref().filter(|_| is_idle));
        reasons.extend(others.map(|it| format!("{it} came with it, and may hold more answers")));
        let elsewhere = better_version(template, row, chosen, drafts)
            .or_else(|| misplaced(&missing, chosen.file.iter().chain(chosen.helpers()), chosen))
            .or_else(|| misplaced(&with(Status::Open), chosen.helpers(), chosen));
        reasons.extend(elsewhere.into_iter().chain(lost_import(template, chosen)));
    }
    let manual = with(Status::Manual);
    if !manual.is_empty() {
        let points: Points = manual.iter().map(|exercise| exercise.points()).sum();
        let worth: Points = template.exercises.iter().map(Exercise::points).sum();
        let names = names(&manual);
        reasons.push(format!("{BY_HAND}{names} by hand, for {points} of the {worth} points"));
    }
    if row.student.as_ref().is_some_and(|student| student.id.is_empty()) {
        reasons.push("its name does not say whose it is".into());
    }
    reasons
}

/// A version of the sheet that was passed over, and has answers that the marked one lacks.
fn better_version(
    template: &Template,
    row: &Row,
    chosen: &Chosen,
    drafts: &[File],
) -> Option<String> {
    chosen.rivals(template).chain(drafts).find_map(|rival| {
        let marks = template.mark(&*rival.read().ok()?, |name| chosen.module(name));
        let gains =
            marks.iter().zip(&row.marks).map(|(new, old)| new.is_accepted() && !old.is_accepted());
        let gained = template.exercises.iter().zip(gains).filter(|(_, gains)| *gains);
        let gained: Vec<&Exercise> = gained.map(|(exercise, _)| exercise).collect();
        (!gained.is_empty()).then(|| {
            format!("`{}` was not marked, but answers {}", chosen.name_of(rival), names(&gained))
        })
    })
}

/// An answer that lies in another module, or where the checker does not read it.
fn misplaced<'f>(
    unanswered: &[&Exercise],
    mut files: impl Iterator<Item = &'f File>,
    chosen: &Chosen,
) -> Option<String> {
    let declared = |line: &str| {
        let mut words = line.split([' ', '\t', ':', '=']).filter(|word| !word.is_empty());
        let name = words.find(|&word| word != "data").filter(|_| line.contains([':', '=']))?;
        unanswered.iter().find(|exercise| exercise.name == name)
    };
    files.find_map(|file| {
        let Exercise { name, .. } = file.read().ok()?.written().lines().find_map(declared)?;
        Some(format!(
            "`{name}` is not answered, but `{}` has something of that name",
            chosen.name_of(file)
        ))
    })
}

fn lost_import(template: &Template, chosen: &Chosen) -> Option<String> {
    let imports = imports(&*chosen.file.as_ref().ok()?.read().ok()?);
    let lost =
        imports.iter().find(|name| !template.can_import(name) && chosen.module(name).is_none())?;
    Some(format!("it imports `{lost}`, but no file of that name came with it"))
}

fn names(exercises: &[&Exercise]) -> String {
    let names: Vec<String> = exercises.iter().map(|it| format!("`{}`", it.name)).collect();
    list(&names, "and")
}
