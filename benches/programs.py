"""Ordinary functional programs as workloads, for pi-forall and Coq only.

Each is written once, in a fragment of Coq that `to_pi` rewrites word for word:
Inductive, Fixpoint, Definition, fun, let, if, and match on one value.
"""

import re
from collections.abc import Callable

from workloads import Sources, by_refl, program, unary

DECLARATION: re.Pattern[str] = re.compile(r"(Inductive|Fixpoint|Definition) (\w+)(.*?):=(.*?)\.\n", re.DOTALL)
BINDER: re.Pattern[str] = re.compile(r"\((\w+) : ([^()]*)\)")
WORDS: dict[str, str] = {
    r"\bmatch\b": "(case", r"\bwith\b": "of {", r"\bend\b": "})", r"\|": ";", "=>": "->", ":=": "="
}


def to_pi(coq: str) -> str:
    lines: list[str] = []
    for kind, name, header, body in DECLARATION.findall(coq):
        body = " ".join(body.split())
        if kind == "Inductive":
            lines.append(f"data {name} : Type where")
            lines += ["  " + re.sub(r" \(", " of (", k.strip(), count=1) for k in body.split("|")]
            continue
        binders, result = BINDER.findall(header), header.rsplit(":", 1)[1].strip()
        body = re.sub(r"fun ([\w ]+) =>", r"\\\1.", body)
        for old, new in WORDS.items():
            body = re.sub(old, new, body)
        lambdas = "".join(f"\\{x}. " for x, _ in binders)
        lines += [f"{name} : " + "".join(f"({t}) -> " for _, t in binders) + result, f"{name} = {lambdas}{body}"]
    return "\n".join(lines) + "\n"


def both(coq: str, *goal: str) -> Sources:
    parts = [{"pi": to_pi(coq), "v": coq, "agda": ""}, *([by_refl(*goal)] if goal else [])]
    return {ext: text for ext, text in program(*parts).items() if ext != "agda"}


LISTS: str = """Inductive List := Nil | Cons (x : Nat) (r : List).
Fixpoint same (n : Nat) (m : Nat) : Bool := match n with
  Zero => match m with Zero => True | Succ q => False end
  | Succ p => match m with Zero => False | Succ q => same p q end end.
Fixpoint sum (f : Nat -> Nat) (n : Nat) : Nat := match n with Zero => Zero | Succ p => plus (f p) (sum f p) end.
"""

QUEENS: str = LISTS + """Fixpoint safe (l : List) (c : Nat) (d : Nat) : Bool := match l with Nil => True
  | Cons q r => if same q c then False else if same (plus d q) c then False
    else if same (plus d c) q then False else safe r c (Succ d) end.
Fixpoint place (k : Nat) (n : Nat) (l : List) : Nat := match k with Zero => Succ Zero
  | Succ j => sum (fun c => if safe l c (Succ Zero) then place j n (Cons c l) else Zero) n end.
"""

BINARY: str = """Inductive Bin := End | O (r : Bin) | I (r : Bin).
Fixpoint inc (a : Bin) : Bin := match a with End => I End | O r => I r | I r => O (inc r) end.
Fixpoint add (a : Bin) (b : Bin) : Bin := match a with End => b
  | O x => match b with End => a | O y => O (add x y) | I y => I (add x y) end
  | I x => match b with End => a | O y => I (add x y) | I y => O (inc (add x y)) end end.
Fixpoint mul (a : Bin) (b : Bin) : Bin := match a with End => End | O r => O (mul r b) | I r => add b (O (mul r b)) end.
Fixpoint bin (n : Nat) : Bin := match n with Zero => End | Succ p => inc (bin p) end.
"""


def queens(size: int) -> Sources:
    """Search with higher-order functions: the 352 ways to place nine queens, size times over."""
    code = f"Definition nine : Nat := {unary(9)}.\nDefinition ways (k : Nat) : Nat := place nine nine Nil.\n"
    return both(QUEENS + code, f"sum ways {unary(size)}", unary(352 * size))


def binary(size: int) -> Sources:
    """Long numbers: 300! in binary, multiplied up and multiplied down, size times over."""
    code = """Fixpoint eq (a : Bin) (b : Bin) : Bool := match a with
  End => match b with End => True | O y => False | I y => False end
  | O x => match b with End => False | O y => eq x y | I y => False end
  | I x => match b with End => False | O y => False | I y => eq x y end end.
Fixpoint down (n : Nat) : Bin := match n with Zero => I End | Succ p => mul (bin n) (down p) end.
Fixpoint up (n : Nat) (a : Bin) : Bin := match n with Zero => a | Succ p => up p (mul (bin n) a) end.
Fixpoint rounds (k : Nat) (n : Nat) : Bool := match k with Zero => True
  | Succ j => if eq (down n) (up n (I End)) then rounds j n else False end.
"""
    return both(BINARY + code, f"rounds {unary(size)} {unary(300)}", "True")


