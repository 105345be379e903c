//! What is smaller than a constructor that holds a function or a type. Since `Type` is
//! impredicative, such a value can be its own child, so this is where a paradox would come in.

use super::graph::mentioned_by;
use super::size::{Order, Size, follow, past_helper, shape_of};
use crate::check::{Forbidden, Result, View};
use crate::equal::plainly_alike;
use crate::term::{ConId, Entry, Global, Instantiate, Node, Term, fresh};

/// What is smaller than a constructor, given a field that is a function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subtrees {
    None,
    Results,
    /// And all that a `case` finds inside them.
    Parts,
}

/// What has been passed on the way into a field's type.
#[derive(Clone, Copy, Default)]
struct Passed {
    takes_type: bool,
    /// An argument that may hold a type, and on which the rest depends.
    may_take_type: bool,
    is_in_branch: bool,
}

/// Whether `part` is a result of `function`, which is a constructor's field, or lies inside one.
pub fn is_subtree(
    view: &mut View,
    part: &Term,
    function: &Term,
    constructor: ConId,
    field: usize,
) -> Result<bool> {
    view.spend(view.stuck_equations().len() as u64)?;
    let function = follow(view, function);
    let is_result = |term: &Term| match term.node() {
        Node::App(head, _) => plainly_alike(follow(view, head), function),
        _ => false,
    };
    if is_result(part) {
        return Ok(subtrees(view, constructor, field)? != Subtrees::None);
    }
    // A `case` on a result is an equation that unification has left stuck.
    let mut patterns = Vec::new();
    for stuck in view.stuck_equations() {
        if is_result(&stuck.left) && matches!(stuck.right.node(), Node::Con(..)) {
            patterns.push(stuck.right.clone());
        }
    }
    for pattern in patterns {
        if Order::Subtrees.compare(view, part, &pattern)? != Size::Unknown {
            return Ok(subtrees(view, constructor, field)? == Subtrees::Parts);
        }
    }
    Ok(false)
}

/// The field must be declared as a function into its own datatype, as in `Node of (Nat -> Tree)`.
/// If it can be told which type to work at, it may hand back the whole value.
fn subtrees(view: &mut View, constructor: ConId, field: usize) -> Result<Subtrees> {
    let entries = view.globals().fields_of(constructor).into_iter();
    let mut types = entries.filter_map(|entry| match entry {
        Entry::Typed(_, _, ty) => Some(ty),
        Entry::Constraint(..) => None,
    });
    match types.nth(field) {
        Some(declared) => results(view, constructor, &declared, Passed::default()),
        None => Ok(Subtrees::None),
    }
}

/// `ty` is what is left of the field's type.
fn results(view: &mut View, constructor: ConId, ty: &Term, mut passed: Passed) -> Result<Subtrees> {
    let ty = shape_of(view, ty)?;
    let ty = past_helper(view, &ty)?;
    view.spend(64)?;
    match ty.node() {
        Node::Pi(_, domain, range) => {
            passed.takes_type |= view.is_kind(domain)?;
            passed.may_take_type |=
                !range.unsafe_body.is_locally_closed() && !is_first_order(view, domain)?;
            let range = range.instantiate(&Term::var(&fresh(&range.unsafe_pattern)));
            view.deeper(|view| results(view, constructor, &range, passed))
        }
        // It may turn out to be any of its branches.
        Node::Case(_, branches) => {
            passed.is_in_branch = true;
            let mut least = Subtrees::Parts;
            for branch in branches {
                let body = branch.instantiate(&branch.unsafe_pattern.freshen().1);
                least = least.min(view.deeper(|view| results(view, constructor, &body, passed))?);
            }
            Ok(least)
        }
        Node::TyCon(..) | Node::Equal(..) => {
            let globals = view.globals();
            let own = Global::Datatype(globals[constructor].datatype);
            let is_own = |term: &Term| mentioned_by(globals, term) == Some(own);
            let is_plain = !passed.takes_type && !passed.may_take_type;
            if is_plain && (passed.is_in_branch || ty.any_part(is_own)) {
                Ok(Subtrees::Parts)
            } else if is_own(&ty)
                && (!passed.takes_type
                    || view.may_rely_on(Forbidden::PolymorphicSubtrees(constructor)))
            {
                Ok(Subtrees::Results)
            } else {
                Ok(Subtrees::None)
            }
        }
        // What cannot be seen may take a type.
        _ => Ok(Subtrees::None),
    }
}

/// Whether a type is a datatype that neither stores a type nor is given a kind.
fn is_first_order(view: &mut View, ty: &Term) -> Result<bool> {
    let ty = shape_of(view, ty)?;
    let Node::TyCon(datatype, parameters) = ty.node() else {
        return Ok(matches!(ty.node(), Node::Equal(..)));
    };
    let mut holds_types = false;
    for constructor in view.globals().constructors(*datatype) {
        holds_types |= view.is_large(constructor)?;
    }
    for parameter in parameters {
        holds_types |= view.is_kind(&parameter.term)?;
    }
    Ok(!holds_types)
}
