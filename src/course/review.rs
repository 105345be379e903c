//! Looking a file over before students get it: its solution must be complete, and its handout must
//! check, be fit to mark by, and name nothing that was left out.

use std::sync::Arc;

use super::handout::{self, Answers, is_within};
use super::outline::Outline;
use super::{Exercise, Host, Mark, Status, Template, fatal_errors, is_fatal, unfinished};
use crate::diagnostic::{Code, Diagnostic, Note, Severity, Subject};
use crate::driver::{Driver, Options, Program};
use crate::limits::{Interrupt, MAX_DIAGNOSTICS};
use crate::modules::Search;
use crate::source::{Source, Span};
use crate::syntax::pragma;
use crate::syntax::sheet::{self, Keyword, Pragma};

/// The pragmas that are read from the handout.
const PRAGMAS: [&str; 7] =
    ["POINTS", "PARTIAL", "COMPARE", "WITHOUT", "MANUAL", "OPTIONS", "LANGUAGE"];

pub struct Reviewed {
    pub handout: Arc<Source>,
    /// None, if the handout has no holes.
    pub exercises: Vec<Exercise>,
    pub warnings: Vec<Diagnostic>,
}

/// Whether a file with no answers may have holes, as a sheet that was written by hand does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holes {
    Allowed,
    Refused,
}

/// The handout, before anything is checked.
fn unchecked(file: &Arc<Source>) -> Result<Reviewed, Vec<Diagnostic>> {
    let answers = Answers::of(file).map_err(|error| vec![*error])?;
    answers.expect_no_plain_marks(file).map_err(|error| vec![*error])?;
    let mut warnings = lost_pragmas(file, &answers.spans);
    warnings.extend(answers.marks_in_line_comments(file));
    let handout = handout::of(file).map_err(|error| vec![*error])?;
    Ok(Reviewed { handout, exercises: Vec::new(), warnings })
}

/// Notes in plain Markdown have nothing to check.
pub fn review(
    file: &Arc<Source>,
    options: &Options,
    search: &Search,
    holes: Holes,
) -> Result<Reviewed, Vec<Diagnostic>> {
    if file.is_markdown() && !file.is_literate() {
        return unchecked(file);
    }
    let Reviewed { handout, mut warnings, .. } = unchecked(file)?;
    let holes = if handout.is_handout { Holes::Refused } else { holes };
    let is_excused = check(file, options, search, holes)?;
    if file.is_tartlet() {
        check(&handout, options, search, Holes::Allowed).map_err(explained)?;
        return Ok(Reviewed { handout, exercises: Vec::new(), warnings });
    }
    expect_none(naming_pragmas(file, &handout, search))?;

    let host = Host::new(&handout, options, search.clone(), Interrupt::default());
    let (Driver { modules, .. }, id) = host.load(&handout);
    expect_none(explained(fatal_errors(&modules, id)))?;
    if unfinished(&modules, id).next().is_none() {
        return Ok(Reviewed { handout, exercises: Vec::new(), warnings });
    }
    let options = super::for_class(options, &handout);
    let sheet =
        Template::hosted(Arc::clone(file), &options, false, search.clone(), Interrupt::default())?;
    for (status, warning) in lost_marks(&sheet, file) {
        if is_excused && status == Status::Partial {
            return Err(vec![Diagnostic::new(
                Code::BadAnswer,
                Subject::File(file.name.clone()),
                warning.message,
            )]);
        }
        warnings.push(warning);
    }
    warnings.extend(sheet.warnings);
    Ok(Reviewed { handout, exercises: sheet.exercises, warnings })
}

/// A warning for each mark that the `solution` would lose, if it is one and the `sheet` its handout.
pub fn lost_marks(sheet: &Template, solution: &Source) -> Vec<(Status, Diagnostic)> {
    let marks = if sheet.source.is_handout { sheet.mark(solution, |_| None) } else { Vec::new() };
    let lost = sheet.exercises.iter().zip(marks).filter(|(_, mark)| !mark.is_accepted());
    let warning = |(exercise, mark): (&Exercise, Mark)| {
        let (name, status) = (&exercise.name, mark.status.name());
        let message = format!("the solution's own `{name}` is marked `{status}`: {}", mark.reason);
        let place = Subject::File(solution.name.clone());
        let help = "to a submission another sheet is its handout; put what this one needs among its \
                    own answers, or in a module that has none";
        let help = matches!(mark.status, Status::Open | Status::Error).then(|| Note::help(help));
        (mark.status, Diagnostic::new(Code::SuspiciousHandout, place, message).notes(help))
    };
    lost.map(warning).collect()
}

