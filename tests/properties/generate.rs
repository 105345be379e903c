//! Random well-typed programs, with indexed types, `case`, `subst`, `contra` and brackets.

use std::collections::HashMap;

use super::Choices;

pub const PRELUDE: &str = r"module M where
data Nat : Type where { Zero; Succ of (Nat) }
data Vec (n : Nat) : Type where { Nil of [n = 0]; Cons of [m : Nat] (Bool) (Vec m) [n = Succ m] }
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

/// A variable or zero, with so many `Succ` around it. In `Pick`, 1 is `True`.
#[derive(Clone, Debug, PartialEq)]
pub struct Index(pub Option<String>, pub usize);

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Bool,
    Nat,
    Vec(Index),
    Pick(Index),
    Equal(Index, Index),
    Pair(Box<Ty>, Box<Ty>),
    Function(Variable, Box<Ty>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub ty: Box<Ty>,
    pub relevant: bool,
}

#[derive(Clone, Default)]
pub struct Context {
    variables: Vec<Variable>,
    known: HashMap<String, Index>,
}

impl Index {
    fn show(&self) -> String {
        match self {
            Index(None, n) => n.to_string(),
            Index(Some(x), n) => format!("{}{x}{}", "(Succ ".repeat(*n), " )".repeat(*n)),
        }
    }

    fn show_bool(&self) -> String {
        self.0.clone().unwrap_or_else(|| ["False", "True"][self.1].into())
    }
}

impl Ty {
    pub fn show(&self) -> String {
        match self {
            Ty::Bool => "Bool".into(),
            Ty::Nat => "Nat".into(),
            Ty::Vec(n) => format!("(Vec {} )", n.show()),
            Ty::Pick(b) => format!("(Pick {} )", b.show_bool()),
            Ty::Equal(a, b) => format!("( {} = {} )", a.show(), b.show()),
            Ty::Pair(a, b) => format!("( {} * {} )", a.show(), b.show()),
            Ty::Function(x, result) if x.relevant => {
                format!("(( {} : {} ) -> {} )", x.name, x.ty.show(), result.show())
            }
            Ty::Function(x, result) => {
                format!("([ {} : {} ] -> {} )", x.name, x.ty.show(), result.show())
            }
        }
    }
}

impl Context {
    fn with(&self, name: &str, ty: Ty, relevant: bool) -> Context {
        let mut context = self.clone();
        context.variables.push(Variable { name: name.into(), ty: Box::new(ty), relevant });
        context
    }

    fn index(&self, index: &Index) -> Index {
        match index.0.as_ref().and_then(|x| self.known.get(x)) {
            Some(Index(x, n)) => self.index(&Index(x.clone(), n + index.1)),
            None => index.clone(),
        }
    }

    fn normal(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Vec(n) => Ty::Vec(self.index(n)),
            Ty::Pick(b) => match self.index(b) {
                Index(None, value) => [Ty::Bool, Ty::Nat][value].clone(),
                b => Ty::Pick(b),
            },
            Ty::Equal(a, b) => Ty::Equal(self.index(a), self.index(b)),
            Ty::Pair(a, b) => Ty::Pair(self.normal(a).into(), self.normal(b).into()),
            Ty::Function(x, result) => Ty::Function(
                Variable { ty: self.normal(&x.ty).into(), ..x.clone() },
                self.normal(result).into(),
            ),
            Ty::Bool | Ty::Nat => ty.clone(),
        }
    }

    /// The context that knows `a = b`, unless they clash.
    fn assume(&self, a: &Index, b: &Index) -> Option<Context> {
        let mut context = self.clone();
        match (self.index(a), self.index(b)) {
            (Index(Some(x), _), Index(Some(y), _)) if x == y => {}
            (Index(Some(x), m), Index(y, n)) | (Index(y, n), Index(Some(x), m)) if m <= n => {
                context.known.insert(x, Index(y, n - m));
            }
            (a, b) if a == b => {}
            _ => return None,
        }
        Some(context)
    }

    fn is_usable(&self, name: &str) -> bool {
        self.variables.iter().any(|x| x.name == name && x.relevant)
    }
}

pub struct Generator {
    pub choices: Choices,
    names: usize,
}

