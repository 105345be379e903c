//! The data of a thunk: a term that is not reduced yet, and that remembers its value once it is.
//!
//! A thunk is a kind of node, so that the machine in `equal` can put one wherever a term goes. All
//! that works on one is there. No rule ever sees a thunk, so a reader of the rules can skip this.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use super::{ConId, Relevance, Term};
// The one import that runs upwards. It is only a name: nothing outside `equal` can look inside.
pub use crate::equal::Code;

/// As many terms as fit in a node.
pub const INLINE: usize = 3;

/// The first so many are there.
pub type Parts = [Option<Term>; INLINE];

#[repr(C)] // A `case` reads the state and the parts, so they lie together.
pub struct Thunk {
    pub state: Cell<State>,
    pub parts: [Cell<Option<Term>>; INLINE],
    pub code: Cell<Option<Rc<Code>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The parts are the values of the code's slots; if those are too many, the last is
    /// another thunk that holds the rest. With no code, the one part is a locally closed term.
    /// While it is being reduced it has neither, so that they can be freed on the way.
    Waiting,
    /// The same, where the code is of a lambda or a type former, and so has nothing to reduce.
    Closure,
    /// It has become a constructor, and the parts are the fields, with these relevances. So lazy
    /// data takes one node for each constructor, and not two.
    Con([Relevance; INLINE], ConId),
    /// The one part is what it has become.
    Reduced,
}

impl fmt::Debug for Thunk {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.state.get().fmt(f)
    }
}
