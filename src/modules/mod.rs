//! Modules: loading each import once, before the module that imports it, and refusing cycles.
//! [`search`] finds them among the [`files`], and [`checker`] goes through the declarations of one.
//! Under `--safe`, [`safety`] then hands those to the kernel, in [`groups`]. [`contents`] says
//! what a checked declaration rests on, and [`barred`] whether a sheet forbids that.

pub mod barred;
mod checker;
pub mod contents;
mod files;
mod groups;
mod print;
mod safety;
mod search;

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use bumpalo::Bump;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub use checker::{Declaration, ModuleChecker, Outcome};
pub use files::{Disk, Files};
pub use groups::whole;
pub use search::{Search, built_in};

pub use crate::syntax::Strictness;

use crate::check::Scope;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::memory::recurse;
use crate::limits::{Allowance, DEFAULT_STEPS, Interrupt, MAX_DIAGNOSTICS};
use crate::source::{Origin, Source, Span};
use crate::syntax::ast::{Decl, DeclarationKind, Ident};
use crate::syntax::layout::{self, Item, StrayKind};
use crate::syntax::{self, Parser};
use crate::term::{Body, Extensions, Global, Globals, ModuleId, Name};
use safety::Safety;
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

pub fn prelude() -> Arc<Source> {
    Source::new("<built in>", Origin::Typed, PRELUDE)
}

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
    pub exports: Vec<Global>,
    /// Each definition whose error is about a whole cycle, with all that is on the cycle.
    pub refused_cycles: Vec<(Global, Vec<Global>)>,
    broken: Vec<Name>,
}

/// A module that is being checked.
#[derive(Clone)]
pub struct Unfinished {
    pub checker: ModuleChecker,
    pub source: Arc<Source>,
    name: Option<Span>,
    pub imports: Vec<ModuleId>,
}

