//! Property tests. They need the core terms, which are private, so the library includes this
//! folder as a module. Each draws a list of choices from a fixed seed, and [`generate`] turns
//! the choices into a program; a failure shrinks to a short list, and so to a small program.

mod binding;
mod equality;
mod generate;
mod naive;
mod printing;
mod safety;
mod termination;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::limits::memory::recurse;
use crate::limits::{Allowance, Interrupt};
use crate::modules::{Modules, Search};
use crate::source::{Origin, Source};
use crate::term::{Body, DefinitionId, Global, ModuleId, Term};

/// A source of small decisions. When it runs out it always picks the first, simplest option.
pub struct Choices(std::vec::IntoIter<u8>);

impl Choices {
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % bound
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| options[self.below(options.len())].clone())
    }
}

/// Runs `property` on `cases` lists of choices; `PROPERTY_SCALE=100` runs a hundred times as many.
pub fn for_all(cases: u32, property: impl Fn(Choices)) {
    let scale: u32 = std::env::var("PROPERTY_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let config = Config {
        cases: cases * scale,
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&vec(any::<u8>(), 0..600), |choices| {
        recurse(|| property(Choices(choices.into_iter())));
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

fn allowance() -> Allowance {
    Allowance::new(200_000, Interrupt::default())
}

struct Checked {
    modules: Modules,
    id: ModuleId,
}

impl Checked {
    /// `Err` has the first error.
    fn new(text: &str) -> Result<Checked, String> {
        let mut modules = Modules::new(Search::default(), allowance(), Default::default());
        let id = modules.load(Source::new("M.pi", Origin::Typed, text), None);
        match modules[id].diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            Some(error) => Err(format!("{error}{text}")),
            None => Ok(Checked { modules, id }),
        }
    }

    fn definitions(&self) -> impl Iterator<Item = DefinitionId> {
        self.modules[self.id].exports.iter().filter_map(|global| match global {
            Global::Definition(id) => Some(*id),
            _ => None,
        })
    }

    fn global(&self, name: &str) -> Global {
        self.modules[self.id].scope.meanings(name).next().unwrap()
    }

    fn term(&self, name: &str) -> Term {
        let Global::Definition(id) = self.global(name) else { panic!("{name} is no definition") };
        self.modules.globals[id].term.clone()
    }

    fn body(&self, id: DefinitionId) -> &Term {
        let Body::Checked { term, .. } = &self.modules.globals[id].body else { panic!("no body") };
        term
    }
}
