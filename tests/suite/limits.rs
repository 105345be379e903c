//! Inputs that are deep, long, endless or hostile get a clean answer.

use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;

use crate::{BINARY, Scratch, files, read, run};

const START: &str = "module M where\nimport Nat\n";

fn shapes(n: usize) -> Vec<String> {
    let nest = |open: &str, inside: &str, close: &str| {
        format!("{}{inside}{}", open.repeat(n), close.repeat(n))
    };
    vec![
        format!("x = {}", nest("(Succ ", "Zero", ")")),
        format!("f : {}\nf = {}", nest("Nat -> ", "Nat", ""), nest("\\a. ", "a", "")),
        format!("f : {}\nf = TRUSTME\nx = {}", nest("Nat -> ", "Nat", ""), nest("", "f", " 0")),
        format!(
            "f : Nat -> Nat\nf = \\a. {}\nt : f 1 = 1\nt = Refl",
            nest("let b = a in ", "b", "")
        ),
        format!("f : Unit -> Nat\nf = \\u. {}", nest("case () of { () -> ", "0", "}")),
        format!(
            "f : Nat -> Nat\nf = \\n. case n of {{ {} -> k; _ -> 0 }}",
            nest("Succ (", "k", ")")
        ),
        format!("x = {}", nest("if ", "True", " then True else False")),
        format!("x = {}", nest("(", "0", " : Nat)")),
        format!(
            "f : {}\nf = {}",
            nest("(a : Nat) -> a = a -> ", "Nat", ""),
            nest("\\a p. ", "a", "")
        ),
    ]
}

