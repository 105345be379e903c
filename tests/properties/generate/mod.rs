//! Random well-typed programs, with indexed types, `case`, `subst`, `contra` and brackets.
//!
//! Each word of a program has spaces around it, so that a test can change one. [`model`] keeps
//! track of types; it is only nearly right, so a few programs do not check.

mod eliminate;
mod model;

pub use model::{Context, Index, Ty, Variable};

use super::Choices;
use model::call_of;

pub const PRELUDE: &str = r"module M where
data Nat : Type where { Zero; Succ of (Nat) }
data Vec (n : Nat) : Type where { Nil of [n = 0]; Cons of [m : Nat] (Bool) (Vec m) [n = Succ m] }
data Fin (n : Nat) : Type where
  First of [m : Nat] [n = Succ m]
  Next of [m : Nat] [n = Succ m] (Fin m)
data Le (a : Nat) (b : Nat) : Type where
  Least of [a = 0]
  Both of [j : Nat] [k : Nat] [a = Succ j] (Le j k) [b = Succ k]
data Hidden : Type where { Hide of [n : Nat] (Vec n) }
Pick : Bool -> Type
Pick = \b. if b then Nat else Bool
plus : Nat -> Nat -> Nat
plus = \a b. case a of { Zero -> b; Succ k -> Succ (plus k b) }
twice : [A : Type] -> (A -> A) -> A -> A
twice = \[A] f a. f (f a)
fill : (n : Nat) -> Vec n
fill = \n. case n of { Zero -> Nil; Succ k -> Cons [k] True (fill k) }
spin : [A : Type] -> A
spin = \[A]. spin [A]
";

const PRAGMA: &str = "{-# LANGUAGE InferredArguments, MutualRecursion, SmartCase #-}\n";

/// The functions whose calls an extended program learns about.
const CALLED: &str = r"even : Nat -> Bool
odd : Nat -> Bool
even = \n. case n of { Zero -> True; Succ k -> odd k }
odd = \n. case n of { Zero -> False; Succ k -> even k }
copy : Nat -> Nat
copy = \n. case n of { Zero -> Zero; Succ k -> Succ (copy k) }
";

pub struct Generator {
    pub choices: Choices,
    names: usize,
    /// Whether it uses the three extensions.
    is_extended: bool,
}

impl Generator {
    pub fn new(choices: Choices) -> Generator {
        Generator { choices, names: 0, is_extended: false }
    }

    pub fn extended(choices: Choices) -> Generator {
        Generator { is_extended: true, ..Generator::new(choices) }
    }

