//! Checking a module one declaration at a time, so that each error is reported once and the rest
//! is still checked. The rules themselves are in [`declaration`](crate::check::declaration).

mod scope;

pub use scope::Scope;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use bumpalo::Bump;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::check::totality::CallGraph;
use crate::check::{Checker, Findings, Index, Setting, Strictness, Target, report};
use crate::diagnostic::{Code, Diagnostic, Place};
use crate::limits::Allowance;
use crate::source::{Location, Source, Span};
use crate::syntax::ast::Decl;
use crate::syntax::layout::Item;
use crate::syntax::{self, Parser, Salvage};
use crate::term::lazy::Constants;
use crate::term::{Body, DefinitionId, Extensions, Global, Globals, ModuleId, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Signature,
    Definition,
    Data,
}

#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    Checked(Global),
    /// It did not check; a definition with a good signature is declared all the same.
    Failed(Option<Global>),
    /// Its name was taken.
    Refused,
}

/// What became of one declaration.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub outcome: Outcome,
    /// Its part of the module's diagnostics.
    pub diagnostics: Range<usize>,
}

impl Declaration {
    pub fn is_checked(&self) -> bool {
        matches!(self.outcome, Outcome::Checked(_))
    }
}

/// A signature that waits for its definition. It has no id if it did not check.
#[derive(Clone)]
pub(in crate::check) struct Signature {
    pub id: Option<DefinitionId>,
    pub location: Location,
}

/// All the state between two declarations. An editor keeps clones of it, to go back to.
#[derive(Clone)]
pub struct ModuleChecker {
    pub id: ModuleId,
    pub extensions: Extensions,
    pub scope: Scope,
    pub declarations: Vec<Declaration>,
    /// What an importer gets, in order.
    pub exports: Vec<Global>,
    pub broken: Vec<Name>,
    /// Each definition whose error is about a whole cycle, with all that is on the cycle.
    pub refused_cycles: Vec<(Global, Vec<Global>)>,
    /// At a prompt, a new definition hides the old one.
    pub allows_redefinition: bool,
    pub(in crate::check) strictness: Strictness,
    pub(in crate::check) signatures: IndexMap<Name, Signature, FxBuildHasher>,
    pub(in crate::check) findings: Findings,
    pub(in crate::check) calls: CallGraph,
    arena: Rc<Bump>,
    allowance: Allowance,
    constants: Constants,
}

impl ModuleChecker {
    pub fn new(
        id: ModuleId,
        scope: Scope,
        allowance: Allowance,
        strictness: Strictness,
    ) -> ModuleChecker {
        ModuleChecker {
            id,
            extensions: Extensions::default(),
            scope,
            declarations: Vec::new(),
            exports: Vec::new(),
            broken: Vec::new(),
            refused_cycles: Vec::new(),
            allows_redefinition: false,
            strictness,
            signatures: IndexMap::default(),
            findings: Findings::default(),
            calls: CallGraph::default(),
            arena: Rc::default(),
            allowance,
            constants: Constants::default(),
        }
    }

    /// Counts memory that is held for the file against the bound on its terms.
    pub fn reserve(&self, bytes: usize) {
        self.allowance.reserve(bytes);
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.findings.add(diagnostic);
    }

    pub fn diagnostic_count(&self) -> usize {
        self.findings.diagnostics.len()
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.findings.diagnostics
    }

    pub fn index(&mut self) -> &mut Option<Index> {
        &mut self.findings.index
    }

    pub fn locations_mut(&mut self) -> impl Iterator<Item = &mut Location> {
        let in_diagnostics = self.findings.diagnostics.iter_mut().flat_map(|diagnostic| {
            let own = if let Place::At(place) = &mut diagnostic.place { Some(place) } else { None };
            own.into_iter().chain(diagnostic.related.iter_mut().map(|(place, _)| place))
        });
        self.signatures.values_mut().map(|signature| &mut signature.location).chain(in_diagnostics)
    }

    pub fn note_import(&mut self, span: Span, module: ModuleId) {
        self.findings
            .index
            .iter_mut()
            .for_each(|index| index.names.push((span, Target::Module(module))));
    }

    /// Checks an item, given the result of parsing it. Imports are for the caller to load.
    pub fn declare(
        &mut self,
        globals: &mut Globals,
        parser: Parser,
        item: &Item,
        parsed: Result<Decl, Box<Diagnostic>>,
    ) {
        let (source, first) = (parser.source, self.findings.diagnostics.len());
        if self.arena.allocated_bytes() > 0 {
            self.arena = Rc::default();
        }
        let declared = match parsed {
            Ok(Decl::Import(_)) => None,
            Ok(Decl::Signature(x, ty)) => {
                Some((DeclarationKind::Signature, x, self.signature(globals, source, x, ty)))
            }
            Ok(Decl::Definition(x, body)) => {
                Some((DeclarationKind::Definition, x, self.definition(globals, source, x, body)))
            }
            Ok(Decl::Data(data)) => {
                Some((DeclarationKind::Data, data.name, self.data(globals, source, &data)))
            }
            Err(error) => {
                self.report(*error);
                self.salvage(globals, parser, item)
            }
        };
        let Some((kind, x, outcome)) = declared else { return };
        match outcome {
            Outcome::Checked(global) | Outcome::Failed(Some(global)) => {
                self.note_declared(x.span, global)
            }
            Outcome::Failed(None) | Outcome::Refused => {}
        }
        self.look_back(globals, parser, item, (kind, x.name, outcome), first);
        let diagnostics = first..self.findings.diagnostics.len();
        if self.findings.diagnostics[first..].iter().any(|d| d.code == Code::Limit) {
            self.allowance.note_runaway();
        }
        let (name, name_span, span) = (x.name.into(), x.span, item.span());
        self.declarations.push(Declaration { kind, name, name_span, span, outcome, diagnostics });
    }

