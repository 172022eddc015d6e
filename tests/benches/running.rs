//! Times `hornlens model` against SWI-Prolog's tabling, and `hornlens debug` on proofs of 100,000 nodes.
//!
//! Each time is that of a whole process, and the median of five runs.

use hornlens_tests::{Folder, median_run};

const CHAIN_NODES: usize = 1000;
const PATHS: usize = CHAIN_NODES * (CHAIN_NODES - 1) / 2;

/// Each with its name, and with `FAULT` where the faulty program has 1 and the intended one 0.
const PROOFS: [(&str, &str); 3] = [
    (
        "A chain: the length of a list",
        "go(N) :- numlist(1, 99998, L), size(L, N).\nsize([], 0).\n\
         size([X|T], N) :- size(T, M), ( X =:= 31337 -> N is M + 1 + FAULT ; N is M + 1 ).",
    ),
    (
        "A balanced tree: a sum by halves",
        "go(S) :- sum(1, 50000, S).\nsum(N, N, S) :- ( N =:= 31337 -> S is N + FAULT ; S = N ).\n\
         sum(L, H, S) :- L < H, M is (L + H) // 2, K is M + 1, sum(L, M, A), sum(K, H, B), S is A + B.",
    ),
    (
        "A chain of chains: naive reverse",
        "go(R) :- numlist(1, 446, L), rev(L, R).\nrev([], []).\nrev([X|T], R) :- rev(T, S), app(S, [X], R).\n\
         app([], L, L).\napp([X|T], L, [Y|R]) :- ( X-L == 77-[3] -> Y is X + FAULT ; Y = X ), app(T, L, R).",
    ),
];

fn main() {
    println!("| Transitive closure, {PATHS} facts | hornlens | SWI-Prolog | Ratio |\n|---|---|---|---|");
    let recursions = [("Left", "path(X, Y), edge(Y, Z)"), ("Right", "edge(X, Y), path(Y, Z)")];
    for (side, body) in recursions {
        let edges: String = (1..CHAIN_NODES).map(|node| format!("edge({node}, {}).\n", node + 1)).collect();
        let text = format!(":- table path/2.\n{edges}path(X, Y) :- edge(X, Y).\npath(X, Z) :- {body}.\n");
        let folder = Folder::new(&[("chain.pl", &text)]);
        for (task, flags, goal) in [
            ("counted", &["--count"][..], "aggregate_all(count, path(_, _), N), print(N)"),
            ("printed", &[], "forall(path(X, Y), (writeq(path(X, Y)), nl))"),
        ] {
            let (ours, model) = median_run(|| folder.hornlens(&[&["model", "chain.pl"], flags].concat()));
            let (theirs, table) = median_run(|| folder.swipl(&["chain.pl"], goal));
            assert!(
                model.stdout.contains(&format!("was reached: {} facts", PATHS + CHAIN_NODES - 1)),
                "{}",
                model.stderr
            );
            assert!(table.stdout == PATHS.to_string() || table.stdout.lines().count() == PATHS, "{}", table.stderr);
            println!("| {side} recursion, {task} | {ours:.2?} | {theirs:.2?} | {:.2} |", ours.div_duration_f64(theirs));
        }
    }
    println!("\n| Proof tree | Nodes | Questions | Time |\n|---|---|---|---|");
    for (name, text) in PROOFS {
        let folder =
            Folder::new(&[("faulty.pl", &text.replace("FAULT", "1")), ("intended.pl", &text.replace("FAULT", "0"))]);
        let flags = ["debug", "faulty.pl", "--goal", "go(X)", "--wrong", "--oracle", "intended.pl", "--format", "json"];
        let (time, run) = median_run(|| folder.hornlens(&flags));
        let found = run.json();
        assert!(found["clause"].as_str().is_some_and(|clause| clause.contains("+ 1")), "{found:#}");
        println!("| {name} | {} | {} | {time:.2?} |", found["calls"], found["questions"]);
    }
}
