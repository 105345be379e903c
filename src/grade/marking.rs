//! The mark for each exercise of one submission, from what the exercise rests on.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::same::{Change, Comparison};
use super::{Mark, Status, is_about_totality};
use crate::check::{Declaration, DeclarationKind, Outcome};
use crate::diagnostic::Diagnostic;
use crate::modules::Modules;
use crate::term::{Body, DefinitionId, Entry, Global, Globals, ModuleId, Node, Term};

/// The template's definitions that hold a hole, or have only a signature.
pub fn exercises(modules: &Modules, template: ModuleId) -> Vec<DefinitionId> {
    let mut seen = FxHashSet::default();
    let declared =
        modules[template].declarations.iter().filter_map(|declaration| match declaration.outcome {
            Outcome::Checked(Global::Definition(id)) if seen.insert(id) => Some(id),
            _ => None,
        });
    declared.filter(|&id| contents(&modules.globals, Global::Definition(id)).has_hole).collect()
}

/// What a declaration mentions directly, in its type or its body.
#[derive(Default)]
struct Contents {
    uses: Vec<Global>,
    has_hole: bool,
}

fn contents(globals: &Globals, global: Global) -> Contents {
    let mut contents = Contents::default();
    let terms: Vec<Term> = match global {
        Global::Definition(id) => match &globals[id].body {
            Body::Checked { term, .. } => vec![globals[id].ty.clone(), term.clone()],
            body => {
                contents.has_hole = matches!(body, Body::Opaque);
                vec![globals[id].ty.clone()]
            }
        },
        Global::Constructor(id) => {
            return Contents {
                uses: vec![Global::Datatype(globals[id].datatype)],
                has_hole: false,
            };
        }
        Global::Datatype(id) => {
            let fields = globals.constructors(id).flat_map(|k| globals[k].telescope.entries());
            let entries = globals[id].parameters.entries().into_iter().chain(fields);
            entries.map(|(Entry::Typed(_, _, term) | Entry::Constraint(_, term))| term).collect()
        }
    };
    for term in &terms {
        term.walk(|part| {
            match *part.node() {
                Node::Def(id) => contents.uses.push(Global::Definition(id)),
                Node::TyCon(id, _) => contents.uses.push(Global::Datatype(id)),
                Node::Con(id, _) => contents.uses.push(Global::Constructor(id)),
                Node::Numeral(numerals, _) => {
                    contents.uses.push(Global::Constructor(numerals.zero))
                }
                Node::Hole(_) => contents.has_hole = true,
                _ => {}
            }
            true
        });
    }
    contents
}

pub struct Marker<'m> {
    modules: &'m Modules,
    template: ModuleId,
    submission: ModuleId,
    allow_partial: bool,
    exercises: Vec<DefinitionId>,
    /// The template's imports: whatever they do, the teacher chose them.
    given: FxHashSet<ModuleId>,
    /// The errors of each declaration that the submission can reach.
    errors: FxHashMap<Global, Vec<&'m Diagnostic>>,
}

