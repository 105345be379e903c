//! Type safety: whatever is accepted, closed and free of holes reduces to a constructor of its
//! type, or runs out of steps. It never gets stuck. And the kernel accepts it too.

use std::cell::{Cell, RefCell};

use super::generate::Generator;
use super::{Checked, Choices, are_equal, for_all};
use crate::kernel::{Failure, Kernel, Signature};
use crate::term::{Entry, Globals, Node, Term};

/// Follows the value into all of its relevant fields, and checks its constraints on the way.
fn has_type(kernel: &mut Kernel, globals: &Globals, term: &Term, ty: &Term) -> Option<bool> {
    let (value, ty) = (kernel.whnf(term).ok()?.peeled(), kernel.whnf(ty).ok()?);
    match (value.node(), ty.node()) {
        (Node::Lambda(..), Node::Pi(..)) => Some(true),
        (Node::Refl, Node::Equal(a, b)) => are_equal(kernel, a, b),
        (Node::Con(k, fields), Node::TyCon(datatype, parameters))
            if globals[*k].datatype == *datatype =>
        {
            let (mut values, mut fields) =
                (globals[*datatype].parameters.values(parameters), fields.iter());
            while let Some(entry) = globals[*k].telescope.entry_after(&values) {
                let (holds, value) = match entry {
                    Entry::Constraint(x, wanted) => (are_equal(kernel, &x, &wanted)?, x),
                    Entry::Typed(_, _, ty) => {
                        let field = fields.next().unwrap();
                        (
                            !field.is_relevant() || has_type(kernel, globals, &field.term, &ty)?,
                            field.term.clone(),
                        )
                    }
                };
                if !holds {
                    return Some(false);
                }
                values.push(value);
            }
            Some(true)
        }
        _ => Some(false),
    }
}

/// Changes one word into another of its kind, or takes out a branch or a `subst`.
fn mutate(text: &str, choices: &mut Choices) -> String {
    let (prelude, generated) = text.split_at(text.find("\nf0 :").unwrap());
    let mut words: Vec<&str> = generated.split(' ').collect();
    let variables: Vec<&str> = words
        .iter()
        .copied()
        .filter(|word| word.starts_with('x') && !word.contains('\n'))
        .collect();
    let kinds = [
        &["True", "False"][..],
        &["0", "1", "2", "Zero"],
        &["Nat", "Bool"],
        &["(fill", "(Succ"],
        &["Nil", "Refl", "Least"],
        &["(Vec", "(Fin"],
        &["(even", "(odd"],
        &variables,
    ];
    let at = (choices.below(256) * 256 + choices.below(256)) % words.len();
    for i in (at..words.len()).chain(0..at) {
        if words[i] == ";" {
            let mut depth = 0;
            let end = words[i..].iter().position(|word| {
                depth += i32::from(*word == "{") - i32::from(*word == "}");
                depth < 0
            });
            words.drain(i..i + end.unwrap_or(1));
            break;
        } else if let Some(kind) = kinds.iter().find(|kind| kind.contains(&words[i])) {
            let near = kind.iter().position(|word| *word == words[i]).unwrap();
            words[i] = kind[(near + 1 + choices.below(5)) % kind.len()];
            break;
        }
    }
    [prelude, &words.join(" ")].concat()
}

fn expect_verified(checked: &Checked, text: &str) {
    let mut signature = Signature::default();
    for declaration in checked.declarations() {
        let verdict = checked.kernel(&signature, 2_000_000).check_declaration(&declaration);
        assert!(matches!(verdict, Ok(()) | Err(Failure::Limit(_))), "{verdict:?} for\n{text}");
        signature.add(&checked.modules.globals, &declaration);
    }
}

/// Returns the programs that were accepted as they were generated.
fn expect_safety(cases: u32, generator: fn(Choices) -> Generator) -> Vec<String> {
    let [generated, mutants, values] = [(); 3].map(|()| Cell::new(0));
    let (count, accepted) =
        (|tally: &Cell<u32>| tally.set(tally.get() + 1), RefCell::new(Vec::new()));
    for_all(cases, |mut choices| {
        let mut edits =
            Choices((0..40).map(|_| choices.below(256) as u8).collect::<Vec<u8>>().into_iter());
        let original = generator(choices).program();
        count(&generated);
        for round in 0..10 {
            let text = if round == 0 { original.clone() } else { mutate(&original, &mut edits) };
            let Ok(checked) = Checked::new(&text) else { continue };
            expect_verified(&checked, &text);
            match round {
                0 => accepted.borrow_mut().push(text.clone()),
                _ if text == original => continue,
                _ => count(&mutants),
            }
            let (globals, signature) = (&checked.modules.globals, checked.signature(None));
            for main in
                checked.definitions().map(|id| &globals[id]).filter(|d| d.name.starts_with("main"))
            {
                match has_type(
                    &mut checked.kernel(&signature, 15_000),
                    globals,
                    &main.term,
                    &main.ty,
                ) {
                    Some(holds) => assert!(holds, "{} goes wrong in\n{text}", main.name),
                    None => continue,
                }
                count(&values);
            }
        }
    });
    let accepted = accepted.into_inner();
    assert!(
        accepted.len() as u32 * 10 > generated.get() * 7,
        "{} of {generated:?}",
        accepted.len()
    );
    assert!(mutants.get() * 2 > cases && values.get() > 7 * cases, "{mutants:?}, {values:?}");
    accepted
}

#[test]
fn accepted_programs_do_not_get_stuck() {
    let programs = expect_safety(400, Generator::new);
    for feature in ["(contra", "(subst", "(Cons [ x", "Both [ x", "Next [ x", "Hide [ x", "{  }"] {
        assert!(programs.iter().filter(|text| text.contains(feature)).count() > 3, "{feature}");
    }
}

#[test]
fn nor_do_they_with_the_extensions() {
    let programs = expect_safety(300, Generator::extended);
    for extension in ["InferredArguments, ", "MutualRecursion, ", ", SmartCase"] {
        let needs_it = |text: &&String| Checked::new(&text.replacen(extension, "", 1)).is_err();
        assert!(programs.iter().filter(needs_it).nth(10).is_some(), "{extension}");
    }
}
