//! The budget of one declaration. Reduction may never end, so every loop pays as it goes.

use std::fmt;

use super::allowance::Meter;
use super::ids::Odometer;
use super::{Interrupt, MAX_DEPTH, MAX_FILE_HEAP, MAX_HEAP, MAX_LEVEL, host, memory};

/// How many steps pass between two looks at the heap and the interrupt.
const STEPS_BETWEEN_CHECKS: u64 = 4096;
/// About how much of the stack one call takes.
const BYTES_PER_DESCENT: isize = 1000;

const IN_THIS_HOST: Remedy = Remedy::Fact(
    "the computation may never end; if it does, the `piforall` command has higher limits",
);

/// Why work was cut short. It says nothing about what the answer would have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Depth,
    /// Depth, on a stack that is on the heap, and so is the same in every host.
    Calls,
    Heap,
    FileHeap,
    /// The part of a submission's memory that [`Allowance`](super::Allowance) gave a declaration.
    SubmissionHeap,
    Nesting,
    Variables,
    /// A universe level, under `--safe`.
    Level,
    Interrupted,
}

/// What to tell someone who has met a [`Limit`].
#[derive(Clone, Copy, Debug)]
pub enum Remedy {
    /// Where a higher limit may be of no use.
    Fact(&'static str),
    Help(&'static str),
}

impl Limit {
    /// How to lift the limit, if that can be done. No flag lifts one that a host has lowered.
    /// `editors/common/wording.ts` puts the flag in the words of each editor.
    pub fn remedy(self) -> Option<Remedy> {
        match self {
            Limit::Depth if host::max_depth() < u32::MAX => Some(IN_THIS_HOST),
            Limit::Heap | Limit::FileHeap if host::max_heap() < isize::MAX => Some(IN_THIS_HOST),
            Limit::Steps | Limit::Depth | Limit::Calls | Limit::Heap => Some(Remedy::Fact(
                "the computation may never end; if it does, `--max-steps 0` lifts the limits",
            )),
            Limit::FileHeap => {
                Some(Remedy::Help("split the file; or `--max-steps 0` lifts the limits"))
            }
            Limit::Nesting => Some(Remedy::Help("give its parts names of their own")),
            Limit::SubmissionHeap | Limit::Variables | Limit::Level | Limit::Interrupted => None,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let megabytes = |bytes: isize| bytes.min(host::max_heap()) >> 20;
        match self {
            Limit::Steps => write!(f, "ran out of steps"),
            Limit::Depth => {
                write!(f, "went more than {} calls deep", MAX_DEPTH.min(host::max_depth()))
            }
            Limit::Calls => write!(f, "went more than {MAX_DEPTH} calls deep"),
            Limit::Heap => write!(f, "built more than {} MB of terms", megabytes(MAX_HEAP)),
            Limit::FileHeap => {
                write!(f, "brought this file's terms to more than {} MB", megabytes(MAX_FILE_HEAP))
            }
            Limit::SubmissionHeap => write!(f, "needed more memory than grading allows"),
            Limit::Nesting => {
                write!(f, "met an expression nested more than {} deep", host::max_nesting())
            }
            Limit::Variables => write!(f, "used up the numbers for variables"),
            Limit::Level => write!(f, "needed more than {MAX_LEVEL} universes"),
            Limit::Interrupted => write!(f, "was interrupted"),
        }
    }
}

pub struct Budget {
    spent: u64,
    /// What help has spent, which does not count towards `spent`.
    spent_aside: u64,
    next_check: u64,
    max_steps: u64,
    /// Where the innermost attempt must stop, if one is under way.
    attempt_ends: Option<u64>,
    depth_left: u32,
    /// What the thread held at the start, and how many bytes more it may hold.
    held_before: isize,
    room: isize,
    /// How many more its file may hold, on the heap and the stack together.
    room_in_file: isize,
    is_in_submission: bool,
    interrupt: Interrupt,
    meter: Option<Meter>,
    odometer: Odometer,
}

/// The state to go back to when an attempt ends.
pub struct Attempt {
    outer_ends: Option<u64>,
    depth_left: u32,
}

/// The state to go back to when help ends.
pub struct Aside {
    spent: u64,
    next_check: u64,
    attempt_ends: Option<u64>,
}

impl Budget {
    pub(super) fn new(max_steps: u64, interrupt: Interrupt) -> Budget {
        let unlimited = max_steps == 0;
        Budget {
            spent: 0,
            spent_aside: 0,
            next_check: 0,
            max_steps: if unlimited { u64::MAX } else { max_steps },
            attempt_ends: None,
            depth_left: host::max_depth().min(if unlimited { u32::MAX } else { MAX_DEPTH }),
            held_before: memory::held(),
            room: host::max_heap().min(if unlimited { isize::MAX } else { MAX_HEAP }),
            room_in_file: isize::MAX,
            is_in_submission: false,
            interrupt,
            meter: None,
            odometer: Odometer::default(),
        }
    }

    /// Makes this one of a file's budgets: it has only the room that the earlier ones left, and
    /// adds what it used to `meter` when it is dropped.
    pub(super) fn metered(mut self, meter: &Meter) -> Budget {
        let limit = if self.max_steps == u64::MAX { isize::MAX } else { MAX_FILE_HEAP };
        self.room_in_file = host::max_heap().min(limit).saturating_sub(meter.bytes());
        self.meter = Some(meter.share());
        self
    }

    /// Makes this one of a submission's budgets, with `bytes` for the heap and the stack together.
    pub(super) fn in_submission(mut self, bytes: isize) -> Budget {
        self.room_in_file = bytes.min(host::max_heap());
        self.is_in_submission = true;
        self
    }

    /// In a submission, a message counts as terms do: thousands of holes can each list a context.
    pub fn keep_message(&mut self, bytes: usize) {
        if self.is_in_submission {
            memory::hold(bytes);
            self.next_check = 0;
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        if self.is_due_after(steps) { self.check() } else { Ok(()) }
    }

    /// Pays, and says whether it is time to [`check_with`](Self::check_with).
    #[inline(always)]
    pub fn is_due_after(&mut self, steps: u64) -> bool {
        self.spent += steps;
        self.spent > self.next_check
    }

    #[cold]
    fn check(&mut self) -> Result<(), Limit> {
        self.check_with(0, 0)
    }

    /// Checks the limits, for work that keeps stacks of its own: `waiting` calls, in `bytes`.
    /// Each [`descend`](Self::descend) may add one more, which does not count.
    pub fn check_with(&mut self, waiting: usize, bytes: usize) -> Result<(), Limit> {
        let end = self.attempt_ends.unwrap_or(self.max_steps);
        let descents = MAX_DEPTH.min(host::max_depth()).saturating_sub(self.depth_left);
        let grown = memory::held() - self.held_before + bytes as isize;
        if self.interrupt.is_raised() {
            Err(Limit::Interrupted)
        } else if self.spent > end {
            Err(Limit::Steps)
        } else if waiting > (MAX_DEPTH + descents) as usize && self.max_steps != u64::MAX {
            Err(Limit::Calls)
        } else if grown > self.room {
            Err(Limit::Heap)
        } else if grown + descents as isize * BYTES_PER_DESCENT > self.room_in_file {
            Err(if self.is_in_submission { Limit::SubmissionHeap } else { Limit::FileHeap })
        } else if self.odometer.is_nearly_round() {
            Err(Limit::Variables)
        } else {
            self.next_check = end.min(self.spent + STEPS_BETWEEN_CHECKS);
            Ok(())
        }
    }

    /// Goes one call deeper. Each success is matched by an [`ascend`](Self::ascend).
    #[inline]
    pub fn descend(&mut self) -> Result<(), Limit> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or(Limit::Depth)?;
        Ok(())
    }

    #[inline]
    pub fn ascend(&mut self) {
        self.depth_left += 1;
    }

    /// Starts work that is dropped, without an error, if it needs more than `steps`.
    pub fn begin_attempt(&mut self, steps: u64) -> Attempt {
        let outer_ends = self.attempt_ends;
        let end = self.spent.saturating_add(steps).min(outer_ends.unwrap_or(self.max_steps));
        self.attempt_ends = Some(end);
        self.next_check = self.next_check.min(end);
        Attempt { outer_ends, depth_left: self.depth_left }
    }

    /// The result of the attempt, or `None` if it was dropped.
    pub fn end_attempt<T>(
        &mut self,
        attempt: Attempt,
        result: Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        self.attempt_ends = attempt.outer_ends;
        self.depth_left = attempt.depth_left;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Limit::Steps | Limit::Depth | Limit::Calls) => self.check().map(|()| None),
            // How much memory is left depends on what came before, so it may decide nothing.
            Err(limit) => Err(limit),
        }
    }

    /// Starts work that only serves a message or an editor. All such work together gets as many
    /// steps as the declaration itself.
    pub fn begin_aside(&mut self) -> Aside {
        let Budget { spent, next_check, attempt_ends, .. } = *self;
        let end = spent.saturating_add(self.max_steps.saturating_sub(self.spent_aside));
        self.attempt_ends = Some(end);
        self.next_check = next_check.min(end);
        Aside { spent, next_check, attempt_ends }
    }

    pub fn end_aside(&mut self, aside: Aside) {
        self.spent_aside += self.spent - aside.spent;
        self.spent = aside.spent;
        self.next_check = self.next_check.min(aside.next_check);
        self.attempt_ends = aside.attempt_ends;
    }

    pub fn in_attempt(&self) -> bool {
        self.attempt_ends.is_some()
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        if let Some(meter) = &self.meter {
            meter.add(self.spent + self.spent_aside, memory::held() - self.held_before);
        }
    }
}
