//! The kernel can refuse. A well-typed core term is damaged; the kernel judges it as it is, and the
//! checker judges it printed. They must agree.

use std::cell::Cell;

use super::damage::damage;
use super::generate::Generator;
use super::{Checked, Choices, for_all};
use crate::diagnostic::Code;
use crate::kernel::{Declaration, Failure};
use crate::library;
use crate::term::{Body, DefinitionId};

/// What the checker asks beyond soundness: that a branch which is impossible is left out, and
/// that only an `if`, and a constructor whose name is its own, infer.
const ONLY_THE_CHECKERS: [Code; 2] = [Code::ImpossibleBranch, Code::CannotInfer];

#[derive(Debug, Default)]
struct Tally {
    accepted: Cell<u32>,
    refused: Cell<u32>,
    excused: Cell<u32>,
}

/// Damages the body of `id`, or now and then its type, has both judge it, and repairs it.
fn compare(checked: &mut Checked, id: DefinitionId, choices: &mut Choices, tally: &Tally) {
    let (ty, body) = (checked.modules.globals[id].ty.clone(), checked.body(id).clone());
    let is_signed = |it: &Declaration| matches!(it, Declaration::Signature(own) if *own == id);
    let is_signed = checked.declarations().iter().any(is_signed);
    let (new_ty, new_body) = match choices.below(4) {
        _ if !is_signed => return,
        3 => (damage(&ty, choices), body.clone()),
        _ => (ty.clone(), damage(&body, choices)),
    };
    let definition = &mut checked.modules.globals[id];
    definition.ty = new_ty;
    let sound =
        std::mem::replace(&mut definition.body, crate::equal::compile(new_body.clone(), true));

    let (text, signature) = (checked.modules.print(checked.id), checked.signature(Some(id)));
    let kernel = [Declaration::Signature(id), Declaration::Definition(id, new_body)]
        .iter()
        .try_for_each(|it| checked.kernel(&signature, 2_000_000).check_declaration(it));
    let definition = &mut checked.modules.globals[id];
    (definition.ty, definition.body) = (ty, sound);

    let again = Checked::despite_errors(&text);
    let (module, name) = (&again.modules[again.id], &definition.name);
    let own = || module.declarations.iter().filter(|it| it.name == *name);
    let found = own().flat_map(|it| &module.diagnostics[it.diagnostics.clone()]);
    let errors: Vec<Code> = found.filter(|it| it.is_error()).map(|it| it.code).collect();
    let count = match (kernel, own().all(|it| it.is_checked())) {
        (Err(Failure::Limit(_)), _) => &tally.excused,
        _ if errors.contains(&Code::Limit) => &tally.excused,
        (Ok(()), true) => &tally.accepted,
        (Err(_), false) => &tally.refused,
        (Ok(()), false) if errors.iter().any(|it| ONLY_THE_CHECKERS.contains(it)) => &tally.excused,
        _ => panic!("on `{name}` the kernel says {kernel:?}, and the checker {errors:?}:\n{text}"),
    };
    count.set(count.get() + 1);
}

impl Tally {
    fn expect_both_verdicts(&self, at_least: u32) {
        let [accepted, refused] = [&self.accepted, &self.refused].map(Cell::get);
        assert!(accepted > at_least && refused > at_least, "{self:?}");
        assert!(self.excused.get() * 20 < accepted + refused, "{self:?}");
    }
}

fn on_generated(cases: u32, generator: fn(Choices) -> Generator) {
    let tally = Tally::default();
    for_all(cases, |mut choices| {
        let mut edits =
            Choices((0..80).map(|_| choices.below(256) as u8).collect::<Vec<u8>>().into_iter());
        let Ok(mut checked) = Checked::new(&generator(choices).program()) else { return };
        for name in ["f0", "f1", "f0", "f1", "f0", "f1", "main0", "main1"] {
            let id = checked.id_of(name);
            compare(&mut checked, id, &mut edits, &tally);
        }
    });
    tally.expect_both_verdicts(cases);
}

#[test]
fn on_damaged_generated_programs() {
    on_generated(300, Generator::new);
}

#[test]
fn on_a_damaged_library() {
    let tally = Tally::default();
    let files: Vec<_> = library::FILES.iter().filter(|(name, _)| name.ends_with(".pi")).collect();
    for_all(60, |mut choices| {
        let Ok(mut checked) = Checked::new(choices.pick(&files).unwrap().1) else { return };
        let has_body =
            |id: &DefinitionId| matches!(checked.modules.globals[*id].body, Body::Checked { .. });
        let definitions: Vec<DefinitionId> = checked.definitions().filter(has_body).collect();
        for _ in 0..10 {
            let Some(id) = choices.pick(&definitions) else { return };
            compare(&mut checked, id, &mut choices, &tally);
        }
    });
    tally.expect_both_verdicts(20);
}
