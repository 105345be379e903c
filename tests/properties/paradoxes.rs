//! No proof of `Void` passes `--safe`, however its types are dressed up; and what does pass, ends.

use std::cell::Cell;

use super::generate::Generator;
use super::{Checked, Choices, SAFE, errors, for_all};
use crate::diagnostic::Code;
use crate::modules::Strictness;

/// Ways to hide a type `A`. Each has `X`, and `inX` and `outX`, which undo one another.
const DISGUISES: [&str; 8] = ["Id", "Box", "Lazy", "If", "Pair", "Same", "Church", "Deep"];

const START: &str = r"module M where
data Void : Type where {}
data Nat : Type where { Zero; Succ of (Nat) }
Id = (\A. A : Type -> Type)
inId = (\[A] a. a : [A : Type] -> A -> Id A)
outId = (\[A] a. a : [A : Type] -> Id A -> A)
data Box (A : Type) : Type where { Put of (A) }
inBox = (\[A] a. Put a : [A : Type] -> A -> Box A)
outBox = (\[A] b. case b of { Put a -> a } : [A : Type] -> Box A -> A)
Lazy = (\A. Unit -> A : Type -> Type)
inLazy = (\[A] a u. a : [A : Type] -> A -> Lazy A)
outLazy = (\[A] f. f () : [A : Type] -> Lazy A -> A)
When = (\A b. if b then A else Void : Type -> Bool -> Type)
If = (\A. { b : Bool | When A b } : Type -> Type)
inIf = (\[A] a. (True, a) : [A : Type] -> A -> If A)
outIf = (\[A] p. case p of { (True, a) -> a; (False, v) -> case v of {} } : [A : Type] -> If A -> A)
Pair = (\A. A * Unit : Type -> Type)
inPair = (\[A] a. (a, ()) : [A : Type] -> A -> Pair A)
outPair = (\[A] p. let (a, _) = p in a : [A : Type] -> Pair A -> A)
data Same (A : Type) : Type where { It of [B : Type] [A = B] (B) }
inSame = (\[A] a. It [A] a : [A : Type] -> A -> Same A)
outSame = (\[A] s. case s of { It [B] b -> b } : [A : Type] -> Same A -> A)
Church = (\A. [B : Type] -> (A -> B) -> B : Type -> Type)
inChurch = (\[A] a [B] k. k a : [A : Type] -> A -> Church A)
outChurch = (\[A] c. c [A] (\a. a) : [A : Type] -> Church A -> A)
Boxes : Nat -> Type -> Type
Boxes = \n A. case n of { Zero -> A; Succ k -> Box (Boxes k A) }
Deep = (\A. Boxes 1 A : Type -> Type)
inDeep = (\[A] a. Put a : [A : Type] -> A -> Deep A)
outDeep = (\[A] b. outBox [A] b : [A : Type] -> Deep A -> A)
";

/// A type in disguise, with the terms that put `#` into it and take `#` out.
struct Disguised {
    ty: String,
    put: String,
    take: String,
}

fn disguise(choices: &mut Choices, ty: &str) -> Disguised {
    let mut it = Disguised { ty: format!("({ty})"), put: "(#)".into(), take: "(#)".into() };
    for _ in 0..choices.below(4) {
        let name = DISGUISES[choices.below(DISGUISES.len())];
        it.put = format!("(in{name} [{}] {})", it.ty, it.put);
        it.take = it.take.replace('#', &format!("(out{name} [{}] (#))", it.ty));
        it.ty = format!("({name} {})", it.ty);
    }
    it
}

/// Curry's paradox: a datatype that holds its own negation.
fn curry(choices: &mut Choices) -> String {
    let inner = disguise(choices, "D");
    let outer = disguise(choices, &format!("{} -> Void", inner.ty));
    let refute = format!("\\x. no {}", inner.take.replace('#', "x"));
    format!(
        "data D : Type where {{ K of {} }}\nno : D -> Void\nno = \\d. case d of K f -> {} {}\n\
         bad : Void\nbad = no (K {})\n",
        outer.ty,
        outer.take.replace('#', "f"),
        inner.put.replace('#', "d"),
        outer.put.replace('#', &refute),
    )
}

/// Russell's paradox: the set of all sets that are not in themselves.
fn russell(choices: &mut Choices) -> String {
    let universe = disguise(choices, "Type");
    let set = disguise(choices, "V");
    let index = universe.take.replace('#', "I");
    let element = set.take.replace('#', "x");
    format!(
        "data V : Type where {{ Set of (I : {}) ({index} -> V) }}\nIn : V -> V -> Type\n\
         In = \\x s. case s of Set I f -> {{ i : {index} | x = f i }}\nR : V\n\
         R = Set {} (\\p. let (x, _) = p in {element})\nno : In R R -> Void\n\
         no = \\r. case r of ((x, n), e) -> \
         coerce R {element} e n r\nbad : Void\nbad = no (({}, no), Refl)\n",
        universe.ty,
        universe
            .put
            .replace('#', &format!("{{ x : {} | In {element} {element} -> Void }}", set.ty)),
        set.put.replace('#', "R"),
    )
    .replace(
        "\nR : V",
        "\ncoerce : (a : V) -> (b : V) -> a = b -> (In b b -> Void) -> In a a -> Void\n\
         coerce = \\a b e n. subst n by e\nR : V",
    )
}

#[test]
fn no_disguise_gets_a_paradox_through() {
    assert_eq!(errors(START, SAFE), []);
    for_all(150, |mut choices| {
        for (paradox, code) in
            [(curry(&mut choices), Code::NotPositive), (russell(&mut choices), Code::UniverseCycle)]
        {
            let text = START.to_owned() + &paradox;
            assert_eq!(errors(&text, Strictness::default()), [], "{paradox}");
            assert!(errors(&text, SAFE).contains(&code), "{paradox}");
        }
    });
}

#[test]
fn what_safe_accepts_computes_to_a_value() {
    let values = Cell::new(0);
    for generator in [Generator::new, Generator::extended] {
        for_all(300, |choices| {
            // Without its one loop, the prelude is safe. What needs that loop no longer checks.
            let spin = "spin : [A : Type] -> A\nspin = \\[A]. spin [A]\n";
            let text = generator(choices).program().replace(spin, "");
            let Ok(checked) = Checked::new(&text) else { return };
            let errors = errors(&text, SAFE);
            assert!(!errors.contains(&Code::KernelDisagrees), "{text}");
            if !errors.is_empty() {
                return;
            }
            let signature = checked.signature(None);
            for id in checked.definitions() {
                let term = &checked.modules.globals[id].term;
                let value = checked.kernel(&signature, 50_000_000).whnf(term);
                assert!(value.is_ok_and(|value| value.is_head_form()), "{text}");
                values.set(values.get() + 1);
            }
        });
    }
    assert!(values.get() > 500, "{values:?}");
}
