//! What an editor can ask about a program, answered in Rust types. Places are spans of bytes, and
//! nothing here knows JSON or the Language Server Protocol.
//!
//! A document is cut into [`parts`]. A [`state`] checks one part at a time, and [`describe`] writes
//! down what it found, as [`analysis`]. The features answer from that where they can, and else by
//! an [`inquiry`], which checks one part again.
//!
//! | feature | answers with |
//! | --- | --- |
//! | [`navigation`] | hover text, definitions, the outline of a file |
//! | [`highlighting`] | the class of each token, inlay hints |
//! | [`completion`] | the names in scope |
//! | [`goals`], [`evaluation`] | goals, types and values |
//! | [`actions`] | fixes and steps at a hole, laid out by [`edits`] |
//! | [`references`], [`rename`] | places in many files, found by [`resolve`] |
//! | [`course`] | marks and derivations |

pub mod actions;
pub mod analysis;
pub mod completion;
pub mod course;
mod describe;
pub mod edits;
pub mod evaluation;
pub mod goals;
pub mod highlighting;
pub mod inquiry;
pub mod navigation;
pub mod parts;
pub mod references;
pub mod rename;
mod resolve;
pub mod state;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::modules::Search;
use crate::source::{Origin, Source};
use analysis::Analysis;

/// The document that a feature is asked about.
pub struct Document<'a> {
    pub source: &'a Arc<Source>,
    pub is_tartlet: bool,
    pub analysis: &'a Analysis,
    /// Where its imports are looked for.
    pub search: Search,
    pub project: &'a dyn Project,
}

/// The files around a document, as the editor has them.
pub trait Project {
    /// One spelling for all the paths of a file.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The names of the modules in one folder.
    fn modules_in(&self, folder: &Path) -> Vec<String>;

    /// The pi-forall files that hold one of the `words`: first those that are open, and then the
    /// others, at any depth in the `folders`. A file may come twice.
    fn files_with(&self, words: &[&str], folders: &[PathBuf]) -> Vec<ProjectFile<'_>>;
}

pub struct ProjectFile<'a> {
    pub source: Arc<Source>,
    /// Only a file that is open has one.
    pub analysis: Option<&'a Analysis>,
    /// Whether an editor may make something else of the file's bytes.
    pub is_guessed: bool,
}

impl Document<'_> {
    /// The user's own modules that the document could import.
    fn modules_near(&self) -> Vec<String> {
        let beside = match &self.source.origin {
            Origin::File(path) => path.parent(),
            Origin::BuiltIn => return Vec::new(),
            Origin::Typed => None,
        };
        let folders = beside.into_iter().chain(self.search.include.iter().map(PathBuf::as_path));
        let mut modules: Vec<String> =
            folders.flat_map(|folder| self.project.modules_in(folder)).collect();
        modules.retain(|module| module != self.source.stem());
        modules
    }
}
