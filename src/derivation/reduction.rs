//! The steps of one `whnf`, as whole terms.
//!
//! The kernel reduces the function of an application, or the scrutinee of a `case`, by a call of
//! its own, and so reports steps on parts. Here each is put back in the term around it.

use crate::kernel::{Event, Judgement};
use crate::limits::memory::recurse;
use crate::term::{Node, Term};

/// How many nodes of a scrutinee are searched for the field that is being reduced.
const SEARCH: usize = 1_000;

pub struct Reduction {
    /// The calls of `whnf` that are under way, outermost first.
    calls: Vec<Call>,
    /// For each judgement that has begun and not ended, whether it is one of the `calls`.
    open: Vec<bool>,
    /// How many judgements are open inside the search for a rewrite, with that one.
    rewriting: usize,
    is_rewritten: bool,
    max_steps: usize,
    /// Each rule, and the term that it gave.
    pub steps: Vec<(&'static str, Term)>,
    /// Whether there were more steps than that.
    pub cut: bool,
    /// The term so far.
    pub result: Term,
}

struct Call {
    start: Term,
    now: Term,
}

impl Reduction {
    /// To be told of every event after the `Begin` of `whnf term`.
    pub fn new(term: &Term, max_steps: usize) -> Reduction {
        Reduction {
            calls: vec![Call { start: term.clone(), now: term.clone() }],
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
        match *event {
            Event::Begin(Judgement::Rewrite) => self.rewriting += 1,
            Event::Begin(_) if self.rewriting > 0 => self.rewriting += 1,
            Event::End(_) if self.rewriting > 0 => self.rewriting -= 1,
            Event::Gives(_) if self.rewriting > 0 => self.is_rewritten |= self.rewriting == 1,
            Event::Begin(Judgement::Whnf(term)) => {
                self.calls.push(Call { start: term.clone(), now: term.clone() });
                self.open.push(true);
            }
            Event::Begin(_) => self.open.push(false),
            Event::Gives(term) => self.step(term),
            Event::End(_) if self.open.pop() == Some(true) => self.end_call(),
            Event::End(_) => {}
        }
    }

    fn step(&mut self, next: &Term) {
        let is_rewritten = std::mem::take(&mut self.is_rewritten);
        let Some((call, outer)) = self.calls.split_last_mut() else { return };
        let rule = if is_rewritten { "WHNF-Rewrite" } else { rule_for(&call.now) };
        call.now = next.clone();
        if outer.is_empty() {
            self.result = next.clone();
        }
        self.cut |= self.steps.len() == self.max_steps;
        if self.cut {
            return;
        }
        let whole = outer.iter().rev().try_fold((&call.start, next.clone()), |(old, new), call| {
            Some((&call.start, put_back(&call.now, old, &new)?))
        });
        self.steps.extend(whole.map(|(_, term)| (rule, term)));
    }

    fn end_call(&mut self) {
        let Some(Call { start, now }) = self.calls.pop() else { return };
        match self.calls.last_mut() {
            None => self.result = now,
            Some(_) if self.cut || start.address() == now.address() => {}
            Some(outer) => {
                outer.now = put_back(&outer.now, &start, &now).unwrap_or_else(|| outer.now.clone())
            }
        }
    }
}

fn rule_for(redex: &Term) -> &'static str {
    match redex.node() {
        Node::App(..) => "WHNF-App-Beta",
        Node::Ann(..) => "WHNF-Annot",
        Node::Let(..) => "WHNF-Let",
        Node::Case(..) => "WHNF-Case",
        Node::Subst(..) => "WHNF-Subst",
        _ => "WHNF-Var",
    }
}

/// `term` with `new` for the part that it waits for, which was `old`. `None` means
/// that this is a field which an earlier branch has had reduced already.
fn put_back(term: &Term, old: &Term, new: &Term) -> Option<Term> {
    Some(match term.node() {
        Node::App(_, args) => Term::apply(new.clone(), args.last().cloned().into_iter().collect()),
        Node::Subst(inner, _) => Term::new(Node::Subst(inner.clone(), new.clone())),
        Node::Contra(_) => Term::new(Node::Contra(new.clone())),
        Node::Case(scrutinee, branches) => {
            Term::new(Node::Case(replace(scrutinee, old, new, &mut { SEARCH })?, branches.clone()))
        }
        _ => return None,
    })
}

/// Replaces the first `old`, which is the term itself or lies under constructors alone.
fn replace(term: &Term, old: &Term, new: &Term, effort: &mut usize) -> Option<Term> {
    *effort = effort.checked_sub(1)?;
    match term.node() {
        _ if term.address() == old.address() => Some(new.clone()),
        Node::Con(constructor, fields) => fields.iter().enumerate().find_map(|(i, field)| {
            let replaced = recurse(|| replace(&field.term, old, new, effort))?;
            let mut fields = fields.clone();
            fields[i].term = replaced;
            Some(Term::new(Node::Con(*constructor, fields)))
        }),
        _ => None,
    }
}
