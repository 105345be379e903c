//! A term reduced one rule at a time: to its head form, and then part by part from the left.

use serde_json::{Value, json};

use super::Notation;
use super::parts::Part;
use super::reduction::Reduction;
use crate::kernel::{Context, Event, Judgement, Kernel, Signature};
use crate::limits::Allowance;
use crate::limits::memory::recurse;
use crate::limits::tuning::help::STEPS_FOR_STEPPING;
use crate::print::{Printer, Style};
use crate::term::Term;

/// The bounds on what is shown, and on the work of finding it.
const MAX_STEPS: usize = 200;
const MAX_PARTS: usize = 2_000;
/// A term of up to this many nodes is written out whole.
const WHOLE: u64 = 400;

pub struct Steps {
    start: String,
    /// Each rule, and the term that it gave.
    steps: Vec<(&'static str, String)>,
    /// Whether the last term may reduce further.
    cut: bool,
}

/// Puts a part back in the whole term.
type Around<'f> = &'f dyn Fn(&Term) -> Term;

struct Stepper<'a> {
    notation: &'a Notation<'a>,
    signature: &'a Signature,
    allowance: &'a Allowance,
    steps: Vec<(&'static str, String)>,
    parts: usize,
}

impl Steps {
    pub fn of(
        term: &Term,
        notation: &Notation,
        signature: &Signature,
        allowance: &Allowance,
    ) -> Steps {
        let mut stepper = Stepper { notation, signature, allowance, steps: Vec::new(), parts: 0 };
        let cut = stepper.normalize(term, &Term::clone).is_none();
        Steps { start: stepper.print(term), steps: stepper.steps, cut }
    }

    pub fn text(&self) -> String {
        let width = self.steps.iter().map(|(rule, _)| rule.len()).max().unwrap_or(0);
        let mut lines = vec![format!("{:width$}    {}", "", self.start)];
        lines.extend(self.steps.iter().map(|(rule, term)| format!("{rule:width$}  ⇝ {term}")));
        if self.cut {
            lines.push(format!("{:width$}  ⇝ …", ""));
        }
        if lines.len() == 1 { self.start.clone() } else { lines.join("\n") }
    }

    pub fn object(&self) -> Value {
        let step = |(rule, term): &(&str, String)| json!({ "rule": rule, "term": term });
        let steps: Vec<Value> = self.steps.iter().map(step).collect();
        json!({ "term": self.start, "steps": steps, "cut": self.cut })
    }
}

impl Stepper<'_> {
    /// `None` means that a bound was reached.
    fn normalize(&mut self, term: &Term, around: Around) -> Option<Term> {
        self.parts += 1;
        if self.parts >= MAX_PARTS {
            return None;
        }
        let mut whole = self.whnf(term, around)?;
        for part in Part::all_of(&whole) {
            let around_part = |new: &Term| around(&part.replaced(&whole, new));
            let normal = recurse(|| self.normalize(&part.term, &around_part))?;
            whole = part.replaced(&whole, &normal);
        }
        Some(whole)
    }

    fn whnf(&mut self, term: &Term, around: Around) -> Option<Term> {
        let room = MAX_STEPS - self.steps.len();
        let mut reduction: Option<Reduction> = None;
        let mut observer = |event: Event, _: &Context| {
            if let Some(reduction) = &mut reduction {
                reduction.observe(&event);
            } else if let Event::Begin(Judgement::Whnf(term)) = event {
                reduction = Some(Reduction::new(term, room));
            }
        };
        let mut budget = self.allowance.budget();
        let _unending = budget.begin_attempt(STEPS_FOR_STEPPING);
        let mut kernel = Kernel::new(self.notation.globals, self.signature, budget);
        kernel.observer = Some(&mut observer);
        let is_finished = kernel.whnf(term).is_ok();
        drop(kernel);
        let Reduction { steps, cut, result, .. } = reduction?;
        for (rule, part) in steps {
            self.steps.push((rule, self.print(&around(&part))));
        }
        if is_finished && !cut { Some(result) } else { None }
    }

    fn print(&self, term: &Term) -> String {
        let mut nodes = 0;
        let mut waiting = vec![term];
        while nodes <= WHOLE
            && let Some(next) = waiting.pop()
        {
            nodes += 1;
            next.node().for_each_child(|part, _, _| waiting.push(part));
        }
        let style = if nodes <= WHOLE { Style::Result } else { Style::Message };
        Printer::new(self.notation.globals, self.notation, style).term(term)
    }
}
