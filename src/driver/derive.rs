//! Derivations and reductions, for `derive`, the REPL and editors.
