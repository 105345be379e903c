//! A list, newest first, whose copies share it. It holds something for each binder around a term.

use std::rc::Rc;

use crate::limits::memory::drop_children;

#[derive(Debug)]
pub struct Chain<T: 'static>(Option<Rc<Link<T>>>);

#[derive(Debug)]
struct Link<T: 'static> {
    value: T,
    len: u32,
    next: Chain<T>,
    /// A link further down, so that finding a variable under thousands of binders takes
    /// logarithmic time.
    jump: Chain<T>,
}

impl<T> Default for Chain<T> {
    fn default() -> Chain<T> {
        Chain(None)
    }
}

impl<T> Clone for Chain<T> {
    fn clone(&self) -> Chain<T> {
        Chain(self.0.clone())
    }
}

impl<T> Chain<T> {
    pub fn len(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    fn jump(&self) -> &Chain<T> {
        self.0.as_ref().map_or(self, |link| &link.jump)
    }

    pub fn push(&mut self, value: T) {
        // Two jumps of one length make the next, as the digits of a skew binary number do.
        let near = self.jump();
        let far = self.jump().jump();
        let jump =
            if self.len() - near.len() == near.len() - far.len() { far } else { &*self }.clone();
        let len = self.len() + 1;
        let next = std::mem::take(self);
        self.0 = Some(Rc::new(Link { value, len, next, jump }));
    }

    /// The value that has `newer` values after it.
    pub fn get(&self, newer: u32) -> Option<&T> {
        let wanted = self.len().checked_sub(newer)?;
        let mut link = self.0.as_deref()?;
        while link.len > wanted {
            link = if link.jump.len() >= wanted { &link.jump } else { &link.next }.0.as_deref()?;
        }
        Some(&link.value)
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        drop_children((self.jump.0.take(), self.next.0.take()));
    }
}

#[test]
fn every_copy_finds_every_value() {
    let mut chain = Chain::default();
    let mut copies = Vec::new();
    for value in 0..300 {
        copies.push(chain.clone());
        chain.push(value);
    }
    for (copy, len) in copies.iter().zip(0..) {
        assert!((0..len).all(|newer| copy.get(newer) == Some(&(len - 1 - newer))));
        assert_eq!((copy.get(len), copy.get(len + 1)), (None, None));
    }
}
