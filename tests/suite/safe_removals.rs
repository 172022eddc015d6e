//! The safe fixes of the consistency rules keep every set of answers, as SWI-Prolog finds them before and after.

use std::collections::BTreeMap;

use fastrand::Rng;
use hornlens_tests::{Folder, pick, rounds};

const PREDICATES: usize = 60;

/// A predicate without recursion, full of cuts, negations and tests that depend on instantiation.
fn guarded_predicate(random: &mut Rng, name: &str) -> String {
    let term = |random: &mut Rng| pick(random, &["X", "X", "Y", "Y", "a", "a", "b", "f(X)", "f(_)"]);
    let goal = |random: &mut Rng| {
        let (variable, other) = (pick(random, &["X", "X", "Y"]), term(random));
        match random.u8(..12) {
            0..4 => format!("{variable} {} {other}", pick(random, &["=", "=", "=", "\\=", "\\=", "==", "\\=="])),
            4 => format!("dif({variable}, {other})"),
            5 => format!("{}({variable})", pick(random, &["var", "nonvar", "atom", "compound"])),
            6..9 => format!(
                "{}{}({variable})",
                pick(random, &["", "", "\\+ "]),
                pick(random, &["item", "item", "absent", "unset"])
            ),
            _ => "!".to_owned(),
        }
    };
    let clause = |_| {
        let head = format!(
            "{name}({}, {})",
            pick(random, &["X", "X", "X", "a", "f(X)"]),
            pick(random, &["Y", "Y", "Y", "X", "b"])
        );
        let body: Vec<String> = (0..random.usize(..4)).map(|_| goal(random)).collect();
        if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
    };
    (0..4).map(clause).collect()
}

/// Two predicates that call each other. They are tabled, so that they have a set of answers to compare.
fn recursive_predicates(random: &mut Rng, name: &str) -> String {
    let other = format!("{name}_too");
    let mut text = format!(":- table {name}/2, {other}/2.\n{name}(a, b).\n");
    for head in [name, name, &other] {
        let (callee, arguments) = (pick(random, &[name, &other]), pick(random, &["X, Y", "X, Y", "Y, X", "X, _"]));
        text += &format!("{head}(X, Y) :- {callee}({arguments}), item({}).\n", pick(random, &["Y", "Y), item(X"]));
    }
    text
}

const ANSWERS: &str = "forall(( between(1, COUNT, N), atom_concat(p, N, Name), Terms = [_, a, b, c, f(a), f(_)],
    member(A, Terms), copy_term(Terms, Others), member(B, [A|Others]), Goal =.. [Name, A, B] ),
  ( findall(Text, ( Goal, copy_term(Goal, Copy, _), numbervars(Copy, 0, _), format(atom(Text), '~p', [Copy]) ), All),
    sort(All, Set), writeln(Name-Set) ))";

#[test]
fn random_programs_keep_their_answers() {
    let mut safe_fixes: BTreeMap<String, usize> = BTreeMap::new();
    for seed in 0..rounds(8) {
        let random = &mut Rng::with_seed(seed);
        let mut program = ":- style_check(-singleton).\nitem(a).\nitem(f(b)).\nabsent(X) :- \\+ item(X).\nunset(X) :- var(X), X = a.\n".to_owned();
        for number in 1..=PREDICATES {
            let generate = if number % 10 == 0 { recursive_predicates } else { guarded_predicate };
            program += &generate(random, &format!("p{number}"));
        }
        let folder = Folder::new(&[("main.pl", &program)]);
        let report = folder.hornlens(&["check", "main.pl", "--format", "json"]).json();
        for diagnostic in report["diagnostics"].as_array().unwrap() {
            let is_safe = diagnostic["fixes"].as_array().unwrap().iter().any(|fix| fix["safe"] == true);
            *safe_fixes.entry(diagnostic["code"].as_str().unwrap().to_owned()).or_default() += usize::from(is_safe);
        }
        let answers = || folder.swipl(&["main.pl"], &ANSWERS.replace("COUNT", &PREDICATES.to_string()));
        let before = answers();
        folder.hornlens(&["check", "main.pl", "--fix"]);
        assert!(folder.read("main.pl").lines().count() < program.lines().count());
        let after = answers();
        assert_eq!(
            [&before, &after].map(|run| run.stdout.lines().count()),
            [PREDICATES * 42; 2],
            "{}{}",
            before.stderr,
            after.stderr
        );
        for (before, after) in before.stdout.lines().zip(after.stdout.lines()) {
            let name = format!("{}(", before.split('-').next().unwrap());
            assert_eq!(
                before,
                after,
                "seed {seed}: {:#?}",
                program.lines().filter(|line| line.starts_with(&name)).collect::<Vec<_>>()
            );
        }
    }
    println!("{safe_fixes:?}");
    for code in ["tautological-clause", "contradictory-body", "unreachable-clause", "redundant-clause", "repeated-goal"]
    {
        assert!(safe_fixes.get(code).is_some_and(|count| *count > 0), "{code}: {safe_fixes:?}");
    }
}
