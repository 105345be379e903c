//! A call-by-need abstract machine: the fast way to a weak-head normal form. For the rules as the
//! notes give them, read `kernel/whnf.rs`. A reader of the typing rules can skip this folder.
//!
//! The machine finds what substitution would find, but does not carry `b[a/x]` out. A term is
//! compiled to [`Code`], whose variables are slots on a stack. An argument becomes a *thunk*, which
//! is code with the values of its variables, and is reduced at most once.
//!
//! | part | files |
//! | --- | --- |
//! | the compiler | [`code`], [`instruction`], [`layout`], [`branches`] |
//! | the machine's state | [`stacks`], [`thunk`], [`constants`] |
//! | the loop, and what each instruction does | [`run`], [`execute`], [`matching`], [`force`] |
//! | keeping a stuck call as it was written | [`folding`] |
//! | a faster loop, for the commonest case | [`repeat`](mod@repeat) |

mod branches;
mod code;
mod constants;
mod execute;
mod folding;
mod force;
mod instruction;
mod layout;
mod matching;
mod repeat;
mod run;
mod stacks;
mod thunk;

use branches::BranchTable;
pub use code::{Code, compile};
pub use constants::{Constants, Sharing};
use instruction::{Case, DirectCall, Instruction, Operand, Operands, Scrutinee};
use repeat::repeat;
pub use stacks::Stacks;
use stacks::{Folding, Frame};

use crate::term::thunk::State;