#[test]
fn deep_programs_check_and_print() {
    for (i, shape) in shapes(3_000).into_iter().enumerate() {
        let scratch = Scratch::with(&[("M.pi", &(START.to_owned() + &shape))]);
        let printed = scratch.run(&["--print", "--total", "M"]);
        assert_eq!(printed.status, 0, "shape {i}: {}", printed.stderr);
        scratch.write("Again.pi", printed.stdout);
        assert_eq!(scratch.run(&["Again"]).status, 0, "shape {i}");
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for (i, shape) in shapes(100_010).into_iter().enumerate() {
        let scratch = Scratch::with(&[("M.pi", &(START.to_owned() + &shape))]);
        assert_eq!(scratch.json(&["M"]).error_codes(), ["limit"], "shape {i}");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_and_so_is_one_that_is_not_text() {
    let scratch =
        Scratch::with(&[("Big.pi", &" ".repeat((16 << 20) + 1)), ("Binary.pi", "module\0")]);
    assert_eq!(scratch.json(&["Big", "Binary"]).error_codes(), ["limit", "unreadable"]);
}

#[test]
fn a_small_budget_never_makes_a_right_subst_a_mismatch() {
    let program = "module M where
id : (A : Type) -> A -> A
id = \\A a. a
j : (A : Type) -> (x : A) -> (y : A) -> (p : x = y) ->
  (P : (z : A) -> (x = z) -> Type) -> P x Refl -> P y p
j = \\A x y p P d. subst d by id (x = y) (id (x = y) (id (x = y) (id (x = y) p)))
";
    let scratch = Scratch::with(&[("M.pi", program)]);
    for steps in (100..3_000).step_by(100) {
        let codes = scratch.json(&["--max-steps", &steps.to_string(), "M"]).error_codes();
        assert!(codes.iter().all(|code| code == "limit"), "{steps} steps: {codes:?}");
    }
    assert_eq!(scratch.run(&["--max-steps", "3000", "M"]).status, 0);
}

#[test]
fn a_true_program_that_is_short_of_steps_gets_no_other_error_first() {
    let all = [files("tests/language"), files("pi/examples")].concat();
    let is_true = |text: &str| {
        text.contains("expect: accept")
            || text.contains("LANGUAGE Inferred") && !text.contains("expect:")
    };
    for file in all.iter().filter(|file| is_true(&read(file))) {
        let text = read(file);
        let flags =
            text.lines().find_map(|line| line.strip_prefix("-- flags:")).unwrap_or_default();
        for steps in ["500", "5000", "21000", "33000", "150000"] {
            let mut args =
                vec!["--message-format", "json", "--max-steps", steps, file.to_str().unwrap()];
            args.extend(flags.split_whitespace());
            let codes = run(file.parent().unwrap(), &args).error_codes();
            assert!(
                codes.first().is_none_or(|code| code == "limit"),
                "{file:?}, {steps}: {codes:?}"
            );
        }
    }
}

#[test]
fn what_an_earlier_line_has_computed_changes_no_verdict() {
    let constants = "nothing = minus (mult 200 200) (mult 200 200)
drain : Nat -> Nat
drain = \\n. case n of { Zero -> 0; Succ k -> drain k }
none = drain 1000000
deep : Nat -> Bool -> Nat -> Nat
deep = \\n b x. case n of { Zero -> x; Succ k -> if b then deep k b x else 0 }
deeper : Nat -> Bool -> Nat -> Nat
deeper = \\n b x. case n of { Zero -> x; Succ k -> if b then deeper k b x else 0 }
last : Nat -> Nat -> Nat
last = \\n x. case n of { Succ k -> last k x; Zero -> x }
";
    let earlier = "one : nothing = 0\none = Refl\ntwo : none = 0\ntwo = Refl\n";
    for (line, status) in [
        ("f : Nat -> Nat\nf = \\n. case n of { Zero -> 0; Succ k -> f (plus nothing k) }", 0),
        ("data T : Type where { K of ((case nothing of { Zero -> Nat; Succ _ -> T }) -> T) }", 0),
        ("t : Bool\nt = case nothing of Zero -> True", 0),
        ("t : (n : Nat) -> last n none = last n 0\nt = \\n. Refl", 0),
        ("t : (b : Bool) -> deep 9 b none = deeper 9 b 0\nt = \\b. Refl", 1),
    ] {
        for before in ["", earlier] {
            let scratch =
                Scratch::with(&[("M.pi", &format!("{START}{constants}{before}{line}\n"))]);
            let checked = scratch.run(&["--total", "M"]);
            assert_eq!(checked.status, status, "{before}{line}: {}", checked.stderr);
        }
    }
}

#[test]
fn junk_within_the_size_limit_is_given_up_on() {
    let scratch = Scratch::with(&[]);
    scratch.write("Long.pi", format!("{START}x = {}", "(".repeat(2_000_000)));
    assert_eq!(scratch.json(&["Long"]).error_codes(), ["limit"]);
    for (name, junk) in [
        ("Many.pi", "x = y\n"),
        ("Many.tartlet", "y\n"),
        ("Closers.tartlet", ")\n"),
        ("TwoFaults.tartlet", "(#\n"),
    ] {
        scratch.write(name, junk.repeat(150_000));
        assert_eq!(scratch.run(&[name]).stdout, format!("{name}: rejected, 100001 errors\n"));
    }
}

#[test]
fn each_kind_of_runaway_names_its_function_and_checking_goes_on() {
    let program =
        "loop : Nat -> Nat\nloop = \\n. BODY\nt : loop 0 = 0\nt = Refl\nlater : Bool\nlater = 0\n";
    for (body, cause) in [("loop (Succ n)", "MB of terms"), ("pred (loop n)", "calls deep")] {
        let scratch =
            Scratch::with(&[("M.pi", &(START.to_owned() + &program.replace("BODY", body)))]);
        let checked = scratch.json(&["M"]);
        assert_eq!(checked.error_codes(), ["limit", "wrong-constructor"]);
        assert!(
            [cause, "unfolding `loop`", "--max-steps 0"]
                .iter()
                .all(|text| checked.stdout.contains(text)),
            "{}",
            checked.stdout
        );
    }
}

#[test]
fn the_limits_can_be_lifted() {
    let program = "copy : Nat -> Nat\ncopy = \\n. case n of { Zero -> 0; Succ k -> pred (copy k) }\nt : copy 600000 = 0\nt = Refl\n";
    let scratch = Scratch::with(&[("M.pi", &(START.to_owned() + program))]);
    assert_eq!(scratch.json(&["M"]).error_codes(), ["limit"]);
    assert_eq!(scratch.run(&["--max-steps", "0", "M"]).status, 0);
}

#[test]
fn a_file_may_hold_only_so_much_whatever_was_checked_before_it() {
    let heavy = |count: usize| {
        let numerals: String =
            (0..count).map(|i| format!("x{i} : N Unit\nx{i} = 99000\n")).collect();
        format!(
            "module M where\ndata N (A : Type) : Type where {{ Zero; Succ of (N A) }}\n{numerals}"
        )
    };
    let scratch = Scratch::with(&[("A.pi", &heavy(1000)), ("B.pi", &heavy(10))]);
    let checked = scratch.json(&["A", "B"]);
    let errors = checked.with_severity("error");
    assert!(errors.iter().all(|error| error["code"] == "limit" && error["file"] == "A.pi"));
    assert!(
        errors[0].to_string().contains("this file's terms to more than 780 MB"),
        "{}",
        errors[0]
    );
}

/// Each of `a` and `b` takes over half of [`BUDGET`].
const COSTLY: &str = "drain : Nat -> Bool
drain = \\n. case n of { Zero -> True; Succ k -> drain k }
a = drain 10000
b = drain 10001
";
const BUDGET: &str = "100000";
const EACH: &str = "ta : a = True\nta = Refl\ntb : b = True\ntb = Refl\n";
const BOTH: &str = "both : a = b\nboth = Refl\n";

#[test]
fn a_constant_is_computed_once_for_a_file_and_for_no_other() {
    let scratch = Scratch::with(&[
        ("Costly.pi", &format!("module Costly where\nimport Nat\n{COSTLY}{EACH}")),
        ("Warm.pi", &format!("{START}{COSTLY}{EACH}{BOTH}")),
        ("Cold.pi", &format!("{START}import Costly\n{BOTH}")),
    ]);
    assert_eq!(scratch.run(&["--max-steps", BUDGET, "Warm"]).status, 0);
    for files in [&["Cold"][..], &["Warm", "Costly", "Cold"]] {
        assert_eq!(
            scratch.json(&[&["--max-steps", BUDGET], files].concat()).error_codes(),
            ["limit"]
        );
    }
}

#[test]
fn a_constant_that_was_cut_short_is_computed_anew() {
    let scratch = Scratch::with(&[("M.pi", &format!("{START}{COSTLY}{BOTH}{EACH}"))]);
    assert_eq!(scratch.json(&["--max-steps", BUDGET, "M"]).error_codes(), ["limit"]);
}

#[test]
fn a_constant_that_rests_on_a_failure_causes_no_second_error() {
    let tests: String = (0..3).map(|i| format!("t{i} : c = 1\nt{i} = Refl\n")).collect();
    let program = format!("{START}broken : Nat\nbroken = True\nc = plus broken 1\n{tests}");
    assert_eq!(Scratch::with(&[("M.pi", &program)]).json(&["M"]).error_codes().len(), 1);
}

#[test]
fn a_constant_that_is_too_long_to_hold_is_consumed_as_it_is_made() {
    let program = "data Stream : Type where { More of (Unit -> Unit) (Unit -> Unit) (Stream); End }
make : Nat -> Stream
make = \\n. case n of { Zero -> End; Succ k -> More (\\u. let a = k in u) (\\u. let b = k in u) (make k) }
ends : Stream -> Bool
ends = \\s. case s of { End -> True; More _ _ rest -> ends rest }
long = make 1200000
alias = if True then long else End
t1 : ends long = True
t1 = Refl
t2 : ends alias = True
t2 = Refl
";
    let checked = Scratch::with(&[("M.pi", &(START.to_owned() + program))]).run(&["M"]);
    assert_eq!(checked.status, 0, "{}", checked.stderr);
}

#[test]
fn a_suspension_finds_its_variables_however_many_there_are() {
    for count in [3, 4, 5, 100, 200, 600] {
        let lets: String = (0..count).map(|i| format!("let x{i} = plus a {i} in ")).collect();
        let list: String = (0..count).map(|i| format!("(cons x{i} ")).collect();
        let values: String = (0..count).map(|i| format!("(Cons {} ", i + 1)).collect();
        let end = format!("Nil{}", ")".repeat(count));
        let program = format!(
            "{START}data List : Type where {{ Nil; Cons of (Nat) (List) }}
cons : Nat -> List -> List
cons = \\x l. Cons x l
f : Nat -> List
f = \\a. {lets}cons a {list}{end}
t : f 1 = Cons 1 {values}{end}
t = Refl
"
        );
        let checked = Scratch::with(&[("M.pi", &program)]).run(&["M"]);
        assert_eq!(checked.status, 0, "{count}: {}", checked.stderr);
    }
}

#[test]
fn the_variables_of_a_wide_pattern_are_paid_for() {
    let program = |fields: usize| {
        let (types, names) = (" (Unit)".repeat(fields), " _".repeat(fields));
        let case = |body: &str| format!("(\\w. case w of {{ Wide{names} -> {body} }} : W -> Nat)");
        format!(
            "{START}data W : Type where {{ Wide of{types} }}\nf = {}\ng = {}\nt : {}\nt = {}\n",
            case("plus 1 1"),
            case("2"),
            "(f = g) * ".repeat(200) + "Unit",
            "(Refl, ".repeat(200) + "()" + &")".repeat(200),
        )
    };
    for (fields, errors) in [(9, &[][..]), (9000, &["limit"])] {
        let scratch = Scratch::with(&[("M.pi", &program(fields))]);
        assert_eq!(scratch.json(&["--max-steps", "2000000", "M"]).error_codes(), errors);
    }
}

#[test]
fn messages_have_a_bounded_size_and_number() {
    let doubling: String = (0..100).map(|i| format!("t{} = t{i} -> t{i}\n", i + 1)).collect();
    let long_line = format!("y = {}nope{}\n", "(".repeat(9000), ")".repeat(9000));
    let errors: String = (0..70).map(|i| format!("e{i} = nope\n")).collect();
    let scratch = Scratch::with(&[(
        "M.pi",
        &format!("{START}t0 = Nat\n{doubling}x : t100\nx = 0\n{long_line}{errors}"),
    )]);
    let checked = scratch.run(&["M"]);
    assert_eq!(
        (checked.stderr.matches("error[").count(), &*checked.stdout),
        (50, "M.pi: rejected, 72 errors\n")
    );
    assert!(checked.stderr.ends_with("stopped printing after 50 errors; 22 more were found\n"));
    assert!(checked.stderr.lines().all(|line| line.len() < 1000));
}

#[test]
fn a_long_goal_is_cut_short_in_its_message_but_not_in_its_field() {
    let goal = format!("{}0{} = 7", "pred (".repeat(59) + "pred ", ")".repeat(59));
    let scratch = Scratch::with(&[("M.pi", &format!("{START}t : {goal}\nt = TRUSTME\n"))]);
    let hole = &scratch.json(&["M"]).with_severity("hole")[0];
    assert_eq!(hole["goal"], goal);
    assert!(hole["message"].as_str().unwrap().contains('…'));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let scratch = Scratch::with(&[(
        "\u{1b}[2J.pi",
        "module M where\nx = nope -- \u{1b}[31m\u{7}\u{9b}\u{202e}\ny = \u{1b}\u{9b}\nz = \u{9b}\n",
    )]);
    for format in ["human", "short", "json"] {
        let checked = scratch.run(&["--message-format", format, "."]);
        let output = checked.stdout + &checked.stderr;
        assert!(
            output.contains("nope") && !output.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}']),
            "{output:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(BINARY);
    command.args(["--print", "Nat"]).stdout(writer).stderr(Stdio::null());
    assert_eq!(command.status().unwrap().code(), Some(0));
}
