//! The steps that a student's submission may take. Their total is bounded, and yet no exercise can
//! starve another: there is a pool for all, and behind it a reserve for each. An exercise that has
//! run away is lost anyway, so nothing more is spent on it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::{DEFAULT_STEPS, Meter};

/// The pool, in budgets of one declaration.
const POOL: u64 = 4;
/// All the reserves together, likewise.
const RESERVES: u64 = 3;
/// What no exercise pays for is checked only in case it matters. It gets this much each, out of
/// this much in all, and when that is gone enough for a line or two.
const SPARE_EACH: u64 = 100_000;
const SPARE: u64 = 20_000_000;
const PITTANCE: u64 = 200;

#[derive(Debug)]
pub struct Accounts {
    files: FxHashSet<String>,
    /// For each name, the exercises that rest on it.
    needed_by: FxHashMap<String, Vec<usize>>,
    pool: u64,
    /// `None` once the exercise has run away.
    reserves: Vec<Option<u64>>,
    spare: u64,
    /// Who pays for the budget that was handed out last, and the steps spent before it.
    payers: Vec<usize>,
    settled: u64,
    /// One for all the files, so that together they may hold no more memory than one.
    pub meter: Meter,
}

impl Accounts {
    pub fn new(max_steps: u64, files: Vec<String>, needs: &[Vec<&str>]) -> Accounts {
        let mut needed_by: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (exercise, names) in needs.iter().enumerate() {
            names.iter().for_each(|&name| needed_by.entry(name.into()).or_default().push(exercise));
        }
        // A low `--max-steps` is meant for one declaration, not for a long submission.
        let budget = max_steps.max(DEFAULT_STEPS / 10);
        let reserve = budget.saturating_mul(RESERVES) / needs.len().max(1) as u64;
        Accounts {
            files: files.into_iter().collect(),
            needed_by,
            pool: budget.saturating_mul(POOL),
            reserves: vec![Some(reserve); needs.len()],
            spare: SPARE,
            payers: Vec::new(),
            settled: 0,
            meter: Meter::default(),
        }
    }

    /// The steps that `owner` can have, or `None` for a file that is not the student's.
    pub fn draw(&mut self, file: &str, owner: &str) -> Option<u64> {
        self.settle();
        if !self.files.contains(file) {
            return None;
        }
        let funds = |&i: &usize| self.reserves[i].map_or(0, |own| own.saturating_add(self.pool));
        let exercises = self.needed_by.get(owner).into_iter().flatten().copied();
        let payers: Vec<usize> = exercises.filter(|i| funds(i) > SPARE_EACH).collect();
        let steps = payers.iter().map(funds).max();
        self.payers = payers;
        Some(steps.unwrap_or(self.spare.clamp(PITTANCE, SPARE_EACH)))
    }

    /// The last declaration ran away, and with it every exercise that rests on it.
    pub fn close_payers(&mut self) {
        self.payers.iter().for_each(|&i| self.reserves[i] = None);
    }

    fn settle(&mut self) {
        let spent = self.meter.steps() - std::mem::replace(&mut self.settled, self.meter.steps());
        let payers = std::mem::take(&mut self.payers);
        let source = if payers.is_empty() { &mut self.spare } else { &mut self.pool };
        let owed = spent.saturating_sub(*source);
        *source -= spent - owed;
        for i in payers {
            self.reserves[i] = self.reserves[i].map(|own| own.saturating_sub(owed));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::{Allowance, Interrupt};

    /// Checks a declaration that would take `steps`, and returns how many it got to take.
    fn work(allowance: &Allowance, owner: &str, steps: u64) -> u64 {
        let mut budget = allowance.budget_for("S.pi", owner);
        while budget.spent() < steps && budget.spend(10_000).is_ok() {}
        budget.spent()
    }

    fn allowance() -> Allowance {
        let needs = [vec!["greedy", "shared"], vec!["modest", "shared"]];
        Allowance::new(DEFAULT_STEPS, Interrupt::default()).shared(vec!["S.pi".into()], &needs)
    }

    #[test]
    fn the_total_is_bounded_and_no_exercise_starves_another() {
        let allowance = allowance();
        let all =
            |owner| (0..500).map(|_| work(&allowance.clone(), owner, 99_000_000)).sum::<u64>();
        assert!(all("greedy") + all("unused") < 6 * DEFAULT_STEPS);
        assert_eq!(work(&allowance, "modest", DEFAULT_STEPS), DEFAULT_STEPS);
    }

    #[test]
    fn a_runaway_ends_the_spending_on_its_own_exercise() {
        let mut allowance = allowance();
        work(&allowance, "greedy", u64::MAX);
        allowance.note_runaway();
        assert!(work(&allowance, "greedy", u64::MAX) < 2 * SPARE_EACH);
        assert_eq!(work(&allowance, "shared", DEFAULT_STEPS), DEFAULT_STEPS);
    }
}
