//! Keeping stuck calls folded. If the body of `plus n 1` gets stuck on `n`, the call is a better
//! result than the `case` inside it: it is smaller, it is what the user wrote, and it does not
//! unfold for ever.

use super::{Folding, Frame};
use crate::equal::Equality;
use crate::limits::Limit;
use crate::limits::tuning::strategy::MAX_SPARE_ARGUMENTS;
use crate::term::{Arg, Args, Body, DefinitionId, Node, Term};

impl Equality<'_> {
    /// A recursive call that has made no progress is kept, even if its body is another call.
    #[inline(always)]
    pub(super) fn is_worth_keeping(&self, folding: Folding) -> bool {
        match folding {
            Folding::InSlots(f) => {
                matches!(self.globals[f].body, Body::Checked { recursive: true, .. })
            }
            other => other == Folding::Saved,
        }
    }

    /// Decides what to fold to, as `function` is given the frame's arguments and `spare` are left.
    pub(super) fn begin_call(
        &mut self,
        function: DefinitionId,
        recursive: bool,
        spare: usize,
        has_progressed: bool,
        frame: &mut Frame,
    ) {
        let call = match frame.folding {
            Folding::Never => return,
            own if !has_progressed && self.is_worth_keeping(own) => self.call_in_hand(frame),
            _ if spare == 0 => return self.stacks.fold_to(Folding::InSlots(function), frame),
            _ if recursive && spare <= MAX_SPARE_ARGUMENTS => {
                let arguments = self.stacks.arguments[frame.arguments..].iter().rev().cloned();
                Some(Term::apply(self.globals[function].term.clone(), arguments.collect()))
            }
            _ => None,
        };
        self.stacks.fold_to(if call.is_some() { Folding::Saved } else { Folding::None }, frame);
        self.stacks.saved.extend(call);
    }

    fn call_in_hand(&self, frame: &Frame) -> Option<Term> {
        let definition = match frame.folding {
            Folding::InSlots(function) => &self.globals[function],
            Folding::Saved => return self.stacks.saved.last().cloned(),
            Folding::None | Folding::Never => return None,
        };
        let Body::Checked { term, .. } = &definition.body else { return None };
        let mut term = term;
        let mut arguments = Args::new();
        while let Node::Lambda(relevance, body) = term.unannotated().node() {
            let value = self.stacks.slots[frame.slots + arguments.len()].clone();
            arguments.push(Arg { relevance: *relevance, term: value });
            term = &body.unsafe_body;
        }
        Some(Term::apply(definition.term.clone(), arguments))
    }

    /// The result of a reduction that is stuck: the call, if there is one to fold to.
    #[cold]
    pub(super) fn stuck(
        &mut self,
        frame: &mut Frame,
        unfolded: impl FnOnce(&[Term]) -> Node,
    ) -> Result<Term, Limit> {
        let call = self.call_in_hand(frame);
        let arguments = self.stacks.arguments.drain(frame.arguments..).rev();
        let slots = &self.stacks.slots[frame.slots..];
        let value = call
            .unwrap_or_else(move || Term::apply(Term::new(unfolded(slots)), arguments.collect()));
        self.stacks.leave(frame);
        self.spend(8)?;
        self.charge()?;
        Ok(value)
    }

    /// For a call that `whnf` left folded, whether it is recursive.
    #[inline]
    pub fn folded_call(&self, value: &Term) -> Option<bool> {
        let Node::Def(function) = value.spine().0.node() else { return None };
        match self.globals[*function].body {
            Body::Checked { recursive, .. } => Some(recursive),
            Body::Opaque | Body::Failed => None,
        }
    }

    /// Whether this is a recursive function that is kept folded until it has all its arguments.
    #[inline]
    pub(in crate::equal) fn lacks_arguments(&self, value: &Term) -> bool {
        let (head, args) = value.spine();
        matches!(head.node(), Node::Def(f)
            if matches!(&self.globals[*f].body, Body::Checked { brackets, .. } if args.len() < brackets.len()))
    }
}
