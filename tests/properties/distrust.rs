//! The kernel trusts nothing: it refuses core terms that no text could be checked into.

use moniker::{Binder, BinderIndex, BoundVar, ScopeOffset};
use pretty_assertions::assert_eq;

use super::Checked;
use super::generate::PRELUDE;
use crate::driver::{Driver, Options, Report};
use crate::kernel::{Declaration, Failure};
use crate::limits::Interrupt;
use crate::source::{Origin, Source};
use crate::term::Relevance::{Irrelevant, Relevant};
use crate::term::{
    Arg, Branch, ConId, Entry, FreeVar, Global, Node, Numerals, Pattern, Relevance, Scope,
    Telescope, Term, Var,
};

const DECLARATIONS: &str = r"
number : Nat
number = 0
later : Nat
later = 0
length : Hidden -> Nat
length = \h. 0
circular : Type
circular = Nat
data Box (A : Type) : Type where { Put of (A) }
";

fn checked() -> Checked {
    Checked::new(&[PRELUDE, DECLARATIONS].concat()).unwrap()
}

impl Checked {
    fn constructor(&self, name: &str) -> ConId {
        let Global::Constructor(id) = self.global(name) else { panic!("{name} is no constructor") };
        id
    }

    fn con(&self, name: &str, fields: &[Term]) -> Term {
        let fields = fields.iter().cloned().map(Arg::relevant).collect();
        Term::new(Node::Con(self.constructor(name), fields))
    }

    fn pattern(&self, name: &str, fields: &[(Relevance, Pattern)]) -> Pattern {
        Pattern::con(self.constructor(name), fields.to_vec())
    }

    /// Why the kernel refuses `body` as the definition of `name`.
    fn complaint(&self, name: &str, body: Term) -> &'static str {
        let (id, signature) = (self.id_of(name), self.signature(Some(self.id_of(name))));
        match self.kernel(&signature, 100_000).check_declaration(&Declaration::Definition(id, body))
        {
            Err(Failure::Refused(complaint)) => complaint,
            verdict => panic!("{verdict:?}"),
        }
    }
}

fn bound(scope: u32, binder: u32) -> Term {
    let (scope, binder) = (ScopeOffset(scope), BinderIndex(binder));
    Term::new(Node::Var(Var::Bound(BoundVar { scope, binder, pretty_name: None })))
}

fn binder() -> Binder<crate::term::Name> {
    Binder(FreeVar::fresh_named("x"))
}

fn lambda(unsafe_body: Term) -> Term {
    Term::new(Node::Lambda(Relevant, Scope { unsafe_pattern: binder(), unsafe_body }))
}

/// `\x. case x of pattern -> body`
fn matching(unsafe_pattern: Pattern, unsafe_body: Term) -> Term {
    lambda(Term::new(Node::Case(bound(0, 0), [Branch { unsafe_pattern, unsafe_body }].into())))
}

#[test]
fn a_variable_needs_its_binder_and_a_name_its_declaration() {
    let checked = checked();
    let no_binder = "a variable has no binder";
    assert_eq!(checked.complaint("number", bound(0, 0)), no_binder);
    assert_eq!(checked.complaint("length", lambda(bound(0, 1))), no_binder);
    assert_eq!(
        checked.complaint("length", matching(Pattern::Var(binder()), bound(0, 7))),
        no_binder
    );
    let stray = Term::var(&FreeVar::fresh(None));
    assert_eq!(checked.complaint("number", stray), "a variable is not in scope");
    assert_eq!(checked.complaint("number", checked.term("later")), "a name is not declared");
    assert_eq!(checked.complaint("number", Term::new(Node::Error)), "a type cannot be inferred");
}

#[test]
fn a_definition_does_not_unfold_in_its_own_body() {
    let checked = checked();
    let zero = Term::new(Node::Ann(checked.con("Zero", &[]), checked.term("circular")));
    let body = Scope {
        unsafe_pattern: binder(),
        unsafe_body: checked.body(checked.id_of("circular")).clone(),
    };
    let complaint = checked.complaint("circular", Term::new(Node::Let(zero, body)));
    assert_eq!(complaint, "a type is not a datatype");
}

#[test]
fn a_numeral_needs_a_zero_and_a_successor_of_one_type() {
    let checked = checked();
    let numeral = |zero, succ| {
        let numerals =
            Numerals { zero: checked.constructor(zero), succ: checked.constructor(succ) };
        checked.complaint("number", Term::new(Node::Numeral(numerals, 2)))
    };
    assert_eq!(numeral("Zero", "True"), "a constructor is of another type");
    assert_eq!(numeral("Zero", "Zero"), "there is an argument too many");
    assert_eq!(numeral("Succ", "Succ"), "an argument is missing");
}

