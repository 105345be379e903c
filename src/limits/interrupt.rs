//! Stopping a check from outside.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag with which another thread, or Ctrl-C, stops the work. A budget looks at it as it starts,
/// and then every few thousand steps.
#[derive(Clone, Default)]
pub struct Interrupt {
    flag: Arc<AtomicBool>,
    test: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Interrupt {
    /// One that is also raised whenever `test` says so.
    pub fn when(test: impl Fn() -> bool + Send + Sync + 'static) -> Interrupt {
        Interrupt { flag: Arc::default(), test: Some(Arc::new(test)) }
    }

    pub fn set(&self, raised: bool) {
        self.flag.store(raised, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.test.as_ref().is_some_and(|test| test())
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Interrupt").field("flag", &self.flag).finish_non_exhaustive()
    }
}
