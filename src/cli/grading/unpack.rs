//! Reading one student's files into memory, and opening their zips, within limits that are theirs
//! alone. What cannot be used costs only itself.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::archive::{self, Entry, MAX_ENTRIES, Stored};
use super::choice::{Chosen, IN_A_REASON, MAX_RIVALS, choose, is_name_of};
use super::file::{Content, File, Version, is_archive, is_document, listed, module_name, original};
use super::renaming;
use crate::course::Template;
use crate::limits::MAX_FILE_SIZE;
use crate::source::has_ending;

/// How many bytes of one student's are read: source files, zips, and what those unpack to.
const MAX_BYTES: usize = 64 << 20;
/// How many zips may lie one inside another, not counting the class's.
const MAX_DEPTH: usize = 3;
/// A file that is not named like a source file is looked into only if it is no larger than this.
const MAX_UNNAMED: usize = 1 << 20;

pub struct Unpacked {
    pub chosen: Chosen,
    /// What could not be read, and why.
    pub troubles: Vec<String>,
    /// The uploads that are neither source files nor archives, as a list.
    pub strays: Option<String>,
    /// The same for the documents and pictures in a zip or a repository.
    pub documents: Option<String>,
    /// The latest few of the sheet's earlier drafts, in a download from the playground.
    pub drafts: Vec<File>,
}

/// A file that waits to be read.
struct Waiting {
    path: PathBuf,
    entry: Entry,
    version: Version,
    /// How many of the student's zips it lies in.
    depth: usize,
}

struct Unpacker<'a> {
    template: &'a Template,
    /// The student's folder.
    root: &'a Path,
    /// A zip's files wait behind those that lie beside it, so it cannot take their room.
    waiting: VecDeque<Waiting>,
    bytes_left: usize,
    entries_left: usize,
    troubles: Vec<String>,
}

/// `path` is the student's folder, or their one file.
pub fn unpack(template: &Template, path: &Path, entries: &[Entry]) -> Unpacked {
    let is_file = matches!(entries, [only] if !only.is_folder()
        && only.version.is_none()
        && matches!(&only.parts[..], [name] if path.ends_with(name)));
    let root = if is_file { path.parent().unwrap_or(path) } else { path };
    let mut unpacker = Unpacker {
        template,
        root,
        waiting: VecDeque::new(),
        bytes_left: MAX_BYTES,
        entries_left: MAX_ENTRIES,
        troubles: Vec::new(),
    };
    unpacker.enqueue(root, entries.to_vec(), Version::default(), 0);
    let (mut files, mut others) = unpacker.read_sources();

    let list = |is_listed: fn(&&Waiting) -> bool| {
        let paths: Vec<&Path> = others.iter().filter(is_listed).map(|it| &*it.path).collect();
        (!paths.is_empty()).then(|| listed(root, &paths, IN_A_REASON))
    };
    let strays = list(|other| other.entry.version.is_some());
    let documents = list(|other| is_document(&other.path));
    let is_draft = |other: &mut Waiting| {
        let module = original(&other.path).and_then(module_name);
        module.is_some_and(|module| is_name_of(template, &module))
    };
    let mut drafts = Vec::new();
    if !files.is_empty() {
        let earlier = others.extract_if(.., is_draft).take(MAX_RIVALS);
        drafts.extend(earlier.map(|draft| unpacker.read_unnamed(draft)));
    } else {
        files = others.into_iter().map(|other| unpacker.read_unnamed(other)).collect();
    }

    let mut troubles = unpacker.troubles;
    if troubles.len() > IN_A_REASON {
        let more = troubles.split_off(IN_A_REASON).len();
        troubles.push(format!("and {more} more"));
    }
    let mut chosen = choose(template, root, files);
    if chosen.file.is_err() && !troubles.is_empty() {
        chosen.file = Err(std::mem::take(&mut troubles).join("; "));
    }
    Unpacked { chosen, troubles, strays, documents, drafts }
}

impl Unpacker<'_> {
    fn enqueue(&mut self, folder: &Path, mut entries: Vec<Entry>, outer: Version, depth: usize) {
        entries.retain(|entry| !entry.is_folder());
        entries.sort_by_key(|entry| entry.parts.last().is_some_and(|it| is_archive(it.as_ref())));
        for entry in entries {
            let path = folder.join(entry.parts.join("/"));
            let version = entry.version.unwrap_or(outer);
            self.waiting.push_back(Waiting { path, entry, version, depth });
        }
    }

    /// The source files, and apart from them all that is neither such a file nor an archive.
    fn read_sources(&mut self) -> (Vec<File>, Vec<Waiting>) {
        let (mut files, mut others) = (Vec::new(), Vec::new());
        while let Some(mut next) = self.waiting.pop_front() {
            let mut name = next.entry.parts.last().cloned().unwrap_or_default();
            if next.entry.version.is_some() {
                (name, next.version.copy) =
                    renaming::undo(&name, |stem| is_name_of(self.template, stem));
            }
            // A browser's `Sheet.pi (1).md` is a source file in a zip too, but keeps that name.
            let is_source = module_name(renaming::undo(&name, |_| false).0.as_ref()).is_some();
            let module = module_name(name.as_ref()).or(is_source.then(|| name.clone()));
            let outcome = if module.is_some() {
                self.read(&next.entry, MAX_FILE_SIZE).map(|bytes| {
                    let (path, content) = (next.path.clone(), Content::Held(bytes));
                    files.push(File { path, module, version: next.version, content });
                })
            } else if has_ending(name.as_ref(), "zip") {
                self.open(&next)
            } else if is_archive(name.as_ref()) {
                Err("only zips are opened, so unpack it".into())
            } else if let Stored::Refused(reason) = &next.entry.stored
                && next.entry.parts.len() == 1
            {
                Err(reason.clone())
            } else {
                others.push(next);
                continue;
            };
            if let Err(reason) = outcome {
                self.troubles.push(format!("cannot use {}: {reason}", self.name(&next.path)));
            }
        }
        (files, others)
    }

    fn name(&self, path: &Path) -> String {
        listed(self.root, &[path], 1)
    }

    fn read(&mut self, entry: &Entry, most: usize) -> Result<Vec<u8>, String> {
        let had_room = self.bytes_left > most;
        entry.read(most, &mut self.bytes_left)?.ok_or_else(|| match had_room {
            true => format!("it is larger than {} MB", most >> 20),
            false => format!("a student's files may come to {} MB in all", MAX_BYTES >> 20),
        })
    }

    fn open(&mut self, zip: &Waiting) -> Result<(), String> {
        if zip.depth == MAX_DEPTH {
            return Err(format!("zips may lie only {MAX_DEPTH} deep"));
        }
        let bytes = self.read(&zip.entry, MAX_BYTES)?;
        let listing = archive::list_own(bytes, &mut self.entries_left)?;
        if listing.entries.iter().all(Entry::is_folder) {
            return Err("it holds no file".into());
        }
        if listing.has_duplicates {
            self.troubles.push(format!("{} {}", self.name(&zip.path), archive::DUPLICATES));
        }
        self.enqueue(&zip.path, listing.entries, zip.version, zip.depth + 1);
        Ok(())
    }

    /// It may be the sheet under some other name, which its header would show.
    fn read_unnamed(&mut self, Waiting { path, entry, version, .. }: Waiting) -> File {
        let content = self.read(&entry, MAX_UNNAMED).map_or(Content::Unread, Content::Held);
        File { path, module: None, version, content }
    }
}
