//! Terms whose substitution is deferred, and what that takes. Only `equal` makes them, and no rule
//! ever sees one, so a reader of the rules can skip this folder.
//!
//! A [`Suspension`] is a [`Plan`] of a term with the values of its loose variables. While one is
//! being reduced, those values lie on the [`Stacks`], where its [`layout`] says.

mod branches;
mod constants;
mod layout;
mod op;
mod plan;
mod repeat;
mod stacks;
mod suspension;

use branches::BranchTable;
pub use constants::{Constants, Sharing};
pub use op::{Call, Case, Op, Operand, Operands, Scrutinee};
pub use plan::Plan;
pub use repeat::repeat;
pub use stacks::{Folding, Frame, Stacks};
pub use suspension::{State, Suspension};
