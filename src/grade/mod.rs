//! Marking homework. The template and a submission are checked side by side, over the same imports.
//! An exercise is solved if its statement is unchanged ([`same`]) and nothing that it rests on is
//! wrong, unfinished or circular ([`marking`]).

mod marking;
mod same;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use crate::diagnostic::{Code, Diagnostic, Place};
use crate::driver::{Driver, Options};
use crate::limits::Interrupt;
use crate::limits::memory::recurse;
use crate::source::{Origin, Source};
use crate::term::ModuleId;
use marking::Marker;

/// A worker starts afresh after this many bytes of submissions, so that memory stays bounded.
const BYTES_PER_DRIVER: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Solved,
    Open,
    Error,
    Missing,
    Changed,
    Partial,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["solved", "open", "error", "missing", "changed", "partial"][self as usize]
    }

    fn because(self, reason: impl Into<String>) -> Mark {
        Mark { status: self, reason: reason.into() }
    }
}

#[derive(Clone, Debug)]
pub struct Mark {
    pub status: Status,
    /// Empty if it is solved.
    pub reason: String,
}

pub struct Template {
    source: Arc<Source>,
    options: Options,
    allow_partial: bool,
    /// The definitions that hold a hole, in order.
    pub exercises: Vec<String>,
}

fn is_about_totality(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, Code::NotStructural | Code::NotPositive)
}

impl Template {
    /// Fails with the errors of a template that does not check.
    pub fn read(
        path: &Path,
        options: &Options,
        allow_partial: bool,
    ) -> Result<Template, Vec<Diagnostic>> {
        let (name, options) = (path.to_string_lossy(), Options { total: true, ..options.clone() });
        // Denying holes turns off the built-in fallback: a missing template must be an error.
        let finder =
            Driver::new(&Options { deny_holes: true, ..options.clone() }, Interrupt::default());
        let source =
            finder.open(path).map_err(|error| vec![Diagnostic::unreadable(&name, &error)])?;
        let mut template = Template { source, options, allow_partial, exercises: Vec::new() };

        let (driver, id) = template.load();
        let modules = driver.modules.with_imports(&[id]);
        let diagnostics = modules.iter().flat_map(|&module| &driver.modules[module].diagnostics);
        let mut errors: Vec<Diagnostic> =
            diagnostics.filter(|d| d.is_error() && !is_about_totality(d)).cloned().collect();
        let exercises = marking::exercises(&driver.modules, id);
        template.exercises =
            exercises.iter().map(|&id| driver.modules.globals[id].name.to_string()).collect();
        if errors.is_empty() && exercises.is_empty() {
            let message = format!(
                "`{name}` has no holes, so there is nothing to grade; the template comes first"
            );
            errors.push(Diagnostic::new(Code::Usage, Place::File(name.into()), message));
        }
        if errors.is_empty() { Ok(template) } else { Err(errors) }
    }

    fn load(&self) -> (Driver, ModuleId) {
        let mut driver = Driver::new(&self.options, Interrupt::default());
        // Grading may well be run from among the students' files.
        driver.modules.search.in_working_folder = false;
        let id = driver.modules.load(Arc::clone(&self.source), None);
        (driver, id)
    }

    /// Grades on all cores. `progress` is told, every so often, how many are done.
    pub fn grade_all(
        &self,
        submissions: &[PathBuf],
        mut progress: impl FnMut(usize),
    ) -> Vec<Vec<Mark>> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
        let mut marked: Vec<(usize, Vec<Mark>)> = Vec::new();
        std::thread::scope(|scope| {
            for sender in vec![sender; cores.min(submissions.len())] {
                let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let work = claims.map_while(|i| Some((i, submissions.get(i)?.as_path())));
                scope.spawn(move || recurse(|| self.work(work, &sender)));
            }
            loop {
                match receiver.recv_timeout(Duration::from_millis(100)) {
                    Ok(result) => marked.push(result),
                    Err(mpsc::RecvTimeoutError::Timeout) => {}
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                }
                progress(marked.len());
            }
        });
        marked.sort_by_key(|(i, _)| *i);
        marked.into_iter().map(|(_, marks)| marks).collect()
    }

    fn work<'p>(
        &self,
        submissions: impl Iterator<Item = (usize, &'p Path)>,
        results: &mpsc::Sender<(usize, Vec<Mark>)>,
    ) {
        let ((mut driver, mut template), mut bytes) = (self.load(), 0);
        for (i, path) in submissions {
            if bytes > BYTES_PER_DRIVER {
                ((driver, template), bytes) = (self.load(), 0);
            }
            let marks = match self.read_submission(path) {
                Ok(source) => {
                    bytes += source.text().len();
                    let submission = driver.modules.load_apart(source);
                    Marker::new(&driver.modules, template, submission, self.allow_partial).marks()
                }
                Err(mark) => vec![mark; self.exercises.len()],
            };
            let _ = results.send((i, marks));
        }
    }

    /// The submission is read as if it lay where the template does, so it imports what that does.
    fn read_submission(&self, path: &Path) -> Result<Arc<Source>, Mark> {
        let name = path.to_string_lossy();
        if path.is_dir() {
            return Err(Status::Missing.because("the folder holds no `.pi` file that can be read"));
        }
        let origin: Origin = self.source.origin.clone();
        let source = Source::read(path).map_err(|error| {
            Status::Error.because(Diagnostic::unreadable(&name, &error).message)
        })?;
        Ok(Source::new(name, origin, source.text()))
    }
}
