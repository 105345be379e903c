//! Every top-level declaration of every loaded module.
//!
//! Terms refer to declarations by index and never by name, so a name means for ever what it meant
//! where it was written, whatever is declared later.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::thunk::Code;
use super::{Entry, Name, Node, Relevance, Telescope, Term};
use crate::source::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub u32);

/// Anything that a top-level name can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    Definition(DefinitionId),
    Datatype(DatatypeId),
    Constructor(ConId),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub module: ModuleId,
    /// The name in its signature, or else in its definition.
    pub location: Location,
    /// The one node that stands for it in terms.
    pub term: Term,
    pub ty: Term,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// It is being checked, and does not unfold until that is over.
    Opaque,
    /// It did not check. Its type can still be used.
    Failed,
    Checked {
        term: Term,
        /// Those of the lambdas that it starts with.
        brackets: Box<[Relevance]>,
        /// What is under those lambdas, compiled for the machine in `equal`.
        code: Rc<Code>,
        recursive: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Name,
    pub module: ModuleId,
    pub location: Location,
    pub parameters: Telescope,
    /// `None` while its own declaration is being checked.
    pub constructors: Option<IndexMap<Name, ConId, FxBuildHasher>>,
    pub numerals: Option<Numerals>,
    /// For each parameter, whether the constructors use it only strictly positively. It is filled
    /// in when totality is checked.
    pub positive: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub location: Location,
    pub datatype: DatatypeId,
    /// The datatype's parameters, then the constructor's own fields and constraints.
    pub telescope: Telescope,
    pub arity: usize,
}

/// The constructors of a type that is just like `Nat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numerals {
    pub zero: ConId,
    pub succ: ConId,
}

#[derive(Clone, Debug, Default)]
pub struct Globals {
    definitions: Vec<Definition>,
    datatypes: Vec<Datatype>,
    constructors: Vec<Constructor>,
}

macro_rules! table {
    ($id:ident, $entry:ty, $field:ident, $add:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(u32);

        impl Index<$id> for Globals {
            type Output = $entry;

            #[inline]
            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Globals {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$field[id.0 as usize]
            }
        }

        impl Globals {
            pub fn $add(&mut self, entry: $entry) -> $id {
                self.$field.push(entry);
                $id(self.$field.len() as u32 - 1)
            }
        }
    };
}

table!(DefinitionId, Definition, definitions, add_definition);
table!(DatatypeId, Datatype, datatypes, add_datatype);
table!(ConId, Constructor, constructors, add_constructor);

impl ConId {
    /// The constructors of one datatype have consecutive numbers.
    #[inline(always)]
    pub fn number(self) -> u32 {
        self.0
    }
}

impl Globals {
    /// The module of `Unit`, `Bool` and `Sigma`.
    pub const PRELUDE: ModuleId = ModuleId(0);

    /// Adds a definition that has a type, but no body yet.
    pub fn declare(
        &mut self,
        name: Name,
        module: ModuleId,
        at: Location,
        ty: Term,
    ) -> DefinitionId {
        let term = Term::new(Node::Def(DefinitionId(self.definitions.len() as u32)));
        self.add_definition(Definition { name, module, location: at, term, ty, body: Body::Opaque })
    }

    pub fn all(&self) -> impl Iterator<Item = Global> {
        let ids = |length: usize| 0..length as u32;
        (ids(self.definitions.len()).map(|i| Global::Definition(DefinitionId(i))))
            .chain(ids(self.datatypes.len()).map(|i| Global::Datatype(DatatypeId(i))))
            .chain(ids(self.constructors.len()).map(|i| Global::Constructor(ConId(i))))
    }

    pub fn count(&self) -> usize {
        self.definitions.len() + self.datatypes.len() + self.constructors.len()
    }

    pub fn locations_mut(&mut self) -> impl Iterator<Item = &mut Location> {
        (self.definitions.iter_mut().map(|definition| &mut definition.location))
            .chain(self.datatypes.iter_mut().map(|datatype| &mut datatype.location))
            .chain(self.constructors.iter_mut().map(|constructor| &mut constructor.location))
    }

    pub fn name(&self, global: Global) -> &Name {
        match global {
            Global::Definition(id) => &self[id].name,
            Global::Datatype(id) => &self[id].name,
            Global::Constructor(id) => &self[id].name,
        }
    }

    pub fn location(&self, global: Global) -> &Location {
        match global {
            Global::Definition(id) => &self[id].location,
            Global::Datatype(id) => &self[id].location,
            Global::Constructor(id) => &self[id].location,
        }
    }

    pub fn module(&self, global: Global) -> ModuleId {
        match global {
            Global::Definition(id) => self[id].module,
            Global::Datatype(id) => self[id].module,
            Global::Constructor(id) => self[self[id].datatype].module,
        }
    }

    pub fn constructors(&self, datatype: DatatypeId) -> impl Iterator<Item = ConId> + '_ {
        self[datatype].constructors.iter().flat_map(|named| named.values().copied())
    }

    pub fn constructor_named(&self, datatype: DatatypeId, name: &str) -> Option<ConId> {
        self[datatype].constructors.as_ref()?.get(name).copied()
    }

    /// A constructor's own fields and constraints, over the variables that they were declared with.
    pub fn fields_of(&self, constructor: ConId) -> Vec<Entry> {
        let declared = &self[constructor];
        declared.telescope.entries().split_off(self[declared.datatype].parameters.len())
    }

    /// Completes a datatype.
    pub fn set_constructors(&mut self, datatype: DatatypeId, constructors: &[ConId]) {
        let named = constructors.iter().map(|&k| (self[k].name.clone(), k)).collect();
        self[datatype].constructors = Some(named);
        self[datatype].numerals = self.numerals(datatype);
    }

    fn numerals(&self, datatype: DatatypeId) -> Option<Numerals> {
        let zero = self.constructor_named(datatype, "Zero")?;
        let succ = self.constructor_named(datatype, "Succ")?;
        let is_own = |ty: &Term| matches!(ty.node(), Node::TyCon(id, _) if *id == datatype);
        match (&self[zero].telescope.entries()[..], &self[succ].telescope.entries()[..]) {
            ([], [Entry::Typed(Relevance::Relevant, _, ty)]) if is_own(ty) => {
                Some(Numerals { zero, succ })
            }
            _ => None,
        }
    }
}
