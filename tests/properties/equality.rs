//! The fast `whnf` and `equate` agree with the kernel's, as refinements come and go.

use std::cell::Cell;
use std::mem::discriminant;

use super::generate::{Context, Generator, Index, PRELUDE, Ty, Variable};
use super::{Checked, allowance, are_equal, for_all};
use crate::equal::{Display, Equality};
use crate::term::{Arg, FreeVar, Global, Node, Term};

fn function(name: &str, ty: Ty, result: Ty) -> Ty {
    Ty::Function(Variable { name: name.into(), ty: ty.into(), relevant: true }, result.into())
}

#[test]
fn fast_and_plain_agree() {
    let (equal, different) = (Cell::new(0), Cell::new(0));
    for_all(600, |choices| {
        let mut generator = Generator::new(choices);
        let length = || Index(Some("n".into()), 0);
        let result = generator.choices.pick(&[Ty::Bool, Ty::Nat, Ty::Vec(length())]).unwrap();
        let proof = function("p", Ty::Equal(length(), Index(None, 1)), result);
        let ty = function(
            "n",
            Ty::Nat,
            function("b", Ty::Bool, function("v", Ty::Vec(length()), proof)),
        );
        let mut define = |name| {
            format!(
                "{name} : {}\n{name} = {}\n",
                ty.show(),
                generator.term(&Context::default(), &ty, 3)
            )
        };
        let Ok(checked) = Checked::new(&[PRELUDE, &define("f"), &define("g")].concat()) else {
            return;
        };

        let globals = &checked.modules.globals;
        let [n, b, v, p, k] = ["n", "b", "v", "p", "k"].map(FreeVar::fresh_named);
        let con = |name: &str, fields: &[Term]| {
            let Global::Constructor(id) = checked.global(name) else { panic!() };
            Term::new(Node::Con(id, fields.iter().cloned().map(Arg::relevant).collect()))
        };
        let call = |name| {
            Term::apply(
                checked.term(name),
                [&n, &b, &v, &p].map(|x| Arg::relevant(Term::var(x))).into_iter().collect(),
            )
        };
        let (f, g) = (call("f"), call("g"));
        let refinements = [
            vec![],
            vec![(&b, con("True", &[]))],
            vec![(&b, con("False", &[])), (&n, con("Succ", &[Term::var(&k)]))],
            vec![(&n, con("Zero", &[])), (&v, con("Nil", &[]))],
            vec![
                (&n, con("Succ", &[Term::var(&k)])),
                (&k, con("Zero", &[])),
                (&p, Term::new(Node::Refl)),
            ],
            vec![],
        ];

        let signature = checked.signature(None);
        // One engine serves every round, so anything that it wrongly remembered would show.
        let mut fast = Equality::new(globals, allowance().budget());
        for refinement in refinements {
            fast.budget = allowance().budget();
            fast.definitions =
                refinement.into_iter().map(|(x, value)| (x.clone(), value)).collect();
            let definitions = fast.definitions.clone();
            let plain = || {
                let mut kernel = checked.kernel(&signature, 60_000);
                definitions.iter().for_each(|(x, value)| kernel.define(x, value));
                kernel
            };
            let Ok(slow_head) = plain().whnf(&f).map(Term::peeled) else { continue };
            let head = fast.whnf(&f).expect("the fast `whnf` ends when the kernel's does").peeled();
            assert!(!head.has_thunk());
            let is_folded = matches!(head.spine().0.node(), Node::Def(_));
            assert!(is_folded || discriminant(head.node()) == discriminant(slow_head.node()));
            assert_ne!(are_equal(&mut plain(), &head, &slow_head), Some(false));

            let normal = fast
                .attempt(10_000, |fast| fast.normalize(&g, Display::Result))
                .unwrap()
                .unwrap_or(g.clone());
            assert_ne!(are_equal(&mut plain(), &normal, &g), Some(false));
            for (a, b) in [
                (&f, &g),
                (&f, &slow_head),
                (&normal, &g),
                (&checked.term("f"), &checked.term("g")),
            ] {
                let Some(expected) = are_equal(&mut plain(), a, b) else { continue };
                assert_eq!(fast.equate(a, b).map(|difference| difference.is_none()), Ok(expected));
                let tally = if expected { &equal } else { &different };
                tally.set(tally.get() + 1);
            }
        }
    });
    assert!(
        equal.get() > 3000 && different.get() > 3000,
        "{equal:?} equal, {different:?} different"
    );
}
