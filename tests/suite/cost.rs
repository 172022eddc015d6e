//! Determinism and cost against SWI-Prolog: its answers, its choice points, and its inferences on growing inputs.
//!
//! `HORNLENS_ROUNDS=2000` makes a long run.

mod programs;

use hornlens_analysis::cost::{Growth, cost};
use hornlens_analysis::determinism::determinism;
use hornlens_analysis::modes::{Instantiation, Mode};
use hornlens_program::Settings;
use hornlens_term::{PredicateId, Printer};
use hornlens_tests::{Folder, Loaded, rounds};

use crate::termination::generator::Generator;

const EXAMPLES: &str = include_str!("cost/examples.pl");

/// Checks claims in SWI-Prolog and returns the false ones.
fn refuted(cases: &[String]) -> String {
    let cases: String = cases.iter().map(|case| format!("{case}.\n")).collect();
    let folder = Folder::new(&[("judge.pl", include_str!("cost/judge.pl")), ("cases.txt", &cases)]);
    let run = folder.swipl(&["judge.pl"], "judge('cases.txt')");
    assert!(run.stdout.ends_with("done\n"), "{run:#?}");
    run.stdout.trim_end_matches("done\n").to_owned()
}

/// The claim that doubling the inputs multiplies steps and answers by less than the next power of `n` would.
fn growth_claim(program: &Loaded, id: PredicateId, mode: &Mode, query: &str) -> Option<String> {
    const HIGHEST_DEGREE: u8 = 3;
    let factor = |growth: Growth| {
        let factor = 1.5 * 2f64.powi(growth.degree.into()) * 1.15f64.powi(growth.logarithms.into());
        (!growth.exponential && growth.degree <= HIGHEST_DEGREE).then_some(factor)
    };
    let cost = cost(&program.db, id, mode).as_ref().ok()?;
    Some(format!("grows({query}, {:?}, {:?})", factor(cost.steps.growth())?, factor(cost.answers.growth())?))
}

/// Each marked query with its name, the marks of its mode, and what is expected of it.
fn examples() -> impl Iterator<Item = (&'static str, &'static str, Vec<&'static str>, &'static str)> {
    EXAMPLES.lines().filter_map(|line| line.strip_prefix("%? ")?.split_once(' ')).map(|(query, expected)| {
        let mut words = query.split(['(', ',', ')']).filter(|word| !word.is_empty());
        let name = words.next().unwrap();
        (query, name, words.map(|kind| if kind == "out" { "-" } else { "+" }).collect(), expected)
    })
}

#[test]
fn the_examples_get_their_bounds() {
    let folder = Folder::new(&[("examples.pl", EXAMPLES)]);
    let differences: Vec<String> = examples()
        .filter_map(|(query, name, marks, expected)| {
            let goal = if marks.is_empty() { name.to_owned() } else { format!("{name}({})", marks.join(",")) };
            let report = folder.hornlens(&["analyze", "examples.pl", "--goal", &goal, "--format", "json"]).json();
            let mode = &report["predicates"][0]["modes"][0];
            let found = format!("{} {}", mode["cost"]["growth"], mode["determinism"]).replace('"', "");
            (found != expected).then(|| format!("{query}: {found}, not {expected}: {}", mode["reason"]))
        })
        .collect();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn no_example_outgrows_its_bound() {
    let program = Loaded::new(EXAMPLES, Settings::default());
    let mut cases = vec![format!("program(examples, {EXAMPLES:?})")];
    for (query, name, marks, _) in examples() {
        let level = |mark: &&str| if *mark == "+" { Instantiation::Integral } else { Instantiation::Fresh };
        let id = program.predicate(name, marks.len()).expect(query);
        cases.extend(growth_claim(&program, id, &marks.iter().map(level).collect(), query));
    }
    assert!(cases.len() > 30);
    assert_eq!(refuted(&cases), "");
}

#[test]
fn the_judge_refutes_false_claims() {
    let claims = [
        "grows(backwards(list,out), 3.0, 1.5)",
        "grows(pair(list,out), 6.0, 3.0)",
        "no_answer(add(0,0,_))",
        "no_failure(add(x,0,_))",
        "no_second_answer(add(_,_,s(0)))",
        "no_choice_point(fib(0,_))",
    ];
    let cases: Vec<String> =
        [format!("program(examples, {EXAMPLES:?})")].into_iter().chain(claims.map(String::from)).collect();
    assert_eq!(refuted(&cases).lines().filter(|line| line.starts_with("false: ")).count(), claims.len());
}

#[test]
fn no_random_program_outgrows_its_bound() {
    let mode = Mode([Instantiation::Integral, Instantiation::Integral, Instantiation::Fresh].into());
    let (programs, mut cases) = (rounds(30), Vec::new());
    for seed in 0..programs {
        let text = programs::program(&mut fastrand::Rng::with_seed(seed));
        let program = Loaded::new(&text, Settings::default());
        cases.push(format!("program(m{seed}, {text:?})"));
        for name in (0..programs::PREDICATES).map(|number| format!("p{number}")) {
            let id = program.predicate(&name, 3).unwrap();
            cases.extend(growth_claim(&program, id, &mode, &format!("{name}(list,list,out)")));
        }
    }
    println!("{programs} programs, {} bounds", cases.len() - programs as usize);
    assert!(cases.len() > 2 * programs as usize);
    assert_eq!(refuted(&cases), "");
}

#[test]
fn no_determinism_of_a_random_program_is_refuted_by_running_it() {
    let (programs, mut cases) = (rounds(120), Vec::new());
    for seed in 0..programs {
        let mut generator = Generator::new(seed);
        let text = generator.program().join(".\n") + ".\n";
        let program = Loaded::new(&text, Settings::default());
        cases.push(format!("program(m{seed}, {text:?})"));
        for indicator in generator.predicates().repeat(2) {
            let id = program.predicate(indicator.name.as_str(), indicator.arity).unwrap();
            let mode = generator.mode(indicator.arity);
            let found = determinism(&program.db, id, &mode);
            let claims = [
                ("no_answer", !found.can_succeed),
                ("no_failure", !found.may_fail),
                ("no_second_answer", found.can_succeed && found.several.is_none()),
                ("no_choice_point", found.can_succeed && found.leftover.is_none()),
            ];
            for _ in 0..4 {
                let query = Printer::canonical().print_lettered(&generator.query(indicator, &mode));
                cases.extend(claims.iter().filter(|claim| claim.1).map(|(name, _)| format!("{name}({query})")));
            }
        }
    }
    println!("{programs} programs, {} claims", cases.len() - programs as usize);
    assert!(cases.len() > 5 * programs as usize);
    assert_eq!(refuted(&cases), "");
}
