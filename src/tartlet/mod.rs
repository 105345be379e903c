//! Tartlet: a second language, whose equality is decided by *normalization by evaluation*.
//!
//! Where the pi-forall checker substitutes in terms, this one evaluates terms to [`value`]s, and
//! compares those at a type. Read [`term`] and [`value`], then [`eval`], [`equal`] and [`check`].
//! [`eliminator`] has the types of the eliminators, which checking, equality and [`read_back`] all
//! need. This file runs a program, one form at a time.

mod check;
mod eliminator;
mod equal;
mod eval;
mod forms;
mod print;
mod read_back;
mod reader;
mod report;
mod term;
mod untyped;
mod value;

#[cfg(test)]
#[path = "../../tests/properties/tartlet.rs"]
mod properties;

use std::sync::Arc;

use indexmap::IndexMap;

use crate::diagnostic::{Code, Diagnostic, Failure, Result};
use crate::limits::{Allowance, MAX_DIAGNOSTICS};
use crate::source::{Location, Source, Span};
use check::Checker;
use reader::{Sexp, Shape};
use term::Name;
use value::Thunk;

pub use reader::is_unfinished;

/// The top-level forms of a text.
pub struct Forms(reader::File);

impl Forms {
    pub fn read(source: &Arc<Source>) -> Forms {
        Forms(reader::read(source))
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.forms.iter().map(|(form, _)| form.span)
    }

    /// Whether something is wrong with the text of this form.
    pub fn is_faulty(&self, position: usize) -> bool {
        self.0.forms[position].1.is_some()
    }
}

/// The definitions made so far.
#[derive(Clone)]
pub struct Program {
    /// `None` for one that did not check.
    definitions: IndexMap<Name, (Location, Option<Definition>)>,
    is_untyped: bool,
    /// Numbers are printed as numerals once the program has written one.
    uses_numerals: bool,
    allowance: Allowance,
}

#[derive(Clone)]
struct Definition {
    value: Thunk,
    /// `None` in the untyped language.
    ty: Option<Thunk>,
}

/// What a top-level form comes to.
enum Outcome {
    Defined(Definition),
    Normalized(Output),
}

/// The normal form of a bare expression.
pub struct Output {
    pub location: Location,
    pub value: String,
    pub ty: Option<String>,
}

impl std::fmt::Display for Output {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.ty {
            Some(ty) => write!(f, "(the {ty} {})", self.value),
            None => f.write_str(&self.value),
        }
    }
}

impl Program {
    pub fn new(allowance: Allowance) -> Program {
        Program { definitions: IndexMap::new(), is_untyped: false, uses_numerals: false, allowance }
    }

    /// Checks each definition, and normalizes each bare expression.
    pub fn run(&mut self, source: &Arc<Source>) -> (Vec<Output>, Vec<Diagnostic>) {
        let mut outputs = Vec::new();
        let mut diagnostics = Vec::new();
        let forms = Forms::read(source);
        self.begin(&forms);
        for (position, span) in forms.spans().enumerate() {
            if diagnostics.len() >= MAX_DIAGNOSTICS {
                diagnostics.push(Diagnostic::too_many(source.at(span)));
                break;
            }
            let (output, found) = self.run_form(source, &forms, position);
            outputs.extend(output);
            diagnostics.extend(found);
        }
        (outputs, diagnostics)
    }

    /// Starts on a text, each of whose forms is then for [`run_form`](Self::run_form).
    pub fn begin(&mut self, forms: &Forms) {
        self.is_untyped |= forms.0.is_untyped && self.definitions.is_empty();
        self.forgive();
    }

