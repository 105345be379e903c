//! How a rule of Tartlet fails.

use super::Diagnostic;
use crate::limits::Limit;

/// Why checking stopped.
pub enum Failure {
    Error(Box<Diagnostic>),
    /// The budget ran out. The nearest expression turns this into an error.
    Limit(Limit),
    /// It follows from an error that has been reported already.
    Consequence,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Error(Box::new(diagnostic))
    }
}
