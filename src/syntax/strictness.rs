//! The rules that a flag asks for, or a file with `{-# OPTIONS ... #-}`.

/// What is asked of a program beyond the rules of the notes. A declaration that breaks only these
/// gets an error, but is declared all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strictness {
    /// `--total`
    pub total: bool,
    /// `--no-type-in-type`
    pub no_type_in_type: bool,
    /// `--safe`, whose levels take the place of the rules of `--no-type-in-type`.
    pub safe: bool,
}

impl Strictness {
    pub const NAMES: [&str; 3] = ["--safe", "--total", "--no-type-in-type"];

    /// The switch of this name.
    pub fn named(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "--safe" => Some(&mut self.safe),
            "--total" => Some(&mut self.total),
            "--no-type-in-type" => Some(&mut self.no_type_in_type),
            _ => None,
        }
    }

    pub fn is_empty(self) -> bool {
        self == Strictness::default()
    }

    /// All that either asks for.
    pub fn and(self, other: Strictness) -> Strictness {
        Strictness {
            total: self.total || other.total,
            no_type_in_type: self.no_type_in_type || other.no_type_in_type,
            safe: self.safe || other.safe,
        }
    }
}
