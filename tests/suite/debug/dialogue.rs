//! A person's answers, and the answers that tests and saved files give in their place.

use std::fs::File;

use hornlens_tests::{Folder, Run, binary, in_repository};

const WRONG: [&str; 4] = ["sorting.pl", "--goal", "isort([2,1], L)", "--wrong"];

fn sorting(more: &str) -> Folder {
    Folder::new(&[("sorting.pl", &(std::fs::read_to_string(in_repository("examples/sorting.pl")).unwrap() + more))])
}

/// `replies` has a comma between two lines.
fn converse(folder: &Folder, arguments: &[&str], flags: &[&str], replies: &str) -> Run {
    let typed =
        folder.write("typed", replies.split_terminator(", ").map(|reply| format!("{reply}\n")).collect::<String>());
    Run::of(folder.command(binary()).arg("debug").args(arguments).args(flags).stdin(File::open(typed).unwrap()))
}

/// The first line of each question.
fn asked(run: &Run) -> Vec<&str> {
    let is_question = |line: &&str| line.get(2..4) == Some(". ") && line[..2].trim().parse::<u8>().is_ok();
    run.stdout.lines().filter(is_question).map(str::trim).collect()
}

#[test]
fn a_terminal_dialogue_ends_at_the_clause() {
    let run = converse(&sorting(""), &WRONG, &[], "n, y, no, Y");
    let expected = " 1. isort([2, 1], [2, 1])
    Is this result right? (y)es (n)o (d)on't know (q)uit n

 2. isort([1], [1])
    Is this result right? (y)es (n)o (d)on't know (t)rust (u)ndo (q)uit y

 3. insert(2, [1], [2, 1])
    Is this result right? (y)es (n)o (d)on't know (t)rust (u)ndo (q)uit no

 4. insert(1, [], [1])
    Is this result right? (y)es (n)o (d)on't know (t)rust (u)ndo (q)uit Y

sorting.pl:9:1: This clause of insert/3 is wrong.
    insert(X, [Y|Ys], [X|Zs]) :- X > Y, insert(Y, Ys, Zs).
It gives a wrong result:
    insert(2, [1], [2, 1])
in this instance, where every call is right:
    insert(2, [1], [2, 1]) :-
        2>1,
        insert(1, [], [1]).
Questions: 4.
";
    assert_eq!((run.status, run.stdout.as_str()), (Some(1), expected), "{}", run.stderr);
}

#[test]
fn an_answer_can_be_undone_left_open_or_replaced_by_trust() {
    let folder = sorting("");
    let undone = converse(&folder, &WRONG, &[], "n, n, u, what, y, n, y");
    assert!(undone.stdout.contains("sorting.pl:9:1") && undone.stdout.ends_with("Questions: 4.\n"), "{undone:?}");
    let open = converse(&folder, &WRONG, &[], "n, y, n, d");
    assert!(open.stdout.contains("Taken as right without an answer:\n    insert(1, [], [1])"), "{open:?}");
    let trusted = converse(&folder, &WRONG, &[], "n, y, t");
    assert!(trusted.stdout.contains("sorting.pl:5:1: This clause of isort/2 is wrong.\n"), "{trusted:?}");
    assert_eq!(converse(&folder, &WRONG, &[], "n, q").status, Some(0));
}

#[test]
fn no_question_is_asked_twice() {
    let folder = Folder::new(&[("a.pl", "top(X) :- one(A), one(B), one(C), X is A + B * C.\none(1).")]);
    let run = converse(&folder, &["a.pl", "--goal", "top(X)", "--wrong"], &[], "n, y");
    assert_eq!((run.status, asked(&run)), (Some(1), vec!["1. top(2)", "2. one(1)"]));
}

#[test]
fn the_user_names_the_answers_that_a_call_should_have() {
    let text = "grandparent(X, Z) :- parent(X, Y), parent(Y, Z).\nparent(ann, bob).\nparent(cy, dan).";
    let flags = ["a.pl", "--goal", "grandparent(X, Y)", "--missing", "--expect", "grandparent(ann, dan)"];
    let replies = "n, parent(cy,x), parent(ann,bob) ; parent(ann,cy), n, y";
    let run = converse(&Folder::new(&[("a.pl", text)]), &flags, &[], replies);
    assert!(run.stdout.contains("parent(cy,x) is not an instance of parent(ann,_)"), "{run:?}");
    assert!(
        run.stdout.contains("a.pl:2:1: parent/2 does not cover a case") && run.stdout.contains("    parent(ann, cy)\n"),
        "{run:?}"
    );
}

#[test]
fn saved_answers_outlive_an_interruption_and_become_tests() {
    let (folder, saving) = (sorting(""), ["--answers", "saved.json"]);
    let interrupted = converse(&folder, &WRONG, &saving, "n, y");
    assert!(interrupted.status == Some(2) && interrupted.stderr.contains("standard input ended"), "{interrupted:?}");
    let resumed = converse(&folder, &WRONG, &[&saving[..], &["--write-tests", "sorting.plt"]].concat(), "n, y");
    assert_eq!(asked(&resumed), ["1. insert(2, [1], [2, 1])", "2. insert(1, [], [1])"]);
    let from_tests = converse(&folder, &WRONG, &[], "");
    assert!(from_tests.stdout.starts_with("sorting.pl:9:1"), "{from_tests:?}");
    assert_eq!(converse(&folder, &WRONG, &["--no-tests"], "").status, Some(2));

    let run_tests = || folder.swipl(&["sorting.pl"], "load_test_files([]), run_tests").status;
    assert_eq!(run_tests(), Some(1));
    folder.write(
        "sorting.pl",
        folder.read("sorting.pl").replace("[X|Zs]) :- X > Y, insert(Y,", "[Y|Zs]) :- X > Y, insert(X,"),
    );
    assert_eq!(run_tests(), Some(0));
}

#[test]
fn the_tests_of_a_file_answer_what_they_can() {
    let folder = sorting(
        ":- begin_tests(sorting).
         test(middle, L == [1, 2]) :- insert(2, [1], L).
         test(empty, all(L == [[1]])) :- insert(1, [], L).
         test(skipped, [blocked(why), fail]) :- insert(1, [], _).
         :- end_tests(sorting).",
    );
    let run = converse(&folder, &WRONG, &[], "n");
    assert!(asked(&run).len() == 1 && run.stdout.contains("sorting.pl:9:1"), "{run:?}");
}

#[test]
fn no_file_of_the_users_is_overwritten() {
    let folder = sorting("");
    folder.write("later.json", r#"{"version": 2}"#);
    let before = folder.read("sorting.pl");
    for (flags, words) in [
        (["--answers", "later.json"], "has version 2"),
        (["--answers", "sorting.pl"], "is not a file of saved answers"),
        (["--write-tests", "sorting.pl"], "exists already"),
    ] {
        let run = converse(&folder, &WRONG, &flags, "n, y, n, y");
        assert!(run.status == Some(2) && run.stderr.contains(words), "{run:?}");
    }
    assert_eq!((folder.read("sorting.pl"), folder.read("later.json").as_str()), (before, r#"{"version": 2}"#));
}