    /// Declares what it can of an item that does not parse.
    fn salvage<'a>(
        &mut self,
        globals: &mut Globals,
        parser: Parser<'a>,
        item: &Item,
    ) -> Option<(DeclarationKind, syntax::ast::Ident<'a>, Outcome)> {
        let (salvage, others) = syntax::salvage(item, parser.source.text());
        let (kind, x) = match salvage {
            Salvage::Signature(span) => (DeclarationKind::Signature, parser.ident(span)),
            Salvage::Definition(span) => (DeclarationKind::Definition, parser.ident(span)),
            Salvage::Data(span) => (DeclarationKind::Data, parser.ident(span)),
            Salvage::Import | Salvage::Nothing => {
                self.scope.incomplete |= matches!(salvage, Salvage::Import);
                return None;
            }
        };
        others.iter().for_each(|&span| self.add_broken_if_unknown(parser.ident(span).name));
        let signature = self.signatures.get(x.name).and_then(|signature| signature.id);
        match (kind, signature) {
            (DeclarationKind::Definition, Some(id)) => {
                self.signatures.swap_remove(x.name);
                globals[id].body = Body::Failed;
                self.add(globals, Global::Definition(id));
                return Some((kind, x, Outcome::Failed(Some(Global::Definition(id)))));
            }
            (DeclarationKind::Signature, None) => {
                let location = parser.source.at(x.span);
                self.signatures.insert(x.name.into(), Signature { id: None, location });
                self.add_broken_if_unknown(x.name);
            }
            (DeclarationKind::Data, _) => self.add_broken(&x.name.into()),
            _ => self.add_broken_if_unknown(x.name),
        }
        Some((kind, x, Outcome::Failed(None)))
    }

    /// Reports the signatures that never got a definition.
    pub fn report_missing_definitions(&mut self, globals: &Globals) {
        self.signatures.sort_by(|_, a, _, b| a.location.span.start.cmp(&b.location.span.start));
        for id in
            std::mem::take(&mut self.signatures).into_values().filter_map(|signature| signature.id)
        {
            self.findings.add(report::missing_definition(globals, &self.scope, id));
        }
    }

    /// Forgets that any declaration ran away.
    pub fn forgive(&mut self) {
        self.allowance.forgive();
    }

    /// Hands over what has been found since the last call.
    pub fn take_findings(&mut self) -> Vec<Diagnostic> {
        self.allowance.forgive();
        std::mem::take(&mut self.findings).diagnostics
    }

    /// Runs `declare`, and undoes what it declared if it fails. Returns whether it succeeded.
    pub fn all_or_nothing(&mut self, declare: impl FnOnce(&mut ModuleChecker)) -> bool {
        let (scope, signatures) = (self.scope.clone(), self.signatures.clone());
        let (exports, declarations, errors) =
            (self.exports.len(), self.declarations.len(), self.findings.errors);
        declare(self);

        let succeeded = self.findings.errors == errors
            && self.declarations[declarations..].iter().all(Declaration::is_checked);
        if !succeeded {
            (self.scope, self.signatures) = (scope, signatures);
            self.exports.truncate(exports);
            self.constants = Constants::default();
        }
        succeeded
    }

    pub(in crate::check) fn checker<'a>(
        &'a mut self,
        globals: &'a Globals,
        source: &'a Arc<Source>,
        owner: &'a str,
    ) -> Checker<'a> {
        let ModuleChecker {
            scope, strictness, extensions, calls, allowance, arena, findings, ..
        } = self;
        let (strictness, extensions) = (*strictness, *extensions);
        let setting = Setting {
            globals,
            scope,
            source,
            owner,
            strictness,
            extensions,
            calls,
            allowance,
            constants: &self.constants,
            arena,
        };
        Checker::new(setting, findings)
    }

    pub(in crate::check) fn add(&mut self, globals: &Globals, global: Global) {
        self.scope.add(globals, global);
        self.exports.push(global);
        if let Global::Constructor(id) = global {
            self.note_declared(globals[id].location.span, global);
        }
    }

    pub(in crate::check) fn add_broken(&mut self, name: &Name) {
        self.scope.add_broken(name);
        self.broken.push(name.clone());
    }

    pub(in crate::check) fn add_broken_if_unknown(&mut self, name: &str) {
        if self.scope.get(name).is_none() {
            self.add_broken(&name.into());
        }
    }

    fn note_declared(&mut self, span: Span, global: Global) {
        self.findings
            .index
            .iter_mut()
            .for_each(|index| index.names.push((span, Target::Global(global))));
    }
}
