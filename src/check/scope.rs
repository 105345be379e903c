//! The global part of the context Γ: which declaration each top-level name means in one module.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::print::{Named, Visible};
use crate::term::{ConId, DatatypeId, Global, Globals, ModuleId, Name};

#[derive(Clone, Default)]
pub struct Scope {
    names: FxHashMap<Name, Entry>,
    /// The modules that are imported, directly or not.
    loaded: FxHashSet<ModuleId>,
    loaded_constructors: FxHashSet<Name>,
    /// An import is missing, so any unknown name may be one of its.
    pub incomplete: bool,
}

#[derive(Clone, Default)]
pub struct Entry {
    /// The definition or datatype.
    pub global: Option<Global>,
    /// What an earlier import offered under the same name.
    pub rival: Option<Global>,
    /// Constructors may share a name; the expected type decides.
    pub constructors: SmallVec<[ConId; 1]>,
    /// Its declaration failed before it had a type.
    pub broken: bool,
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.names.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = (&Name, &Entry)> {
        self.names.iter()
    }

    pub fn is_constructor(&self, name: &str) -> bool {
        self.get(name).is_some_and(|entry| !entry.constructors.is_empty())
    }

    /// Everything that `name` may mean, the likeliest first.
    pub fn meanings(&self, name: &str) -> impl Iterator<Item = Global> {
        self.get(name).into_iter().flat_map(|entry| {
            let constructors = entry.constructors.iter().rev().map(|&k| Global::Constructor(k));
            entry.global.into_iter().chain(constructors)
        })
    }

    /// Adds a declaration, and returns the one that it hides.
    pub fn add(&mut self, globals: &Globals, global: Global) -> Option<Global> {
        let entry = self.names.entry(globals.name(global).clone()).or_default();
        entry.broken = false;
        match global {
            Global::Constructor(constructor) => {
                // A module may be imported twice.
                if !entry.constructors.contains(&constructor) {
                    entry.constructors.push(constructor);
                }
                None
            }
            _ => {
                entry.rival = None;
                entry.global.replace(global)
            }
        }
    }

    /// Adds a declaration of an imported module. The later import wins.
    pub fn add_imported(&mut self, globals: &Globals, global: Global) {
        let name = globals.name(global);
        if self.get(name).is_some_and(|entry| entry.global == Some(global)) {
            return;
        }
        let own = [Globals::PRELUDE, globals.module(global)];
        if let Some(rival) =
            self.add(globals, global).filter(|old| !own.contains(&globals.module(*old)))
        {
            self.names.entry(name.clone()).or_default().rival = Some(rival);
        }
    }

    /// Notes that a module is imported, directly or not. Returns whether that is news.
    pub fn add_loaded(&mut self, globals: &Globals, module: ModuleId, exports: &[Global]) -> bool {
        let is_new = self.loaded.insert(module);
        let constructors =
            exports.iter().filter(|global| is_new && matches!(global, Global::Constructor(_)));
        self.loaded_constructors.extend(constructors.map(|&global| globals.name(global).clone()));
        is_new
    }

    pub fn loaded(&self) -> &FxHashSet<ModuleId> {
        &self.loaded
    }

    /// Marks a name so that its uses are not reported as further errors.
    pub fn add_broken(&mut self, name: &Name) {
        let entry = self.names.entry(name.clone()).or_default();
        entry.global = None;
        entry.broken = true;
    }

    /// Whether an error that has been reported may be why `name` is unknown.
    pub fn may_be_broken(&self, name: &str) -> bool {
        self.incomplete || self.get(name).is_some_and(|entry| entry.broken)
    }

    /// Whether any loaded module, imported or not, has a constructor of this name.
    pub fn is_loaded_constructor(&self, name: &str) -> bool {
        self.loaded_constructors.contains(name)
    }

    /// Whether the datatype's own name still means it.
    pub fn shows(&self, globals: &Globals, datatype: DatatypeId) -> bool {
        let entry = self.get(&globals[datatype].name);
        entry.is_some_and(|entry| entry.global == Some(Global::Datatype(datatype)))
    }
}

impl Visible for Scope {
    fn meaning(&self, name: &str) -> Option<Named> {
        self.get(name)?.global.map(Named::Global)
    }

    fn is_reserved(&self, name: &str) -> bool {
        self.meanings(name).any(|global| !matches!(global, Global::Definition(_)))
    }
}
