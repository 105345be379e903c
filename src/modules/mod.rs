//! Modules: loading each import once, before the module that imports it, and refusing cycles.
//! [`search`] finds the files.

mod print;
mod search;

use std::sync::Arc;

use bumpalo::Bump;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub use search::{Search, built_in, identity_of};

use crate::check::{Declaration, Index, ModuleChecker, Scope, Strictness};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::memory::recurse;
use crate::limits::{Allowance, DEFAULT_STEPS, Interrupt, MAX_DIAGNOSTICS};
use crate::source::{Origin, Source, Span};
use crate::syntax::ast::{Decl, Ident};
use crate::syntax::layout::{self, Item, StrayKind};
use crate::syntax::{self, Parser};
use crate::term::{Extensions, Global, Globals, ModuleId, Name};
use search::Key;

/// What every module starts with. These are ordinary datatypes.
const PRELUDE: &str = "module Prelude where

-- The type with one value.
data Unit : Type where
  ()

-- Truth values; `if` is a `case` on one.
data Bool : Type where
  False
  True

-- Dependent pairs, written `{ x : A | B x }` or `A * B`, with values `(a, b)`.
data Sigma (A : Type) (B : A -> Type) : Type where
  Prod of (x : A) (B x)
";

/// A module that has been checked, with or without errors.
pub struct Module {
    pub source: Arc<Source>,
    /// The name in its header.
    pub name: Option<Span>,
    pub extensions: Extensions,
    pub imports: Vec<ModuleId>,
    pub scope: Scope,
    pub declarations: Vec<Declaration>,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Option<Index>,
    pub exports: Vec<Global>,
    broken: Vec<Name>,
}

/// The modules loaded so far, and their declarations.
pub struct Modules {
    pub globals: Globals,
    pub search: Search,
    /// These two apply to the modules that are checked from now on.
    pub allowance: Allowance,
    pub strictness: Strictness,
    /// `None` while a module is being checked.
    modules: Vec<Option<Module>>,
    by_key: FxHashMap<Key, ModuleId>,
    /// The chain of imports that is being followed.
    importing: IndexMap<ModuleId, Arc<Source>>,
}

impl std::ops::Index<ModuleId> for Modules {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        self.modules[id.0 as usize].as_ref().expect("only finished modules are handed out")
    }
}

impl Modules {
    pub fn new(search: Search, allowance: Allowance, strictness: Strictness) -> Modules {
        let mut modules = Modules {
            globals: Globals::default(),
            search,
            allowance: Allowance::new(DEFAULT_STEPS, Interrupt::default()),
            strictness,
            modules: Vec::new(),
            by_key: FxHashMap::default(),
            importing: IndexMap::new(),
        };
        modules.check(Source::new("<built in>", Origin::Typed, PRELUDE), None, None);
        modules.allowance = allowance;
        modules
    }

    /// Checks a file, unless it has been imported already.
    pub fn load(&mut self, source: Arc<Source>, index: Option<Index>) -> ModuleId {
        let key = Key::of(&source);
        match key.as_ref().and_then(|key| self.by_key.get(key)) {
            Some(&id) if index.is_none() => id,
            _ => self.check(source, key, index),
        }
    }

    /// Checks a file that nothing can import.
    pub fn load_apart(&mut self, source: Arc<Source>) -> ModuleId {
        self.check(source, None, None)
    }

    pub fn take_index(&mut self, id: ModuleId) -> Option<Index> {
        self.modules[id.0 as usize].as_mut()?.index.take()
    }

    /// Starts a module that sees what `outer` sees.
    pub fn open_inside(&mut self, outer: Option<ModuleId>, index: Option<Index>) -> ModuleChecker {
        let id = ModuleId(self.modules.len() as u32);
        let scope = outer.map(|outer| self[outer].scope.clone()).unwrap_or_default();
        self.modules.push(None);
        ModuleChecker::new(id, scope, self.allowance.clone(), self.strictness, index)
    }

