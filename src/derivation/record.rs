//! Listening to the kernel, and keeping the judgements that explain a verdict: not those that it
//! tried in vain, nor its bookkeeping, nor what lies beyond the [`Extent`].

use super::Extent;
use super::reduction::Reduction;
use crate::kernel::{Context, Event, Failure, Judgement};
use crate::term::{ConId, FreeVar, Node, Pattern, Relevance, Term};

/// How many steps of one reduction are kept.
const MAX_STEPS: usize = 100;

/// A [`Judgement`] that owns its terms.
pub enum Claim {
    Infer(Term),
    Check(Term, Term),
    Whnf(Term),
    /// One step of a reduction, by this rule.
    Step(&'static str, Term),
    Congruent(Term, Term),
    Convertible(Term, Term),
    Pattern(Pattern, Term),
    Unify(Term, Term),
    Covered(Term),
    Split(ConId, Term),
}

/// An entry of the context.
pub enum Fact {
    Typed(FreeVar, Relevance, Term),
    Value(FreeVar, Term),
    /// A stuck equation, where it serves as a rewrite.
    Rewrite(Term, Term),
    Stuck(Term, Term),
    /// The irrelevant variables have become usable.
    Resurrected,
}

pub struct Record {
    pub claim: Claim,
    /// What its context adds to that of the judgement which it is a premise of.
    pub assumes: Vec<Fact>,
    /// What it added to the context, if it is about a pattern or a unification.
    pub learns: Vec<Fact>,
    /// The type that was inferred, or the head form that was reached.
    pub gives: Option<Term>,
    pub clashes: bool,
    pub premises: Vec<Record>,
    /// Whether it has premises, kept or not.
    pub has_premises: bool,
    pub cut: bool,
}

/// How long the context was at some moment.
struct Mark {
    types: usize,
    values: usize,
    resurrected: usize,
    stuck: usize,
}

/// A judgement that has begun and not ended.
struct Open {
    record: Record,
    context: Mark,
    /// How many judgements were kept before it.
    kept: usize,
}

pub struct Recorder {
    extent: Extent,
    open: Vec<Open>,
    /// The reduction that is under way, which has the events until it is over.
    reduction: Option<Reduction>,
    /// How many judgements are open inside one that is not kept, with that one.
    ignored: usize,
    kept: usize,
    /// The last whole derivation.
    pub root: Option<Record>,
}

impl Recorder {
    pub fn new(extent: Extent) -> Recorder {
        Recorder { extent, open: Vec::new(), reduction: None, ignored: 0, kept: 0, root: None }
    }

    pub fn observe(&mut self, event: Event, context: &Context) {
        if let Some(reduction) = &mut self.reduction {
            reduction.observe(&event);
            let Some(reduction) = self.reduction.take_if(|it| it.is_over()) else { return };
            self.keep_steps(reduction);
        }
        match event {
            Event::Begin(_) if self.ignored > 0 => self.ignored += 1,
            Event::End(_) if self.ignored > 0 => self.ignored -= 1,
            Event::Gives(_) if self.ignored > 0 => {}
            Event::Begin(judgement) => self.begin(judgement, context),
            Event::End(verdict) => self.end(verdict, context),
            Event::Gives(term) => {
                self.open.last_mut().into_iter().for_each(|it| it.record.gives = Some(term.clone()))
            }
        }
    }

    fn begin(&mut self, judgement: Judgement, context: &Context) {
        let above = self.open.last().map(|it| &it.record.claim);
        let mut claim = Claim::of(judgement).filter(|it| is_shown(it, above, self.extent.steps));
        let is_too_far = self.is_too_far(self.kept);
        if let Some(Open { record: parent, .. }) = self.open.last_mut() {
            parent.has_premises = true;
            // The others may yet turn out not to be worth a line, and are cut when they end.
            let is_sure = |it: &mut Claim| !matches!(it, Claim::Whnf(_) | Claim::Split(..));
            parent.cut |= claim.take_if(|it| is_too_far && is_sure(it)).is_some();
        }
        let Some(claim) = claim else {
            self.ignored = 1;
            return;
        };
        let assumes = match self.open.last() {
            Some(parent) if claim.is_typing() => {
                let additions = parent.context.additions(context).into_iter();
                additions
                    .filter_map(|fact| match fact {
                        Fact::Stuck(a, b) => {
                            (!context.rewrites.is_empty()).then_some(Fact::Rewrite(a, b))
                        }
                        fact => Some(fact),
                    })
                    .collect()
            }
            _ => Vec::new(),
        };
        if let Claim::Whnf(term) = &claim {
            let steps = if self.extent.steps { MAX_STEPS } else { 0 };
            self.reduction = Some(Reduction::new(term, steps));
        }
        let record = Record { assumes, ..Record::new(claim) };
        self.open.push(Open { record, context: Mark::of(context), kept: self.kept });
        self.kept += 1;
    }

    /// Whether a premise of the innermost open judgement is cut, after so many have been kept.
    fn is_too_far(&self, kept: usize) -> bool {
        self.open.len() > self.extent.depth || kept >= self.extent.judgements
    }

