//! The corpus, the queries, and the freshness of the generated parser.

use std::fs;
use std::path::{Path, PathBuf};

use tree_sitter::{Parser, Query, Tree};

fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&hornlens_grammar::LANGUAGE.into()).unwrap();
    parser.parse(text, None).unwrap()
}

/// With `UPDATE_EXPECT=1` this test is also how the parser is regenerated. It needs Node.js.
#[test]
fn the_generated_parser_is_fresh() {
    let scratch = tempfile::tempdir().unwrap();
    let out = if std::env::var_os("UPDATE_EXPECT").is_some() { here("src") } else { scratch.path().into() };
    // ABI 14 is the newest that Neovim 0.10 and Helix load.
    let (abi, optimisation) = (14, tree_sitter_generate::OptLevel::default());
    tree_sitter_generate::generate_parser_in_directory(
        here(""),
        Some(&out),
        None::<PathBuf>,
        abi,
        None,
        None,
        true,
        optimisation,
        &mut Vec::new(),
    )
    .unwrap();
    let same = fs::read(out.join("parser.c")).unwrap() == fs::read(here("src/parser.c")).unwrap();
    assert!(same, "run `UPDATE_EXPECT=1 cargo test -p hornlens-grammar fresh`");
}

#[test]
fn the_corpus_parses_as_written() {
    let squeeze = |tree: &str| tree.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut cases = 0;
    for file in fs::read_dir(here("test/corpus")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        let sections: Vec<&str> = text.split("=====\n").skip(1).collect();
        for section in sections.chunks(2) {
            let (source, tree) = section[1].split_once("\n---\n").unwrap();
            assert_eq!(parse(source).root_node().to_sexp(), squeeze(tree), "{}", section[0]);
            cases += 1;
        }
    }
    assert!(cases > 10);
}

#[test]
fn the_queries_compile() {
    for name in ["highlights", "folds", "indents", "injections"] {
        let source = fs::read_to_string(here(&format!("queries/{name}.scm"))).unwrap();
        assert!(Query::new(&hornlens_grammar::LANGUAGE.into(), &source).unwrap().pattern_count() > 0);
    }
}

#[test]
fn no_text_gives_an_error_node() {
    let pieces: Vec<&str> = "a X 1 0' ( ) [ ] { } {| || |} ' \" ` . .\n , | :- /* */ % \n \\ é “ \u{200b} \u{1} #!"
        .split(' ')
        .chain([" "])
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..random.usize(1..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        assert!(!parse(&text).root_node().has_error(), "{text:?}");
    }
}
