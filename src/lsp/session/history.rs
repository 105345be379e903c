//! How far a document has been checked, and the states to go back to.
//!
//! A part that is not done at once is *put off*: it counts as failed, which keeps its uses quiet,
//! and the parts behind it get a draft. When the draft has reached the end of the file, checking
//! goes back and does the rest exactly.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::gate::{Fuel, Gate};
use super::{Event, Job};
use crate::diagnostic::{Code, Severity};
use crate::driver::Driver;
use crate::ide::analysis::Entry;
use crate::ide::inquiry::Stop;
use crate::ide::parts::Parts;
use crate::ide::state::State;
use crate::limits::Interrupt;
use crate::modules::Modules;
use crate::term::ModuleId;

/// The fuel of a first try, which is about a million steps.
pub const FIRST_TRY: u64 = 250;
/// The fuel behind a part that was put off, where there may be many more like it.
const DRAFT: u64 = 25;
/// What first tries may spend in all, on parts that need more than that, before drafting begins.
const ALL_FIRST_TRIES: u64 = 750;
const IMPORT: u64 = 2000;
/// The sum of the checkpoints' sizes, beyond which every other one is dropped.
const MAX_CHECKPOINTS: usize = 200_000;
const MAX_IMPORTS_KEPT: usize = 64;
/// How many unchanged parts get their messages written again after an edit.
const MAX_REWORDED: usize = 60;

/// What has to be remembered of a part that has been checked.
#[derive(Clone, Copy)]
struct Note {
    is_put_off: bool,
    is_slow: bool,
    /// It has an error or a warning, whose help may speak of text further on.
    has_message: bool,
    has_unknown_name: bool,
}

/// A state, the part that comes next, and the polls since the last checkpoint.
pub struct Cursor {
    pub state: State,
    position: usize,
    polls: u64,
}

pub struct History {
    pub job: Job,
    pub parts: Parts,
    pub gate: Arc<Gate>,
    pub interrupt: Interrupt,
    /// One for each part so far, and last for the end of the file.
    notes: Vec<Note>,
    /// How many of those are not drafts.
    pub exact: usize,
    /// The state before a part, and its size.
    checkpoints: BTreeMap<usize, (State, usize)>,
    cursor: Option<Cursor>,
    to_reword: VecDeque<usize>,
    /// How much of [`ALL_FIRST_TRIES`] has gone since the last edit.
    spent: u64,
    /// The modules before any import and after each, with its text. They outlive the checkpoints.
    imported: Vec<(String, Modules)>,
    id: ModuleId,
}

impl History {
    pub fn new(job: Job, gate: &Arc<Gate>) -> History {
        let interrupt = gate.interrupt();
        let mut modules = Driver::new(&job.options, interrupt.clone()).modules;
        modules.search = Arc::clone(&job.reads).search(&job.options);
        let mut history = History {
            id: modules.reserve_for(&job.text.source),
            imported: vec![(String::new(), modules)],
            parts: Parts::new(&job.text.source, job.is_tartlet),
            job,
            gate: Arc::clone(gate),
            interrupt,
            notes: Vec::new(),
            exact: 0,
            checkpoints: BTreeMap::new(),
            cursor: None,
            to_reword: VecDeque::new(),
            spent: 0,
        };
        history.keep(0);
        history
    }

    /// Takes a new text, with the same settings and imported files. Returns how many entries stand.
    pub fn edit(&mut self, job: Job) -> usize {
        let parts = Parts::new(&job.text.source, job.is_tartlet);
        let shared = parts.shared_with(&self.parts).min(self.notes.len());
        // A later declaration may be the one that was meant, and this one is too slow to reword.
        let is_doubtful = |note: &Note| note.is_slow && note.has_unknown_name;
        let kept = self.notes[..shared].iter().position(is_doubtful).unwrap_or(shared);
        (self.job, self.parts) = (job, parts);
        self.keep(kept);
        kept
    }

    fn keep(&mut self, count: usize) {
        self.notes.truncate(count);
        self.exact = self.exact.min(count);
        self.checkpoints.split_off(&(count + 1));
        (self.cursor, self.spent) = (None, 0);
        let worded = (0..self.exact).filter(|&position| {
            let note = self.notes[position];
            note.has_message && !note.is_slow && !self.parts.is_import(position)
        });
        self.to_reword = worded.take(MAX_REWORDED).collect();
        if count == 0 {
            self.imported.truncate(1 + self.imports_kept(&self.parts));
        }
    }

    fn imports_kept(&self, parts: &Parts) -> usize {
        self.imported[1..].iter().zip(parts.imports()).take_while(|((a, _), b)| a == b).count()
    }

    fn begin(&self, parts: &Parts) -> State {
        State::begin(self.imported[self.imports_kept(parts)].1.clone(), self.id, parts)
    }

    pub fn is_drafted(&self) -> bool {
        self.notes.len() > self.parts.len() && self.to_reword.is_empty()
    }

    pub fn is_finished(&self) -> bool {
        self.exact > self.parts.len() && self.to_reword.is_empty()
    }

    /// Whether the next step may take long.
    pub fn is_at_slow_part(&self) -> bool {
        self.is_drafted() && self.notes.get(self.exact).is_some_and(|note| note.is_put_off)
    }

