//! The steps and the memory that a student's submission may take. The totals are bounded, and yet
//! no exercise can starve another: there is a pool for all, and behind it a reserve for each. An
//! exercise that has run away is lost anyway, so nothing more is spent on it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Meter;
use crate::limits::{DEFAULT_STEPS, memory};

/// The pool, in budgets of one declaration.
const POOL: u64 = 4;
/// All the reserves together, likewise.
const RESERVES: u64 = 3;
/// What no exercise pays for is checked only in case it matters. It gets this much each, out of
/// this much in all, and when that is gone enough for a line or two.
const SPARE_EACH: u64 = 100_000;
const SPARE: u64 = 20_000_000;
const PITTANCE: u64 = 200;

/// The same three, in bytes. A marking machine may have only 768 MB, and what the allocator has
/// held for terms is of no use to the stack, so each of the two must stay under half of 600 MB.
const POOL_BYTES: isize = 200 << 20;
const RESERVED_BYTES: isize = 24 << 20;
const SPARE_BYTES: isize = 8 << 20;

/// What one declaration can have.
pub struct Share {
    pub steps: u64,
    pub bytes: isize,
}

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
    /// One for all the files.
    pub meter: Meter,
    pool_bytes: isize,
    reserved_bytes: Vec<isize>,
    spare_bytes: isize,
    /// What the thread held when the last budget was handed out.
    held: isize,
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
            pool_bytes: POOL_BYTES,
            reserved_bytes: vec![RESERVED_BYTES / needs.len().max(1) as isize; needs.len()],
            spare_bytes: SPARE_BYTES,
            held: memory::held(),
        }
    }

    /// Steps come anew, but what was checked under the `earlier` accounts is still in memory.
    pub fn follow(&mut self, earlier: &mut Accounts) {
        earlier.settle();
        self.pool_bytes = earlier.pool_bytes;
    }

    /// The bytes for work that is dropped as soon as it is done.
    pub fn free_bytes(&mut self) -> isize {
        self.settle();
        self.pool_bytes + RESERVED_BYTES
    }

    /// What `owner` can have, or `None` for a file that is not the student's.
    pub fn draw(&mut self, file: &str, owner: &str) -> Option<Share> {
        self.settle();
        if !self.files.contains(file) {
            return None;
        }
        let funds = |&i: &usize| self.reserves[i].map_or(0, |own| own.saturating_add(self.pool));
        let exercises = self.needed_by.get(owner).into_iter().flatten().copied();
        let payers: Vec<usize> = exercises.filter(|i| funds(i) > SPARE_EACH).collect();
        let steps = payers.iter().map(funds).max();
        let bytes = payers.iter().map(|&i| self.pool_bytes + self.reserved_bytes[i]).max();
        self.payers = payers;
        Some(Share {
            steps: steps.unwrap_or(self.spare.clamp(PITTANCE, SPARE_EACH)),
            bytes: bytes.unwrap_or(self.spare_bytes),
        })
    }

    /// The last declaration ran away, and with it every exercise that rests on it.
    pub fn close_payers(&mut self) {
        self.payers.iter().for_each(|&i| self.reserves[i] = None);
    }

    fn settle(&mut self) {
        self.settle_bytes();
        let spent = self.meter.steps() - std::mem::replace(&mut self.settled, self.meter.steps());
        let payers = std::mem::take(&mut self.payers);
        let source = if payers.is_empty() { &mut self.spare } else { &mut self.pool };
        let owed = spent.saturating_sub(*source);
        *source -= spent - owed;
        for i in payers {
            self.reserves[i] = self.reserves[i].map(|own| own.saturating_sub(owed));
        }
    }

    /// Only what is still held is paid for.
    fn settle_bytes(&mut self) {
        let kept = memory::held() - std::mem::replace(&mut self.held, memory::held());
        if self.payers.is_empty() {
            self.spare_bytes -= kept;
            return;
        }
        let from_pool = kept.min(self.pool_bytes);
        self.pool_bytes -= from_pool;
        for &i in &self.payers {
            self.reserved_bytes[i] -= kept - from_pool;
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
