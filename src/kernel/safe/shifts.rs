//! Using a declaration at several levels. It is stored with the least levels that it can have, and
//! each use adds one *shift* to all of them. That keeps every constraint, since none has a bound.
//!
//! | a name | such as | is written in a term |
//! | --- | --- | --- |
//! | that *holds* a level, in its body or its fields | `Pred = \A. A -> Type` | with its shift, as [`Shifted`] |
//! | that has levels only in its type, or none | `map`, `List`, `Nat` | bare: it is the same thing at every shift |
//!
//! Inside its own group a name has its unknown levels still, and is not shifted.

use rustc_hash::{FxHashMap, FxHashSet};

use super::mentions::name_of;
use super::{Group, Solution};
use crate::kernel::{Declaration, Kernel, Result, Signature, require};
use crate::term::Node::{Def, Shifted, Type};
use crate::term::{ConId, DatatypeId, DefinitionId, Global, Globals, Level, Telescope, Term};

/// What the declarations say, with levels. Without `--safe` it is empty, and [`Globals`] is read.
#[derive(Clone, Default)]
pub struct Levelled {
    types: FxHashMap<DefinitionId, Term>,
    /// The parameters, and the universe that the datatype lies in.
    datatypes: FxHashMap<DatatypeId, (Telescope, Term)>,
    constructors: FxHashMap<ConId, Telescope>,
    /// The names that hold a level.
    pub(super) holders: FxHashSet<Global>,
    /// For each parameter of a datatype, whether its fields use that only strictly positively.
    pub(super) positive: FxHashMap<DatatypeId, Vec<bool>>,
}

impl Levelled {
    pub(super) fn extend(&mut self, more: Levelled) {
        self.types.extend(more.types);
        self.datatypes.extend(more.datatypes);
        self.constructors.extend(more.constructors);
    }
}

/// Looking names up.
impl Kernel<'_> {
    /// `x : A ∈ Γ`, for a name from the top of a module.
    pub fn declared_type(&mut self, f: DefinitionId, shift: Option<Level>) -> Result<Term> {
        self.ensure_declared(Global::Definition(f))?;
        let shift = self.shift_for(Global::Definition(f), shift);
        Ok(raised(&self.type_of(f), shift))
    }

    /// `T : Δ -> Type ∈ Γ`. Returns `Δ` and that `Type`.
    pub fn declared_parameters(
        &mut self,
        datatype: DatatypeId,
        shift: Option<Level>,
    ) -> Result<(Telescope, Term)> {
        self.ensure_declared(Global::Datatype(datatype))?;
        let shift = self.shift_for(Global::Datatype(datatype), shift);
        let (parameters, universe) = self.parameters_of(datatype);
        Ok((raised_telescope(&parameters, shift), raised(&universe, shift)))
    }

    /// `K : Δ₁ -> Δ₂ -> T ∈ Γ`, for a rule that builds or matches `K`.
    pub fn used_fields(&mut self, k: ConId, shift: Option<Level>) -> Telescope {
        if let Some(group) = &mut self.group
            && let Some((member, _)) = group.current
            && group.members.contains(&Global::Datatype(self.globals[k].datatype))
        {
            group.early_use = Some((member, k));
        }
        self.declared_fields(k, shift)
    }

    /// The telescope of a constructor, whose datatype has this shift.
    pub fn declared_fields(&self, k: ConId, shift: Option<Level>) -> Telescope {
        let levelled = self.signature.levelled.constructors.get(&k);
        let fields = levelled.unwrap_or(&self.globals[k].telescope);
        raised_telescope(fields, shift.unwrap_or(Level::ZERO))
    }

    /// What a shifted name unfolds to, if anything.
    pub fn shifted_body(&self, shift: Level, name: &Term) -> Option<Term> {
        let Def(f) = name.node() else { return None };
        Some(raised(self.signature.defined.get(f)?, shift))
    }

    pub fn type_of(&self, f: DefinitionId) -> Term {
        self.signature.levelled.types.get(&f).unwrap_or(&self.globals[f].ty).clone()
    }

    pub fn parameters_of(&self, datatype: DatatypeId) -> (Telescope, Term) {
        match self.signature.levelled.datatypes.get(&datatype) {
            Some(levelled) => levelled.clone(),
            None => (self.globals[datatype].parameters.clone(), Term::ty()),
        }
    }

    /// The shift of one use of a name: the one that is `written` on it, or else any.
    fn shift_for(&mut self, name: Global, written: Option<Level>) -> Level {
        match (written, &mut self.group) {
            (Some(shift), _) => shift,
            (None, Some(group)) if !group.members.contains(&name) => group.new_level(),
            (None, _) => Level::ZERO,
        }
    }
}

