//! The constants that steer the checker's heuristics. They are of two kinds.
//!
//! None can make a wrong program pass: work that is cut short proves nothing.

/// These can change a verdict. Each bounds an attempt whose failure is not a `limit`, so lowering
/// one can refuse a program that was accepted, whatever `--max-steps` says.
pub mod verdict {
    /// Under this many stuck `case`s, two recursive functions are probably unfolding for ever...
    pub const SUSPICIOUS_NESTING: u32 = 8;
    /// ...so they get only this many steps to show that they are not.
    pub const STEPS_UNDER_CASES: u64 = 1_000_000;
    /// Under this many, two `case`s are first compared as they stand, part by part...
    pub const NESTING_FOR_CONGRUENCE: u32 = 2;
    /// ...until the query has wasted this many steps on that.
    pub const STEPS_FOR_CONGRUENCE: u64 = 2_000_000;
    /// The steps for comparing the arguments of two stuck calls before the calls are unfolded.
    pub const STEPS_FOR_ARGUMENTS: u64 = 4_000_000;
    /// Arguments beyond a definition's own lambdas have to be copied to fold its call, so only
    /// this many are.
    pub const MAX_SPARE_ARGUMENTS: usize = 16;

    /// Alpha-equivalence is always tried on terms of up to this many nodes. This and the other
    /// shortcuts decide a verdict only where reduction would not end.
    pub const SMALL_ENOUGH_TO_MATCH: u64 = 64;
    /// The steps that failed shortcuts may waste in one query...
    pub const SHORTCUT_GRANT: u64 = 50_000;
    /// ...and one more for every so many steps of real work.
    pub const SHORTCUT_EARNING_RATE: u64 = 128;
    /// With fewer steps than this to spare, no shortcut is tried.
    pub const SMALLEST_SHORTCUT: u64 = 512;

    /// The steps for a look at a term that checking need not run: a proof, the argument of a
    /// recursive call, or at first a scrutinee.
    pub const BRIEF_LOOK: u64 = 20_000;
    /// A second pass waits this many times longer. A third has the whole budget.
    pub const MORE_PATIENCE: u64 = 100;
    /// After this many parts, the sides of a unification may be endless or have shared branches...
    pub const PARTS_BEFORE_EQUALITY: u64 = 32;
    /// ...so it spends this many steps to see whether they are equal already.
    pub const STEPS_FOR_EQUALITY: u64 = 100_000;
    /// A recursive type may be a function type without end. Only so many arrows are looked at to
    /// see whether it is a kind, or how many bracketed arguments it starts with.
    pub const MAX_ARROWS: usize = 256;
    /// How many stuck calls inference looks into, one inside the other.
    pub const MAX_CALLS_OPENED: u32 = 2;
    /// `SmartCase` spends this many steps to see whether a term is the left side of a rewrite...
    pub const STEPS_FOR_REWRITE: u64 = 200_000;
    /// ...and tries a rewrite this often inside its own comparison.
    pub const MAX_REWRITE_NESTING: usize = 3;
    /// `--total` compares every argument with every parameter, unless there are more pairs than
    /// this. Then each is compared with its own.
    pub const MAX_SIZE_PAIRS: usize = 4096;
    /// The steps for comparing the size of one argument with that of one parameter, and for
    /// finding a definition's calls inside its helpers.
    pub const STEPS_FOR_SIZE: u64 = 2_000_000;
    /// The work that `--total` spends on the ways of going round one cycle of calls.
    pub const WORK_FOR_CYCLE: usize = 20_000_000;
}

/// These change only time, memory and what is shown, and so at most whether a `limit` is reached.
pub mod effort {
    /// A comparison that took fewer steps is cheaper to repeat than to remember.
    pub const WORTH_REMEMBERING: u64 = 48;
    /// How many pairs are remembered from one run along last arguments.
    pub const TRAIL_LENGTH: usize = 16;
    /// A suspension takes along only the variables it uses, if it has no more nodes than this...
    pub const NODES_SEARCHED_FOR_VARIABLES: usize = 256;
    /// ...and in any case no more values than this. Beyond that, they are substituted at once.
    pub const MAX_CAPTURED: usize = 128;
    /// How many terms, besides definitions, stay prepared for reduction.
    pub const PLANS_REMEMBERED: usize = 1024;
    /// The values of a file's constants are let go when the heap has grown by this much...
    pub const BYTES_FOR_CONSTANTS: isize = 32 << 20;
    /// ...or by this much, for one that has not been let go before...
    pub const BYTES_FOR_NEW_CONSTANTS: isize = 8 << 20;
    /// ...unless they are finished, and have no more nodes than this.
    pub const SMALL_VALUE: u64 = 1000;
    /// An irrelevant argument never runs, so it need not end. If it takes more steps than this,
    /// it is shown as it is.
    pub const STEPS_FOR_IRRELEVANT: u64 = 100_000;
    /// The steps for each thing that is tried only for the sake of a message or an editor.
    pub const STEPS_FOR_SUGGESTION: u64 = 50_000;
    /// The steps for checking a declaration with an extension, to see whether that would help.
    pub const STEPS_FOR_EXTENSION: u64 = 4_000_000;
    /// How many rows are looked at to learn which branches are never taken.
    pub const ROWS_FOR_WARNINGS: usize = 200_000;
}

/// The kernel's attempts and prices. These can decide whether it verifies a declaration.
pub mod kernel {
    /// The steps for comparing two terms before they are reduced, and in a brief pass for each
    /// piece of work that the rules can do without, such as running a scrutinee.
    pub const STEPS_FOR_ATTEMPT: u64 = 400_000;
    /// An attempt inside another gets only a share, so that the outer one can go on without it.
    pub const STEPS_FOR_INNER_ATTEMPT: u64 = STEPS_FOR_ATTEMPT / 16;

    /// The price of taking up a judgement...
    pub const STEPS_PER_JUDGEMENT: usize = 8;
    /// ...of one step of `whnf`...
    pub const STEPS_PER_REDUCTION: usize = 4;
    /// ...of each node that a substitution visits...
    pub const STEPS_PER_NODE: u64 = 4;
    /// ...of each field of a constructor that is matched...
    pub const STEPS_PER_FIELD: usize = 8;
    /// ...and of each pattern or column that exhaustiveness copies.
    pub const STEPS_PER_CELL: usize = 4;
}
