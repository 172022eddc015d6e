//! The dialect of a file: the configured one, or a guess from what its unit imports and calls.

use hornlens_syntax::{Dialect, TokenKind};
use rustc_hash::FxHashSet;

use super::paths::split;
use super::{home, outline, tokens, unit_files};
use crate::library::table;
use crate::{Db, File, settings};

#[salsa::tracked(returns(copy))]
pub fn dialect(db: &dyn Db, file: File) -> Dialect {
    if file.path(db).as_os_str() == crate::library::MODELS_PATH {
        return Dialect::Swi;
    }
    settings(db, file).dialect.unwrap_or_else(|| guess(db, home(db, file)))
}

#[salsa::tracked(returns(copy))]
fn guess(db: &dyn Db, root: File) -> Dialect {
    let files = unit_files(db, root);
    let loads = files.iter().flat_map(|&file| outline(db, file).loads());
    let libraries: Vec<String> = loads
        .filter_map(|load| split(&load.specification))
        .filter_map(|(alias, path)| alias.is_some_and(|alias| alias == "library").then_some(path))
        .collect();
    // GNU Prolog has neither modules nor libraries, so only its calls give it away.
    if libraries.is_empty()
        && outline(db, root).module.is_none()
        && files.iter().any(|&file| calls_gnu_prolog(db, file))
    {
        return Dialect::Gnu;
    }
    let has_all = |dialect: &Dialect| libraries.iter().all(|path| table(*dialect).library(path).is_some());
    [Dialect::Swi, Dialect::Scryer, Dialect::Trealla, Dialect::Sicstus].into_iter().find(has_all).unwrap_or_default()
}

/// Whether the file declares a foreign predicate in GNU Prolog's way, or calls one of its finite-domain or
/// global-variable built-ins without defining it.
#[salsa::tracked(returns(copy))]
fn calls_gnu_prolog(db: &dyn Db, file: File) -> bool {
    let (text, code) = (file.text(db), &tokens(db, file).code);
    let (mut called, mut defined) = (FxHashSet::default(), FxHashSet::default());
    for (index, token) in code.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Word) {
        let name = token.span.text(text);
        if name == "foreign"
            && matches!(&code[..index], [.., stop, neck] if stop.kind == TokenKind::End && neck.span.text(text) == ":-")
        {
            return true;
        } else if name.starts_with("fd_") || name.starts_with("g_") {
            let starts_clause = index == 0 || code[index - 1].kind == TokenKind::End;
            if starts_clause { &mut defined } else { &mut called }.insert(name);
        }
    }
    let is_built_in =
        |name: &&str| table(Dialect::Gnu).built_ins.entries().iter().any(|entry| entry.indicator.name == *name);
    called.difference(&defined).any(is_built_in)
}
