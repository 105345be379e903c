//! What an application still has to do: arguments to check, equations to decide, and solutions to
//! check. Each is done as soon as enough is known, and only then is one begun with less.

use super::Claim;
use super::solve::Solving;
use crate::check::context::Knowledge;
use crate::check::{Checker, Event, Failure, Problem, Result};
use crate::equal::Difference;
use crate::syntax::ast::{Arg, Expr, ExprKind};
use crate::term::{FreeVar, Node, Term, age};

pub struct Agenda<'a> {
    /// How many variables were in scope, and what was known of them, when it began.
    pub depth: usize,
    pub known: Knowledge,
    /// The metavariables whose solutions have not been checked yet.
    metas: Vec<FreeVar>,
    oldest: u32,
    arguments: Vec<Argument<'a>>,
    equations: Vec<Equation<'a>>,
    /// The metavariables whose solutions the observer is waiting to hear.
    pub traced: Vec<FreeVar>,
}

struct Argument<'a> {
    placeholder: FreeVar,
    written: Arg<'a>,
}

struct Equation<'a> {
    sides: [Term; 2],
    claim: Claim<'a>,
    /// How many metavariables had been solved when it was last tried.
    solved: usize,
}

/// How long an argument is put off while its type has metavariables in it, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Delay {
    /// It brings a type of its own.
    None,
    /// It brings part of one.
    Short,
    /// It may learn from its type, or guess at it from a constructor's name.
    Medium,
    /// It needs its type.
    Long,
    /// A hole's goal should be as complete as can be.
    Longest,
}

impl Agenda<'_> {
    pub fn adopt(&mut self, x: FreeVar) {
        self.oldest = self.oldest.min(age(&x));
        self.metas.push(x);
    }
}

impl<'a> Checker<'a> {
    /// Runs `rule`, which gives a term and its type, and then solves the metavariables that it
    /// made. Those that only an application around it can decide are left to that.
    pub(in crate::check) fn together(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<(Term, Term)>,
    ) -> Result<(Term, Term)> {
        if !self.infers() {
            return rule(self);
        }
        self.inference.agendas.push(Agenda {
            depth: self.locals.all.len(),
            known: self.knowledge(),
            metas: Vec::new(),
            oldest: u32::MAX,
            arguments: Vec::new(),
            equations: Vec::new(),
            traced: Vec::new(),
        });
        let result = rule(self).and_then(|result| self.work_off().map(|()| result));
        let Some(agenda) = self.inference.agendas.pop() else { return result };
        let ((term, ty), oldest) = (result?, agenda.oldest);
        self.hand_on(agenda)?;
        Ok((self.finished(&term, oldest), self.finished(&ty, oldest)))
    }

