//! `--verify`: the kernel checks again what was accepted, imports too.

use rustc_hash::FxHashMap;

use super::{Driver, Report};
use crate::diagnostic::{Code, Diagnostic, Note};
use crate::kernel::{Declaration, Failure, Kernel, Signature};
use crate::limits::{Allowance, Limit};
use crate::modules::{self, Module, Outcome};
use crate::source::Location;
use crate::syntax::ast::DeclarationKind;
use crate::term::{Body, Global, Globals, ModuleId};

/// What the kernel has passed so far. A module is verified once, however many import it.
#[derive(Default)]
pub struct Verifier {
    signature: Signature,
    findings: FxHashMap<ModuleId, Findings>,
}

#[derive(Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    unverified: usize,
}

impl Driver {
    /// Under `--verify`, adds the kernel's findings on a module and its imports to the report.
    pub fn verify(&mut self, module: ModuleId, report: &mut Report) {
        let Some(verifier) = &mut self.verifier else { return };
        let mut unverified = 0;
        let mut is_refused = false;
        for id in self.modules.with_imports(&[Globals::PRELUDE, module]) {
            if !verifier.findings.contains_key(&id) {
                let globals = &self.modules.globals;
                let allowance = self.allowance.clone();
                let found = verifier.verify(globals, &self.modules[id], allowance);
                verifier.findings.insert(id, found);
            }
            let found = &verifier.findings[&id];
            unverified += found.unverified;
            // What follows a refusal may only rest on it, and one fault is one message.
            if !is_refused {
                report.diagnostics.extend_from_slice(&found.diagnostics);
            }
            is_refused |= found.diagnostics.iter().any(Diagnostic::is_error);
        }
        report.unverified = Some(unverified);
    }
}

impl Verifier {
    fn verify(&mut self, globals: &Globals, module: &Module, mut allowance: Allowance) -> Findings {
        let mut found = Findings::default();
        for written in &module.declarations {
            let place = module.source.at(written.name_span);
            let name = &written.name;
            let mut verdict = Ok(());
            for declaration in core_declarations(globals, written) {
                let mut kernel = Kernel::new(globals, &self.signature, allowance.budget());
                kernel.smart_case = module.extensions.smart_case;
                verdict = verdict.and_then(|()| kernel.check_declaration(&declaration));
                // What only ran out of steps is taken on the checker's word, and counted.
                if let Ok(()) | Err(Failure::Limit(_)) = verdict {
                    self.signature.add(globals, &declaration);
                }
            }
            match verdict {
                Ok(()) => continue,
                Err(Failure::Limit(limit)) => {
                    allowance.note_runaway();
                    found.diagnostics.push(not_verified(place, name, limit));
                }
                Err(_) if found.diagnostics.iter().any(Diagnostic::is_error) => {}
                Err(failure) => found.diagnostics.push(disagreement(place, name, failure)),
            }
            found.unverified += 1;
        }
        found
    }
}

/// What a declaration that the checker accepted comes to. One that failed comes to nothing.
fn core_declarations(globals: &Globals, it: &modules::Declaration) -> Vec<Declaration> {
    match (it.outcome, it.kind) {
        (Outcome::Checked(Global::Definition(id)), DeclarationKind::Signature) => {
            vec![Declaration::Signature(id)]
        }
        (Outcome::Checked(global), _) => whole(globals, global),
        _ => Vec::new(),
    }
}

/// The declarations that give a definition its body, or a datatype its constructors.
pub(super) fn whole(globals: &Globals, global: Global) -> Vec<Declaration> {
    match global {
        Global::Definition(id) => match &globals[id].body {
            Body::Checked { term, .. } => vec![Declaration::Definition(id, term.clone())],
            _ => vec![Declaration::Signature(id)],
        },
        Global::Datatype(id) => vec![Declaration::Datatype(id), Declaration::Constructors(id)],
        Global::Constructor(_) => Vec::new(),
    }
}

fn not_verified(place: Location, name: &str, limit: Limit) -> Diagnostic {
    Diagnostic::at(
        Code::NotVerified,
        place,
        format!("`{name}` is not verified: the kernel {limit}"),
    )
    .note("the checker accepts it; the kernel shares no work, and can need far more steps")
    .notes(limit.remedy().map(|_| Note::help("`--max-steps 0` lifts the limits")))
}

pub(super) fn disagreement(place: Location, name: &str, failure: Failure) -> Diagnostic {
    let reason =
        if let Failure::Refused(reason) = failure { reason } else { "an equation clashes" };
    let message = format!("the checker accepts `{name}`, but the kernel refuses it");
    Diagnostic::at(Code::KernelDisagrees, place, message)
        .label(reason)
        .note("this is piforall's own fault, and not yours; please report it, with this file")
}
