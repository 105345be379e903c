//! Where a session runs: on its own thread, or else in slices on the server's.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};

use super::gate::Gate;
use super::{Command, Event, Job, Session};
use crate::limits::memory::recurse;
use crate::lsp::host::{Host, Next};

pub struct Worker {
    gate: Arc<Gate>,
    runner: Runner,
    /// Each with the revision that it is about.
    pub events: Receiver<(u64, Event)>,
}

enum Runner {
    Thread(Sender<Command>),
    Here(Box<Session>),
}

impl Worker {
    pub fn new(host: &Arc<dyn Host>) -> Worker {
        let gate = Arc::<Gate>::default();
        let (sender, events) = mpsc::channel();
        let (commands, inbox) = mpsc::channel();
        // Terms cannot move between threads, so a session is made where it runs.
        let start = {
            let gate = Arc::clone(&gate);
            let host = Arc::clone(host);
            move || {
                let report = move |job: &Job, event: Event| forward(&*host, &sender, job, event);
                Session { gate, history: None, questions: Vec::new(), report: Box::new(report) }
            }
        };
        let start_there = start.clone();
        let has_thread = host.spawn(Box::new(move || recurse(|| run(start_there(), &inbox))));
        let runner =
            if has_thread { Runner::Thread(commands) } else { Runner::Here(Box::new(start())) };
        Worker { gate, runner, events }
    }

    pub fn send(&mut self, command: Command) {
        match &mut self.runner {
            Runner::Here(session) => session.obey(command),
            Runner::Thread(commands) => {
                let _ = commands.send(command);
                self.gate.set_command_waiting(true);
            }
        }
    }

    pub fn has_thread(&self) -> bool {
        matches!(self.runner, Runner::Thread(_))
    }

    /// What [`step`](Self::step) would do.
    pub fn next(&self) -> Next {
        if let Runner::Here(session) = &self.runner { session.next() } else { Next::Idle }
    }

    pub fn step(&mut self) {
        if let Runner::Here(session) = &mut self.runner {
            recurse(|| session.step());
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // The thread has to find its channel closed once it has been stopped.
        self.runner = Runner::Thread(mpsc::channel().0);
        self.gate.set_command_waiting(true);
    }
}

fn forward(host: &dyn Host, events: &Sender<(u64, Event)>, job: &Job, event: Event) {
    if let Event::Starting(span) = event {
        let start = job.text.position(span.start);
        let end = job.text.position(span.end);
        return host
            .starting(&job.text.uri, [start.line, start.character, end.line, end.character]);
    }
    let _ = events.send((job.revision, event));
    host.wake();
}

fn run(mut session: Session, commands: &Receiver<Command>) {
    loop {
        session.gate.set_command_waiting(false);
        match commands.try_recv() {
            Ok(command) => session.obey(command),
            Err(TryRecvError::Empty) if session.next() != Next::Idle => session.step(),
            Err(_) => match commands.recv() {
                Ok(command) => session.obey(command),
                Err(_) => return,
            },
        }
    }
}
