"""The benchmark workloads: each is one program, written for pi-forall, Coq and Agda.

A workload maps a size to {extension: source}. Work grows in proportion to the
size, so a size ten times larger shows how a checker scales. No version uses a
built-in number type.
"""

import re
from collections.abc import Callable

Sources = dict[str, str]

NAT: Sources = {
    "pi": """module Bench where
data Nat : Type where
  Zero
  Succ of (Nat)
plus : Nat -> Nat -> Nat
plus = \\n m. case n of
  Zero -> m
  Succ p -> Succ (plus p m)
mult : Nat -> Nat -> Nat
mult = \\n m. case n of
  Zero -> Zero
  Succ p -> plus m (mult p m)
""",
    "v": """Notation "A -> B" := (forall _ : A, B) (at level 99, right associativity, B at level 200).
Inductive Bool := True | False.
Inductive Eq (A : Type) (x : A) : A -> Type := Refl : Eq A x x.
Arguments Eq {A}. Arguments Refl {A x}.
Inductive Nat := Zero | Succ (n : Nat).
Fixpoint plus (n m : Nat) := match n with Zero => m | Succ p => Succ (plus p m) end.
Fixpoint mult (n m : Nat) := match n with Zero => Zero | Succ p => plus m (mult p m) end.
""",
    "agda": """{-# OPTIONS --type-in-type #-}
module Bench where
data Bool : Set where True False : Bool
data Eq {A : Set} (x : A) : A -> Set where Refl : Eq x x
data Nat : Set where
  Zero : Nat
  Succ : Nat -> Nat
plus : Nat -> Nat -> Nat
plus Zero m = m
plus (Succ p) m = Succ (plus p m)
mult : Nat -> Nat -> Nat
mult Zero m = Zero
mult (Succ p) m = plus m (mult p m)
""",
}


def program(*parts: Sources) -> Sources:
    return {ext: "".join(part[ext] for part in (NAT, *parts)) for ext in NAT}


def define(name: str, type_: str, body: str) -> Sources:
    plain = f"{name} : {type_}\n{name} = {body}\n"
    return {"pi": plain, "agda": plain, "v": f"Definition {name} : {type_} := {body}.\n"}


def by_refl(left: str, right: str) -> Sources:
    return {
        "pi": f"goal : {left} = {right}\ngoal = Refl\n",
        "agda": f"goal : Eq ({left}) ({right})\ngoal = Refl\n",
        "v": f"Definition rhs := {right}.\nDefinition goal : Eq ({left}) rhs := Refl.\n",
    }


def unary(n: int, succ: str = "Succ", zero: str = "Zero") -> str:
    return f"({succ} " * n + zero + ")" * n


def startup(_size: int) -> Sources:
    """A few declarations: what every run pays."""
    return program()


def parity(size: int) -> Sources:
    """Recursion over a datatype: size * 10,000 is even."""
    even = {
        "pi": "even : Nat -> Bool\neven = \\n. case n of\n  Zero -> True\n"
        "  Succ p -> case p of\n    Zero -> False\n    Succ q -> even q\n",
        "agda": "even : Nat -> Bool\neven Zero = True\neven (Succ Zero) = False\n"
        "even (Succ (Succ q)) = even q\n",
        "v": "Fixpoint even (n : Nat) := match n with Zero => True | Succ Zero => False"
        " | Succ (Succ q) => even q end.\n",
    }
    return program(
        even,
        define("hundred", "Nat", unary(100)),
        define("size", "Nat", unary(size)),
        by_refl("even (mult size (mult hundred hundred))", "True"),
    )


