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
    let mut children = Some(children);
    begin_drop(|| children.take());
    drop((children, Dropped));
}

/// The first half of [`drop_children`], for a node that is too hot to move: its children are taken
/// only if they lie too deep. The second half is to drop a [`Dropped`] after them.
#[inline(always)]
pub fn begin_drop<T: 'static>(take_children: impl FnOnce() -> T) {
    if NESTED_DROPS.replace(NESTED_DROPS.get() + 1) >= MAX_NESTED_DROPS {
        postpone(take_children);
    }
}

#[derive(Debug)]
pub struct Dropped;

impl Drop for Dropped {
    #[inline(always)]
    fn drop(&mut self) {
        if ANY_POSTPONED.get() && NESTED_DROPS.get() == 1 {
            drop_postponed();
        }
        NESTED_DROPS.set(NESTED_DROPS.get() - 1);
    }
}

#[cold]
fn postpone<T: 'static>(take_children: impl FnOnce() -> T) {
    let children = Box::new(take_children());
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
