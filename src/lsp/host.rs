//! What the server needs from whatever runs it: the `piforall` command, or a WebAssembly worker.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::limits::{DEFAULT_STEPS, MAX_NESTING};

/// The world outside the server. A host with no threads and no disk gives only the first two.
pub trait Host: Send + Sync + 'static {
    /// Sends one JSON-RPC message to the client.
    fn send(&self, message: &str);

    /// The time since any fixed moment.
    fn now(&self) -> Duration;

    /// Is told of each declaration before it is checked, so that a host can blame it for a crash.
    /// The range is the line and character of its start, and then of its end.
    fn starting(&self, _uri: &str, _range: [u32; 4]) {}

    /// Runs `work` on a new thread. Returns whether it can.
    fn spawn(&self, _work: Box<dyn FnOnce() + Send>) -> bool {
        false
    }

    /// Asks, from such a thread, for a call of [`Server::work`](super::Server::work).
    fn wake(&self) {}

    /// The files that the client has neither opened nor supplied.
    fn disk(&self) -> Option<&dyn Disk> {
        None
    }

    /// Whether the client's process is still running.
    fn is_alive(&self, _process: u32) -> bool {
        true
    }
}

/// When a file was last written, and its size.
pub type Stamp = (Option<SystemTime>, u64);

/// A file system. Every path is absolute.
pub trait Disk {
    /// One spelling for all the paths of a file.
    fn identity(&self, path: &Path) -> PathBuf;

    /// `None` if there is no file of exactly this name.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// A file's bytes, or more of them than a source may have.
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>>;

    /// What is in a folder, and whether each is a folder too.
    fn list(&self, folder: &Path) -> Vec<(PathBuf, bool)>;

    /// Where imports are looked for if the client names no root.
    fn working_folder(&self) -> Option<PathBuf>;

    /// Where the built-in modules are written, since most editors can only open files.
    fn library_folder(&self) -> Option<PathBuf>;

    /// Writes a file, making its folder if need be.
    fn write(&self, path: &Path, text: &str) -> std::io::Result<()>;
}

/// The most that a host can afford. All but `steps` hold for the whole process.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The steps of one declaration, unless the client's settings say otherwise.
    pub steps: u64,
    /// How many comparisons may be waiting for one another.
    pub depth: u32,
    /// How deeply expressions may nest.
    pub nesting: u32,
    /// The bytes of one file's terms.
    pub heap: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: DEFAULT_STEPS, depth: u32::MAX, nesting: MAX_NESTING, heap: usize::MAX }
    }
}

/// What the next call of [`Server::work`](super::Server::work) would do on this thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Next {
    /// Nothing, until a message comes.
    Idle,
    /// One declaration or evaluation that may take its whole budget. All else has been published.
    Slow,
    /// A few milliseconds of checking.
    Quick,
}
