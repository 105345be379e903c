//! Recursion that cannot overflow the stack: it goes on in a new segment when one is full.

/// More than any function uses between two calls of [`recurse`].
const RED_ZONE: usize = 256 << 10;

pub use segments::recurse;

#[cfg(any(
    all(unix, any(target_arch = "x86_64", target_arch = "aarch64")),
    all(windows, target_arch = "x86_64")
))]
mod segments {
    use std::cell::Cell;

    use corosensei::stack::{DefaultStack, Stack};

    /// Address space only: no system commits a page of it before it is used.
    const SEGMENT: usize = 16 << 20;

    thread_local! {
        /// The address below which the segment in use is nearly full. The size of a thread's own
        /// stack is not known, so that counts as full from the start.
        static EDGE: Cell<usize> = const { Cell::new(usize::MAX) };
        /// The segment that was left last. A loop that crosses the edge again and again finds it
        /// here, and to need a second one it must first do a whole segment's worth of work.
        static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
    }

    /// Runs `f`, on another stack segment if this one is nearly full.
    #[inline(always)]
    pub fn recurse<T>(f: impl FnOnce() -> T) -> T {
        let here = 0_u8;
        if (&raw const here).addr() > EDGE.get() {
            return f();
        }
        let mut f = Some(f);
        let mut result = None;
        on_next_segment(&mut || result = f.take().map(|f| f()));
        result.expect("the work is run once")
    }

    #[cold]
    fn on_next_segment(work: &mut dyn FnMut()) {
        /// Puts the edge back, after a panic too.
        struct Outer(usize);
        impl Drop for Outer {
            fn drop(&mut self) {
                EDGE.set(self.0);
            }
        }
        let new = || DefaultStack::new(SEGMENT).expect("there is memory for the stack");
        let mut segment = SPARE.take().unwrap_or_else(new);
        let _outer = Outer(EDGE.replace(segment.base().get() - SEGMENT + super::RED_ZONE));
        corosensei::on_stack(&mut segment, work);
        SPARE.set(Some(segment));
    }

    #[test]
    fn crossing_an_edge_again_finds_the_segment_as_it_was_left() {
        let spare = || {
            let segment = SPARE.take().expect("the segment is kept");
            let base = segment.base();
            SPARE.set(Some(segment));
            base
        };
        recurse(|| ());
        let first = spare();
        // Had the segment been given back, this one would take its place.
        let _other = DefaultStack::new(SEGMENT);
        recurse(|| assert_eq!(EDGE.get(), first.get() - SEGMENT + super::RED_ZONE));
        assert_eq!((spare(), EDGE.get()), (first, usize::MAX));
    }
}

/// Where segments cannot be kept for reuse.
#[cfg(not(any(
    all(unix, any(target_arch = "x86_64", target_arch = "aarch64")),
    all(windows, target_arch = "x86_64")
)))]
mod segments {
    /// Small, since it may be committed as a whole.
    const SEGMENT: usize = 4 << 20;

    /// Runs `f`, on a new stack segment if this one is nearly full. WebAssembly's call stack
    /// cannot grow, so its host has to [`lower`](crate::limits::lower) the limits instead.
    #[inline(always)]
    pub fn recurse<T>(f: impl FnOnce() -> T) -> T {
        if cfg!(target_family = "wasm") {
            f()
        } else {
            stacker::maybe_grow(super::RED_ZONE, SEGMENT, f)
        }
    }
}