impl Generator {
    pub fn new(choices: Choices) -> Generator {
        Generator { choices, names: 0 }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn index(&mut self, context: &Context, ty: &Ty) -> Index {
        let mut names = vec![None];
        names.extend(
            context
                .variables
                .iter()
                .filter(|x| *x.ty == *ty && x.relevant)
                .flat_map(|x| vec![Some(x.name.clone()); 2]),
        );
        let name = self.choices.pick(&names).flatten();
        let successors =
            if *ty == Ty::Bool && name.is_some() { 0 } else { self.choices.below(3) % 2 };
        Index(name, successors)
    }

    pub fn data_type(&mut self, context: &Context) -> Ty {
        match self.choices.below(9) {
            0 | 1 => Ty::Bool,
            2 | 3 => Ty::Nat,
            4 | 5 => Ty::Vec(self.index(context, &Ty::Nat)),
            6 | 7 => Ty::Pick(self.index(context, &Ty::Bool)),
            _ => Ty::Pair(Ty::Nat.into(), self.data_type(context).into()),
        }
    }

    fn function_type(&mut self, context: &Context, arguments: usize) -> Ty {
        if arguments == 0 {
            return self.data_type(context);
        }
        let ty = match self.choices.below(6) {
            _ if context.variables.is_empty() => Ty::Nat,
            5 => Ty::Equal(self.index(context, &Ty::Nat), self.index(context, &Ty::Nat)),
            _ => self.data_type(context),
        };
        let (name, relevant) = (self.name(), self.choices.below(8) != 7);
        let result = self.function_type(&context.with(&name, ty.clone(), true), arguments - 1);
        Ty::Function(Variable { name, ty: ty.into(), relevant }, result.into())
    }

    /// Some functions, and then closed values that call them.
    pub fn program(&mut self) -> String {
        let (mut text, mut context) = (PRELUDE.to_owned(), Context::default());
        for i in 0..2 {
            let (name, arguments) = (format!("f{i}"), 2 + self.choices.below(3));
            let ty = self.function_type(&Context::default(), arguments);
            text += &format!("{name} : {}\n{name} = {}\n", ty.show(), self.term(&context, &ty, 3));
            context = context.with(&name, ty, true);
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
        let usable: Vec<Variable> =
            context.variables.iter().filter(|x| x.relevant).cloned().collect();
        let fitting: Vec<Variable> =
            usable.iter().filter(|x| context.normal(&x.ty) == *ty).cloned().collect();
        match self.choices.below(if depth == 0 { 3 } else { 12 }) {
            0 => self.introduce(context, ty, depth),
            1..=3 => self
                .choices
                .pick(&fitting)
                .map_or_else(|| self.introduce(context, ty, depth), |x| x.name),
            4 => {
                let (name, bound) = (self.name(), self.data_type(context));
                let value = self.term(context, &bound, depth - 1);
                // A boolean or a number that is bound by `let` could reduce, and upset what is known.
                let body = self.term(
                    &context.with(
                        &name,
                        bound.clone(),
                        !matches!(
                            context.normal(&bound),
                            Ty::Nat | Ty::Bool | Ty::Pick(_) | Ty::Pair(..)
                        ),
                    ),
                    ty,
                    depth - 1,
                );
                format!("(let {name} = ( {value} : {} ) in {body} )", bound.show())
            }
            5 => {
                let name = self.name();
                let body = self.term(&context.with(&name, ty.clone(), true), ty, depth - 1);
                format!(
                    "(twice [ {} ] (\\ {name} . {body} ) {} )",
                    ty.show(),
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
                    "(Cons [ {} ] {} {} )",
                    m.show(),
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
            Ty::Equal(a, b) if a == b => "Refl".into(),
            Ty::Pair(a, b) => {
                format!("( {} , {} )", self.term(context, a, depth), self.term(context, b, depth))
            }
            _ => "(spin [ TYPE ] )".replace("TYPE", &ty.show()),
        }
    }

    fn eliminate(&mut self, context: &Context, x: &Variable, ty: &Ty, depth: usize) -> String {
        let (name, it) = (&x.name, Index(Some(x.name.clone()), 0));
        let (a, b, c) = (self.name(), self.name(), self.name());
        let (zero, successor) = (Index(None, 0), |n| Index(Some(a.clone()), n));
        let branches: Vec<(String, Option<Context>)> = match context.normal(&x.ty) {
            Ty::Bool => vec![
                ("True".into(), context.assume(&it, &Index(None, 1))),
                ("False".into(), context.assume(&it, &zero)),
            ],
            Ty::Nat if self.choices.below(4) == 3 => vec![
                (
                    format!("Succ (Succ {a} )"),
                    context
                        .with(&a, Ty::Nat, true)
                        .assume(&successor(2), &it)
                        .or(Some(context.with(&a, Ty::Nat, true))),
                ),
                ("_".into(), Some(context.clone())),
            ],
            Ty::Nat => vec![
                ("Zero".into(), context.assume(&it, &zero)),
                (format!("Succ {a}"), context.with(&a, Ty::Nat, true).assume(&successor(1), &it)),
            ],
            Ty::Vec(n) => {
                let fields = context.with(&a, Ty::Nat, false).with(&b, Ty::Bool, true).with(
                    &c,
                    Ty::Vec(successor(0)),
                    true,
                );
                vec![
                    ("Nil".into(), context.assume(&n, &zero)),
                    (format!("Cons [ {a} ] {b} {c}"), fields.assume(&successor(1), &n)),
                ]
            }
            Ty::Pair(first, second) => vec![(
                format!("( {a} , {b} )"),
                Some(context.with(&a, *first, true).with(&b, *second, true)),
            )],
            Ty::Equal(left, right) => {
                return match context.assume(&left, &right) {
                    Some(inside) => format!("(subst {} by {name} )", self.term(&inside, ty, depth)),
                    None => format!("(contra {name} )"),
                };
            }
            Ty::Function(..) => {
                let (call, result) = self.call(context, x, depth);
                return if result == *ty { call } else { self.term(context, ty, depth) };
            }
            Ty::Pick(_) => return self.term(context, ty, depth),
        };
        let possible =
            branches.into_iter().filter_map(|(pattern, inside)| Some((pattern, inside?)));
        let branches: Vec<String> = possible
            .map(|(pattern, inside)| format!("{pattern} -> {}", self.term(&inside, ty, depth)))
            .collect();
        format!("(case {name} of {{ {} }} )", branches.join(" ; "))
    }

    /// The function with all of its arguments, and the type of that.
    fn call(&mut self, context: &Context, function: &Variable, depth: usize) -> (String, Ty) {
        let (mut text, mut ty, mut inside) =
            (function.name.clone(), (*function.ty).clone(), context.clone());
        while let Ty::Function(x, result) = ty {
            let argument = if let wanted @ (Ty::Nat | Ty::Bool) = &*x.ty {
                let index = self.index(context, wanted);
                inside.known.insert(x.name, index.clone());
                if *wanted == Ty::Nat { index.show() } else { index.show_bool() }
            } else {
                self.term(context, &inside.normal(&x.ty), depth)
            };
            text += &if x.relevant { format!(" {argument}") } else { format!(" [ {argument} ]") };
            ty = *result;
        }
        (format!("( {text} )"), inside.normal(&ty))
    }
}
