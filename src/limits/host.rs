//! Lower limits, for a host whose stack or memory cannot grow, as in a browser.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicIsize, AtomicU32};

use super::MAX_NESTING;

static DEPTH: AtomicU32 = AtomicU32::new(u32::MAX);
static NESTING: AtomicU32 = AtomicU32::new(MAX_NESTING);
static HEAP: AtomicIsize = AtomicIsize::new(isize::MAX);

/// Lowers, for the whole process, how deep comparisons may go, how deep expressions may nest, and
/// how many bytes of terms a file may hold. Nothing lifts these limits.
pub fn lower(depth: u32, nesting: u32, heap: usize) {
    DEPTH.store(depth, Relaxed);
    NESTING.store(nesting.min(MAX_NESTING), Relaxed);
    HEAP.store(heap.try_into().unwrap_or(isize::MAX), Relaxed);
}

/// How deeply expressions or patterns may nest here.
pub fn max_nesting() -> u32 {
    NESTING.load(Relaxed)
}

pub(super) fn max_depth() -> u32 {
    DEPTH.load(Relaxed)
}

pub(super) fn max_heap() -> isize {
    HEAP.load(Relaxed)
}
