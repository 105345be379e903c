//! Recursion and `Drop` that cannot overflow the stack, and a tally of the heap that terms hold.

use std::any::Any;
use std::cell::{Cell, RefCell};

pub use super::stack::recurse;

const MAX_NESTED_DROPS: u32 = 128;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static NESTED_DROPS: Cell<u32> = const { Cell::new(0) };
    static ANY_POSTPONED: Cell<bool> = const { Cell::new(false) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// The bytes that this thread's terms occupy.
pub fn held() -> isize {
    HELD.get()
}

#[inline]
pub fn hold(bytes: usize) {
    HELD.set(HELD.get() + bytes as isize);
}

#[inline]
pub fn release(bytes: usize) {
    HELD.set(HELD.get() - bytes as isize);
}

/// Drops the children of a node in bounded stack: what lies too deep is put aside, and the
/// outermost call drops it in a loop.
#[inline]
pub fn drop_children<T: 'static>(children: T) {
    let depth = NESTED_DROPS.get();
    if depth >= MAX_NESTED_DROPS {
        return postpone(Box::new(children));
    }
    NESTED_DROPS.set(depth + 1);
    drop(children);
    if depth == 0 && ANY_POSTPONED.get() {
        drop_postponed();
    }
    NESTED_DROPS.set(depth);
}

#[cold]
fn postpone(children: Box<dyn Any>) {
    POSTPONED.with_borrow_mut(|postponed| postponed.push(children));
    ANY_POSTPONED.set(true);
}

#[cold]
fn drop_postponed() {
    while let Some(children) = POSTPONED.with_borrow_mut(Vec::pop) {
        drop(children);
    }
    ANY_POSTPONED.set(false);
}
