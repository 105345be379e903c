//! The language server as a WebAssembly module. `common/worker.ts` is the other side.
//!
//! Messages cross as UTF-8 in buffers that Rust owns, so no pointer is ever followed here. The word
//! `unsafe` below only gives names to the linker.

use std::cell::RefCell;
use std::time::Duration;

use piforall::server::{Host, Limits, Next, Server};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Milliseconds since some fixed moment.
    safe fn now() -> f64;
    safe fn send(message: *const u8, length: usize);
    safe fn starting(uri: *const u8, length: usize, range: *const [u32; 4]);
}

struct Worker;

impl Host for Worker {
    fn now(&self) -> Duration {
        Duration::from_secs_f64(now() / 1000.0)
    }

    fn send(&self, message: &str) {
        send(message.as_ptr(), message.len());
    }

    fn starting(&self, uri: &str, range: [u32; 4]) {
        starting(uri.as_ptr(), uri.len(), &range);
    }
}

thread_local! {
    static SERVER: RefCell<Option<Server>> = const { RefCell::new(None) };
    static INBOX: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Starts the server. `depth` is how many levels of recursion the worker's call stack can hold,
/// and `heap` is how many bytes one file's terms may take.
#[unsafe(no_mangle)]
pub extern "C" fn start(depth: u32, heap: usize) {
    let limits = Limits { depth, nesting: depth, heap, ..Limits::default() };
    SERVER.set(Some(Server::new(Worker, limits)));
}

/// Makes room for the next message, and says where to write it.
#[unsafe(no_mangle)]
pub extern "C" fn inbox(length: usize) -> *mut u8 {
    INBOX.set(vec![0; length]);
    INBOX.with_borrow_mut(|inbox| inbox.as_mut_ptr())
}

/// Takes the message in the [`inbox`].
#[unsafe(no_mangle)]
pub extern "C" fn receive() {
    with_server(|server| server.receive(&String::from_utf8_lossy(&INBOX.take())));
}

/// Does one slice of work, and says what is next: nothing (0), a quick slice (1) or a slow one (2).
#[unsafe(no_mangle)]
pub extern "C" fn work() -> u32 {
    match with_server(Server::work) {
        Some(Next::Idle) | None => 0,
        Some(Next::Quick) => 1,
        Some(Next::Slow) => 2,
    }
}

fn with_server<T>(f: impl FnOnce(&mut Server) -> T) -> Option<T> {
    SERVER.with_borrow_mut(|server| server.as_mut().map(f))
}
