//! The tree-sitter grammar for Prolog.

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_prolog() -> *const ();
}

// SAFETY: the function is the one that tree-sitter generated in `parser.c`.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_prolog) };