    /// The state before the part at `position` of `parts`, which share `shared` with the document.
    pub fn before(&self, parts: &Parts, shared: usize, position: usize) -> Result<Cursor, Stop> {
        let cursor = match self.checkpoints.range(..=position.min(shared)).next_back() {
            Some((&position, (state, _))) => {
                Cursor { state: state.resume(&parts.source), position, polls: 0 }
            }
            None => Cursor { state: self.begin(parts), position: 0, polls: 0 },
        };
        self.replay(cursor, parts, shared, position)
    }

    /// Moves a cursor on to `end`, over parts whose entries are known.
    fn replay(
        &self,
        mut cursor: Cursor,
        parts: &Parts,
        shared: usize,
        end: usize,
    ) -> Result<Cursor, Stop> {
        let polls = self.gate.polls();
        for position in cursor.position..end {
            let fuel = match position < self.exact.min(shared) {
                true => Fuel::Unlimited,
                false => Fuel::Polls(self.quick_fuel(parts, position)),
            };
            match self.gate.run(fuel, || cursor.state.check(parts, position, false, None)).1 {
                Some(Stop::Overtaken) => return Err(Stop::Overtaken),
                Some(_) => cursor.state.forgive(),
                None => {}
            }
        }
        Ok(Cursor { position: end, polls: cursor.polls + self.gate.polls() - polls, ..cursor })
    }

    fn quick_fuel(&self, parts: &Parts, position: usize) -> u64 {
        match position <= self.exact {
            _ if parts.is_import(position) => IMPORT,
            true if self.spent < ALL_FIRST_TRIES || self.is_drafted() => FIRST_TRY,
            _ => DRAFT,
        }
    }

    /// Checks one part: the next that has no entry, else one to reword, else the first draft.
    pub fn step(&mut self, report: &dyn Fn(Event)) -> Result<(), Stop> {
        let is_new = self.notes.len() <= self.parts.len();
        let reworded = self.to_reword.front().copied().filter(|_| !is_new);
        let position = if is_new { self.notes.len() } else { reworded.unwrap_or(self.exact) };
        let fuel = match reworded.is_some() || self.is_at_slow_part() {
            true => Fuel::Unlimited,
            false => Fuel::Polls(self.quick_fuel(&self.parts, position)),
        };
        let nearest = self.checkpoints.range(..=position).next_back().map_or(0, |(at, _)| *at);
        let mut cursor =
            match self.cursor.take().filter(|it| (nearest..=position).contains(&it.position)) {
                Some(cursor) => self.replay(cursor, &self.parts, position, position)?,
                None => self.before(&self.parts, position, position)?,
            };
        if let Some(span) = self.parts.spans.get(position) {
            report(Event::Starting(*span));
        }

        let (polls, deny_holes) = (self.gate.polls(), self.job.options.deny_holes);
        let (mut entry, stop) =
            self.gate.run(fuel, || cursor.state.check(&self.parts, position, deny_holes, None));
        let polls = self.gate.polls() - polls;
        if polls > DRAFT && !self.parts.is_import(position) {
            self.spent += polls;
        }
        let note = Note::of(&entry, stop.is_some(), polls);
        match stop {
            Some(Stop::Overtaken) => return Err(Stop::Overtaken),
            Some(_) if !is_new => {
                self.notes[position].is_put_off = true;
                return Ok(());
            }
            Some(_) => cursor.state.forgive(),
            None => {}
        }
        // A part that polls nothing, as one that does not parse, still takes time.
        let cursor =
            Cursor { position: position + 1, polls: cursor.polls + polls.max(1), ..cursor };
        if reworded.is_some() {
            self.to_reword.pop_front();
            self.cursor = Some(cursor);
        } else {
            if is_new {
                self.notes.push(note)
            } else {
                self.notes[position] = note
            }
            self.exact += usize::from(position == self.exact && stop.is_none());
            self.advance(cursor);
        }
        if position >= self.exact {
            entry.findings.retain(|finding| finding.code != Code::Limit);
        }
        report(Event::Checked(position, Box::new(entry)));
        Ok(())
    }

    /// Keeps a checkpoint whenever the work since the last would cost more to redo than a clone.
    fn advance(&mut self, mut cursor: Cursor) {
        let (position, size) = (cursor.position, cursor.state.size());
        if position > self.parts.len() {
            return;
        }
        if let State::Pi(pi) = &cursor.state
            && position == self.imported.len()
            && position <= self.exact.min(MAX_IMPORTS_KEPT)
            && let Some(import) = self.parts.imports().nth(position - 1)
        {
            self.imported.push((import.into(), pi.modules.clone()));
        }
        self.checkpoints.remove(&position);
        if cursor.polls >= 8 + size as u64 / 32 {
            let total: usize = self.checkpoints.values().map(|(_, size)| size).sum();
            if total > MAX_CHECKPOINTS.max(8 * size) {
                let mut keeps = [true, false].into_iter().cycle();
                self.checkpoints.retain(|_, _| keeps.next() == Some(true));
            }
            self.checkpoints.insert(position, (cursor.state.clone(), size));
            cursor.polls = 0;
        }
        self.cursor = Some(cursor);
    }
}

impl Note {
    fn of(entry: &Entry, is_put_off: bool, polls: u64) -> Note {
        Note {
            is_put_off,
            is_slow: is_put_off || polls > FIRST_TRY,
            has_message: entry.findings.iter().any(|finding| finding.severity != Severity::Hole),
            has_unknown_name: entry
                .findings
                .iter()
                .any(|finding| finding.code == Code::UnknownName),
        }
    }
}
