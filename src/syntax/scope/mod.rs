//! Which binder a name means, from the syntax alone.
//!
//! | file | answers |
//! | --- | --- |
//! | [`binders`] | which variables are in scope here, and which of them a name means |
//! | [`declaration`] | what each name in one declaration is |
//! | [`module`] | what a file imports and declares, and what each name in it is |
//!
//! Nothing here needs types, so it also works on a program that does not check. A name that no
//! binder catches is global. Which declaration that means depends on the imports, and where
//! constructors share a name, on types.

pub mod binders;
pub mod declaration;
pub mod module;

use crate::source::Span;

/// What a name is, at one of the places where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A variable, by the span of its binder. The binder itself has this role too.
    Local(Span),
    /// A use of a definition, a datatype or a constructor, in an expression.
    Global,
    /// A constructor in a pattern.
    Matching,
    /// The name of a declaration or a constructor, where it is declared.
    Declaring,
    /// One of the file's own declarations, named in a pragma.
    InPragma,
}

/// What a global name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlobalKind {
    Definition,
    Datatype,
    Constructor,
}
