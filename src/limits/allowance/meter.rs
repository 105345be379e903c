//! What the declarations of one file have used up between them.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicIsize, AtomicU64};

/// Running totals, to which each [`Budget`](crate::limits::Budget) adds as it ends. They count only what
/// was done under those budgets, so they do not depend on what else the process has checked.
#[derive(Debug, Default)]
pub struct Meter(Arc<Totals>);

#[derive(Debug, Default)]
struct Totals {
    steps: AtomicU64,
    bytes: AtomicIsize,
}

/// A copy starts from the same totals, and goes on by itself.
impl Clone for Meter {
    fn clone(&self) -> Meter {
        let copy = Meter::default();
        copy.add(self.steps(), self.bytes());
        copy
    }
}

impl Meter {
    /// The steps that were spent.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Relaxed)
    }

    /// The bytes of terms that were made and are still held.
    pub fn bytes(&self) -> isize {
        self.0.bytes.load(Relaxed)
    }

    /// Another handle on the same totals.
    pub fn share(&self) -> Meter {
        Meter(Arc::clone(&self.0))
    }

    pub fn add(&self, steps: u64, bytes: isize) {
        self.0.steps.fetch_add(steps, Relaxed);
        self.0.bytes.fetch_add(bytes, Relaxed);
    }
}