    fn keep_steps(&mut self, reduction: Reduction) {
        let is_too_far = self.is_too_far(self.kept);
        let Some(Open { record, .. }) = self.open.last_mut() else { return };
        let took_steps = reduction.cut || !reduction.steps.is_empty();
        record.gives = took_steps.then_some(reduction.result);
        record.cut = self.extent.steps && (reduction.cut || is_too_far);
        let step = |(rule, term)| Record::new(Claim::Step(rule, term));
        record.premises = reduction.steps.into_iter().filter(|_| !is_too_far).map(step).collect();
        self.kept += record.premises.len();
    }

    fn end(&mut self, verdict: Result<(), Failure>, context: &Context) {
        let Some(Open { mut record, context: before, kept }) = self.open.pop() else { return };
        record.clashes = verdict == Err(Failure::Clash);
        if let Claim::Pattern(..) | Claim::Unify(..) = record.claim {
            record.learns = before.additions(context);
        }
        let (holds, is_too_far) = (verdict.is_ok() || record.clashes, self.is_too_far(kept));
        let Some(Open { record: parent, .. }) = self.open.last_mut() else {
            (self.kept, self.root) = (0, holds.then_some(record));
            return;
        };
        if let (Claim::Split(..), Ok(())) = (&record.claim, verdict) {
            // Only the constructors that are impossible are worth a line, however deep they lie.
            self.kept -= 1;
            parent.premises.append(&mut record.premises);
        } else if !holds || !is_news(&record, parent) {
            self.kept = kept;
        } else if is_too_far {
            (self.kept, parent.cut) = (kept, true);
        } else {
            parent.premises.push(record);
        }
    }
}

/// Whether a judgement may be worth a line, under the one `above`.
fn is_shown(claim: &Claim, above: Option<&Claim>, steps: bool) -> bool {
    match (above, claim) {
        (Some(Claim::Pattern(..) | Claim::Unify(..)), _) => false,
        (Some(Claim::Congruent(..) | Claim::Convertible(..)), _) => steps,
        (Some(Claim::Covered(_) | Claim::Split(..)), Claim::Whnf(_)) => false,
        (Some(Claim::Infer(term)), _) => !matches!(term.node(), Node::Numeral(..)),
        _ => true,
    }
}

/// Whether a judgement that holds tells the reader anything.
fn is_news(record: &Record, parent: &Record) -> bool {
    let learns = record.learns.iter().any(|fact| !matches!(fact, Fact::Stuck(..)));
    match (&record.claim, &parent.claim, parent.premises.last().map(|last| &last.claim)) {
        (Claim::Whnf(_), ..) => record.gives.is_some(),
        (Claim::Unify(..), Claim::Split(..), _) => record.clashes,
        // An equation that is tried again.
        (Claim::Unify(..), _, Some(Claim::Unify(..))) => record.clashes || learns,
        _ => true,
    }
}

impl Record {
    fn new(claim: Claim) -> Record {
        Record {
            claim,
            assumes: Vec::new(),
            learns: Vec::new(),
            gives: None,
            clashes: false,
            premises: Vec::new(),
            has_premises: false,
            cut: false,
        }
    }
}

impl Claim {
    pub fn is_typing(&self) -> bool {
        matches!(self, Claim::Infer(_) | Claim::Check(..))
    }

    fn of(judgement: Judgement) -> Option<Claim> {
        Some(match judgement {
            Judgement::Infer(a) => Claim::Infer(a.clone()),
            Judgement::Check(a, ty) => Claim::Check(a.clone(), ty.clone()),
            Judgement::Whnf(a) => Claim::Whnf(a.clone()),
            Judgement::Congruent(a, b) => Claim::Congruent(a.clone(), b.clone()),
            Judgement::Convertible(a, b) => Claim::Convertible(a.clone(), b.clone()),
            Judgement::Pattern(pattern, ty) => Claim::Pattern(pattern.clone(), ty.clone()),
            Judgement::Unify(a, b) => Claim::Unify(a.clone(), b.clone()),
            Judgement::Covered(a) => Claim::Covered(a.clone()),
            Judgement::Split(constructor, ty) => Claim::Split(constructor, ty.clone()),
            Judgement::Rewrite | Judgement::Unrecorded => return None,
        })
    }
}

impl Mark {
    fn of(context: &Context) -> Mark {
        let (types, values) = (context.types.len(), context.values.len());
        Mark { types, values, resurrected: context.resurrected, stuck: context.stuck.len() }
    }

    /// What `context` has gained since.
    fn additions(&self, context: &Context) -> Vec<Fact> {
        let mut risen = context.types.values().take(context.resurrected).skip(self.resurrected);
        let is_resurrected = risen.any(|(relevance, _)| *relevance == Relevance::Irrelevant);
        let mut facts = Vec::from_iter(is_resurrected.then_some(Fact::Resurrected));
        for (x, (relevance, ty)) in context.types.iter().skip(self.types) {
            facts.push(Fact::Typed(x.clone(), *relevance, ty.clone()));
        }
        for (x, value) in context.values.iter().skip(self.values) {
            facts.push(Fact::Value(x.clone(), value.clone()));
        }
        let stuck = context.stuck.iter().skip(self.stuck).map(|stuck| stuck.written.clone());
        facts.extend(stuck.map(|(a, b)| Fact::Stuck(a, b)));
        facts
    }
}