impl<'m> Marker<'m> {
    pub fn new(
        modules: &'m Modules,
        template: ModuleId,
        submission: ModuleId,
        allow_partial: bool,
    ) -> Marker<'m> {
        let mut errors: FxHashMap<Global, Vec<&Diagnostic>> = FxHashMap::default();
        for module in modules.with_imports(&[submission]).into_iter().map(|id| &modules[id]) {
            for declaration in
                module.declarations.iter().filter(|declaration| !declaration.diagnostics.is_empty())
            {
                if let Outcome::Checked(global) | Outcome::Failed(Some(global)) =
                    declaration.outcome
                {
                    let own = module.diagnostics[declaration.diagnostics.clone()].iter();
                    errors
                        .entry(global)
                        .or_default()
                        .extend(own.filter(|diagnostic| diagnostic.is_error()));
                }
            }
        }
        let given = modules.with_imports(&modules[template].imports).into_iter().collect();
        Marker {
            modules,
            template,
            submission,
            allow_partial,
            exercises: exercises(modules, template),
            given,
            errors,
        }
    }

    pub fn marks(&self) -> Vec<Mark> {
        let solved = || Status::Solved.because("");
        self.exercises
            .iter()
            .map(|&exercise| self.find_fault(exercise).err().unwrap_or_else(solved))
            .collect()
    }

    fn compare(&self, given: Global, submitted: Global) -> Result<(), Change> {
        Comparison::new(&self.modules.globals, self.template, self.submission, &self.exercises)
            .run(given, submitted)
    }

    fn find_fault(&self, exercise: DefinitionId) -> Result<(), Mark> {
        let (globals, submission) = (&self.modules.globals, &self.modules[self.submission]);
        let name = &globals[exercise].name;
        let declarations: Vec<&Declaration> = (submission.declarations.iter())
            .filter(|declaration| {
                declaration.name == *name && declaration.kind != DeclarationKind::Data
            })
            .collect();
        if declarations.is_empty() {
            return Err(Status::Missing.because("it is not in the submission"));
        }
        let answer = declarations.iter().find_map(|declaration| match declaration.outcome {
            Outcome::Checked(global) | Outcome::Failed(Some(global)) => Some(global),
            Outcome::Failed(None) | Outcome::Refused => None,
        });
        if let Some(answer) = answer {
            self.compare(Global::Definition(exercise), answer)
                .map_err(|change| self.describe(change, exercise))?;
        }
        let failed = declarations.iter().filter(|declaration| !declaration.is_checked());
        match (answer, failed.clone().next()) {
            (Some(answer), None) => self.inspect(answer),
            _ => {
                let mut own = failed.flat_map(|declaration| {
                    &submission.diagnostics[declaration.diagnostics.clone()]
                });
                let own = own.find(|diagnostic| diagnostic.is_error());
                Err(Status::Error
                    .because(own.map_or("it uses something that does not check".into(), quote)))
            }
        }
    }

    fn describe(&self, change: Change, exercise: DefinitionId) -> Mark {
        let name = |global: Global| self.modules.globals.name(global);
        match change {
            Change::Altered(global) if global == Global::Definition(exercise) => {
                Status::Changed.because("its statement is not the template's")
            }
            Change::Altered(global) => Status::Changed
                .because(format!("its statement rests on `{}`, which was altered", name(global))),
            Change::Replaced(global) => Status::Changed.because(format!(
                "its statement rests on a `{}` that is not the template's",
                name(global)
            )),
            Change::Broken(global) => {
                Status::Error.because(format!("it uses `{}`, which does not check", name(global)))
            }
        }
    }

    /// Looks through everything that the answer rests on, nearest first.
    fn inspect(&self, answer: Global) -> Result<(), Mark> {
        let globals = &self.modules.globals;
        let (mut waiting, mut seen) = (VecDeque::from([answer]), FxHashSet::from_iter([answer]));
        let (mut open, mut partial) = (None, None);
        while let Some(global) = waiting.pop_front() {
            let subject = || {
                if global == answer {
                    "it".to_owned()
                } else {
                    format!("it uses `{}`, which", globals.name(global))
                }
            };
            let errors = self.errors.get(&global).map_or(&[][..], Vec::as_slice);
            let has_failed = matches!(global, Global::Definition(id) if matches!(globals[id].body, Body::Failed));
            if has_failed || errors.iter().any(|error| !is_about_totality(error)) {
                return Err(Status::Error.because(format!("{} does not check", subject())));
            }
            if let Some(error) = errors
                .first()
                .filter(|_| !self.allow_partial && partial.is_none() && !self.is_given(global))
            {
                partial = Some(Status::Partial.because(format!(
                    "{} is not total: {}",
                    subject(),
                    quote(error)
                )));
            }
            let Contents { uses, has_hole } = contents(globals, global);
            if has_hole {
                open.get_or_insert_with(|| {
                    Status::Open.because(format!("{} still holds a hole", subject()))
                });
            }
            waiting.extend(uses.into_iter().filter(|&used| seen.insert(used)));
        }
        open.or(partial).map_or(Ok(()), Err)
    }

    /// Whether this is the teacher's work: from the template's imports, or unchanged from it.
    fn is_given(&self, global: Global) -> bool {
        let globals = &self.modules.globals;
        let is_exercise =
            |given: &Global| matches!(given, Global::Definition(id) if self.exercises.contains(id));
        let mut namesakes = self.modules[self.template]
            .exports
            .iter()
            .filter(|given| globals.name(**given) == globals.name(global));
        self.given.contains(&globals.module(global))
            || namesakes.any(|given| !is_exercise(given) && self.compare(*given, global).is_ok())
    }
}

fn quote(error: &Diagnostic) -> String {
    let line = error.range().map(|(start, _)| format!("line {}: ", start.line));
    line.unwrap_or_default() + &error.message
}
