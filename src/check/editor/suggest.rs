//! The ways to make progress on a hole.

use crate::check::exhaustiveness::MAX_MISSING;
use crate::check::{Checker, Result};
use crate::print::{Printer, Style};
use crate::source::Span;
use crate::term::{ConId, Deferred, FreeVar, Node, Relevance, Term};

/// A recursive type may ask for lambdas without end.
const MAX_LAMBDAS: usize = 32;
const MAX_VARIABLES_TRIED: usize = 50;

#[derive(Debug, Default)]
pub struct Suggestions {
    /// The binders of the lambdas that the goal asks for, such as `[A]` and `x`.
    pub binders: Vec<String>,
    /// Each variable that can be split, with the patterns of its possible cases.
    pub splits: Vec<(String, Vec<String>)>,
    /// Expressions that have the goal's type.
    pub fills: Vec<String>,
    /// Constructors and functions, each with an application of it that has the goal's type.
    pub refinements: Vec<(String, String)>,
}

impl Checker<'_> {
    pub(super) fn suggestions(&mut self, span: Span, goal: &Term) -> Suggestions {
        let binders = self.tentatively(|cx| cx.binders_for(goal)).unwrap_or_default();
        let mut suggestions = Suggestions { binders, ..Suggestions::default() };
        let is_proved = self.tentatively(|cx| cx.check_refl(span, goal)).is_some();
        if is_proved {
            suggestions.fills.push("Refl".into());
        }
        let usable =
            self.locals.visible().rev().filter(|&position| self.locals.is_usable(position));
        let usable: Vec<usize> = usable.take(MAX_VARIABLES_TRIED).collect();
        for &position in &usable {
            let local = &self.locals.all[position];
            let (name, variable, ty) = (local.name, local.term.clone(), local.ty.clone());
            if let Some(None) = self.tentatively(|cx| Ok(cx.eq.equate(&ty, goal)?)) {
                suggestions.fills.push(name.into());
            }
            if self.tentatively(|cx| Ok(cx.eq.ensure_equation(&ty)?)).flatten().is_some() {
                let absurd = format!("contra {name}");
                if self.aside(&absurd, |cx, expr| cx.check(expr, goal)).0.is_some() {
                    suggestions.fills.push(absurd);
                }
            }
            if let Some(Some(patterns)) = self.tentatively(|cx| cx.cases_for(&variable, &ty)) {
                suggestions.splits.push((name.into(), patterns));
            }
        }
        // A function usually recurses on its first argument.
        suggestions.splits.reverse();
        if !is_proved {
            suggestions.refinements = self.refinements(goal, &usable);
        }
        suggestions
    }

    fn binders_for(&mut self, goal: &Term) -> Result<Vec<String>> {
        let (mut goal, mut binders) = (Deferred::from(goal.clone()), Vec::new());
        while binders.len() < MAX_LAMBDAS
            && let Some((relevance, domain, range)) = self.eq.ensure_pi(&goal)?
        {
            binders.push((relevance, range.name(), domain));
            goal = range.instantiate(&Term::var(&FreeVar::fresh(None)));
        }
        let mut names = self.name_supply();
        let binders =
            binders.iter().map(|(relevance, hint, ty)| match names.name_for(hint.as_deref(), ty) {
                name if *relevance == Relevance::Relevant => name.to_string(),
                name => format!("[{name}]"),
            });
        Ok(binders.collect())
    }

    /// `None` if the variable cannot be split, or its constructor is known already.
    fn cases_for(&mut self, variable: &Term, ty: &Term) -> Result<Option<Vec<String>>> {
        let Some((datatype, _)) = self.eq.ensure_datatype(ty)? else { return Ok(None) };
        let nameable = |k: ConId| self.scope.is_constructor(&self.globals[k].name);
        if self.globals[datatype].constructors.is_none()
            || !self.globals.constructors(datatype).all(nameable)
            || matches!(self.eq.whnf(variable)?.node(), Node::Con(..) | Node::Numeral(..))
        {
            return Ok(None);
        }
        let cases =
            Some(self.possible_cases(variable, ty)?).filter(|cases| cases.len() < MAX_MISSING);
        let mut printer = Printer::new(self.globals, self, Style::Result);
        Ok(cases.map(|cases| cases.iter().map(|pattern| printer.pattern(pattern)).collect()))
    }
}
