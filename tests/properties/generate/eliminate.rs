//! Using a variable: `case` with all that each branch learns, `subst`, `contra`, and calls.

use super::{Context, Generator, Index, Ty, Variable};

/// A pattern, and the context under it unless it is impossible.
type Branch = (String, Option<Context>);

impl Generator {
    pub(super) fn eliminate(
        &mut self,
        context: &Context,
        x: &Variable,
        ty: &Ty,
        depth: usize,
    ) -> String {
        let branches = match context.normal(&x.ty) {
            Ty::Equal(left, right) => {
                return match context.assume(&left, &right) {
                    Some(inside) => {
                        format!("(subst {} by {} )", self.term(&inside, ty, depth), x.name)
                    }
                    None => format!("(contra {} )", x.name),
                };
            }
            Ty::Function(..) => {
                let (call, result) = self.call(context, x, depth);
                return if result == *ty { call } else { self.term(context, ty, depth) };
            }
            Ty::Pick(_) => return self.term(context, ty, depth),
            data => self.branches(context, &Index::of(&x.name, 0), data),
        };
        let possible =
            branches.into_iter().filter_map(|(pattern, inside)| Some((pattern, inside?)));
        let branches: Vec<String> = possible
            .map(|(pattern, inside)| format!("{pattern} -> {}", self.term(&inside, ty, depth)))
            .collect();
        format!("(case {} of {{ {} }} )", x.name, branches.join(" ; "))
    }

    fn branches(&mut self, context: &Context, it: &Index, ty: Ty) -> Vec<Branch> {
        let (a, b, c, d) = (self.name(), self.name(), self.name(), self.name());
        let (zero, is_nested) = (Index(None, 0), self.choices.below(4) == 3);
        let (field, size) = (format!("[ {a} ]"), context.with(&a, Ty::Nat, false));
        match ty {
            Ty::Bool => vec![
                ("True".into(), context.assume(it, &Index(None, 1))),
                ("False".into(), context.assume(it, &zero)),
            ],
            Ty::Nat if is_nested => {
                let inside = context.with(&a, Ty::Nat, true);
                vec![
                    (
                        format!("Succ (Succ {a} )"),
                        inside.assume(&Index::of(&a, 2), it).or(Some(inside)),
                    ),
                    ("_".into(), Some(context.clone())),
                ]
            }
            Ty::Nat => vec![
                ("Zero".into(), context.assume(it, &zero)),
                (
                    format!("Succ {a}"),
                    context.with(&a, Ty::Nat, true).assume(&Index::of(&a, 1), it),
                ),
            ],
            Ty::Vec(n) if is_nested => {
                let head = size.with(&b, Ty::Bool, true).assume(&Index::of(&a, 1), &n);
                let longer = head.as_ref().and_then(|head| {
                    let tail =
                        head.with(&c, Ty::Nat, false).with(&d, Ty::Vec(Index::of(&c, 0)), true);
                    tail.assume(&Index::of(&c, 1), &Index::of(&a, 0))
                });
                let single = head.and_then(|head| head.assume(&Index::of(&a, 0), &zero));
                vec![
                    (format!("Cons {field} {b} (Cons [ {c} ] True {d} )"), longer.clone()),
                    (format!("Cons {field} {b} Nil"), single),
                    ("Nil".into(), context.assume(&n, &zero)),
                    (format!("Cons {field} {b} (Cons [ {c} ] False {d} )"), longer),
                ]
            }
            Ty::Vec(n) => {
                let fields =
                    size.with(&b, Ty::Bool, true).with(&c, Ty::Vec(Index::of(&a, 0)), true);
                vec![
                    ("Nil".into(), context.assume(&n, &zero)),
                    (format!("Cons {field} {b} {c}"), fields.assume(&Index::of(&a, 1), &n)),
                ]
            }
            Ty::Fin(n) => {
                let smaller = size.with(&b, Ty::Fin(Index::of(&a, 0)), true);
                vec![
                    (format!("First {field}"), size.assume(&Index::of(&a, 1), &n)),
                    (format!("Next {field} {b}"), smaller.assume(&Index::of(&a, 1), &n)),
                ]
            }
            Ty::Le(m, n) => {
                let rest = Ty::Le(Index::of(&a, 0), Index::of(&b, 0));
                let fields = size.with(&b, Ty::Nat, false).with(&c, rest, true);
                let left = fields.assume(&Index::of(&a, 1), &m);
                let both = left.and_then(|left| left.assume(&Index::of(&b, 1), &n));
                vec![
                    ("Least".into(), context.assume(&m, &zero)),
                    (format!("Both [ {a} ] [ {b} ] {c}"), both),
                ]
            }
            Ty::Sized(relevant) => {
                let pattern =
                    if relevant { format!("( {a} , {b} )") } else { format!("Hide {field} {b}") };
                let length = context.with(&a, Ty::Nat, relevant);
                vec![(pattern, Some(length.with(&b, Ty::Vec(Index::of(&a, 0)), true)))]
            }
            Ty::Pair(first, second) => {
                let inside = context.with(&a, *first, true).with(&b, *second, true);
                vec![(format!("( {a} , {b} )"), Some(inside))]
            }
            Ty::Pick(_) | Ty::Equal(..) | Ty::Function(..) => unreachable!("it is no datatype"),
        }
    }

    /// The function with all of its arguments, and the type of that.
    pub(super) fn call(
        &mut self,
        context: &Context,
        function: &Variable,
        depth: usize,
    ) -> (String, Ty) {
        let (mut text, mut ty, mut inside) =
            (function.name.clone(), (*function.ty).clone(), context.clone());
        while let Ty::Function(x, result) = ty {
            let here = if x.relevant { context.clone() } else { context.resurrected() };
            let argument = if let wanted @ (Ty::Nat | Ty::Bool) = &*x.ty {
                let index = self.index(&here, wanted);
                inside.known.insert(x.name, index.clone());
                if *wanted == Ty::Nat { index.show() } else { index.show_bool() }
            } else {
                self.term(&here, &inside.normal(&x.ty), depth)
            };
            text += &if x.relevant { format!(" {argument}") } else { format!(" [ {argument} ]") };
            ty = *result;
        }
        (format!("( {text} )"), inside.normal(&ty))
    }
}