def table(size: int) -> Sources:
    """Unit tests: size equations that each look at one costly constant."""
    code = QUEENS + f"Definition eight : Nat := {unary(8)}.\nDefinition answer : Nat := place eight eight Nil.\n"
    code += f"Definition wanted : Nat := {unary(92)}.\n"
    sources = both(code)
    for i in range(size):
        sources["pi"] += f"test{i} : same answer wanted = True\ntest{i} = Refl\n"
        sources["v"] += f"Definition rhs{i} := True.\nDefinition goal{i} : Eq (same answer wanted) rhs{i} := Refl.\n"
    return sources


def tree(size: int) -> Sources:
    """A large structure: a search tree of 30,000 binary keys is built and searched, size times over."""
    code = """Inductive Order := Less | Same | More.
Inductive Tree := Leaf | Node (l : Tree) (k : Bin) (r : Tree).
Fixpoint order (a : Bin) (b : Bin) : Order := match a with
  End => match b with End => Same | O y => More | I y => Less end
  | O x => match b with End => Less | O y => order x y | I y => Less end
  | I x => match b with End => More | O y => More | I y => order x y end end.
Fixpoint insert (t : Tree) (x : Bin) : Tree := match t with Leaf => Node Leaf x Leaf
  | Node l k r => match order x k with
    Less => Node (insert l x) k r | Same => t | More => Node l k (insert r x) end end.
Fixpoint member (t : Tree) (x : Bin) : Bool := match t with Leaf => False
  | Node l k r => match order x k with Less => member l x | Same => True | More => member r x end end.
Fixpoint fill (n : Nat) (x : Bin) (t : Tree) : Tree :=
  match n with Zero => t | Succ p => fill p (inc x) (insert t x) end.
Fixpoint has (n : Nat) (x : Bin) (t : Tree) : Bool :=
  match n with Zero => True | Succ p => if member t x then has p (inc x) t else False end.
Fixpoint rounds (k : Nat) (n : Nat) : Bool := match k with Zero => True
  | Succ j => if has n End (fill n End Leaf) then rounds j n else False end.
"""
    return both(BINARY + code, f"rounds {unary(size)} (mult {unary(150)} {unary(200)})", "True")


def interpreter(size: int) -> Sources:
    """An interpreter for a language with variables, loops and conditions, size times over."""
    code = """Inductive Expr := Lit (n : Nat) | Var (i : Nat) | Add (a : Expr) (b : Expr) | Less (a : Expr)
  | Bind (a : Expr) (b : Expr) | IfZero (c : Expr) (a : Expr) (b : Expr) | Sum (n : Expr) (a : Expr).
Fixpoint nth (l : List) (i : Nat) : Nat :=
  match l with Nil => Zero | Cons x r => match i with Zero => x | Succ j => nth r j end end.
Fixpoint eval (e : Expr) (env : List) : Nat := match e with Lit n => n | Var i => nth env i
  | Add a b => plus (eval a env) (eval b env)
  | Less a => match eval a env with Zero => Zero | Succ p => p end
  | Bind a b => eval b (Cons (eval a env) env)
  | IfZero c a b => match eval c env with Zero => eval a env | Succ p => eval b env end
  | Sum n a => sum (fun i => eval a (Cons i env)) (eval n env) end.
"""
    x, y, z = (f"(Var {unary(i)})" for i in range(3))
    body = f"(Bind (Less (Less {x})) (IfZero (Add {x} (Add (Less {y}) {z})) (Lit {unary(1)}) (Lit Zero)))"
    loops = f"(Sum (Lit {unary(size)}) (Sum (Lit {unary(300)}) (Sum (Lit {unary(20)}) (Sum (Lit {unary(20)}) {body}))))"
    code += f"Definition main : Expr := {loops}.\n"
    return both(LISTS + code, f"same (eval main Nil) (mult {unary(size)} {unary(600)})", "True")


def sieve(size: int) -> Sources:
    """Lists and functions as arguments: the 168 primes below 1,000, size times over."""
    code = """Fixpoint divides (n : Nat) (d : Nat) (left : Nat) : Bool := match n with Zero => same left d
  | Succ p => match left with Zero => divides p d d | Succ q => divides p d q end end.
Fixpoint without (f : Nat -> Bool) (l : List) : List :=
  match l with Nil => Nil | Cons x r => if f x then without f r else Cons x (without f r) end.
Fixpoint from (n : Nat) (x : Nat) : List := match n with Zero => Nil | Succ p => Cons x (from p (Succ x)) end.
Fixpoint primes (fuel : Nat) (l : List) : Nat := match fuel with Zero => Zero
  | Succ p => match l with Nil => Zero
    | Cons d r => Succ (primes p (without (fun x => divides (Succ x) d d) r)) end end.
"""
    code += f"Definition count (k : Nat) : Nat := let n := {unary(998)} in primes n (from n {unary(1)}).\n"
    return both(LISTS + code, f"same (sum count {unary(size)}) (mult {unary(size)} {unary(168)})", "True")


PROGRAMS: dict[str, tuple[Callable[[int], Sources], int]] = {
    "queens": (queens, 1),
    "binary": (binary, 1),
    "table": (table, 20),
    "tree": (tree, 1),
    "interpreter": (interpreter, 4),
    "sieve": (sieve, 1),
}
