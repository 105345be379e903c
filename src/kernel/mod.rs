//! The lecture notes as code: a second, plain checker, for core terms.
//!
//! It trusts nothing that it is handed, remembers nothing, and gives no help. `--verify` has it
//! check again what `check` accepted, and `derive` prints what it did. Read it in this order:
//!
//! | section of the notes | file |
//! | --- | --- |
//! | 4, the typing rules | [`rules`], [`context`] |
//! | 6, definitional equality | [`whnf`], [`equate`] |
//! | 7, `Refl`, `subst` and `contra` | [`equation`] |
//! | 8, brackets | [`irrelevance`] |
//! | 9, datatypes | [`telescope`], [`case`], [`unify`], [`exhaustiveness`], [`declaration`] |
//! | beyond the notes | [`smart_case`]; [`judgement`], for the limits and the hook |

mod case;
mod context;
mod declaration;
mod equate;
mod equation;
mod exhaustiveness;
mod irrelevance;
mod judgement;
mod rules;
mod smart_case;
mod telescope;
mod unify;
mod whnf;

use Failure::{Clash, Refused};
pub use context::{Context, Signature};
pub use declaration::Declaration;
use equate::{is_head, peel};
pub use judgement::{Event, Judgement};
use judgement::{Observer, Steps, Work};
use unify::{Retry, Stuck, is_possible};

use crate::limits::{Budget, Limit};
use crate::term::{Globals, Term, work_done};

/// Why a judgement does not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Refused(&'static str),
    /// What was to be assumed cannot be so.
    Clash,
    /// It may hold or not: the budget ran out.
    Limit(Limit),
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

fn require(holds: bool, complaint: &'static str) -> Result {
    if holds { Ok(()) } else { Err(Refused(complaint)) }
}

/// The state of checking one declaration, which the notes keep in their `TcMonad`.
pub struct Kernel<'a> {
    /// What the declarations say. Only those in the `signature` are believed.
    globals: &'a Globals,
    signature: &'a Signature,
    pub context: Context,
    pub smart_case: bool,
    pub observer: Option<Observer<'a>>,
    /// How the equations that are stuck are tried again, once more is known.
    retry: Retry,
    /// How many steps may go into learning something that the rules can do without.
    patience: Steps,
    /// The terms for which a rewrite is being looked for.
    rewriting: Vec<Term>,
    budget: Budget,
    work_paid: u64,
}

impl<'a> Kernel<'a> {
    pub fn new(globals: &'a Globals, signature: &'a Signature, budget: Budget) -> Kernel<'a> {
        Kernel {
            globals,
            signature,
            context: Context::default(),
            smart_case: false,
            observer: None,
            retry: Retry::NewestFirst,
            patience: None,
            rewriting: Vec::new(),
            budget,
            work_paid: work_done(),
        }
    }
}
