//! The type checker: from the surface tree to core terms, by the bidirectional rules of the notes.
//!
//! The files at this level are the rules. Start with [`rules`], which has `infer` and `check`.
//!
//! | for | read |
//! | --- | --- |
//! | functions, annotations and `let` | [`function`] |
//! | the context Γ, and what names mean | [`context`], [`names`] |
//! | `Refl`, `subst` and `contra` (section 7) | [`equation`] |
//! | brackets (section 8) | [`irrelevance`] |
//! | datatypes (section 9) | [`datatype`], [`telescope`] |
//! | `case` (section 9.4) | [`case`], [`pattern`], [`unify`], [`exhaustiveness`], [`smart_case`] |
//! | signatures, definitions and `data` | [`declaration`] |
//!
//! The folders are what the notes do not have:
//!
//! | for | read |
//! | --- | --- |
//! | going through a module, past its errors | [`module`] |
//! | budgets, and checking again with more patience | [`effort`] |
//! | `InferredArguments` | [`inference`] |
//! | `--total`, `--no-type-in-type` | [`totality`], [`paradox`] |
//! | the words of messages, and holes | [`report`] |
//! | what editors ask | [`editor`] |

mod case;
mod context;
mod datatype;
mod declaration;
mod editor;
mod effort;
mod equation;
mod exhaustiveness;
mod function;
mod inference;
mod irrelevance;
mod module;
mod names;
mod paradox;
mod pattern;
mod report;
mod rules;
mod smart_case;
mod telescope;
mod totality;
mod unify;

use std::sync::Arc;

use bumpalo::Bump;

pub use editor::*;
pub use module::{Declaration, DeclarationKind, ModuleChecker, Outcome, Scope};

use crate::diagnostic::{Code, Diagnostic, Failure, Result};
use crate::equal::Equality;
use crate::limits::Allowance;
use crate::source::{Location, Source, Span};
use crate::syntax::ast::{Branch, Case};
use crate::term::lazy::Constants;
use crate::term::{Extensions, Globals};

/// What is asked of a program beyond the rules of the notes. A declaration that breaks only these
/// gets an error, but is declared all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strictness {
    /// `--total`
    pub total: bool,
    /// `--no-type-in-type`
    pub no_type_in_type: bool,
}

/// What checking leaves behind besides terms.
#[derive(Clone, Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// Kept only for an editor.
    index: Option<Index>,
}

/// What a declaration is checked in. None of it changes meanwhile.
#[derive(Clone, Copy)]
struct Setting<'a> {
    globals: &'a Globals,
    scope: &'a Scope,
    source: &'a Arc<Source>,
    /// The name being declared.
    owner: &'a str,
    strictness: Strictness,
    extensions: Extensions,
    calls: &'a totality::CallGraph,
    allowance: &'a Allowance,
    constants: &'a Constants,
    /// For the expressions that inference writes out.
    arena: &'a Bump,
}

/// The state of checking one declaration. The notes keep it in their `TcMonad`.
struct Checker<'a> {
    globals: &'a Globals,
    scope: &'a Scope,
    source: &'a Arc<Source>,
    owner: &'a str,
    setting: Setting<'a>,
    /// Whether this is a definition whose type is being inferred.
    lacks_signature: bool,
    locals: context::Locals<'a>,
    eq: Equality<'a>,
    recursion: totality::Recursion,
    effort: effort::Effort,
    inference: inference::Inference<'a>,
    /// The `subst`s around the expression in hand that learned nothing.
    idle_substs: Vec<equation::IdleSubst>,
    /// The outermost branch around it that is never taken, with its `case`.
    ruled_out: Option<(&'a Branch<'a>, &'a Case<'a>)>,
    has_hole: bool,
    /// Whether an error has been reported and passed over.
    failed: bool,
    findings: &'a mut Findings,
}

impl<'a> Setting<'a> {
    /// Equality with nothing learned, and a new budget.
    fn equality(self) -> Equality<'a> {
        let budget = self.allowance.budget_for(&self.source.name, self.owner);
        Equality::new(self.globals, budget).sharing(self.constants)
    }
}

impl<'a> Checker<'a> {
    fn new(setting: Setting<'a>, findings: &'a mut Findings) -> Checker<'a> {
        let Setting { globals, scope, source, owner, .. } = setting;
        Checker {
            globals,
            scope,
            source,
            owner,
            setting,
            lacks_signature: false,
            locals: context::Locals::default(),
            eq: setting.equality(),
            recursion: totality::Recursion::default(),
            effort: effort::Effort::new(setting),
            inference: inference::Inference::default(),
            idle_substs: Vec::new(),
            ruled_out: None,
            has_hole: false,
            failed: false,
            findings,
        }
    }

    /// Forgets everything but the findings, and starts on a new budget.
    fn restart(&mut self) {
        self.locals = context::Locals::default();
        self.eq = self.setting.equality();
        self.recursion = totality::Recursion::default();
        self.inference = inference::Inference::default();
        self.has_hole = false;
        self.failed = false;
    }

    fn at(&self, span: Span) -> Location {
        self.source.at(span)
    }

    /// Reports a failure, after which checking may go on elsewhere.
    fn report(&mut self, failure: Failure) {
        self.failed = true;
        if let Failure::Error(diagnostic) = failure {
            if is_about_the_text(diagnostic.code) {
                self.note_hopeless();
            }
            self.eq.budget.keep_message(diagnostic.bytes());
            self.findings.add(*diagnostic);
        }
    }
}

/// Whether such an error is found without looking at any type.
fn is_about_the_text(code: Code) -> bool {
    use Code::*;
    matches!(code, UnknownName | ReservedName | RepeatedVariable | IrrelevantVariable | CannotInfer)
}

impl Findings {
    fn add(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
    }
}
