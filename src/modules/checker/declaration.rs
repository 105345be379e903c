//! What a signature, a definition and a `data` add to the globals and to the module's scope.

use std::sync::Arc;

use super::observers::Observers;
use super::{ModuleChecker, Outcome, Signature};
use crate::check;
use crate::diagnostic::Code;
use crate::equal;
use crate::help::{self, Part};
use crate::source::Source;
use crate::syntax::ast::{Data, DeclarationKind, Expr, Ident};
use crate::term::{
    Body, Constructor, Datatype, DatatypeId, DefinitionId, Entry, Global, Globals, Name, Telescope,
    Term,
};
use crate::totality::{Call, CallGraph, Calls, positivity};

impl ModuleChecker {
    /// `x : A` waits for its definition. Only under `MutualRecursion` is `x` in scope meanwhile.
    pub(super) fn signature(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        x: Ident,
        ty: &Expr,
    ) -> Outcome {
        if !self.expect_new(globals, source, x, DeclarationKind::Signature) {
            return Outcome::Refused;
        }
        let setting = self.setting(globals, source, x.name);
        let mut observers = Observers::new(self, None);
        let checked = check::signature(setting, &mut observers, x.span, ty);
        self.record(observers.conclude(setting, Part::Signature(ty), checked.is_some()));

        let name = Name::from(x.name);
        let location = source.at(x.span);
        let Some(ty) = checked else {
            self.add_broken(&name);
            self.signatures.insert(name, Signature { id: None, location });
            return Outcome::Failed(None);
        };
        let id = globals.declare(name.clone(), self.id, location.clone(), ty);
        self.signatures.insert(name, Signature { id: Some(id), location });
        if self.extensions.mutual_recursion {
            self.add(globals, Global::Definition(id));
            self.calls.add_signature(globals, id, x.span);
        }
        Outcome::Checked(Global::Definition(id))
    }

    /// `x = a` is checked against its signature, and may then be recursive.
    pub(super) fn definition(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        x: Ident,
        body: &Expr,
    ) -> Outcome {
        let Some(signature) = self.signatures.swap_remove(x.name) else {
            return self.definition_alone(globals, source, x, body);
        };
        let Some(id) = signature.id else { return Outcome::Failed(None) };

        // The name is in scope in its own body, but its `Body::Opaque` does not unfold there.
        let global = Global::Definition(id);
        if !self.extensions.mutual_recursion {
            self.add(globals, global);
        }
        globals[id].body = Body::Opaque;
        let setting = self.setting(globals, source, x.name);
        let calls = Calls::new(&self.calls, Some(id), body, self.strictness.total);
        let mut observers = Observers::new(self, Some(calls));
        let checked = check::definition(setting, &mut observers, x.span, body, &globals[id].ty);
        let part = Part::Definition(body, Some(id));
        let calls = self.record(observers.conclude(setting, part, checked.is_some()));

        let Some(term) = checked else { return Outcome::Failed(Some(global)) };
        self.complete(globals, source, x, id, term, calls);
        Outcome::Checked(global)
    }

    /// With no signature, the type of `x = a` is inferred.
    fn definition_alone(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        x: Ident,
        body: &Expr,
    ) -> Outcome {
        if !self.expect_new(globals, source, x, DeclarationKind::Definition) {
            return Outcome::Refused;
        }
        let setting = self.setting(globals, source, x.name);
        let calls = Calls::new(&self.calls, None, body, self.strictness.total);
        let mut observers = Observers::new(self, Some(calls)).lacking_signature();
        let inferred = check::inferred_definition(setting, &mut observers, x.span, body);
        let part = Part::Definition(body, None);
        let calls = self.record(observers.conclude(setting, part, inferred.is_some()));

        let Some((term, ty)) = inferred else {
            self.add_broken(&x.name.into());
            return Outcome::Failed(None);
        };
        let id = globals.declare(x.name.into(), self.id, source.at(x.span), ty);
        self.complete(globals, source, x, id, term, calls);
        self.add(globals, Global::Definition(id));
        Outcome::Checked(Global::Definition(id))
    }

    /// From now on the definition unfolds. It may be recursive if it makes any of these `calls`.
    fn complete(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        x: Ident,
        id: DefinitionId,
        term: Term,
        calls: Vec<Call>,
    ) {
        globals[id].body = equal::compile(term.clone(), !calls.is_empty());
        if !self.extensions.mutual_recursion {
            return;
        }
        let is_open = self.calls.add_definition(globals, id, x.span, &term, calls);
        if is_open && self.strictness.total {
            self.judge_cycle(globals, source, x, Global::Definition(id));
        }
        if self.signatures.is_empty() {
            self.calls = CallGraph::default();
        }
    }

