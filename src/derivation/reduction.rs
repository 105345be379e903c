//! The steps of one `whnf`, as whole terms.
//!
//! The kernel reduces the function of an application, or the scrutinee of a `case`, by a call of
//! its own, and so reports steps on parts. Here each is put back in the term around it.

use super::parts::put_back;
use super::rules::reduction_rule;
use crate::kernel::{Event, Judgement};
use crate::term::Term;

pub struct Reduction {
    /// The calls of `whnf` that are under way, outermost first.
    calls: Vec<WhnfCall>,
    /// For each judgement that has begun and not ended, whether it is one of the `calls`.
    open: Vec<bool>,
    /// How many judgements are open inside the search for a rewrite, with that one.
    rewriting: usize,
    /// Whether that search has found one, which is then the next step.
    is_rewritten: bool,
    max_steps: usize,
    /// Each rule, and the term that it gave.
    pub steps: Vec<(&'static str, Term)>,
    /// Whether there were more steps than that.
    pub cut: bool,
    /// The term so far.
    pub result: Term,
}

/// The term that `whnf` was given, and what it has made of it so far.
struct WhnfCall {
    start: Term,
    now: Term,
}

impl Reduction {
    /// To be told of every event after the `Begin` of `whnf term`.
    pub fn new(term: &Term, max_steps: usize) -> Reduction {
        Reduction {
            calls: vec![WhnfCall { start: term.clone(), now: term.clone() }],
            open: vec![true],
            rewriting: 0,
            is_rewritten: false,
            max_steps,
            steps: Vec::new(),
            cut: false,
            result: term.clone(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.open.is_empty()
    }

    pub fn observe(&mut self, event: &Event) {
        if self.rewriting > 0 {
            match event {
                Event::Begin(_) => self.rewriting += 1,
                Event::Gives(_) => self.is_rewritten |= self.rewriting == 1,
                Event::End(_) => self.rewriting -= 1,
            }
            return;
        }
        match *event {
            Event::Begin(Judgement::Rewrite) => self.rewriting = 1,
            Event::Begin(Judgement::Whnf(term)) => {
                self.calls.push(WhnfCall { start: term.clone(), now: term.clone() });
                self.open.push(true);
            }
            Event::Begin(_) => self.open.push(false),
            Event::Gives(term) => self.step(term),
            Event::End(_) => {
                if self.open.pop() == Some(true) {
                    self.end_call();
                }
            }
        }
    }

    /// The innermost call has taken a step, to `next`.
    fn step(&mut self, next: &Term) {
        let is_rewritten = std::mem::take(&mut self.is_rewritten);
        let Some((call, outer)) = self.calls.split_last_mut() else { return };
        let rule = if is_rewritten { "WHNF-Rewrite" } else { reduction_rule(&call.now) };
        call.now = next.clone();
        if outer.is_empty() {
            self.result = next.clone();
        }
        if self.steps.len() == self.max_steps {
            self.cut = true;
        } else if let Some(whole) = self.whole_term() {
            self.steps.push((rule, whole));
        }
    }

    /// The term of the innermost call, put back in those of all the calls around it.
    fn whole_term(&self) -> Option<Term> {
        let mut whole = self.calls.last()?.now.clone();
        for pair in self.calls.windows(2).rev() {
            let [outer, inner] = pair else { return None };
            whole = put_back(&outer.now, &inner.start, &whole)?;
        }
        Some(whole)
    }

    fn end_call(&mut self) {
        let Some(WhnfCall { start, now }) = self.calls.pop() else { return };
        let Some(outer) = self.calls.last_mut() else {
            self.result = now;
            return;
        };
        let has_changed = start.address() != now.address();
        if has_changed
            && !self.cut
            && let Some(term) = put_back(&outer.now, &start, &now)
        {
            outer.now = term;
        }
    }
}