def sort(size: int) -> Sources:
    """Arguments used twice: insertion sort of 200 descending numbers, size times over."""
    code = {
        "pi": """data List : Type where
  Nil
  Cons of (Nat) (List)
le : Nat -> Nat -> Bool
le = \\n m. case n of
  Zero -> True
  Succ p -> case m of
    Zero -> False
    Succ q -> le p q
insert : Nat -> List -> List
insert = \\x l. case l of
  Nil -> Cons x Nil
  Cons y r -> if le x y then Cons x l else Cons y (insert x r)
sort : List -> List
sort = \\l. case l of
  Nil -> Nil
  Cons x r -> insert x (sort r)
down : Nat -> Nat -> List
down = \\base n. case n of
  Zero -> Nil
  Succ p -> Cons (plus p base) (down base p)
above : Nat -> List -> Bool
above = \\x l. case l of
  Nil -> True
  Cons y r -> if le x y then above y r else False
rounds : Nat -> Nat -> Bool
rounds = \\k n. case k of
  Zero -> True
  Succ j -> if above j (sort (down j n)) then rounds j n else False
""",
        "agda": """data List : Set where
  Nil : List
  Cons : Nat -> List -> List
ite : {A : Set} -> Bool -> A -> A -> A
ite True a b = a
ite False a b = b
le : Nat -> Nat -> Bool
le Zero m = True
le (Succ p) Zero = False
le (Succ p) (Succ q) = le p q
insert : Nat -> List -> List
insert x Nil = Cons x Nil
insert x (Cons y r) = ite (le x y) (Cons x (Cons y r)) (Cons y (insert x r))
sort : List -> List
sort Nil = Nil
sort (Cons x r) = insert x (sort r)
down : Nat -> Nat -> List
down base Zero = Nil
down base (Succ p) = Cons (plus p base) (down base p)
above : Nat -> List -> Bool
above x Nil = True
above x (Cons y r) = ite (le x y) (above y r) False
rounds : Nat -> Nat -> Bool
rounds Zero n = True
rounds (Succ j) n = ite (above j (sort (down j n))) (rounds j n) False
""",
        "v": """Inductive List := Nil | Cons (x : Nat) (r : List).
Fixpoint le (n m : Nat) := match n, m with
  Zero, _ => True | Succ _, Zero => False | Succ p, Succ q => le p q end.
Fixpoint insert (x : Nat) (l : List) := match l with
  Nil => Cons x Nil | Cons y r => if le x y then Cons x l else Cons y (insert x r) end.
Fixpoint sort (l : List) := match l with Nil => Nil | Cons x r => insert x (sort r) end.
Fixpoint down (base n : Nat) := match n with
  Zero => Nil | Succ p => Cons (plus p base) (down base p) end.
Fixpoint above (x : Nat) (l : List) := match l with
  Nil => True | Cons y r => if le x y then above y r else False end.
Fixpoint rounds (k n : Nat) := match k with
  Zero => True | Succ j => if above j (sort (down j n)) then rounds j n else False end.
""",
    }
    return program(
        code, define("length", "Nat", unary(200)), by_refl(f"rounds {unary(size)} length", "True")
    )


CHURCH: Sources = {
    "pi": """N : Type
N = (A : Type) -> (A -> A) -> A -> A
z : N
z = \\A f x. x
s : N -> N
s = \\n A f x. f (n A f x)
mul : N -> N -> N
mul = \\a b A f. a A (b A f)
""",
    "agda": """N : Set
N = (A : Set) -> (A -> A) -> A -> A
z : N
z = \\ A f x -> x
s : N -> N
s = \\ n A f x -> f (n A f x)
mul : N -> N -> N
mul = \\ a b A f -> a A (b A f)
""",
    "v": """Definition N := forall A : Type, (A -> A) -> A -> A.
Definition z : N := fun A f x => x.
Definition s : N -> N := fun n A f x => f (n A f x).
Definition mul : N -> N -> N := fun a b A f => a A (b A f).
""",
}


def church(size: int) -> Sources:
    """Equality under binders: two spellings of the Church numeral size * 10,000."""
    return program(
        CHURCH,
        define("hundred", "N", unary(100, "s", "z")),
        define("size", "N", unary(size, "s", "z")),
        by_refl("mul size (mul hundred hundred)", "mul (mul hundred hundred) size"),
    )