/// The modules loaded so far, and their declarations.
#[derive(Clone)]
pub struct Modules {
    pub globals: Globals,
    pub search: Search,
    /// These two apply to the modules that are checked from now on.
    pub allowance: Allowance,
    pub strictness: Strictness,
    /// If set, these apply in place of what a module names, as a template's do to a submission.
    pub extensions: Option<Extensions>,
    /// Definitions of the file itself that lose their bodies once checked, and so never unfold.
    pub sealed: Vec<Name>,
    safety: Rc<Safety>,
    /// `None` while a module is being checked.
    modules: Vec<Option<Rc<Module>>>,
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
            extensions: None,
            sealed: Vec::new(),
            safety: Rc::default(),
            modules: Vec::new(),
            by_key: FxHashMap::default(),
            importing: IndexMap::new(),
        };
        modules.check(prelude(), None);
        modules.allowance = allowance;
        modules
    }

    /// Checks a file, unless it has been imported already.
    pub fn load(&mut self, source: Arc<Source>) -> ModuleId {
        let key = self.search.key_of(&source);
        match key.as_ref().and_then(|key| self.by_key.get(key)) {
            Some(&id) => id,
            _ => self.check(source, key),
        }
    }

    /// Checks a file that nothing can import.
    pub fn load_apart(&mut self, source: Arc<Source>) -> ModuleId {
        self.check(source, None)
    }

    /// Starts a module that sees what `outer` sees.
    pub fn open_inside(&mut self, outer: Option<ModuleId>) -> ModuleChecker {
        let id = ModuleId(self.modules.len() as u32);
        let scope = outer.map(|outer| self[outer].scope.clone()).unwrap_or_default();
        self.modules.push(None);
        let mut checker = ModuleChecker::new(id, scope, self.allowance.clone(), self.strictness);
        let extensions = outer.map(|outer| self[outer].extensions).unwrap_or_default();
        checker.set_extensions(Extensions { mutual_recursion: false, ..extensions });
        checker
    }

    fn check(&mut self, source: Arc<Source>, key: Option<Key>) -> ModuleId {
        let id = self.reserve(key);
        let (header, items) = layout::module_items(source.text());
        let mut module = self.begin(id, &source, header);
        module.checker.reserve(items.bytes());
        module.imports = self.check_items(&mut module.checker, &source, items);
        self.finish(module)
    }

    /// Makes room for a file that the caller will [`begin`](Self::begin).
    pub fn reserve_for(&mut self, source: &Source) -> ModuleId {
        self.reserve(self.search.key_of(source))
    }

    fn reserve(&mut self, key: Option<Key>) -> ModuleId {
        let id = ModuleId(self.modules.len() as u32);
        self.modules.push(None);
        self.by_key.extend(key.map(|key| (key, id)));
        id
    }

    /// Starts on a module, given its header. Nothing past the start of the first
    /// declaration bears on this. Each item is then for [`check_item`](Self::check_item).
    pub fn begin(
        &mut self,
        id: ModuleId,
        source: &Arc<Source>,
        header: Result<Span, Span>,
    ) -> Unfinished {
        let scope = match id {
            Globals::PRELUDE => Scope::default(),
            _ => self[Globals::PRELUDE].scope.clone(),
        };
        let mut checker = ModuleChecker::new(id, scope, self.allowance.clone(), self.strictness);
        let is_root_or_supplied =
            self.importing.is_empty() || self.search.supplied.contains_key(source.stem());
        checker.set_extensions(match self.extensions {
            Some(imposed) if is_root_or_supplied => imposed,
            _ => syntax::pragma::read(source).0,
        });
        if let Err(span) = header {
            checker.report(syntax::missing_header(source, span));
        }
        self.importing.insert(id, Arc::clone(source));
        Unfinished { checker, source: Arc::clone(source), name: header.ok(), imports: Vec::new() }
    }

    pub fn finish(&mut self, module: Unfinished) -> ModuleId {
        let Unfinished { mut checker, source, name, imports } = module;
        self.importing.pop();
        checker.report_missing_definitions(&self.globals);
        if checker.strictness.safe {
            let core = checker.declarations.iter().flat_map(|it| it.core(&self.globals)).collect();
            self.judge_safety(&mut checker, core);
        }
        syntax::pragma::read(&source).1.into_iter().for_each(|warning| checker.report(warning));
        syntax::pragma::options(&source).1.into_iter().for_each(|warning| checker.report(warning));
        // The grader reads no warnings, and goes by the template's pragmas.
        if self.allowance.search_steps.is_some() {
            self.forbidden_uses(&checker, &source).into_iter().for_each(|it| checker.report(it));
        }

        let diagnostics = checker.take_findings();
        let ModuleChecker {
            id,
            extensions,
            scope,
            declarations,
            exports,
            refused_cycles,
            broken,
            ..
        } = checker;
        self.modules[id.0 as usize] = Some(Rc::new(Module {
            source,
            name,
            extensions,
            imports,
            scope,
            declarations,
            diagnostics,
            exports,
            refused_cycles,
            broken,
        }));
        id
    }

    /// Goes on with an edited text, which is the same as far as `module` has been checked.
    pub fn replace_source(&mut self, module: &mut Unfinished, source: &Arc<Source>) {
        let old = std::mem::replace(&mut module.source, Arc::clone(source));
        let locations = self.globals.locations_mut().chain(module.checker.locations_mut());
        for location in locations.filter(|location| Arc::ptr_eq(&location.source, &old)) {
            location.source = Arc::clone(source);
        }
        self.importing.insert(module.checker.id, Arc::clone(source));
    }

    /// Checks imports and declarations in order. Returns the modules imported.
    pub fn check_items(
        &mut self,
        checker: &mut ModuleChecker,
        source: &Arc<Source>,
        items: impl IntoIterator<Item = Item>,
    ) -> Vec<ModuleId> {
        let mut arena = Bump::new();
        let mut imports = Vec::new();
        for item in items {
            arena.reset();
            let parser = Parser { source, arena: &arena };
            if self.check_item(checker, parser, &item, &mut imports).is_break() {
                break;
            }
        }
        imports
    }

    /// Checks one import or declaration, unless the rest of the module is given up on.
    pub fn check_item(
        &mut self,
        checker: &mut ModuleChecker,
        parser: Parser,
        item: &Item,
        imports: &mut Vec<ModuleId>,
    ) -> ControlFlow<()> {
        let source = parser.source;
        if checker.diagnostic_count() >= MAX_DIAGNOSTICS {
            checker.report(Diagnostic::too_many(source.at(item.span())));
            return ControlFlow::Break(());
        }
        for stray in item.strays.iter().filter(|stray| stray.kind == StrayKind::Misaligned) {
            checker.report(syntax::stray_line(source, stray));
        }
        if checker.declare_operator(parser, item) {
            return ControlFlow::Continue(());
        }
        let first = checker.diagnostic_count();
        match parser.declaration_in(checker.scope.notation(), item) {
            Ok(Decl::Import(name)) => {
                let is_late = !checker.declarations.is_empty() || checker.scope.operators.has_own;
                if is_late && !checker.allows_redefinition {
                    let message = "imports come first, before any declaration";
                    let place = source.at(item.span());
                    checker.report(Diagnostic::at(Code::SyntaxError, place, message));
                }
                imports.extend(self.import(checker, source, name));
            }
            parsed => checker.declare(&mut self.globals, parser, item, parsed),
        }
        if !self.sealed.is_empty() && self.importing.len() == 1 {
            self.seal_last(checker);
        }
        checker.offer_notation(item, first);
        ControlFlow::Continue(())
    }

    /// Leaves only the signature of the last declaration, if it is a [sealed](Self::sealed) one.
    fn seal_last(&mut self, checker: &mut ModuleChecker) {
        let Some((last, earlier)) = checker.declarations.split_last_mut() else { return };
        if let Outcome::Checked(Global::Definition(id)) = last.outcome
            && last.kind == DeclarationKind::Definition
            && self.sealed.contains(&last.name)
        {
            self.globals[id].body = Body::Opaque;
            last.kind = DeclarationKind::Signature;
            if earlier.iter().any(|it| it.name == last.name) {
                checker.declarations.pop();
            }
        }
    }

    /// `import M` brings in M's own declarations, and not those that M imports. Of operators it
    /// brings in both.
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
        checker.scope.operators.import(&self[id].scope.operators);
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
            return Ok(recurse(|| self.check(source, Some(found.key))));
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
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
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
