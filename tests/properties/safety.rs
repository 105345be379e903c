//! Type safety: whatever is accepted, closed and free of holes reduces to a constructor of its
//! type, or runs out of steps. It never gets stuck.

use std::cell::Cell;

use super::generate::{Generator, PRELUDE};
use super::naive::Naive;
use super::{Checked, Choices, for_all};
use crate::term::{Entry, Node, Term};

/// Follows the value into all of its relevant fields, and checks its constraints on the way.
fn has_type(naive: &mut Naive, term: &Term, ty: &Term) -> Option<bool> {
    let ty = naive.whnf(ty)?;
    if let Node::Pi(..) = ty.node() {
        return Some(matches!(naive.whnf(term)?.node(), Node::Lambda(..)));
    }
    let (value, globals) = (naive.whnf(term)?, naive.globals);
    match (value.node(), ty.node()) {
        (Node::Refl, Node::Equal(a, b)) => naive.equate(a, b),
        (Node::Con(k, fields), Node::TyCon(datatype, parameters))
            if globals[*k].datatype == *datatype =>
        {
            let (mut values, mut fields) =
                (globals[*datatype].parameters.values(parameters), fields.iter());
            while let Some(entry) = globals[*k].telescope.entry_after(&values) {
                let (holds, value) = match entry {
                    Entry::Constraint(x, wanted) => (naive.equate(&x, &wanted)?, x),
                    Entry::Typed(_, _, ty) => {
                        let field = fields.next().unwrap();
                        (
                            !field.is_relevant() || has_type(naive, &field.term, &ty)?,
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
    let mut words: Vec<&str> = text[PRELUDE.len()..].split(' ').collect();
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
        &["Nil", "Refl"],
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
    [PRELUDE, &words.join(" ")].concat()
}

#[test]
fn accepted_programs_do_not_get_stuck() {
    let [generated, accepted, mutants, values] = [(); 4].map(|()| Cell::new(0));
    let count = |tally: &Cell<u32>| tally.set(tally.get() + 1);
    for_all(400, |mut choices| {
        let mut edits =
            Choices((0..40).map(|_| choices.below(256) as u8).collect::<Vec<u8>>().into_iter());
        let original = Generator::new(choices).program();
        count(&generated);
        for round in 0..10 {
            let text = if round == 0 { original.clone() } else { mutate(&original, &mut edits) };
            let Ok(checked) = Checked::new(&text) else { continue };
            count(if text == original { &accepted } else { &mutants });
            let globals = &checked.modules.globals;
            for main in
                checked.definitions().map(|id| &globals[id]).filter(|d| d.name.starts_with("main"))
            {
                let mut naive = Naive { globals, definitions: Default::default(), steps: 600 };
                match has_type(&mut naive, &main.term, &main.ty) {
                    Some(holds) => assert!(holds, "{} goes wrong in\n{text}", main.name),
                    None => continue,
                }
                count(&values);
            }
        }
    });
    assert!(accepted.get() * 10 > generated.get() * 8, "{accepted:?} of {generated:?}");
    assert!(mutants.get() > 300 && values.get() > 3000, "{mutants:?} mutants, {values:?} values");
}
