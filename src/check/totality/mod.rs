//! `--total`: the two checks that keep a proof from being circular. The notes have neither.
//!
//! [`termination`] asks that recursion be structural, and [`positivity`] that a datatype cannot be
//! used to build a loop without recursion. `Type : Type` still admits Girard's paradox.

mod positivity;
mod termination;

pub use termination::Recursion;