    /// An argument in brackets, which an extended program may leave to be inferred.
    fn inferable(&mut self, argument: &str) -> String {
        match if self.is_extended { self.choices.below(3) } else { 2 } {
            0 => String::new(),
            1 => "[_]".into(),
            _ => format!("[ {argument} ]"),
        }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    /// The variables that may be used, and in an extended program some calls on them.
    fn usable(&self, context: &Context) -> Vec<Variable> {
        let mut usable: Vec<_> = context.variables.iter().filter(|x| x.relevant).cloned().collect();
        for x in usable.clone().iter().filter(|x| self.is_extended && *x.ty == Ty::Nat) {
            for (function, ty) in [("even", Ty::Bool), ("copy", Ty::Nat)] {
                let name = call_of(function, &x.name);
                usable.push(Variable { name, ty: ty.into(), relevant: true });
            }
        }
        usable
    }

    fn index(&mut self, context: &Context, ty: &Ty) -> Index {
        let mut names = vec![None];
        let fitting = self.usable(context).into_iter().filter(|x| *x.ty == *ty);
        names.extend(fitting.flat_map(|x| vec![Some(x.name); 2]));
        let name = self.choices.pick(&names).flatten();
        let successors =
            if *ty == Ty::Bool && name.is_some() { 0 } else { self.choices.below(3) % 2 };
        Index(name, successors)
    }

    pub fn data_type(&mut self, context: &Context) -> Ty {
        match self.choices.below(11) {
            0 | 1 => Ty::Bool,
            2 | 3 => Ty::Nat,
            4 | 5 => Ty::Vec(self.index(context, &Ty::Nat)),
            6 | 7 => Ty::Pick(self.index(context, &Ty::Bool)),
            8 => Ty::Pair(Ty::Nat.into(), self.data_type(context).into()),
            9 => Ty::Sized(self.choices.below(2) == 0),
            _ => Ty::Fin(Index(self.index(context, &Ty::Nat).0, 1 + self.choices.below(2))),
        }
    }

    fn function_type(&mut self, context: &Context, arguments: usize) -> Ty {
        if arguments == 0 {
            return self.data_type(context);
        }
        let ty = match self.choices.below(8) {
            _ if context.variables.is_empty() => Ty::Nat,
            5 => Ty::Equal(self.index(context, &Ty::Nat), self.index(context, &Ty::Nat)),
            6 => Ty::Le(self.index(context, &Ty::Nat), self.index(context, &Ty::Nat)),
            7 if self.choices.below(2) == 1 => Ty::Fin(self.index(context, &Ty::Nat)),
            _ => self.data_type(context),
        };
        let (name, relevant) = (self.name(), self.choices.below(8) != 7);
        let result = self.function_type(&context.with(&name, ty.clone(), true), arguments - 1);
        Ty::Function(Variable { name, ty: ty.into(), relevant }, result.into())
    }

    /// Some functions, and then closed values that call them.
    pub fn program(&mut self) -> String {
        let mut functions = Vec::new();
        for name in ["f0", "f1"] {
            let arguments = 2 + self.choices.below(3);
            functions.push((name, self.function_type(&Context::default(), arguments)));
        }
        let signature = |(name, ty): &(&str, Ty)| format!("{name} : {}\n", ty.show());
        let (mut text, mut context) = (PRELUDE.to_owned(), Context::default());
        if self.is_extended {
            // The first function may call the second, which may call the first.
            text = [PRAGMA, PRELUDE, CALLED, &signature(&functions[0]), &signature(&functions[1])]
                .concat();
        }
        for (i, function @ (name, ty)) in functions.iter().enumerate() {
            let body = match &functions[i..] {
                [_, (later, its)] if self.is_extended => {
                    self.term(&context.with(later, its.clone(), true), ty, 3)
                }
                _ => self.term(&context, ty, 3),
            };
            text.extend((!self.is_extended).then(|| signature(function)));
            text += &format!("{name} = {body}\n");
            context = context.with(name, ty.clone(), true);
        }
        for i in 0..6 {
            let (call, ty) = self.call(&context, &context.variables[i % 2], 1);
            text += &format!("main{i} : {}\nmain{i} = {call}\n", ty.show());
        }
        text
    }

    pub fn term(&mut self, context: &Context, ty: &Ty, depth: usize) -> String {
        let ty = &context.normal(ty);
        if let Ty::Function(x, result) = ty {
            let name = self.name();
            let mut inside = context.with(&name, (*x.ty).clone(), x.relevant);
            inside.known.insert(x.name.clone(), Index(Some(name.clone()), 0));
            let binder = if x.relevant { name } else { format!("[ {name} ]") };
            return format!("(\\ {binder} . {} )", self.term(&inside, result, depth));
        }
        let usable = self.usable(context);
        let fitting: Vec<Variable> =
            usable.iter().filter(|x| context.normal(&x.ty) == *ty).cloned().collect();
        match self.choices.below(if depth == 0 { 3 } else { 12 }) {
            0 => self.introduce(context, ty, depth),
            1..=3 => self
                .choices
                .pick(&fitting)
                .map_or_else(|| self.introduce(context, ty, depth), |x| x.name),
            4 => {
                // An annotation may mention what is irrelevant.
                let (name, bound) = (self.name(), self.data_type(&context.resurrected()));
                let value = self.term(context, &bound, depth - 1);
                // A value that reduces would upset what is known, so only some are used.
                let inside = match context.normal(&bound) {
                    Ty::Vec(_) | Ty::Fin(_) => context.with(&name, bound.clone(), true),
                    _ => context.clone(),
                };
                let body = self.term(&inside, ty, depth - 1);
                format!("(let {name} = ( {value} : {} ) in {body} )", bound.show())
            }
            5 => {
                let name = self.name();
                let body = self.term(&context.with(&name, ty.clone(), true), ty, depth - 1);
                format!(
                    "(twice {} (\\ {name} . {body} ) {} )",
                    self.inferable(&ty.show()),
                    self.term(context, ty, depth - 1)
                )
            }
            _ => match self.choices.pick(&usable) {
                Some(x) => self.eliminate(context, &x, ty, depth - 1),
                None => self.introduce(context, ty, depth),
            },
        }
    }

    fn introduce(&mut self, context: &Context, ty: &Ty, depth: usize) -> String {
        let depth = depth.saturating_sub(1);
        match ty {
            Ty::Bool => ["True", "False"][self.choices.below(2)].into(),
            Ty::Nat => match self.choices.below(if depth == 0 { 2 } else { 4 }) {
                0 => "Zero".into(),
                1 => self.choices.below(3).to_string(),
                2 => format!("(Succ {} )", self.term(context, ty, depth)),
                _ => format!(
                    "(plus {} {} )",
                    self.term(context, ty, depth),
                    self.term(context, ty, depth)
                ),
            },
            Ty::Vec(Index(None, 0)) => "Nil".into(),
            Ty::Vec(Index(Some(n), 0)) if context.is_usable(n) => format!("(fill {n} )"),
            Ty::Vec(Index(x, n @ 1..)) => {
                let m = Index(x.clone(), n - 1);
                format!(
                    "(Cons {} {} {} )",
                    self.inferable(&m.show()),
                    self.term(context, &Ty::Bool, depth),
                    self.term(context, &Ty::Vec(m.clone()), depth)
                )
            }
            Ty::Pick(Index(Some(b), _)) if context.is_usable(b) => self.eliminate(
                context,
                &Variable { name: b.clone(), ty: Ty::Bool.into(), relevant: true },
                ty,
                depth,
            ),
            Ty::Fin(n @ Index(_, 2..)) if self.choices.below(2) == 1 => {
                let rest = self.term(context, &Ty::Fin(n.predecessor()), depth);
                format!("(Next {} {rest} )", self.inferable(&n.predecessor().show()))
            }
            Ty::Fin(n @ Index(_, 1..)) => {
                format!("(First {} )", self.inferable(&n.predecessor().show()))
            }
            Ty::Le(Index(None, 0), _) => "Least".into(),
            Ty::Le(a @ Index(_, 1..), b @ Index(_, 1..)) => {
                let (a, b) = (a.predecessor(), b.predecessor());
                let rest = self.term(context, &Ty::Le(a.clone(), b.clone()), depth);
                format!("(Both [ {} ] [ {} ] {rest} )", a.show(), b.show())
            }
            Ty::Sized(relevant) => {
                let here = if *relevant { context.clone() } else { context.resurrected() };
                let n = self.index(&here, &Ty::Nat);
                let (vector, n) = (self.term(context, &Ty::Vec(n.clone()), depth), n.show());
                if *relevant {
                    format!("( {n} , {vector} )")
                } else {
                    format!("(Hide [ {n} ] {vector} )")
                }
            }
            Ty::Equal(a, b) if a == b => "Refl".into(),
            Ty::Pair(a, b) => {
                format!("( {} , {} )", self.term(context, a, depth), self.term(context, b, depth))
            }
            _ => format!("(spin [ {} ] )", ty.show()),
        }
    }
}