    pub fn run_form(
        &mut self,
        source: &Arc<Source>,
        forms: &Forms,
        position: usize,
    ) -> (Option<Output>, Vec<Diagnostic>) {
        let (form, error) = &forms.0.forms[position];
        self.uses_numerals |= form.has_numeral();
        let name = form.defined_name();
        let mut checker = Checker::new(self, source, name.map_or("it", |(name, _)| name));
        let result = match error {
            Some(error) => Err(Failure::Error(error.clone())),
            None if form.starts_with("define") => checker.definition(form).map(Outcome::Defined),
            None => checker.expression(form).map(Outcome::Normalized),
        };
        let mut diagnostics = std::mem::take(&mut checker.holes);
        drop(checker);
        let mut definition = None;
        let mut output = None;
        match result {
            Ok(Outcome::Defined(checked)) => definition = Some(checked),
            Ok(Outcome::Normalized(normal)) => output = Some(normal),
            Err(Failure::Error(error)) => {
                if error.code == Code::Limit {
                    self.allowance.note_runaway();
                }
                diagnostics.push(*error);
            }
            Err(_) => {}
        }
        // A definition that failed takes its name too, but not from an earlier one.
        if let Some((name, span)) = name
            && (definition.is_some() || !self.definitions.contains_key(name))
        {
            self.definitions.insert(name.into(), (source.at(span), definition));
        }
        (output, diagnostics)
    }

    /// Forgets that any form ran away.
    pub fn forgive(&mut self) {
        self.allowance.forgive();
    }

    /// Goes on with an edited text, which is the same as far as it has been run.
    pub fn replace_source(&mut self, source: &Arc<Source>) {
        for (location, _) in self.definitions.values_mut() {
            location.source = Arc::clone(source);
        }
    }

    /// Frees the names of the definitions that did not check, for another try at a prompt.
    pub fn forget_failures(&mut self) {
        self.definitions.retain(|_, (_, definition)| definition.is_some());
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, &Location)> {
        let checked = self.definitions.iter().filter(|(_, (_, definition))| definition.is_some());
        checked.map(|(name, (location, _))| (&**name, location))
    }

    /// The type of a definition, unless the language is untyped.
    pub fn type_of(&self, name: &str) -> Option<String> {
        let (location, definition) = self.definitions.get(name)?;
        let ty = definition.as_ref()?.ty.as_ref()?;
        Some(Checker::new(self, &location.source, name).show_type(ty))
    }
}

impl<'a> Checker<'a> {
    fn definition(&mut self, form: &'a Sexp) -> Result<Definition> {
        let [name, body] = self.operands(form, "(define name expression)")?;
        let span = name.span;
        let name = self.variable(name)?;
        if self.program.is_untyped {
            let term = self.resolve(body)?;
            return Ok(Definition { value: self.delay(&term), ty: None });
        }
        if let Some((first, _)) = self.program.definitions.get(name) {
            return Err(self.already_defined(name, span, first));
        }
        let (term, ty) = self.synth(body)?;
        Ok(Definition { value: self.delay(&term), ty: Some(ty) })
    }

    /// Normalization by evaluation: a term is evaluated, and its value is read back.
    fn expression(&mut self, form: &'a Sexp) -> Result<Output> {
        let location = self.source.at(form.span);
        self.within(form, |cx| {
            if cx.program.is_untyped {
                let term = cx.resolve(form)?;
                let normal = cx.machine.read_back_untyped(&cx.delay(&term))?;
                return Ok(Output { location, value: cx.print(&normal, print::RESULT), ty: None });
            }
            let (term, ty) = cx.synth(form)?;
            let normal = cx.machine.read_back(&ty, &cx.delay(&term))?;
            let ty = cx.machine.read_back_type(&ty)?;
            Ok(Output {
                location,
                value: cx.print(&normal, print::RESULT),
                ty: Some(cx.print(&ty, print::RESULT)),
            })
        })
    }
}

impl Sexp {
    /// The `x` of `(define x ...)`.
    fn defined_name(&self) -> Option<(&str, Span)> {
        match self.items() {
            [_, Sexp { shape: Shape::Symbol(name), span }, ..] if self.starts_with("define") => {
                Some((name, *span))
            }
            _ => None,
        }
    }
}
