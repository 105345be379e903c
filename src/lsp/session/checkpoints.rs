//! Copies of the checker's state, to go on from after an edit or for a question.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::ide::parts::Parts;
use crate::ide::state::State;
use crate::modules::Modules;
use crate::source::Source;
use crate::term::ModuleId;

/// The sum of the checkpoints' sizes, beyond which every other one is dropped.
const MAX_TOTAL_SIZE: usize = 200_000;

pub struct Checkpoints {
    /// The state before the part at a position.
    states: BTreeMap<usize, State>,
    /// The document's own module, for which the modules below have made room.
    id: ModuleId,
    before_imports: Modules,
    /// With the text of those imports. It outlasts the states, which any edit above them ends.
    after_imports: Option<(Vec<String>, Modules)>,
}

impl Checkpoints {
    pub fn new(mut modules: Modules, document: &Arc<Source>) -> Checkpoints {
        let id = modules.reserve_for(document);
        Checkpoints { states: BTreeMap::new(), id, before_imports: modules, after_imports: None }
    }

    /// The last state that there is up to `position`, and the position of the part that it is
    /// before. It goes on with `parts`, which must be unchanged as far as that.
    pub fn restore(&self, parts: &Parts, position: usize) -> (State, usize) {
        match self.states.range(..=position).next_back() {
            Some((&position, state)) => (state.resume(&parts.source), position),
            None => (State::begin(self.modules_for(parts).clone(), self.id, parts), 0),
        }
    }

    fn modules_for(&self, parts: &Parts) -> &Modules {
        match &self.after_imports {
            Some((imports, modules)) if parts.imports().take(imports.len()).eq(imports) => modules,
            _ => &self.before_imports,
        }
    }

    /// Whether the work since the last checkpoint would cost more to redo than a copy of `state`.
    pub fn is_worth_saving(state: &State, polls: u64) -> bool {
        polls >= 8 + state.size() as u64 / 32
    }

    pub fn save(&mut self, position: usize, state: &State) {
        let total: usize = self.states.values().map(State::size).sum();
        if total > MAX_TOTAL_SIZE.max(8 * state.size()) {
            self.states = std::mem::take(&mut self.states).into_iter().step_by(2).collect();
        }
        self.states.insert(position, state.clone());
    }

    /// Takes the state that follows the last of the imports at the top of `parts`.
    pub fn save_imports(&mut self, parts: &Parts, state: &State) {
        let is_saved = matches!(&self.after_imports, Some((old, _)) if parts.imports().eq(old));
        if !is_saved && let State::Pi(pi) = state {
            let imports = parts.imports().map(String::from).collect();
            self.after_imports = Some((imports, pi.modules.clone()));
        }
    }

    pub fn forget(&mut self, position: usize) {
        self.states.remove(&position);
    }

    pub fn forget_after(&mut self, position: usize) {
        self.states.split_off(&(position + 1));
    }
}