    pub(super) fn agenda(&mut self) -> &mut Agenda<'a> {
        self.inference.agendas.last_mut().expect("metavariables are only made inside `together`")
    }

    pub(super) fn require_equal(&mut self, a: Term, b: Term, claim: Claim<'a>) -> Result<()> {
        let solved = self.eq.solutions.len();
        match self.solve_equation(&a, &b)? {
            Solving::Done => {}
            Solving::Waiting => {
                // It will be decided outside the `let`s and branches that it arose in.
                let depth = self.agenda().depth;
                let sides = [a, b].map(|side| self.without_values_since(&side, depth));
                self.agenda().equations.push(Equation { sides, claim, solved });
            }
            Solving::Differ(difference) => {
                let a = self.solved(&a);
                let b = self.solved(&b);
                return Err(self.refute(&claim, &a, &b, difference));
            }
        }
        Ok(())
    }

    /// Leaves an argument for later. Until then the `placeholder` stands for it.
    pub(super) fn postpone(&mut self, placeholder: FreeVar, written: Arg<'a>) {
        self.inference.metas[&placeholder].is_placeholder = true;
        self.agenda().arguments.push(Argument { placeholder, written });
    }

    /// Does everything that can be done. Only equations and metavariables can be left.
    pub(super) fn work_off(&mut self) -> Result<()> {
        loop {
            let solved = self.eq.solutions.len();
            self.retry_equations()?;
            self.check_solutions(false)?;
            let mut waiting = Vec::new();
            for argument in std::mem::take(&mut self.agenda().arguments) {
                match self.delay(&argument)? {
                    Delay::None => self.check_postponed(&argument)?,
                    delay => waiting.push((delay, argument)),
                }
            }
            let easiest = (0..waiting.len()).min_by_key(|&index| waiting[index].0);
            let forced = match easiest {
                Some(index) if self.eq.solutions.len() == solved => Some(waiting.remove(index).1),
                _ => None,
            };
            self.agenda().arguments = waiting.into_iter().map(|(_, argument)| argument).collect();
            match forced {
                Some(argument) => self.check_postponed(&argument)?,
                None if self.eq.solutions.len() > solved || self.check_solutions(true)? => {}
                None => return Ok(()),
            }
        }
    }

    fn retry_equations(&mut self) -> Result<()> {
        for equation in std::mem::take(&mut self.agenda().equations) {
            self.spend(1)?;
            match equation {
                Equation { solved, .. } if solved == self.eq.solutions.len() => {
                    self.agenda().equations.push(equation)
                }
                Equation { sides: [a, b], claim, .. } => self.require_equal(a, b, claim)?,
            }
        }
        Ok(())
    }

    /// Checks the new solutions. One that cannot say what its type is waits for that to be known,
    /// unless this is the `last_chance`. Returns whether any was checked.
    fn check_solutions(&mut self, last_chance: bool) -> Result<bool> {
        let own = self.inference.agendas.len() - 1;
        let mut any = false;
        for x in std::mem::take(&mut self.agenda().metas) {
            self.spend(1)?;
            let meta = &self.inference.metas[&x];
            if meta.agenda != own || meta.is_placeholder {
                continue;
            }
            let ty = meta.ty.clone();
            let is_ready = match self.eq.solutions.get(&x).map(Term::node) {
                None => false,
                Some(Node::Lambda(..) | Node::Refl | Node::Case(..)) => {
                    last_chance && !any || !self.is_blocked(&ty)?
                }
                Some(_) => true,
            };
            if is_ready {
                self.recheck(&x)?;
            } else {
                self.agenda().metas.push(x);
            }
            any |= is_ready;
        }
        Ok(any)
    }

    /// Whether the head of a type depends on a metavariable.
    pub(super) fn is_blocked(&mut self, ty: &Term) -> Result<bool> {
        let Some(head) = self.whnf_briefly(ty)? else { return Ok(false) };
        if head.is_type_former() {
            return Ok(false);
        }
        let head = self.solved(&head);
        Ok(self.first_meta(&head).is_some())
    }

    fn delay(&mut self, argument: &Argument<'a>) -> Result<Delay> {
        let ty = self.solved(&self.inference.metas[&argument.placeholder].ty.clone());
        if self.first_meta(&ty).is_none() {
            return Ok(Delay::None);
        }
        let expr = argument.written.expr;
        let is_blocked = self.is_blocked(&ty)?;
        let is_constructor = matches!(expr.kind, ExprKind::Numeral(_))
            || self.constructor_at_head(expr, None)?.is_some();
        Ok(match expr.kind {
            ExprKind::Hole(_) => Delay::Longest,
            ExprKind::Lambda(..) | ExprKind::Refl if is_blocked => Delay::Long,
            ExprKind::Lambda(..) if self.knows_domains(expr, &ty)? => Delay::Short,
            ExprKind::Lambda(..) => Delay::Long,
            ExprKind::Case(_) | ExprKind::Let(..) | ExprKind::Subst(..) | ExprKind::Contra(_) => {
                Delay::Medium
            }
            _ if is_constructor && is_blocked => Delay::Medium,
            _ if is_constructor || (is_blocked && self.leaves_out_last(expr)?) => Delay::Short,
            _ => Delay::None,
        })
    }

    /// Whether the type says in full what a lambda's variables are.
    fn knows_domains(&mut self, mut expr: &Expr, ty: &Term) -> Result<bool> {
        let mut ty = ty.clone().into();
        while let ExprKind::Lambda(_, body) = expr.kind {
            let Some((_, domain, range)) = self.eq.ensure_pi(&ty)? else { return Ok(false) };
            let domain = self.solved(&domain);
            if self.first_meta(&domain).is_some() {
                return Ok(false);
            }
            expr = body;
            ty = range.instantiate(&Term::var(&FreeVar::fresh(None)));
        }
        Ok(true)
    }

    fn check_postponed(&mut self, Argument { placeholder, written }: &Argument<'a>) -> Result<()> {
        let ty = self.solved(&self.inference.metas[placeholder].ty.clone());
        let term = self.check_argument(written, written.relevance, &ty)?;
        // A metavariable in the argument may have been solved as the argument itself.
        if self.inference.metas[placeholder].is_mentioned
            && self.occurs_unsolved(placeholder, &term)
        {
            return Err(self.fail(written.span, Problem::CircularArgument));
        }
        self.eq.solutions.insert(placeholder.clone(), term.clone());
        self.inference.metas[placeholder].checked = Some(term);
        Ok(())
    }

    /// Leaves what is undecided to the application around this one, if there is any.
    fn hand_on(&mut self, agenda: Agenda<'a>) -> Result<()> {
        let Some(outer) = self.inference.agendas.len().checked_sub(1) else {
            return match (agenda.metas.first(), agenda.equations.first()) {
                (None, None) => {
                    self.trace_solutions(agenda.traced);
                    Ok(())
                }
                // What would have decided it may lie in a branch that did not check.
                _ if self.progress.has_failed => Err(Failure::Consequence),
                (Some(x), _) => {
                    let mut sides = agenda.equations.iter().flat_map(|equation| &equation.sides);
                    let function = sides.find_map(|side| self.first_meta_function(side));
                    Err(self.undecided(function.as_ref().unwrap_or(x)))
                }
                (None, Some(Equation { sides: [a, b], claim, .. })) => {
                    Err(self.refute(claim, a, b, Difference(a.clone(), b.clone())))
                }
            };
        };
        let depth = self.agenda().depth;
        for x in agenda.metas {
            let meta = &mut self.inference.metas[&x];
            meta.agenda = outer;
            meta.has_left_scope |= agenda.depth > depth;
            self.agenda().adopt(x);
        }
        for Equation { sides, claim, solved } in agenda.equations {
            let sides = sides.map(|side| self.without_values_since(&side, depth));
            self.agenda().equations.push(Equation { sides, claim, solved });
        }
        let unsolved = self.trace_solutions(agenda.traced);
        self.agenda().traced.extend(unsolved);
        Ok(())
    }

    /// Tells the observer of the solutions that are complete. Returns the other metavariables.
    fn trace_solutions(&mut self, metas: Vec<FreeVar>) -> Vec<FreeVar> {
        let mut unsolved = Vec::new();
        for meta in metas {
            let solution = self.finished(&Term::var(&meta), 1);
            let solution = self.solved(&solution);
            if self.first_meta(&solution).is_some() {
                unsolved.push(meta);
            } else {
                self.trace(Event::Solved { meta: &meta, solution: &solution });
            }
        }
        unsolved
    }
}