fn raised(term: &Term, shift: Level) -> Term {
    if shift == Level::ZERO { term.clone() } else { term.map_levels(&|level| level.plus(shift)) }
}

fn raised_telescope(telescope: &Telescope, shift: Level) -> Telescope {
    if shift == Level::ZERO { telescope.clone() } else { telescope.map(|term| raised(term, shift)) }
}

/// Putting unknown levels in.
impl Kernel<'_> {
    /// The declaration with levels, and what it says of its name. That `is_new` unless it has had a
    /// signature.
    pub(super) fn annotate(
        &mut self,
        declaration: &Declaration,
        is_new: bool,
    ) -> Result<(Declaration, Levelled)> {
        let globals = self.globals;
        let mut levelled = Levelled::default();
        match declaration {
            Declaration::Signature(f) | Declaration::Definition(f, _) if is_new => {
                levelled.types.insert(*f, self.with_levels(&globals[*f].ty)?);
            }
            Declaration::Signature(_) | Declaration::Definition(..) => {}
            Declaration::Datatype(datatype) => {
                let parameters =
                    globals[*datatype].parameters.try_map(|it| self.with_levels(it))?;
                levelled.datatypes.insert(*datatype, (parameters, self.universe()));
            }
            Declaration::Constructors(datatype) => {
                for k in globals.constructors(*datatype) {
                    let fields = globals[k].telescope.try_map(|it| self.with_levels(it))?;
                    levelled.constructors.insert(k, fields);
                }
            }
        }
        let declaration = match declaration {
            Declaration::Definition(f, body) => {
                Declaration::Definition(*f, self.with_levels(body)?)
            }
            other => other.clone(),
        };
        Ok((declaration, levelled))
    }

    fn with_levels(&mut self, term: &Term) -> Result<Term> {
        require(!matches!(term.node(), Shifted(..)), "a level was handed in")?;
        let term = self.unrecorded(|cx| term.try_map(|part, _| cx.with_levels(part)))?;
        Ok(self.at_some_level(term))
    }

    /// Puts a new unknown on `Type`, or on a name that holds a level. Any other term stays as it is.
    pub fn at_some_level(&mut self, term: Term) -> Term {
        let Some(group) = &mut self.group else { return term };
        if let Type = term.node() {
            return Term::shifted(group.new_level(), term);
        }
        let Some(name) = name_of(&term) else { return term };
        if group.members.contains(&name) && group.holds_levels {
            Term::shifted(Level::ZERO, term)
        } else if self.signature.levelled.holders.contains(&name) {
            Term::shifted(group.new_level(), term)
        } else {
            term
        }
    }
}

/// Taking them out again.
impl Signature {
    /// Stores a group with numbers for its unknowns.
    pub(super) fn settle(
        &mut self,
        globals: &Globals,
        group: &Group,
        declarations: &[Declaration],
        levels: &Solution,
    ) {
        let Levelled { types, datatypes, constructors, holders, .. } = &mut self.levelled;
        for member in &group.members {
            match member {
                Global::Definition(f) => {
                    types.entry(*f).and_modify(|ty| *ty = levels.apply(ty));
                }
                Global::Datatype(datatype) => {
                    datatypes.entry(*datatype).and_modify(|(parameters, universe)| {
                        *parameters = parameters.map(|ty| levels.apply(ty));
                        *universe = levels.apply(universe);
                    });
                    for k in globals.constructors(*datatype) {
                        constructors.entry(k).and_modify(|it| *it = it.map(|ty| levels.apply(ty)));
                    }
                }
                Global::Constructor(_) => {}
            }
        }
        for declaration in declarations {
            if let Declaration::Definition(f, written) = declaration {
                self.defined.entry(*f).and_modify(|body| {
                    *body = if group.holds_levels { levels.apply(body) } else { written.clone() };
                });
            }
        }
        if group.holds_levels {
            holders.extend(&group.members);
        }
    }

    /// Takes back the members of a group.
    pub fn remove(&mut self, globals: &Globals, members: &[Global]) {
        for member in members {
            self.levelled.holders.remove(member);
            self.declared.remove(member);
            match member {
                Global::Definition(f) => {
                    self.defined.remove(f);
                }
                Global::Datatype(datatype) => {
                    for k in globals.constructors(*datatype) {
                        self.declared.remove(&Global::Constructor(k));
                    }
                }
                Global::Constructor(_) => {}
            }
        }
    }
}
