//! The commands as a user runs them.

use hornlens_tests::Folder;

#[test]
fn read_prints_terms_without_operators() {
    let run = Folder::new(&[("a.pl", "p(X, _) :- X = \"a\".\n")]).hornlens(&["read", "a.pl"]);
    assert_eq!((run.status, &*run.stdout), (Some(0), ":-(p(A,_),=(A,\"a\")) .\n"));
}
