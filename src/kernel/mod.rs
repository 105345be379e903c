//! The notes as code: a plain checker for core terms.
