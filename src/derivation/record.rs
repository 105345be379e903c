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
    Subtype(Term, Term),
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

/// A judgement that is kept, with its premises.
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
    /// Whether some of them lie beyond the [`Extent`].
    pub cut: bool,
}

/// How long the context was at some moment.
struct ContextSize {
    types: usize,
    values: usize,
    resurrected: usize,
    stuck: usize,
}

/// A judgement that has begun and not ended.
struct OpenJudgement {
    record: Record,
    context: ContextSize,
    /// How many judgements were kept before it.
    kept: usize,
}

/// The kernel's observer.
pub struct Recorder {
    extent: Extent,
    open: Vec<OpenJudgement>,
    /// The reduction that is under way, which has the events until it is over.
    reduction: Option<Reduction>,
    /// How many judgements are open inside one that is not kept, with that one.
    ignored: usize,
    /// How many judgements are kept so far.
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
        if self.ignored > 0 {
            match event {
                Event::Begin(_) => self.ignored += 1,
                Event::Gives(_) => {}
                Event::End(_) => self.ignored -= 1,
            }
            return;
        }
        match event {
            Event::Begin(judgement) => self.begin(judgement, context),
            Event::Gives(term) => {
                if let Some(innermost) = self.open.last_mut() {
                    innermost.record.gives = Some(term.clone());
                }
            }
            Event::End(verdict) => self.end(verdict, context),
        }
    }

    fn begin(&mut self, judgement: Judgement, context: &Context) {
        let Some(claim) = self.admit(judgement) else {
            self.ignored = 1;
            return;
        };
        let assumes = match self.open.last() {
            Some(parent) if claim.is_typing() => parent.context.assumptions(context),
            _ => Vec::new(),
        };
        if let Claim::Whnf(term) = &claim {
            let steps = if self.extent.steps { MAX_STEPS } else { 0 };
            self.reduction = Some(Reduction::new(term, steps));
        }
        let record = Record { assumes, ..Record::new(claim) };
        let context = ContextSize::of(context);
        self.open.push(OpenJudgement { record, context, kept: self.kept });
        self.kept += 1;
    }

    /// Tells the innermost open judgement of a premise, and returns that if it may be kept.
    fn admit(&mut self, judgement: Judgement) -> Option<Claim> {
        let is_too_far = self.is_too_far(self.kept);
        let Some(OpenJudgement { record: parent, .. }) = self.open.last_mut() else {
            return Claim::of(judgement);
        };
        parent.has_premises = true;
        let claim = Claim::of(judgement)?;
        if !is_shown(&claim, &parent.claim, self.extent.steps) {
            return None;
        }
        // These two may yet turn out not to be worth a line, and so are cut only when they end.
        if is_too_far && !matches!(claim, Claim::Whnf(_) | Claim::Split(..)) {
            parent.cut = true;
            return None;
        }
        Some(claim)
    }

    /// Whether a premise of the innermost open judgement is cut, after so many have been kept.
    fn is_too_far(&self, kept: usize) -> bool {
        self.open.len() > self.extent.depth || kept >= self.extent.judgements
    }

    fn keep_steps(&mut self, reduction: Reduction) {
        let is_too_far = self.is_too_far(self.kept);
        let Some(OpenJudgement { record, .. }) = self.open.last_mut() else { return };
        let took_steps = reduction.cut || !reduction.steps.is_empty();
        record.gives = if took_steps { Some(reduction.result) } else { None };
        record.cut = self.extent.steps && (reduction.cut || is_too_far);
        if !is_too_far {
            for (rule, term) in reduction.steps {
                record.premises.push(Record::new(Claim::Step(rule, term)));
            }
        }
        self.kept += record.premises.len();
    }

    fn end(&mut self, verdict: Result<(), Failure>, context: &Context) {
        let Some(OpenJudgement { mut record, context: before, kept }) = self.open.pop() else {
            return;
        };
        record.clashes = verdict == Err(Failure::Clash);
        if let Claim::Pattern(..) | Claim::Unify(..) = record.claim {
            record.learns = before.additions(context);
        }
        let holds = verdict.is_ok() || record.clashes;
        let is_too_far = self.is_too_far(kept);
        let Some(OpenJudgement { record: parent, .. }) = self.open.last_mut() else {
            self.kept = 0;
            self.root = if holds { Some(record) } else { None };
            return;
        };
        if let (Claim::Split(..), Ok(())) = (&record.claim, verdict) {
            // Only the constructors that are impossible are worth a line, however deep they lie.
            self.kept -= 1;
            parent.premises.append(&mut record.premises);
        } else if !holds || !is_informative(&record, parent) {
            self.kept = kept;
        } else if is_too_far {
            self.kept = kept;
            parent.cut = true;
        } else {
            parent.premises.push(record);
        }
    }
}

/// Whether a judgement may be worth a line, under the one `above`.
fn is_shown(claim: &Claim, above: &Claim, steps: bool) -> bool {
    match above {
        Claim::Pattern(..) | Claim::Unify(..) => false,
        Claim::Congruent(..) | Claim::Convertible(..) | Claim::Subtype(..) => steps,
        Claim::Covered(_) | Claim::Split(..) => !matches!(claim, Claim::Whnf(_)),
        Claim::Infer(term) => !matches!(term.node(), Node::Numeral(..)),
        Claim::Check(..) | Claim::Whnf(_) | Claim::Step(..) => true,
    }
}

/// Whether a judgement that holds tells the reader anything.
fn is_informative(record: &Record, parent: &Record) -> bool {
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
            Judgement::Subtype(a, b) => Claim::Subtype(a.clone(), b.clone()),
            Judgement::Pattern(pattern, ty) => Claim::Pattern(pattern.clone(), ty.clone()),
            Judgement::Unify(a, b) => Claim::Unify(a.clone(), b.clone()),
            Judgement::Covered(a) => Claim::Covered(a.clone()),
            Judgement::Split(constructor, ty) => Claim::Split(constructor, ty.clone()),
            Judgement::Rewrite | Judgement::Unrecorded => return None,
        })
    }
}

impl ContextSize {
    fn of(context: &Context) -> ContextSize {
        ContextSize {
            types: context.types.len(),
            values: context.values.len(),
            resurrected: context.resurrected,
            stuck: context.stuck.len(),
        }
    }

    /// What `context` has gained since, that typing can use. A stuck equation is of use only as a
    /// rewrite.
    fn assumptions(&self, context: &Context) -> Vec<Fact> {
        let mut facts = Vec::new();
        for fact in self.additions(context) {
            match fact {
                Fact::Stuck(..) if context.rewrites.is_empty() => {}
                Fact::Stuck(a, b) => facts.push(Fact::Rewrite(a, b)),
                fact => facts.push(fact),
            }
        }
        facts
    }

    /// All that `context` has gained since.
    fn additions(&self, context: &Context) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut risen = context.types.values().take(context.resurrected).skip(self.resurrected);
        if risen.any(|(relevance, _)| *relevance == Relevance::Irrelevant) {
            facts.push(Fact::Resurrected);
        }
        for (x, (relevance, ty)) in context.types.iter().skip(self.types) {
            facts.push(Fact::Typed(x.clone(), *relevance, ty.clone()));
        }
        for (x, value) in context.values.iter().skip(self.values) {
            facts.push(Fact::Value(x.clone(), value.clone()));
        }
        for stuck in context.stuck.iter().skip(self.stuck) {
            let (a, b) = stuck.written.clone();
            facts.push(Fact::Stuck(a, b));
        }
        facts
    }
}