    fn check(&mut self, source: Arc<Source>, key: Option<Key>, index: Option<Index>) -> ModuleId {
        let prelude = Some(Globals::PRELUDE).filter(|_| !self.modules.is_empty());
        let mut checker = self.open_inside(prelude, index);
        let id = checker.id;
        self.by_key.extend(key.map(|key| (key, id)));

        let (header, items) = layout::module(source.text());
        if let Err(span) = header {
            checker.report(syntax::missing_header(&source, span));
        }
        self.importing.insert(id, Arc::clone(&source));
        let imports = self.check_items(&mut checker, &source, items);
        self.importing.pop();
        checker.report_missing_definitions(&self.globals);

        let (diagnostics, index) = checker.take_findings();
        let ModuleChecker { extensions, scope, declarations, exports, broken, .. } = checker;
        let name = header.ok();
        self.modules[id.0 as usize] = Some(Module {
            source,
            name,
            extensions,
            imports,
            scope,
            declarations,
            diagnostics,
            index,
            exports,
            broken,
        });
        id
    }

    /// Checks imports and declarations in order. Returns the modules imported.
    pub fn check_items(
        &mut self,
        checker: &mut ModuleChecker,
        source: &Arc<Source>,
        items: Vec<Item>,
    ) -> Vec<ModuleId> {
        let (mut arena, mut imports) = (Bump::new(), Vec::new());
        for item in items {
            if checker.diagnostic_count() >= MAX_DIAGNOSTICS {
                checker.report(Diagnostic::too_many(source.at(item.span())));
                break;
            }
            arena.reset();
            let parser = Parser { source, arena: &arena };
            for stray in item.strays.iter().filter(|stray| stray.kind == StrayKind::Outdented) {
                checker.report(syntax::stray_line(source, stray));
            }
            match parser.declaration(&item) {
                Ok(Decl::Import(name)) => {
                    if !checker.declarations.is_empty() && !checker.allows_redefinition {
                        let message = "imports come first, before any declaration";
                        checker.report(Diagnostic::at(
                            Code::SyntaxError,
                            source.at(item.span()),
                            message,
                        ));
                    }
                    imports.extend(self.import(checker, source, name));
                }
                parsed => checker.declare(&mut self.globals, parser, &item, parsed),
            }
        }
        imports
    }

    /// `import M` brings in M's own declarations, and not those that M imports.
    fn import(
        &mut self,
        checker: &mut ModuleChecker,
        source: &Arc<Source>,
        name: Ident,
    ) -> Option<ModuleId> {
        let id = match self.resolve(source, name) {
            Ok(id) => id,
            Err(error) => {
                checker.report(*error);
                checker.scope.incomplete = true;
                return None;
            }
        };
        checker.note_import(name.span, id);
        for &global in &self[id].exports {
            checker.scope.add_imported(&self.globals, global);
        }
        self[id].broken.iter().for_each(|name| checker.scope.add_broken(name));
        let mut waiting = vec![id];
        while let Some(next) = waiting.pop() {
            if checker.scope.add_loaded(&self.globals, next, &self[next].exports) {
                waiting.extend(&self[next].imports);
            }
        }
        Some(id)
    }

    fn resolve(
        &mut self,
        importer: &Arc<Source>,
        name: Ident,
    ) -> Result<ModuleId, Box<Diagnostic>> {
        let place = importer.at(name.span);
        let found = self.search.find(name.name, &place)?;
        let Some(&id) = self.by_key.get(&found.key) else {
            let source = self.search.read(&found, &place)?;
            return Ok(recurse(|| self.check(source, Some(found.key), None)));
        };
        let Some(start) = self.importing.get_index_of(&id) else { return Ok(id) };
        let mut cycle: Vec<&str> = self.importing.values().skip(start).map(|s| s.stem()).collect();
        if cycle.len() > 12 {
            cycle.splice(6..cycle.len() - 5, ["…"]);
        }
        let message = format!("the imports form a cycle: {} -> {}", cycle.join(" -> "), name.name);
        Err(Box::new(Diagnostic::at(Code::ImportCycle, place, message)))
    }

    /// The modules and all that they import, directly or not, each after its own imports.
    pub fn with_imports(&self, roots: &[ModuleId]) -> Vec<ModuleId> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<(ModuleId, bool)> =
            roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((id, imports_done)) = waiting.pop() {
            if imports_done {
                order.push(id);
            } else if seen.insert(id) {
                waiting.push((id, true));
                waiting.extend(self[id].imports.iter().rev().map(|&import| (import, false)));
            }
        }
        order
    }
}