#[test]
fn a_pattern_must_fit_its_constructor() {
    let (checked, x) = (checked(), || Pattern::Var(binder()));
    let complaint = |fields: &[_], body| {
        checked.complaint("length", matching(checked.pattern("Hide", fields), body))
    };
    let (misfit, zero) = ("a pattern does not fit its constructor", checked.con("Zero", &[]));
    assert_eq!(complaint(&[(Irrelevant, x())], zero.clone()), misfit);
    assert_eq!(complaint(&[(Relevant, x()), (Relevant, x())], bound(0, 0)), misfit);
    let fields = [(Irrelevant, x()), (Relevant, x())];
    assert_eq!(complaint(&fields, bound(0, 0)), "an irrelevant variable is used");
    let fields = [(Irrelevant, checked.pattern("Zero", &[])), (Relevant, x())];
    assert_eq!(complaint(&fields, zero), "a pattern looks into an irrelevant field");
}

#[test]
fn a_datatype_is_checked_too() {
    let mut checked = checked();
    let (Global::Datatype(datatype), put) = (checked.global("Box"), checked.constructor("Put"))
    else {
        panic!("`Box` is a datatype")
    };
    let (signature, zero) = (checked.signature(None), checked.con("Zero", &[]));
    let parameter = |relevance| Entry::Typed(relevance, FreeVar::fresh(None), Term::ty());
    let field = |ty| Entry::Typed(Relevant, FreeVar::fresh(None), ty);
    for (entries, complaint) in [
        ([parameter(Irrelevant), field(Term::ty())], "a parameter is irrelevant"),
        ([parameter(Relevant), field(zero.clone())], "a type is not a datatype"),
        ([parameter(Relevant), field(bound(9, 0))], "a type cannot be inferred"),
        (
            [parameter(Relevant), Entry::Constraint(zero.clone(), zero)],
            "a constraint is not on a variable",
        ),
    ] {
        checked.modules.globals[datatype].parameters = Telescope::new(&entries[..1]);
        checked.modules.globals[put].telescope = Telescope::new(&entries);
        let mut kernel = checked.kernel(&signature, 100_000);
        let verdict = kernel.check_declaration(&Declaration::Constructors(datatype));
        assert_eq!(verdict, Err(Failure::Refused(complaint)));
    }
}

#[test]
fn a_disagreement_is_one_error_that_blames_piforall() {
    let options = Options { verify: true, ..Options::default() };
    let mut driver = Driver::new(&options, Interrupt::default());
    let text = "module M where\nyes = True\nstill = yes\nno = False\n";
    let module = driver.modules.load(Source::new("M.pi", Origin::Typed, text));
    let Global::Definition(id) = driver.modules[module].exports[0] else { panic!("no `yes`") };
    driver.modules.globals[id].body = crate::equal::compile(Term::ty(), false);

    let mut report = Report::default();
    driver.verify(module, &mut report);
    let [error] = report.diagnostics() else { panic!("{report:?}") };
    assert_eq!((error.code(), report.is_accepted()), ("kernel-disagrees", false));
    assert_eq!((error.range().unwrap().0.line, report.unverified), (2, Some(2)));
    assert!(error.to_string().contains("piforall's own fault"));
}

#[test]
fn what_is_erased_stays_so_in_a_branch_that_is_never_taken() {
    let text = "module M where\ndata Never (b : Bool) : Type where { K of [b = True] }\n\
        leak : [x : Bool] -> Never False -> Bool\nleak = \\[x] n. case n of {}\n";
    let checked = Checked::new(text).unwrap();
    let unsafe_body = matching(checked.pattern("K", &[]), bound(2, 0));
    let leak = Term::new(Node::Lambda(Irrelevant, Scope { unsafe_pattern: binder(), unsafe_body }));
    assert_eq!(checked.complaint("leak", leak), "an irrelevant variable is used");
}

#[test]
fn a_lambda_takes_only_an_argument_with_its_own_brackets() {
    let checked = checked();
    let signature = checked.signature(None);
    for (relevance, reduces) in [(Relevant, true), (Irrelevant, false)] {
        let argument = Arg { relevance, term: Term::ty() };
        let redex = Term::apply(lambda(bound(0, 0)), [argument].into());
        let result = checked.kernel(&signature, 1000).whnf(&redex).unwrap();
        assert_eq!(matches!(result.node(), Node::Type), reduces);
    }
}

#[test]
fn patterns_are_equal_only_with_the_same_brackets() {
    let checked = checked();
    let with = |brackets: &[Relevance]| {
        let fields: Vec<_> = brackets.iter().map(|it| (*it, Pattern::Var(binder()))).collect();
        matching(checked.pattern("Succ", &fields), Term::ty())
    };
    let signature = checked.signature(None);
    let mut kernel = checked.kernel(&signature, 100_000);
    assert!(kernel.equate(&with(&[Relevant]), &with(&[Relevant])).is_ok());
    assert!(kernel.equate(&with(&[Relevant]), &with(&[Irrelevant])).is_err());
    assert!(kernel.equate(&with(&[Relevant]), &with(&[Relevant, Relevant])).is_err());
}
