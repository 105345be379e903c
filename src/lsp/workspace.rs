//! The open files, and their checking.
//!
//! A file is first checked with a small budget, which is enough for nearly everything, and requests
//! are answered from that. If the budget runs out, the full check runs on another thread, where
//! the next edit can interrupt it. So a runaway never stalls the editor.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use indexmap::IndexMap;
use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{self as lsp, PublishDiagnosticsParams, Uri};

use super::{Event, convert, send};
use crate::check::{Focus, Index, Target};
use crate::diagnostic::{Code, Diagnostic};
use crate::driver::{Driver, Options, Program, Report};
use crate::limits::memory::recurse;
use crate::limits::{Interrupt, MAX_ERRORS, MAX_FILE_SIZE};
use crate::modules::{Disk, Files, Module, Modules, Search, identity_of};
use crate::source::{Origin, ReadError, Source, Span};
use crate::term::Globals;

const QUICK_STEPS: u64 = 4_000_000;

pub struct Workspace {
    options: Options,
    events: mpsc::Sender<Event>,
    documents: IndexMap<String, Document>,
    checks_started: u64,
}

pub struct Document {
    pub uri: Uri,
    version: i32,
    pub source: Arc<Source>,
    /// Its path, as imports know it.
    identity: PathBuf,
    /// `None` if it, or something that it imports, has changed since.
    analysis: Option<Analysis>,
    /// The number of the long check that is running, and the way to stop it.
    long_check: Option<(u64, Interrupt)>,
}

pub struct Analysis {
    driver: Driver,
    pub report: Report,
    program: Program,
}

/// All that a check needs, in a form that can go to another thread.
struct Job {
    options: Options,
    search: Search,
    source: Arc<Source>,
}

impl Job {
    fn run(self, interrupt: Interrupt, focus: Option<Focus>) -> Analysis {
        let mut driver = Driver::new(&self.options, interrupt);
        driver.modules.search = self.search;
        let (report, program) = if self.source.text().len() <= MAX_FILE_SIZE {
            driver.check(self.source, Some(Index { focus, ..Index::default() }))
        } else {
            (
                Report::unreadable(&self.source.name, &ReadError::TooLarge),
                Program::Pi(Globals::PRELUDE),
            )
        };
        Analysis { driver, report, program }
    }

    fn run_quickly(mut self, focus: Option<Focus>) -> Analysis {
        self.options.max_steps = if self.options.max_steps == 0 {
            QUICK_STEPS
        } else {
            self.options.max_steps.min(QUICK_STEPS)
        };
        self.run(Interrupt::default(), focus)
    }
}

impl Analysis {
    pub fn modules(&self) -> &Modules {
        &self.driver.modules
    }

    /// The file's module, unless the file is Tartlet.
    pub fn module(&self) -> Option<(&Module, &Index)> {
        let Program::Pi(id) = self.program else { return None };
        Some((&self.modules()[id], self.modules()[id].index.as_ref()?))
    }

    /// Whether a change to this file could change the result.
    fn depends_on(&self, file: &Path) -> bool {
        let Some((module, _)) = self.module() else { return false };
        let imports =
            self.modules().with_imports(&module.imports).into_iter().map(|id| &self.modules()[id]);
        // By name, since a file that has just been opened may take the place of one found later.
        let is_it =
            |module: &Module| file.file_stem().is_some_and(|stem| stem == module.source.stem());
        imports.chain([module]).any(|module| module.scope.incomplete || is_it(module))
    }

    /// The protocol's diagnostics. An error in an import is shown on the `import` that leads to it.
    fn publishable(&self, source: &Arc<Source>) -> Vec<lsp::Diagnostic> {
        let is_own = |diagnostic: &&Diagnostic| {
            diagnostic.location().is_none_or(|at| Arc::ptr_eq(&at.source, source))
        };
        let (errors, others): (Vec<_>, Vec<_>) =
            self.report.diagnostics().iter().filter(is_own).partition(|d| d.is_error());
        let shown = errors.into_iter().take(10 * MAX_ERRORS).chain(others);
        let mut diagnostics: Vec<lsp::Diagnostic> = shown.map(convert::diagnostic).collect();
        for (span, target) in self.module().iter().flat_map(|(_, index)| &index.names) {
            let Target::Module(import) = target else { continue };
            let sources: Vec<_> = self
                .modules()
                .with_imports(&[*import])
                .into_iter()
                .map(|id| &self.modules()[id].source)
                .collect();
            let is_behind = |d: &&Diagnostic| {
                d.location().is_some_and(|at| sources.iter().any(|s| Arc::ptr_eq(s, &at.source)))
            };
            if let Some((error, place)) = self
                .report
                .diagnostics()
                .iter()
                .find(is_behind)
                .and_then(|d| Some((d, d.location()?)))
            {
                let message =
                    format!("`{}` does not check: {}", place.source.stem(), error.message);
                let summary = Diagnostic::at(error.code, source.at(*span), message)
                    .related(place.clone(), "the first error is here");
                diagnostics.push(lsp::Diagnostic {
                    severity: Some(lsp::DiagnosticSeverity::ERROR),
                    ..convert::diagnostic(&summary)
                });
            }
        }
        diagnostics
    }
}

fn publish(diagnostics: PublishDiagnosticsParams) {
    send(Notification::new(PublishDiagnostics::METHOD.into(), diagnostics));
}

impl Document {
    fn invalidate(&mut self) {
        self.analysis = None;
        self.long_check.take().into_iter().for_each(|(_, interrupt)| interrupt.set(true));
    }

    pub fn with_text(&self, text: &str) -> Arc<Source> {
        Source::new(self.source.name.clone(), self.source.origin.clone(), text)
    }
}

