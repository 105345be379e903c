//! The rules for signatures, definitions and `data` declarations.

use std::sync::Arc;

use super::module::{DeclarationKind, ModuleChecker, Outcome, Signature};
use super::paradox::Role;
use super::totality::Call;
use super::{Checker, Result, report};
use crate::source::Source;
use crate::syntax::ast::{self, Expr, Field, Ident, Relevance};
use crate::term::{
    Body, Constructor, Datatype, DefinitionId, Entry, Global, Globals, Name, Telescope, Term,
};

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
        let ty = self.checker(globals, source, x.name).run(x.span, |cx| {
            cx.forbid_kinds(ty, Role::Classifier);
            cx.check_type(ty)
        });
        let (name, location) = (Name::from(x.name), source.at(x.span));
        let id = ty.map(|ty| globals.declare(name.clone(), self.id, location.clone(), ty));
        match id {
            Some(id) if self.extensions.mutual_recursion => {
                self.add(globals, Global::Definition(id));
                let mentions = self.calls.mentions(globals, [&globals[id].ty], x.span);
                self.calls.add(Global::Definition(id), mentions);
            }
            Some(_) => {}
            None => self.add_broken(&name),
        }
        self.signatures.insert(name, Signature { id, location });
        id.map_or(Outcome::Failed(None), |id| Outcome::Checked(Global::Definition(id)))
    }

    /// `x = a` is checked against its signature, and may then be recursive. With no signature its
    /// type is inferred.
    pub(super) fn definition(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        x: Ident,
        body: &Expr,
    ) -> Outcome {
        let Some(signature) = self.signatures.swap_remove(x.name) else {
            if !self.expect_new(globals, source, x, DeclarationKind::Definition) {
                return Outcome::Refused;
            }
            let inferred = self.checker(globals, source, x.name).run(x.span, |cx| {
                cx.lacks_signature = true;
                cx.forbid_kinds(body, Role::Term);
                cx.watch_calls(None, body);
                let (term, ty) = cx.infer(body)?;
                Ok((cx.finish_calls(&term)?, term, ty))
            });
            let Some((calls, term, ty)) = inferred else {
                self.add_broken(&x.name.into());
                return Outcome::Failed(None);
            };
            let id = globals.declare(x.name.into(), self.id, source.at(x.span), ty);
            self.complete(globals, source, x, id, term, calls);
            self.add(globals, Global::Definition(id));
            return Outcome::Checked(Global::Definition(id));
        };
        let Some(id) = signature.id else { return Outcome::Failed(None) };

        // The name is in scope in its own body, but its `Body::Opaque` does not unfold there.
        let global = Global::Definition(id);
        if !self.extensions.mutual_recursion {
            self.add(globals, global);
        }
        globals[id].body = Body::Opaque;
        let checked = self.checker(globals, source, x.name).run(x.span, |cx| {
            cx.forbid_kinds(body, Role::Term);
            cx.watch_calls(Some(id), body);
            let term = cx.check(body, &cx.globals[id].ty)?;
            Ok((cx.finish_calls(&term)?, term))
        });
        let Some((calls, term)) = checked else {
            globals[id].body = Body::Failed;
            return Outcome::Failed(Some(global));
        };
        self.complete(globals, source, x, id, term, calls);
        Outcome::Checked(global)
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
        globals[id].body = Body::checked(term.clone(), !calls.is_empty());
        if self.extensions.mutual_recursion {
            self.add_to_call_graph(globals, source, x, id, &term, calls);
        }
    }

    /// A `data` always makes a new type, even under an old name.
    pub(super) fn data(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        data: &ast::Data,
    ) -> Outcome {
        let datatype = self.try_data(globals, source, data);
        if datatype.is_none() {
            self.add_broken(&data.name.name.into());
            data.constructors.iter().for_each(|k| self.add_broken_if_unknown(k.name.name));
        }
        datatype.map_or(Outcome::Failed(None), Outcome::Checked)
    }

    fn try_data(
        &mut self,
        globals: &mut Globals,
        source: &Arc<Source>,
        data: &ast::Data,
    ) -> Option<Global> {
        let Ident { name, span } = data.name;
        let parameters = self
            .checker(globals, source, name)
            .run(span, |cx| cx.check_parameters(data.parameters))?;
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

        let telescopes = self
            .checker(globals, source, name)
            .run(span, |cx| cx.check_constructors(data, &parameters))?;
        let constructors = data.constructors.iter().zip(telescopes).map(|(written, fields)| {
            let arity = fields.iter().filter(|entry| matches!(entry, Entry::Typed(..))).count();
            let telescope = globals[datatype].parameters.extended(&fields);
            let (name, location) = (written.name.name.into(), source.at(written.name.span));
            globals.add_constructor(Constructor { name, location, datatype, telescope, arity })
        });
        let constructors: Vec<_> = constructors.collect();
        globals.set_constructors(datatype, &constructors);
        for constructor in constructors {
            self.add(globals, Global::Constructor(constructor));
        }
        self.add_datatype_to_call_graph(globals, datatype, span);
        if self.strictness.total {
            let positive = self
                .checker(globals, source, name)
                .run(span, |cx| cx.check_positivity(datatype, data));
            globals[datatype].positive = positive.unwrap_or_default();
        }
        Some(Global::Datatype(datatype))
    }

    /// A second signature or definition of a name in scope is an error.
    fn expect_new(
        &mut self,
        globals: &Globals,
        source: &Arc<Source>,
        x: Ident,
        kind: DeclarationKind,
    ) -> bool {
        let waiting = self.signatures.get(x.name).map(|signature| &signature.location);
        let declared = || self.scope.meanings(x.name).next().map(|global| globals.location(global));
        let Some(first) = waiting.or_else(declared).filter(|_| !self.allows_redefinition) else {
            return true;
        };
        // The definition that goes with a refused signature is not a second mistake.
        let follows_refusal = self.declarations.last().is_some_and(|last| {
            last.kind == DeclarationKind::Signature
                && matches!(last.outcome, Outcome::Refused)
                && &*last.name == x.name
        });
        if !(follows_refusal && kind == DeclarationKind::Definition) {
            self.findings.add(report::duplicate(source.at(x.span), x.name, first));
        }
        false
    }
}

impl<'a> Checker<'a> {
    /// Parameters are relevant (section 9.7): `Vec A 0` and `Vec A 1` must differ.
    fn check_parameters(&mut self, parameters: &'a [Field<'a>]) -> Result<Vec<Entry>> {
        for parameter in parameters {
            if let Field::Typed(binder, _) = parameter
                && binder.relevance == Relevance::Irrelevant
            {
                return Err(self.irrelevant_parameter(binder));
            }
        }
        self.check_telescope(parameters)
    }

    fn check_constructors(
        &mut self,
        data: &ast::Data<'a>,
        parameters: &[Entry],
    ) -> Result<Vec<Vec<Entry>>> {
        for (field, entry) in data.parameters.iter().zip(parameters) {
            self.enter_entry(field, entry)?;
        }
        let (mut telescopes, mut seen) = (Vec::new(), rustc_hash::FxHashMap::default());
        for &ast::Constructor { name, fields } in data.constructors {
            self.spend(32 * parameters.len() as u64)?;
            if let Some(first) = seen.insert(name.name, name.span) {
                return Err(
                    report::duplicate(self.at(name.span), name.name, &self.at(first)).into()
                );
            }
            telescopes.push(self.scoped(|cx| cx.check_telescope(fields))?);
        }
        Ok(telescopes)
    }
}
