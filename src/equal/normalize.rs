//! Normal forms, for people to read: `eval`, goals and messages. No typing rule needs them.

use super::Equality;
use crate::limits::Limit;
use crate::limits::memory::recurse;
use crate::limits::tuning::help::STEPS_FOR_IRRELEVANT;
use crate::term::{
    Arg, Binding, Instantiate, Node, Numerals, Relevance, Scope, Term, Unclosed, bind_pattern,
    fresh,
};

/// What a normal form is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Display {
    /// Every stuck call stays folded.
    Message,
    /// Only recursive ones do.
    Result,
    /// Likewise, and irrelevant arguments are not worth reducing, since they will not be shown.
    Erased,
}

impl Equality<'_> {
    pub fn normalize(&mut self, term: &Term, display: Display) -> Result<Term, Limit> {
        self.query(false, |this| this.normal(term.clone(), display))
    }

    fn normal(&mut self, mut term: Term, display: Display) -> Result<Term, Limit> {
        // `Succ`s are counted in a loop, and become one numeral if they end in `Zero`.
        let mut successors: Option<(Numerals, u64)> = None;
        loop {
            self.spend(4)?;
            let value = self.force(&term)?;
            term = self.expose(value.clone())?;
            if let Node::Lambda(relevance, body) = term.node()
                && self.lacks_arguments(&value)
            {
                return self.awaiting_argument(value, *relevance, body, display);
            }
            let Node::Con(k, fields) = term.node() else { break };
            let Some(numerals) = self.globals[self.globals[*k].datatype].numerals else { break };
            let count = match successors {
                Some((outer, _)) if outer != numerals => break,
                _ => successors.map_or(0, |(_, count)| count),
            };
            if *k == numerals.zero {
                return Ok(Term::new(Node::Numeral(numerals, count)));
            } else if *k != numerals.succ {
                break;
            }
            term = fields[0].term.clone();
            successors = Some((numerals, count + 1));
        }
        if let (Node::Numeral(inner, n), Some((numerals, count))) = (term.node(), successors)
            && *inner == numerals
            && let Some(sum) = n.checked_add(count)
        {
            return Ok(Term::new(Node::Numeral(numerals, sum)));
        }
        if display != Display::Message && self.folded_call(&term) == Some(false) {
            term = self.unfold(&term)?;
        }
        self.budget.descend()?;
        let parts = recurse(|| self.normal_parts(&term, display));
        self.budget.ascend();
        let mut term = parts?;
        if let Some((numerals, count)) = successors {
            for _ in 0..count {
                self.spend(1)?;
                term = numerals.succ_of(term);
            }
        }
        Ok(term)
    }

    fn normal_parts(&mut self, head: &Term, display: Display) -> Result<Term, Limit> {
        self.charge()?;
        match head.node() {
            Node::Lambda(relevance, body) => self.under(body, Binding::Lambda(*relevance), display),
            Node::Pi(relevance, domain, range) => {
                let domain = self.normal(domain.clone(), display)?;
                self.under(range, Binding::Pi(*relevance, domain), display)
            }
            Node::App(function, args) => {
                let function = self.normal_parts(&function.resume(), display)?;
                Ok(Term::apply(function, self.normal_arguments(args, display)?))
            }
            Node::Con(k, fields) => {
                Ok(Term::new(Node::Con(*k, self.normal_arguments(fields, display)?)))
            }
            Node::Case(scrutinee, branches) => {
                let scrutinee = self.normal(scrutinee.clone(), display)?;
                let branches = branches.iter().map(|branch| {
                    let (pattern, variables) = branch.unsafe_pattern.freshen();
                    Ok(bind_pattern(
                        pattern,
                        &self.normal(branch.instantiate(&variables), display)?,
                    ))
                });
                Ok(Term::new(Node::Case(scrutinee, branches.collect::<Result<_, Limit>>()?)))
            }
            _ => head.try_map(|part, _| self.normal(part.clone(), display)),
        }
    }

    /// A recursive function is given the lambda's variable, not opened, so that it can stay folded.
    fn awaiting_argument(
        &mut self,
        function: Term,
        relevance: Relevance,
        body: &Scope,
        display: Display,
    ) -> Result<Term, Limit> {
        let x = fresh(&body.unsafe_pattern);
        let call = Term::apply(function, [Arg { relevance, term: Term::var(&x) }].into());
        let body = recurse(|| self.normal(call, display))?;
        Ok(Unclosed::from(body).under(x, Binding::Lambda(relevance)).close())
    }

    fn under(&mut self, scope: &Scope, binding: Binding, display: Display) -> Result<Term, Limit> {
        let x = fresh(&scope.unsafe_pattern);
        let body = self.normal(scope.instantiate(&Term::var(&x)), display)?;
        Ok(Unclosed::from(body).under(x, binding).close())
    }

    fn normal_arguments<A: FromIterator<Arg>>(
        &mut self,
        args: &[Arg],
        display: Display,
    ) -> Result<A, Limit> {
        self.spend(args.len() as u64 / 4)?;
        let normal = |Arg { relevance, term }: &Arg, this: &mut Self| {
            let reduce = |this: &mut Self| this.normal(term.clone(), display);
            let term = match (relevance, display) {
                (Relevance::Relevant, _) => reduce(this)?,
                (_, Display::Erased) => Term::ty(),
                _ => match this.attempt(STEPS_FOR_IRRELEVANT, reduce)? {
                    Some(normal) => normal,
                    None => this.settle(term)?,
                },
            };
            Ok(Arg { relevance: *relevance, term })
        };
        args.iter().map(|arg| normal(arg, self)).collect()
    }
}