impl Workspace {
    pub fn new(options: Options, events: mpsc::Sender<Event>) -> Workspace {
        Workspace { options, events, documents: IndexMap::new(), checks_started: 0 }
    }

    pub fn get(&self, uri: &Uri) -> Option<(&Document, &Analysis)> {
        let document = self.documents.get(uri.as_str())?;
        Some((document, document.analysis.as_ref()?))
    }

    /// The editor's own spelling of a file's URI, if the file is open.
    pub fn uri_of(&self, source: &Arc<Source>) -> Option<Uri> {
        let open = self.documents.values().find(|document| Arc::ptr_eq(&document.source, source));
        open.map(|document| document.uri.clone()).or_else(|| convert::uri(source))
    }

    pub fn open(&mut self, params: lsp::DidOpenTextDocumentParams) {
        let lsp::TextDocumentItem { uri, version, text, .. } = params.text_document;
        let path = convert::path(&uri);
        let name =
            path.as_ref().map_or(uri.to_string(), |path| path.to_string_lossy().into_owned());
        let identity = path.as_deref().map(identity_of).unwrap_or_default();
        let source = Source::new(name, path.map_or(Origin::Typed, Origin::File), &text);
        self.invalidate_importers(&identity);
        let document = Document {
            uri: uri.clone(),
            version,
            source,
            identity,
            analysis: None,
            long_check: None,
        };
        self.documents.insert(uri.to_string(), document).iter_mut().for_each(Document::invalidate);
    }

    pub fn change(&mut self, params: lsp::DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()) else {
            return;
        };
        for change in params.content_changes {
            let text = document.source.text();
            let span = change
                .range
                .map_or(Span::of(0..text.len()), |range| convert::span(&document.source, range));
            document.source = document.with_text(
                &[&text[..span.start as usize], &change.text, &text[span.end as usize..]].concat(),
            );
        }
        document.version = params.text_document.version;
        document.invalidate();
        let identity = document.identity.clone();
        self.invalidate_importers(&identity);
    }

    pub fn close(&mut self, params: lsp::DidCloseTextDocumentParams) {
        let Some(mut document) = self.documents.shift_remove(params.text_document.uri.as_str())
        else {
            return;
        };
        document.invalidate();
        self.invalidate_importers(&document.identity);
        publish(PublishDiagnosticsParams::new(document.uri, Vec::new(), None));
    }

    pub fn disk_changed(&mut self) {
        self.documents.values_mut().for_each(Document::invalidate);
    }

    fn invalidate_importers(&mut self, identity: &Path) {
        let importers = self
            .documents
            .values_mut()
            .filter(|d| d.analysis.as_ref().is_some_and(|a| a.depends_on(identity)));
        importers.for_each(Document::invalidate);
    }

    fn job(&self, source: &Arc<Source>) -> Job {
        let unsaved = self
            .documents
            .values()
            .map(|document| (document.identity.clone(), Arc::clone(&document.source)));
        let search = Search {
            include: self.options.include.clone(),
            in_working_folder: true,
            files: Some(Arc::new(Unsaved(unsaved.collect()))),
            ..Search::default()
        };
        Job { options: self.options.clone(), search, source: Arc::clone(source) }
    }

    /// Checks `source` again, to learn what is at the cursor.
    pub fn focus(&self, source: &Arc<Source>, span: Span) -> Focus {
        let mut analysis = self.job(source).run_quickly(Some(Focus { span, ..Focus::default() }));
        let Program::Pi(id) = analysis.program else { return Focus::default() };
        analysis.driver.modules.take_index(id).and_then(|index| index.focus).unwrap_or_default()
    }

    pub fn check_changed(&mut self) {
        while let Some(position) =
            self.documents.values().position(|document| document.analysis.is_none())
        {
            let Document { uri, version, source, .. } = &self.documents[position];
            let (uri, version, source) = (uri.clone(), Some(*version), Arc::clone(source));
            let analysis = self.job(&source).run_quickly(None);
            if analysis.report.diagnostics().iter().any(|diagnostic| diagnostic.code == Code::Limit)
            {
                self.checks_started += 1;
                let (job, events, number, interrupt) = (
                    self.job(&source),
                    self.events.clone(),
                    self.checks_started,
                    Interrupt::default(),
                );
                self.documents[position].long_check = Some((number, interrupt.clone()));
                std::thread::spawn(move || {
                    let diagnostics = recurse(|| job.run(interrupt, None).publishable(&source));
                    let _ = events.send(Event::Checked(
                        number,
                        PublishDiagnosticsParams::new(uri, diagnostics, version),
                    ));
                });
            } else {
                publish(PublishDiagnosticsParams::new(uri, analysis.publishable(&source), version));
            }
            self.documents[position].analysis = Some(analysis);
        }
    }

    /// Publishes the result, unless an edit has made it out of date.
    pub fn finish_long_check(&mut self, number: u64, diagnostics: PublishDiagnosticsParams) {
        let document = self.documents.get_mut(diagnostics.uri.as_str());
        if document
            .and_then(|document| document.long_check.take_if(|(running, _)| *running == number))
            .is_some()
        {
            publish(diagnostics);
        }
    }
}

struct Unsaved(IndexMap<PathBuf, Arc<Source>>);

impl Files for Unsaved {
    fn identity(&self, path: &Path) -> PathBuf {
        identity_of(path)
    }

    fn exists(&self, path: &Path) -> bool {
        Disk.exists(path) || self.0.contains_key(&identity_of(path))
    }

    fn read(&self, path: &Path) -> Result<Arc<Source>, ReadError> {
        self.0.get(&identity_of(path)).cloned().map_or_else(|| Disk.read(path), Ok)
    }

    fn modules_in(&self, folder: &Path) -> Vec<String> {
        Disk.modules_in(folder)
    }
}