    /// A cycle is judged by the definition that closes it. Termination has been judged already,
    /// and positivity needs the definition to unfold.
    fn judge_cycle(&mut self, globals: &Globals, source: &Arc<Source>, x: Ident, global: Global) {
        let cycle = self.calls.cycle_of(global);
        if cycle.iter().any(|member| matches!(member, Global::Datatype(_))) {
            let setting = self.setting(globals, source, x.name);
            let mut observers = Observers::new(self, None);
            let refusal = check::examine(setting, &mut observers, x.span, |view| {
                positivity::check_cycle(view, x.span, &cycle)
            });
            observers.refuse(setting, refusal.flatten());
            self.record(observers.findings());
        }
        let since = self.declarations.last().map_or(0, |last| last.diagnostics.end);
        let mut own = self.diagnostics.iter().skip(since);
        if own.any(|error| {
            matches!(error.code, Code::NotStructural | Code::NotPositive | Code::Limit)
        }) {
            self.refused_cycles.push((global, cycle.into_iter().collect()));
        }
    }

    /// A `data` always makes a new type, even under an old name.
    pub(super) fn data(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        data: &Data,
    ) -> Outcome {
        let Some(datatype) = self.declare_datatype(globals, source, data) else {
            self.add_broken(&data.name.name.into());
            data.constructors.iter().for_each(|k| self.add_broken_if_unknown(k.name.name));
            return Outcome::Failed(None);
        };
        if self.extensions.mutual_recursion {
            self.calls.add_datatype(globals, datatype, data.name.span);
        }
        if self.strictness.total {
            globals[datatype].positive = self.judge_positivity(globals, source, data, datatype);
        }
        Outcome::Checked(Global::Datatype(datatype))
    }

    fn declare_datatype(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        data: &Data,
    ) -> Option<DatatypeId> {
        let Ident { name, span } = data.name;
        let setting = self.setting(globals, source, name);
        let mut observers = Observers::new(self, None);
        let parameters = check::parameters(setting, &mut observers, data);
        self.record(observers.conclude(setting, Part::Parameters(data), parameters.is_some()));

        let parameters = parameters?;
        let datatype = globals.add_datatype(Datatype {
            name: name.into(),
            module: self.id,
            location: source.at(span),
            parameters: Telescope::new(&parameters),
            constructors: None,
            numerals: None,
            positive: Vec::new(),
        });
        self.add(globals, Global::Datatype(datatype));

        let setting = self.setting(globals, source, name);
        let mut observers = Observers::new(self, None);
        let telescopes = check::constructors(setting, &mut observers, data, &parameters);
        let part = Part::Constructors(data, &parameters);
        self.record(observers.conclude(setting, part, telescopes.is_some()));

        let mut constructors = Vec::new();
        for (written, fields) in data.constructors.iter().zip(telescopes?) {
            constructors.push(globals.add_constructor(Constructor {
                name: written.name.name.into(),
                location: source.at(written.name.span),
                datatype,
                telescope: globals[datatype].parameters.extended(&fields),
                arity: fields.iter().filter(|entry| matches!(entry, Entry::Typed(..))).count(),
            }));
        }
        globals.set_constructors(datatype, &constructors);
        for constructor in constructors {
            self.add(globals, Global::Constructor(constructor));
        }
        Some(datatype)
    }

    /// Returns which of the datatype's parameters are strictly positive.
    fn judge_positivity(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        data: &Data,
        datatype: DatatypeId,
    ) -> Vec<bool> {
        let setting = self.setting(globals, source, data.name.name);
        let mut observers = Observers::new(self, None);
        let judged = check::examine(setting, &mut observers, data.name.span, |view| {
            let refusal = positivity::check_datatype(view, datatype, data)?;
            Ok((refusal, positivity::positive_parameters(view, datatype)?))
        });
        let (refusal, positive) = judged.unwrap_or_default();
        observers.refuse(setting, refusal);
        self.record(observers.findings());
        positive
    }

    /// A second signature or definition of a name in scope is an error.
    fn expect_new(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        x: Ident,
        kind: DeclarationKind,
    ) -> bool {
        if self.allows_redefinition {
            return true;
        }
        let waiting = self.signatures.get(x.name).map(|signature| &signature.location);
        let declared = || self.scope.meanings(x.name).next().map(|global| globals.location(global));
        let Some(first) = waiting.or_else(declared) else { return true };
        // The definition that goes with a refused signature is not a second mistake.
        let follows_refusal = self.declarations.last().is_some_and(|last| {
            last.kind == DeclarationKind::Signature
                && matches!(last.outcome, Outcome::Refused)
                && &*last.name == x.name
        });
        if !(follows_refusal && kind == DeclarationKind::Definition) {
            self.report(help::duplicate(source.at(x.span), x.name, first));
        }
        false
    }
}