def shared(size: int) -> Sources:
    """Sharing: two trees with 2^size leaves, each a chain of size definitions, are equal."""
    tree = {
        "pi": "data Tree : Type where\n  Leaf\n  Node of (Tree) (Tree)\n",
        "agda": "data Tree : Set where\n  Leaf : Tree\n  Node : Tree -> Tree -> Tree\n",
        "v": "Inductive Tree := Leaf | Node (l r : Tree).\n",
    }
    chains = [
        define(f"{t}{i}", "Tree", f"Node {t}{i - 1} {t}{i - 1}" if i else "Leaf")
        for t in "ab"
        for i in range(size + 1)
    ]
    return program(tree, *chains, by_refl(f"a{size}", f"b{size}"))


VEC: Sources = {
    "pi": """data Vec@ (A : Type) (n : Nat) : Type where
  Nil@ of [n = Zero]
  Cons@ of [m : Nat] (A) (Vec@ A m) [n = Succ m]
""",
    "agda": """data Vec@ (A : Set) : Nat -> Set where
  Nil@ : Vec@ A Zero
  Cons@ : (m : Nat) -> A -> Vec@ A m -> Vec@ A (Succ m)
""",
    "v": """Inductive Vec@ (A : Type) : Nat -> Type :=
  | Nil@ : Vec@ A Zero
  | Cons@ (m : Nat) (x : A) (r : Vec@ A m) : Vec@ A (Succ m).
Arguments Nil@ {A}. Arguments Cons@ {A}.
""",
}

VEC_CODE: Sources = {
    "pi": """join@ : [A : Type] -> [i : Nat] -> [j : Nat] -> Vec@ A i -> Vec@ A j -> Vec@ A (plus i j)
join@ = \\[A] [i] [j] u w. case u of
  Nil@ -> w
  Cons@ [k] x r -> Cons@ [plus k j] x (join@ [A] [k] [j] r w)
fill@ : [A : Type] -> (i : Nat) -> A -> Vec@ A i
fill@ = \\[A] i x. case i of
  Zero -> Nil@
  Succ k -> Cons@ [k] x (fill@ [A] k x)
step@ : (i : Nat) -> (j : Nat) -> (i = j) -> (Succ i = Succ j)
step@ = \\i j e. subst Refl by e
assoc@ : (i : Nat) -> (j : Nat) -> (l : Nat) -> plus (plus i j) l = plus i (plus j l)
assoc@ = \\i j l. case i of
  Zero -> Refl
  Succ k -> step@ (plus (plus k j) l) (plus k (plus j l)) (assoc@ k j l)
four@ : Vec@ Bool (plus (Succ (Succ Zero)) (Succ (Succ Zero)))
four@ = fill@ [Bool] (Succ (Succ (Succ (Succ Zero)))) True

""",
    "agda": """join@ : (A : Set) (i j : Nat) -> Vec@ A i -> Vec@ A j -> Vec@ A (plus i j)
join@ A _ j Nil@ w = w
join@ A _ j (Cons@ k x r) w = Cons@ (plus k j) x (join@ A k j r w)
fill@ : (A : Set) (i : Nat) -> A -> Vec@ A i
fill@ A Zero x = Nil@
fill@ A (Succ k) x = Cons@ k x (fill@ A k x)
step@ : (i j : Nat) -> Eq i j -> Eq (Succ i) (Succ j)
step@ i _ Refl = Refl
assoc@ : (i j l : Nat) -> Eq (plus (plus i j) l) (plus i (plus j l))
assoc@ Zero j l = Refl
assoc@ (Succ k) j l = step@ (plus (plus k j) l) (plus k (plus j l)) (assoc@ k j l)
four@ : Vec@ Bool (plus (Succ (Succ Zero)) (Succ (Succ Zero)))
four@ = fill@ Bool (Succ (Succ (Succ (Succ Zero)))) True

""",
    "v": """Fixpoint join@ (A : Type) (i j : Nat) (u : Vec@ A i) (w : Vec@ A j) : Vec@ A (plus i j) :=
  match u with Nil@ => w | Cons@ k x r => Cons@ (plus k j) x (join@ A k j r w) end.
Fixpoint fill@ (A : Type) (i : Nat) (x : A) : Vec@ A i :=
  match i with Zero => Nil@ | Succ k => Cons@ k x (fill@ A k x) end.
Definition step@ (i j : Nat) (e : Eq i j) : Eq (Succ i) (Succ j) := match e with Refl => Refl end.
Fixpoint assoc@ (i j l : Nat) : Eq (plus (plus i j) l) (plus i (plus j l)) :=
  match i with Zero => Refl
  | Succ k => step@ (plus (plus k j) l) (plus k (plus j l)) (assoc@ k j l) end.
Definition four@ : Vec@ Bool (plus (Succ (Succ Zero)) (Succ (Succ Zero))) :=
  fill@ Bool (Succ (Succ (Succ (Succ Zero)))) True.

""",
}


