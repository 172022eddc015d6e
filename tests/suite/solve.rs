//! `hornlens solve` as a user runs it.

use hornlens_tests::problems::game;
use hornlens_tests::{Folder, Run};

fn solve(formula: &str, options: &[&str]) -> Run {
    Folder::new(&[("formula", formula)]).hornlens(&[&["solve", "formula"], options].concat())
}

#[test]
fn closed_and_open_formulas() {
    for (formula, expected) in [
        ("exists([X], X = f(X)).", "true\n"),
        ("exists([X], (X = f(a, g(X)), finite(X)))", "false\n"),
        ("all([X], (X = 0 ; exists([Y], X = s(Y))))", "false\n"),
        ("\\+ X = f(Y) ; \\+ X = g(Y)", "true\n"),
        ("X = a, exists([X], X = b)", "X = a\n"),
        ("X = 1, X = 1.0", "false\n"),
        ("exists([A, B], (L = [A|B], B = [A], \\+ A = x))", "exists([V1], (L = [V1, V1], \\+ V1 = x))\n"),
        (
            "V1 = a ; V1 = a, Y = b ; exists([Z], (V1 = f(Z), Z = g(Z)))",
            "  V1 = a\n; exists([V2], (V1 = f(V2), V2 = g(V2)))\n",
        ),
    ] {
        assert_eq!(solve(formula, &[]).stdout.replace("\\+V", "\\+ V"), expected, "{formula}");
    }
}

#[test]
fn the_game_is_solved_with_eighty_alternations() {
    assert_eq!(solve(&game(40), &["--format", "json"]).json()["result"], "true");
}

#[test]
fn a_limit_is_named() {
    let report = solve(&game(10), &["--steps", "100", "--format", "json"]).json();
    assert_eq!(report["result"], "unknown");
    assert!(report["reason"].as_str().unwrap().contains("steps"));
}

#[test]
fn a_mistake_is_located() {
    let run = solve("X = a,\n  p(X)", &[]);
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("formula:2:3: p/1 has no meaning"), "{run:?}");
    assert_eq!(solve("", &[]).status, Some(2));
}
