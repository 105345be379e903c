//! What the generator knows of types and of the context: a small model of the language, in which
//! an index is a number above a variable, and unification is a few lines.

use std::collections::HashMap;

/// A variable, a stuck call or zero, with so many `Succ` around it. As a `Bool`, 1 is `True`.
#[derive(Clone, Debug, PartialEq)]
pub struct Index(pub Option<String>, pub usize);

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Bool,
    Nat,
    Vec(Index),
    Fin(Index),
    Le(Index, Index),
    Pick(Index),
    Equal(Index, Index),
    Pair(Box<Ty>, Box<Ty>),
    /// A vector with its length, which is erased unless this is `true`.
    Sized(bool),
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
    pub variables: Vec<Variable>,
    pub known: HashMap<String, Index>,
}

/// A call of one of the functions of one number that SmartCase learns about.
pub fn call_of(function: &str, argument: &str) -> String {
    format!("({function} {argument} )")
}

impl Index {
    pub fn of(name: &str, successors: usize) -> Index {
        Index(Some(name.into()), successors)
    }

    pub fn show(&self) -> String {
        match self {
            Index(None, n) => n.to_string(),
            Index(Some(x), n) => format!("{}{x}{}", "(Succ ".repeat(*n), " )".repeat(*n)),
        }
    }

    pub fn show_bool(&self) -> String {
        self.0.clone().unwrap_or_else(|| ["False", "True"][self.1].into())
    }

    pub fn predecessor(&self) -> Index {
        Index(self.0.clone(), self.1 - 1)
    }
}

impl Ty {
    pub fn show(&self) -> String {
        match self {
            Ty::Bool => "Bool".into(),
            Ty::Nat => "Nat".into(),
            Ty::Vec(n) => format!("(Vec {} )", n.show()),
            Ty::Fin(n) => format!("(Fin {} )", n.show()),
            Ty::Le(a, b) => format!("(Le {} {} )", a.show(), b.show()),
            Ty::Pick(b) => format!("(Pick {} )", b.show_bool()),
            Ty::Equal(a, b) => format!("( {} = {} )", a.show(), b.show()),
            Ty::Pair(a, b) => format!("( {} * {} )", a.show(), b.show()),
            Ty::Sized(true) => "(Sigma Nat (\\size. Vec size))".into(),
            Ty::Sized(false) => "Hidden".into(),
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
    pub fn with(&self, name: &str, ty: Ty, relevant: bool) -> Context {
        let mut context = self.clone();
        context.variables.push(Variable { name: name.into(), ty: Box::new(ty), relevant });
        context
    }

    /// `Γ⁺`
    pub fn resurrected(&self) -> Context {
        let mut context = self.clone();
        context.variables.iter_mut().for_each(|x| x.relevant = true);
        context
    }

    fn index(&self, index: &Index) -> Index {
        let Index(head, inner) = index.0.as_deref().map_or(Index(None, 0), |x| self.reduce(x));
        match head.as_ref().and_then(|x| self.known.get(x)) {
            Some(Index(x, n)) => self.index(&Index(x.clone(), n + inner + index.1)),
            None => Index(head, inner + index.1),
        }
    }

    /// Runs a call as far as its argument is known.
    fn reduce(&self, head: &str) -> Index {
        let call = head.strip_prefix('(').and_then(|rest| rest.strip_suffix(" )")?.split_once(' '));
        let Some((function, argument)) = call else { return Index::of(head, 0) };
        let Index(x, n) = self.index(&Index::of(argument, 0));
        if function == "copy" {
            return Index(x.map(|x| call_of("copy", &x)), n);
        }
        let parity = (n + usize::from(function == "even")) % 2;
        x.map_or(Index(None, parity), |x| Index::of(&call_of(["odd", "even"][parity], &x), 0))
    }

    pub fn normal(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Vec(n) => Ty::Vec(self.index(n)),
            Ty::Fin(n) => Ty::Fin(self.index(n)),
            Ty::Le(a, b) => Ty::Le(self.index(a), self.index(b)),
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
            Ty::Bool | Ty::Nat | Ty::Sized(_) => ty.clone(),
        }
    }

    /// The context that knows `a = b`, unless they clash.
    pub fn assume(&self, a: &Index, b: &Index) -> Option<Context> {
        let mut context = self.clone();
        let occurs = |x: &str, y: &Option<String>| {
            y.as_ref().is_some_and(|y| y == x || y.contains(&format!(" {x} ")))
        };
        match (self.index(a), self.index(b)) {
            (Index(Some(x), m), Index(y, n)) | (Index(y, n), Index(Some(x), m))
                if m <= n && !occurs(&x, &y) =>
            {
                context.known.insert(x, Index(y, n - m));
            }
            (Index(Some(_), _), Index(Some(_), _)) => {}
            (a, b) if a == b => {}
            _ => return None,
        }
        Some(context)
    }

    /// Whether the variable, or the one in the call, may be used at run time.
    pub fn is_usable(&self, head: &str) -> bool {
        let mentions = |x: &Variable| head.split(' ').any(|word| word == x.name);
        self.variables.iter().any(|x| x.relevant && mentions(x))
    }
}
