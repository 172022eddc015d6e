//! Correct programs that are large in one way each.

use crate::Folder;

pub struct LargeProgram {
    pub name: &'static str,
    /// What the benchmark measures; the tests take less.
    pub size: usize,
    pub write: fn(&Folder, usize),
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn main_file(folder: &Folder, text: String) {
    folder.write("main.pl", text);
}

pub const LARGE_PROGRAMS: &[LargeProgram] = &[
    LargeProgram {
        name: "Modules that import one another",
        size: 5000,
        write: |folder, size| {
            folder.write("m0.pl", ":- module(m0, [p0/2]).\np0(X, X).\n");
            for n in 1..size {
                let parent = n / 2;
                let text = format!(
                    ":- module(m{n}, [p{n}/2]).\n:- use_module(m{parent}).\n\
                     p{n}([], []).\np{n}([X|Xs], [Y|Ys]) :- p{parent}(X, Y), p{n}(Xs, Ys).\n"
                );
                folder.write(&format!("m{n}.pl"), text);
            }
        },
    },
    LargeProgram {
        name: "Plain files that one file loads",
        size: 5000,
        write: |folder, size| {
            main_file(folder, repeated(size, |n| format!(":- [f{n}].\n")));
            for n in 0..size {
                folder.write(&format!("f{n}.pl"), format!("p{n}([]).\np{n}([X|Xs]) :- p{}(X), p{n}(Xs).\n", n / 2));
            }
        },
    },
    LargeProgram {
        name: "Facts",
        size: 1_000_000,
        write: |folder, size| {
            let rules = "path(X, Y) :- edge(X, Y).\npath(X, Z) :- edge(X, Y), path(Y, Z).\n";
            main_file(folder, repeated(size, |n| format!("edge(n{n}, n{}).\n", n + 1)) + rules);
        },
    },
    LargeProgram {
        name: "Rules of one predicate",
        size: 10_000,
        write: |folder, size| {
            let rules = repeated(size, |n| format!("p(f{n}(X), N) :- kind(k{n}), p(X, M), N is M + {n}.\n"));
            main_file(folder, format!("p(end, 0).\n{rules}{}", repeated(size, |n| format!("kind(k{n}).\n"))));
        },
    },
    LargeProgram {
        name: "Predicates in one class",
        size: 2000,
        write: |folder, size| {
            main_file(folder, repeated(size, |n| format!("p{n}([]).\np{n}([_|T]) :- p{}(T).\n", (n + 1) % size)));
        },
    },
    LargeProgram {
        name: "Predicates in a chain of calls",
        size: 20_000,
        write: |folder, size| {
            let chain = repeated(size, |n| format!("p{n}(X, Z) :- p{}(X, Y), Z is Y + 1.\n", n + 1));
            main_file(folder, format!("{chain}p{size}(X, X).\n"));
        },
    },
    LargeProgram {
        name: "Goals in one body",
        size: 20_000,
        write: |folder, size| {
            let goals = repeated(size, |n| format!("    step(X{n}, X{}),\n", n + 1));
            main_file(folder, format!("step(X, s(X)).\nrun(X0, Y) :-\n{goals}    Y = X{size}.\n"));
        },
    },
    LargeProgram {
        name: "Elements of one list",
        size: 100_000,
        write: |folder, size| {
            let rules = "total([], 0).\ntotal([X|Xs], N) :- total(Xs, M), N is M + X.\n";
            main_file(folder, format!("{rules}run(N) :- total([{}0], N).\n", repeated(size, |n| format!("{n}, "))));
        },
    },
];