/// Checks a file as the command would, and says whether `PARTIAL` has excused any error.
fn check(
    file: &Arc<Source>,
    options: &Options,
    search: &Search,
    holes: Holes,
) -> Result<bool, Vec<Diagnostic>> {
    let mut driver = Driver::new(options, Interrupt::default());
    driver.modules.search = search.clone();
    driver.modules.allowance.search_steps = None;
    let (report, program) = driver.check(Arc::clone(file));
    let mut excused: Vec<Span> = Vec::new();
    if let Program::Pi(id) = program {
        let mut outline = Outline::default();
        outline.add(file, driver.modules[id].extensions);
        let partial = outline.reach(pragma::partial_exercises(file), |_| true);
        let declarations = driver.modules[id].declarations.iter();
        excused.extend(declarations.filter(|it| partial.contains(&&*it.name)).map(|it| it.span));
    }
    let mut errors = Vec::new();
    let mut is_any_excused = false;
    for found in report.diagnostics {
        let own = found.location().filter(|at| Arc::ptr_eq(&at.source, file)).map(|at| at.span);
        let is_partial = own.is_some_and(|own| excused.iter().any(|&it| is_within(own, it)));
        if found.is_error() && is_partial && !is_fatal(&found) {
            is_any_excused = true;
        } else if found.is_error() {
            errors.push(found);
        } else if found.is_hole() && holes == Holes::Refused {
            let error = Diagnostic { severity: Severity::Error, ..found };
            errors.push(error.note("a solution must be complete"));
        }
    }
    expect_none(errors).map(|()| is_any_excused)
}

fn expect_none(errors: Vec<Diagnostic>) -> Result<(), Vec<Diagnostic>> {
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

fn explained(errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.into_iter().map(handout::explained).collect()
}

/// The pragmas that are left out with an answer, and so would not count.
fn lost_pragmas(solution: &Arc<Source>, answers: &[Span]) -> Vec<Diagnostic> {
    let is_lost = |Pragma { span, head, .. }: &Pragma| {
        let answer = answers.get(answers.partition_point(|answer| answer.end < span.end));
        PRAGMAS.contains(&solution.slice(*head))
            && answer.is_some_and(|&answer| is_within(*span, answer))
    };
    let message = "this pragma is inside an answer, so neither students nor `grade` will see it";
    let lost = sheet::read(solution).filter(is_lost).take(MAX_DIAGNOSTICS);
    lost.map(|it| Diagnostic::at(Code::SuspiciousHandout, solution.at(it.span), message)).collect()
}

/// Those of the handout that name something which only an answer declares.
fn naming_pragmas(
    solution: &Arc<Source>,
    handout: &Arc<Source>,
    search: &Search,
) -> Vec<Diagnostic> {
    let [all, given] = [solution, handout].map(|source| {
        let mut outline = Outline::default();
        outline.add(source, pragma::read(source).0);
        outline
    });
    let refusal = |Pragma { span, keyword, arguments, .. }: Pragma| {
        let is_module =
            |x: &str| keyword == Some(Keyword::Without) && search.has_other_module(x, handout);
        let mut words = arguments.into_iter().map(|word| handout.slice(word));
        let name = words.find(|x| all.declares(x) && !given.declares(x) && !is_module(x))?;
        let message = format!("this pragma would give away `{name}`, which is part of an answer");
        let error = Diagnostic::at(Code::BadAnswer, handout.at(span), message);
        Some(handout::explained(error).help("remove it, or move it into the answer"))
    };
    sheet::read(handout).filter_map(refusal).take(MAX_DIAGNOSTICS).collect()
}
