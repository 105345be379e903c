//! What checking a document has found, as plain data. Terms cannot leave the thread that made
//! them, so this is what most requests are answered from.

use std::sync::Arc;

use crate::check::DeclarationKind;
use crate::diagnostic::{Code, Diagnostic, Fix, Hole, Severity};
use crate::source::{Location, Source, Span};
pub use crate::syntax::scope::GlobalKind as Kind;
use crate::term::Global;

/// What was found in one import, declaration or Tartlet form, or at the end of the file.
#[derive(Default)]
pub struct Entry {
    pub span: Span,
    /// What it declares, and where the name is.
    pub declaration: Option<(DeclarationKind, Span)>,
    pub findings: Vec<Finding>,
    /// Each name that was resolved or declared.
    pub names: Vec<(Span, Meaning)>,
    /// What it declares or imports.
    pub symbols: Vec<Symbol>,
    /// Text to show at an offset, though it is not written there.
    pub hints: Vec<(u32, String)>,
    /// The value of a Tartlet expression.
    pub result: Option<String>,
}

/// A span in an import, or with no `file` in the document. An entry outlives many edits, and must
/// not keep each old text alive.
#[derive(Clone)]
pub struct Place {
    pub file: Option<Arc<Source>>,
    pub span: Span,
}

#[derive(Clone)]
pub enum Meaning {
    /// A local variable, by the span of its binder.
    Local(Span),
    Global(Kind, Place),
    Module(Place),
}

pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    pub place: Place,
    /// False for a signature that is not yet in scope, and for what an import imports.
    pub is_in_scope: bool,
    /// Its signature, which may be cut short.
    pub detail: String,
    /// Its whole signature; for a constructor, under its datatype's.
    pub description: String,
}

/// A diagnostic of the document.
pub struct Finding {
    pub span: Span,
    pub severity: Severity,
    pub code: Code,
    /// With its label and notes.
    pub message: String,
    pub related: Vec<(Place, String)>,
    pub hole: Option<Hole>,
    pub fixes: Vec<Fix>,
}

impl Place {
    pub fn new(location: &Location, document: &Arc<Source>) -> Place {
        let file = Some(Arc::clone(&location.source)).filter(|file| !Arc::ptr_eq(file, document));
        Place { file, span: location.span }
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        let (own, others) = (self.file.as_ref(), other.file.as_ref());
        self.span == other.span && own.map(|file| &file.name) == others.map(|file| &file.name)
    }
}

impl Kind {
    pub fn of(global: Global) -> Kind {
        match global {
            Global::Definition(_) => Kind::Definition,
            Global::Datatype(_) => Kind::Datatype,
            Global::Constructor(_) => Kind::Constructor,
        }
    }
}

impl Finding {
    pub fn new(diagnostic: &Diagnostic, document: &Arc<Source>) -> Finding {
        let related = diagnostic.related.iter();
        Finding {
            span: diagnostic.location().map(|at| at.span).unwrap_or_default(),
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: words(diagnostic),
            related: related.map(|(at, label)| (Place::new(at, document), label.clone())).collect(),
            hole: diagnostic.hole.clone(),
            fixes: diagnostic.fix.iter().chain(&diagnostic.opt_in).cloned().collect(),
        }
    }
}

/// All that a diagnostic says, without the excerpt of the source.
pub fn words(diagnostic: &Diagnostic) -> String {
    let lines = [&diagnostic.message, &diagnostic.label].into_iter().chain(&diagnostic.notes);
    lines.map(String::as_str).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The entries of a document, as far as it has been checked.
#[derive(Default)]
pub struct Analysis {
    pub entries: Vec<Entry>,
}

impl Analysis {
    /// In the order of the text.
    pub fn findings(&self) -> Vec<&Finding> {
        let mut findings: Vec<_> = self.entries.iter().flat_map(|entry| &entry.findings).collect();
        findings.sort_by_key(|finding| finding.span.start);
        findings
    }

    pub fn hole_at(&self, offset: u32) -> Option<(Span, &Hole)> {
        let findings = self.entries.iter().flat_map(|entry| &entry.findings);
        let mut here = findings.filter(|finding| finding.span.touches(offset));
        here.find_map(|finding| Some((finding.span, finding.hole.as_ref()?)))
    }

    pub fn name_at(&self, offset: u32) -> Option<&(Span, Meaning)> {
        let entries = self.entries.iter().filter(|entry| entry.span.touches(offset));
        let names = entries.flat_map(|entry| &entry.names);
        names.filter(|(span, _)| span.touches(offset)).max_by_key(|(span, _)| span.start)
    }

    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Symbol> {
        self.entries.iter().flat_map(|entry| &entry.symbols)
    }

    pub fn symbol(&self, place: &Place) -> Option<&Symbol> {
        self.symbols().find(|symbol| symbol.place == *place)
    }
}
