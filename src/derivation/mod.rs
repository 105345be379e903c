//! The kernel's derivations, as trees for people to read.
