//! One file of a student's, on the disk or out of an archive, and what its name says.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::wording::list;
use crate::source::{Origin, ReadError, Source, decode, has_ending};

const ARCHIVES: [&str; 9] = ["zip", "tar", "gz", "tgz", "bz2", "xz", "zst", "7z", "rar"];
const DOCUMENTS: [&str; 9] = ["pdf", "doc", "docx", "odt", "rtf", "jpg", "jpeg", "png", "heic"];

pub struct File {
    /// What messages call it. It may lead through an archive.
    pub path: PathBuf,
    /// The module that it is named after, if it is named like a source file.
    pub module: Option<String>,
    pub version: Version,
    pub content: Content,
}

/// What a platform's names tell of when a file was handed in. Greater is later.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Version {
    /// The number that the platform gave to the upload.
    pub upload: u64,
    /// The `2` of `Hw-2.pi` or `Hw (2).pi`.
    pub copy: u64,
}

pub enum Content {
    Disk,
    Held(Vec<u8>),
    /// Only its name matters.
    Unread,
}

impl File {
    pub fn on_disk(path: &Path) -> File {
        let module = module_name(path);
        File { path: path.to_owned(), module, version: Version::default(), content: Content::Disk }
    }

    /// It is still literate if Notepad has made it `M.pi.md.txt`, or a browser `M.pi (1).md`.
    pub fn read(&self) -> Result<Arc<Source>, ReadError> {
        let source = match &self.content {
            Content::Disk => Source::read_argument(&self.path)?,
            Content::Held(bytes) => {
                let text = decode(bytes).ok_or(ReadError::NotText)?.text;
                Source::checked(&self.path.to_string_lossy(), Origin::Typed, &text)?
            }
            Content::Unread => return Err(ReadError::Io(io::ErrorKind::InvalidData.into())),
        };
        let is_literate =
            has_ending(without(original(&self.path).unwrap_or(&self.path), "txt"), "md")
                && source.file_name().to_ascii_lowercase().contains(".pi");
        if is_literate == source.is_literate() {
            return Ok(source);
        }
        let (name, origin) = (source.name.clone(), source.origin.clone());
        Ok(Arc::new(Source::unshared(name, origin, source.text(), true)))
    }
}

/// The `M` of `M.pi`, `M.PI` or `M.pi.md`, or of the `M.pi.txt` that Notepad makes of one.
pub fn module_name(file: &Path) -> Option<String> {
    let file = without(without(file, "txt"), "md");
    has_ending(file, "pi").then(|| without(file, "pi").to_string_lossy().into_owned())
}

/// The `M.pi` of `earlier/M.pi.1.bak`, which is how the playground's download keeps an old draft.
pub fn original(file: &Path) -> Option<&Path> {
    let is_earlier = has_ending(file, "bak") && file.parent()?.ends_with("earlier");
    Path::new(file.file_stem()?).file_stem().filter(|_| is_earlier).map(Path::new)
}

fn without<'p>(file: &'p Path, ending: &str) -> &'p Path {
    file.file_stem().filter(|_| has_ending(file, ending)).map_or(file, Path::new)
}

pub fn is_archive(file: &Path) -> bool {
    ARCHIVES.iter().any(|ending| has_ending(file, ending))
}

pub fn is_document(file: &Path) -> bool {
    DOCUMENTS.iter().any(|ending| has_ending(file, ending))
}

/// Bytes that are not UTF-8, as in names from an old archive, are escaped, so that names stay apart.
pub fn name_of(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// The first few files, by their paths from `folder`.
pub fn listed(folder: &Path, files: &[&Path], most: usize) -> String {
    let name = |file: &&Path| format!("`{}`", file.strip_prefix(folder).unwrap_or(file).display());
    let mut names: Vec<String> = files.iter().take(most).map(name).collect();
    if files.len() > most {
        names.push(format!("{} more", files.len() - most));
    }
    list(&names, "and")
}