def numbered(template: Sources, number: object) -> Sources:
    return {ext: text.replace("@", str(number)) for ext, text in template.items()}


def wide(size: int) -> Sources:
    """Ordinary code: size copies of a 20-line block of vector functions and proofs."""
    return program(*(numbered(part, i) for i in range(size) for part in (VEC, VEC_CODE)))


def deep(size: int) -> Sources:
    """Nesting: one vector literal of size elements, each length a named constant."""
    lengths = [define(f"n{i}", "Nat", f"Succ n{i - 1}" if i else "Zero") for i in range(size + 1)]

    def literal(cell: str) -> str:
        return "".join(cell.format(i) for i in reversed(range(size))) + "Nil" + ")" * size

    type_ = f"Vec Bool n{size}"
    explicit = define("long", type_, literal("(Cons n{} True "))
    irrelevant = define("long", type_, literal("(Cons [n{}] True "))
    return program(numbered(VEC, ""), *lengths, {**explicit, "pi": irrelevant["pi"]})


def lets(size: int) -> Sources:
    """Binders: size nested lets, each using the one before."""

    def body(binding: str) -> str:
        chain = "".join(binding.format(i + 1, i) for i in range(size))
        return f"{chain}x{size}"

    return program(
        {
            "pi": "chain : Nat -> Nat\nchain = \\x0.\n  " + body("let x{} = plus x{} x0 in\n  ") + "\n",
            "agda": "chain : Nat -> Nat\nchain x0 =\n  " + body("let x{} = plus x{} x0 in\n  ") + "\n",
            "v": "Definition chain (x0 : Nat) :=\n  " + body("let x{} := plus x{} x0 in\n  ") + ".\n",
        }
    )


def on_coq_vm(source: str) -> str:
    """The same Coq file, with its `goal` decided by the bytecode machine."""
    return re.sub(r"goal(\d*) : (.*) := Refl\.", r"goal\1 := (@Refl _ rhs\1 <: \2).", source)


# name -> (generator, usual size)
WORKLOADS: dict[str, tuple[Callable[[int], Sources], int]] = {
    "startup": (startup, 1),
    "wide": (wide, 500),
    "deep": (deep, 2000),
    "lets": (lets, 2000),
    "shared": (shared, 22),
    "parity": (parity, 200),
    "sort": (sort, 2),
    "church": (church, 80),
}


def church_in_tartlet(size: int) -> str:
    """The equation of `church`, for the checker that normalizes by evaluation."""
    return f"""(define N (Π ((A U)) (→ (→ A A) A A)))
(define z (the N (λ (A f x) x)))
(define s (the (→ N N) (λ (n A f x) (f (n A f x)))))
(define mul (the (→ N N N) (λ (a b A f) (a A (b A f)))))
(define hundred {unary(100, "s", "z")})
(define size {unary(size, "s", "z")})
(define goal (the (= N (mul size (mul hundred hundred)) (mul (mul hundred hundred) size)) same))
"""
