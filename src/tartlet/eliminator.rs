//! The typing rule of each eliminator, as the types of its arguments and of its result.
//!
//! The checker uses them on terms. Equality and reading back use them on neutral values, which
//! *synthesise* their types from the variable at their head, and so need carry none.

use super::eval::Machine;
use super::term::{Constant, Eliminator, Node, Term};
use super::value::{Env, Thunk, Value};
use crate::limits::Limit;

/// An eliminator with a target of a known type.
pub struct Elimination {
    eliminator: Eliminator,
    target_type: Value,
}

impl Machine {
    /// `None` if the eliminator does not take targets of this type.
    pub fn elimination(
        &mut self,
        eliminator: Eliminator,
        target_type: &Thunk,
    ) -> Result<Option<Elimination>, Limit> {
        use Eliminator::*;
        let target_type = self.force(target_type)?;
        let fits = matches!(
            (eliminator, &target_type),
            (Apply, Value::Pi(..))
                | (Car | Cdr, Value::Sigma(..))
                | (IndNat | Rec, Value::Constant(Constant::Nat))
                | (Replace, Value::Equal(_))
                | (IndAbsurd, Value::Constant(Constant::Absurd))
        );
        if fits { Ok(Some(Elimination { eliminator, target_type })) } else { Ok(None) }
    }
}

impl Elimination {
    /// The type of the argument that comes after the `earlier` ones.
    pub fn argument_type(&self, earlier: &[Thunk]) -> Thunk {
        let nat = || Term::from(Constant::Nat);
        let u = || Term::from(Constant::U);
        let var = Term::var;
        match (self.eliminator, &self.target_type, earlier) {
            (_, Value::Pi(domain, _), _) => domain.clone(),

            // motive : (→ A U), base : (motive from)
            (_, Value::Equal([ty, ..]), []) => Env::of([ty]).delay(&var(0).arrow(u())),
            (_, Value::Equal([_, from, _]), [motive, ..]) => motive.applied_to(from),

            // motive : (→ Nat U), base : (motive zero),
            // step : (Π ((k Nat)) (→ (motive k) (motive (add1 k))))
            (Eliminator::IndNat, _, []) => Env::default().delay(&nat().arrow(u())),
            (Eliminator::IndNat, _, [motive]) => motive.applied_to(&Value::Number(0).into()),
            (Eliminator::IndNat, _, [motive, ..]) => {
                let step = var(1).apply(var(0)).arrow(var(2).apply(Node::Add1(var(1)).into()));
                Env::of([motive]).delay(&Node::Pi(Some("k".into()), nat(), step).into())
            }

            // T : U, base : T, step : (→ Nat T T)
            (Eliminator::Rec, _, [ty]) => ty.clone(),
            (Eliminator::Rec, _, [ty, ..]) => {
                Env::of([ty]).delay(&nat().arrow(var(1).arrow(var(2))))
            }

            // The first argument of `rec`, and the motive of `ind-Absurd`.
            _ => Constant::U.into(),
        }
    }

    /// The type of the whole, given the target and all of the arguments.
    pub fn result_type(&self, target: &Thunk, args: &[Thunk]) -> Thunk {
        match (self.eliminator, &self.target_type) {
            (_, Value::Pi(_, range)) => range.at(&args[0]),
            (Eliminator::Car, Value::Sigma(car, _)) => car.clone(),
            (_, Value::Sigma(_, cdr)) => cdr.at(&target.eliminated(Eliminator::Car, &[])),
            (_, Value::Equal([_, _, to])) => args[0].applied_to(to),
            (Eliminator::IndNat, _) => args[0].applied_to(target),
            // `rec` and `ind-Absurd` are given the type of their result.
            _ => args[0].clone(),
        }
    }
}
