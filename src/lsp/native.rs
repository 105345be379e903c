//! `piforall lsp`: the host with pipes, threads and a disk.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use super::Server;
use super::host::{Disk, Host, Stamp};
use crate::driver::Options;
use crate::limits::MAX_FILE_SIZE;
use crate::modules::{self, Files};

/// A file of the largest size fits, however JSON escapes it.
const MAX_MESSAGE: u64 = 8 * MAX_FILE_SIZE as u64;
const MAX_HEADER_LINE: u64 = 4096;
const STACK: usize = 8 << 20;

enum Event {
    Message(String),
    Wake,
    EndOfInput,
}

struct Native {
    started: Instant,
    events: Sender<Event>,
    /// Whether a [`Event::Wake`] is on its way already.
    is_woken: Arc<AtomicBool>,
}

/// Serves until `exit`, the end of the input, or the end of the `client` process. Returns whether
/// `shutdown` came first.
pub fn serve_for(mut options: Options, client: Option<u32>) -> bool {
    for folder in &mut options.include {
        *folder = std::path::absolute(&folder).unwrap_or_else(|_| folder.clone());
    }
    let (sender, events) = mpsc::channel();
    let is_woken = Arc::<AtomicBool>::default();
    let host =
        Native { started: Instant::now(), events: sender.clone(), is_woken: Arc::clone(&is_woken) };
    let mut server = Server::with_options(Arc::new(host), options, client);
    std::thread::spawn(move || {
        while let Ok(Some(message)) = read_message(&mut io::stdin().lock()) {
            let _ = sender.send(Event::Message(message));
        }
        let _ = sender.send(Event::EndOfInput);
    });

    loop {
        // All that has arrived is taken at once, so a burst of edits costs one check.
        let first = events.recv_timeout(server.patience()).ok();
        for event in first.into_iter().chain(events.try_iter()) {
            match event {
                Event::Message(message) => server.receive(&message),
                Event::Wake => is_woken.store(false, Ordering::SeqCst),
                Event::EndOfInput => server.receive(r#"{"method": "exit"}"#),
            }
        }
        server.work();
        if let Some(was_shut_down) = server.exit() {
            return was_shut_down;
        }
    }
}

/// The body of the next message. One that cannot be read comes as empty text, which is no JSON.
fn read_message(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut length = 0;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        // After a body of unknown length, the next header starts in the middle of a line.
        match String::from_utf8_lossy(&line).to_ascii_lowercase().rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse().unwrap_or(0),
            None if line.trim_ascii().is_empty() => break,
            None => {}
        }
    }
    let mut body = Vec::new();
    if length > MAX_MESSAGE {
        io::copy(&mut input.take(length), &mut io::sink())?;
    } else {
        input.take(length).read_to_end(&mut body)?;
    }
    Ok(Some(decode(body)))
}

/// An editor may pass on bytes that are not UTF-8, and the rest of its message still counts.
fn decode(mut body: Vec<u8>) -> String {
    // Half of a UTF-16 pair is one unit to the editor, so its three bytes become one character.
    for at in 0..body.len() {
        if let [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..] = body[at..] {
            body[at..at + 3].copy_from_slice("\u{fffd}".as_bytes());
        }
    }
    String::from_utf8_lossy(&body).into_owned()
}

impl Host for Native {
    /// If the editor has gone, the end of the input will say so.
    fn send(&self, message: &str) {
        let framed = format!("Content-Length: {}\r\n\r\n{message}", message.len());
        let mut output = io::stdout().lock();
        let _ = output.write_all(framed.as_bytes()).and_then(|()| output.flush());
    }

    fn now(&self) -> Duration {
        self.started.elapsed()
    }

    fn spawn(&self, work: Box<dyn FnOnce() + Send>) -> bool {
        std::thread::Builder::new().stack_size(STACK).spawn(work).is_ok()
    }

    fn wake(&self) {
        if !self.is_woken.swap(true, Ordering::SeqCst) {
            let _ = self.events.send(Event::Wake);
        }
    }

    fn disk(&self) -> Option<&dyn Disk> {
        Some(self)
    }

    /// Elsewhere, the end of the input is the only sign.
    #[cfg(unix)]
    fn is_alive(&self, process: u32) -> bool {
        use rustix::process::{Pid, test_kill_process};
        let process = i32::try_from(process).ok().and_then(Pid::from_raw);
        process.is_none_or(|process| test_kill_process(process) != Err(rustix::io::Errno::SRCH))
    }
}

impl Disk for Native {
    fn identity(&self, path: &Path) -> PathBuf {
        modules::Disk.identity(path)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        if !modules::Disk.exists(path) {
            return None;
        }
        let metadata = path.metadata().ok()?;
        Some((metadata.modified().ok(), metadata.len()))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> Vec<(PathBuf, bool)> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries
            .map(|entry| (entry.path(), entry.file_type().is_ok_and(|kind| kind.is_dir())))
            .collect()
    }

    fn working_folder(&self) -> Option<PathBuf> {
        std::env::current_dir().ok()
    }

    fn library_folder(&self) -> Option<PathBuf> {
        let named = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
        let cache = named
            .filter(|folder| folder.is_absolute())
            .or_else(|| Some(std::env::home_dir()?.join(".cache")))?;
        Some(cache.join(concat!("piforall-", env!("CARGO_PKG_VERSION"))))
    }

    fn write(&self, path: &Path, text: &str) -> io::Result<()> {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        std::fs::write(path, text)
    }
}
