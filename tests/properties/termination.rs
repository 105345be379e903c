//! What `--total` or `--safe` accepts ends: random functions that call one another are run on all small inputs.

use std::cell::Cell;

use super::{Choices, SAFE, errors, for_all};
use crate::diagnostic::Code;
use crate::modules::Strictness;

const START: &str = r"{-# LANGUAGE MutualRecursion #-}
module M where
data T : Type where { L; S of (T); N of (T) (T); F of (Bool -> T) }
data P : Type where { Both of (T) (T) }
left : T -> T
left = \t. case t of { N a _ -> a; S a -> a; _ -> t }
grow : T -> T
grow = \t. case t of { L -> S L; _ -> t }
then_ : Unit -> Unit -> Unit
then_ = \a b. case a of () -> b
inside : (T -> Unit) -> T -> Unit
inside = \k t. case t of { S a -> k a; N a b -> k t; _ -> () }
only_parts : (T -> Unit) -> T -> Unit
only_parts = \k t. case t of { S a -> k a; N a b -> k b; _ -> () }
f : T -> P -> Unit
g : T -> P -> Unit
";

const INPUTS: [&str; 5] =
    ["L", "(S L)", "(S (S L))", "(N (S L) (N L L))", "(F (\\b. if b then S L else F (\\c. L)))"];

/// The variables in scope that are trees, newest last, and those that are functions to trees.
#[derive(Clone)]
struct Scope {
    trees: Vec<String>,
    functions: Vec<String>,
}

fn tree(choices: &mut Choices, scope: &Scope, depth: usize) -> String {
    let part = |choices: &mut Choices| tree(choices, scope, depth.saturating_sub(1));
    match choices.below(if depth == 0 { 8 } else { 14 }) {
        0..=2 => scope.trees[scope.trees.len() - 1].clone(),
        6 => "L".into(),
        7 if let Some(function) = choices.pick(&scope.functions) => format!("({function} True)"),
        8 => format!("(S {})", part(choices)),
        9 => format!("(N {} {})", part(choices), part(choices)),
        10 => format!("(left {})", part(choices)),
        11 => format!("(grow {})", part(choices)),
        _ => choices.pick(&scope.trees).unwrap(),
    }
}

fn body(choices: &mut Choices, scope: &Scope, depth: usize) -> String {
    let name = |offset: usize| format!("x{}", scope.trees.len() + scope.functions.len() + offset);
    let with = |trees: &[String], functions: &[String]| Scope {
        trees: [&scope.trees, trees].concat(),
        functions: [&scope.functions, functions].concat(),
    };
    match if scope.trees.len() + scope.functions.len() == 3 {
        9
    } else {
        choices.below(if depth == 0 { 3 } else { 5 })
    } {
        0 | 1 => "()".into(),
        2 => {
            let [a, b, c] = [(); 3].map(|()| tree(choices, scope, 1));
            let callee = ["f", "g"][choices.below(2)];
            match choices.below(6) {
                4 => format!("(inside (\\y. ({callee} y (Both {b} {c}))) {a})"),
                5 => format!("(only_parts (\\y. ({callee} y (Both {b} {c}))) {a})"),
                _ => format!("({callee} {a} (Both {b} {c}))"),
            }
        }
        3 => format!(
            "(then_ {} {})",
            body(choices, scope, depth - 1),
            body(choices, scope, depth - 1)
        ),
        _ => {
            let (scrutinee, a, b) = (tree(choices, scope, 0), name(0), name(1));
            let scopes = [
                with(std::slice::from_ref(&a), &[]),
                with(&[a.clone(), b.clone()], &[]),
                with(&[], std::slice::from_ref(&a)),
            ];
            let [one, two, function] = scopes.map(|inside| body(choices, &inside, depth - 1));
            format!(
                "(case {scrutinee} of {{ L -> (); S {a} -> {one}; N {a} {b} -> {two}; F {a} -> {function} }})"
            )
        }
    }
}

#[test]
fn total_functions_end() {
    expect_to_end(Strictness { total: true, ..Strictness::default() });
}

#[test]
fn safe_functions_end() {
    expect_to_end(SAFE);
}

fn expect_to_end(strictness: Strictness) {
    let (recursive, refused) = (Cell::new(0), Cell::new(0));
    for_all(1000, |mut choices| {
        let scope =
            Scope { trees: ["x0", "x1", "x2"].map(String::from).into(), functions: Vec::new() };
        let bodies = ["f", "g"].map(|name| (name, body(&mut choices, &scope, 2)));
        let definitions = bodies
            .iter()
            .map(|(name, body)| format!("{name} = \\x0 p. case p of Both x1 x2 -> {body}\n"));
        let mut text = START.to_owned() + &definitions.collect::<String>();
        if let Some(code) = errors(&text, strictness).first() {
            assert_eq!(*code, Code::NotStructural, "{text}");
            return refused.set(refused.get() + 1);
        }
        recursive.set(
            recursive.get()
                + u32::from(bodies.iter().any(|(name, body)| body.contains(&format!("({name} ")))),
        );
        for (i, a) in INPUTS.iter().enumerate() {
            for (j, b) in INPUTS.iter().enumerate() {
                let pair = format!("(Both {b} {})", INPUTS[(i + j + 1) % INPUTS.len()]);
                text += &format!("t{i}{j} = (Refl : then_ (f {a} {pair}) (g {a} {pair}) = ())\n");
            }
        }
        assert_eq!(errors(&text, Strictness::default()), [], "{text}");
    });
    assert!(
        recursive.get() > 20 && refused.get() > 50,
        "{recursive:?} recursive, {refused:?} refused"
    );
}
