//! What keeps every input from hanging or crashing the program.
//!
//! The fixed limits are below. A [`Budget`] bounds the work of one declaration, an [`Allowance`]
//! hands out those of one file, and [`memory`] looks after the stack and the heap. Both languages
//! share them. [`tuning`] has the constants of the heuristics, and `doc/effort.md` the whole account.

mod allowance;
mod budget;
mod host;
pub mod ids;
mod interrupt;
pub mod memory;
mod stack;
pub mod tuning;

pub use allowance::Allowance;
pub use budget::{Aside, Budget, Limit, Remedy};
pub use host::{lower, max_nesting};
pub use interrupt::Interrupt;

/// The steps that one declaration may take, unless `--max-steps` says otherwise.
pub const DEFAULT_STEPS: u64 = 100_000_000;
/// Once so many declarations of a file have hit a limit, the others get at most so many steps.
const STEPS_AFTER_RUNAWAYS: [(u32, u64); 2] = [(3, 1_000_000), (30, 10_000)];
/// How many reductions or comparisons may be waiting for one another.
pub const MAX_DEPTH: u32 = 300_000;
/// How many bytes of terms one declaration may hold at a time.
pub const MAX_HEAP: isize = 300 << 20;
/// How many bytes of terms one file may hold, with those of the declaration in hand. The rest of a
/// gigabyte is for its tokens and its messages.
pub const MAX_FILE_HEAP: isize = 780 << 20;
/// The size of a source file, in bytes.
pub const MAX_FILE_SIZE: usize = 16 << 20;
/// How many tokens one pi-forall declaration may have.
pub const MAX_TOKENS: usize = 2_000_000;
/// How deeply expressions or patterns may nest.
pub const MAX_NESTING: u32 = 100_000;
/// How many parameters and fields one constructor may have.
pub const MAX_FIELDS: usize = 10_000;
/// After this many errors, warnings and holes, the rest of a file is not checked.
pub const MAX_DIAGNOSTICS: usize = 100_000;
/// How many errors are printed for one file.
pub const MAX_ERRORS: usize = 50;

/// The highest universe under `--safe`. Each declaration can double the levels of the one before.
pub const MAX_LEVEL: i64 = 1_000_000;
