//! Completion. It works on tokens, since the clause being typed rarely parses.

use hornlens_program::library::table;
use hornlens_program::{Resolution, Scope, resolve};
use hornlens_syntax::{Span, Token, TokenKind};
use hornlens_term::Indicator;
use rustc_hash::FxHashSet;

use crate::documentation::{Documentation, is_grammar_rule};
use crate::spelling::is_subsequence;
use crate::symbols::Symbol;
use crate::view::indicator_text;
use crate::{Edit, FileView, Markup};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    Variable,
    Library,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: Kind,
    /// What replaces the word being typed.
    pub name: String,
    /// Names for the arguments to put after it.
    pub arguments: Vec<String>,
    /// Where it comes from.
    pub origin: String,
    pub import: Option<Edit>,
    /// For [`documentation`].
    pub arity: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    pub word: Span,
    /// The best first.
    pub items: Vec<Completion>,
    /// More would fit, so ask again when the word grows.
    pub is_incomplete: bool,
}

const MOST_ITEMS: usize = 120;

/// The tokens of the clause around a cursor: those that start before it, and the rest.
pub(crate) fn clause_tokens<'a>(view: &FileView<'a>, offset: u32) -> (&'a [Token], &'a [Token]) {
    let (before, after) =
        view.tokens.code.split_at(view.tokens.code.partition_point(|token| token.span.start < offset));
    let is_end = |token: &Token| token.kind == TokenKind::End;
    (before.rsplit(is_end).next().unwrap_or(&[]), after.split(is_end).next().unwrap_or(&[]))
}

pub fn completions(view: &FileView<'_>, offset: u32) -> Completions {
    let (before, after) = clause_tokens(view, offset);
    let last = before.last().filter(|token| token.span.end >= offset);
    let comment =
        view.tokens.comments[..view.tokens.comments.partition_point(|token| token.span.start < offset)].last();
    let is_in_comment = comment.is_some_and(|comment| {
        offset < comment.span.end || offset == comment.span.end && comment.kind == TokenKind::LineComment
    });
    let is_in_literal = last.is_some_and(|token| {
        use TokenKind::{BackQuoted, Number, QuasiText, QuotedAtom, String, UnclosedQuote};
        matches!(token.kind, QuotedAtom | String | BackQuoted | UnclosedQuote | Number | QuasiText)
    });
    if is_in_comment || is_in_literal {
        return Completions::default();
    }
    let typed = last.filter(|token| matches!(token.kind, TokenKind::Word | TokenKind::Variable));
    let mut word = Span { start: typed.map_or(offset, |token| token.span.start), end: offset };
    let earlier = &before[..before.len() - usize::from(typed.is_some())];
    let text = |token: &Token| token.span.text(view.text);
    let path_length =
        earlier.iter().rev().take_while(|token| token.kind == TokenKind::Word || text(token) == "/").count();
    let mut items = match &earlier[..earlier.len() - path_length] {
        [.., name, open] if text(name) == "library" && open.kind == TokenKind::OpenParenthesis => {
            word.start = earlier.get(earlier.len() - path_length).map_or(word.start, |first| first.span.start);
            libraries(view, word.text(view.text))
        }
        _ if typed.is_some_and(|token| token.kind == TokenKind::Variable) => {
            variables(view, earlier.iter().chain(after), word)
        }
        _ => {
            let braces: i32 =
                earlier.iter().map(|token| i32::from(text(token) == "{") - i32::from(text(token) == "}")).sum();
            let in_grammar = braces == 0 && earlier.iter().any(|token| text(token) == "-->");
            let has_arguments = view.text[typed.map_or(offset, |token| token.span.end) as usize..].starts_with('(');
            predicates(view, word.text(view.text), in_grammar, has_arguments)
        }
    };
    let is_incomplete = items.len() > MOST_ITEMS;
    items.truncate(MOST_ITEMS);
    Completions { word, items, is_incomplete }
}

fn simple(name: &str, kind: Kind) -> Completion {
    Completion {
        label: name.into(),
        kind,
        name: name.into(),
        arguments: Vec::new(),
        origin: String::new(),
        import: None,
        arity: 0,
    }
}

fn variables<'a>(view: &FileView<'_>, tokens: impl Iterator<Item = &'a Token>, word: Span) -> Vec<Completion> {
    let mut seen = FxHashSet::default();
    let names = tokens.filter(|token| token.kind == TokenKind::Variable).map(|token| token.span.text(view.text));
    let fitting = names.filter(|name| *name != "_" && is_subsequence(word.text(view.text), name) && seen.insert(*name));
    fitting.map(|name| simple(name, Kind::Variable)).collect()
}

fn libraries(view: &FileView<'_>, typed: &str) -> Vec<Completion> {
    let paths = table(view.names.dialect).libraries.iter().map(|library| library.import_path());
    let mut fitting: Vec<&str> =
        paths.filter(|path| path.starts_with(char::is_alphabetic) && is_subsequence(typed, path)).collect();
    fitting.sort_by_key(|path| (!path.starts_with(typed), path.matches('/').count(), *path));
    fitting.into_iter().map(|path| simple(path, Kind::Library)).collect()
}

/// Every predicate that the file could call under a name that `fits`, nearest first, with whether it needs an import.
pub(crate) fn candidates(view: &FileView<'_>, fits: impl Fn(&str) -> bool) -> Vec<(Indicator, Symbol, bool)> {
    let table = table(view.names.dialect);
    let mut imported: Vec<Indicator> = view.names.imported_predicates().collect();
    imported.sort();
    let own = view.names.own_predicates().filter(|(scope, _)| *scope == Scope::Unit).map(|(_, indicator)| indicator);
    let visible = own.chain(imported).chain(table.built_ins.entries().iter().map(|entry| entry.indicator));
    let mut seen = FxHashSet::default();
    let mut found: Vec<(Indicator, Symbol, bool)> = Vec::new();
    for indicator in visible.filter(|indicator| fits(indicator.name.as_str()) && seen.insert(*indicator)) {
        found.push((
            indicator,
            Symbol::new(resolve(view.db, view.names.root, Scope::Unit, indicator), indicator),
            false,
        ));
    }
    for autoloads in [true, false] {
        for library in table.suggested_libraries() {
            let entries = library
                .entries()
                .iter()
                .filter(|entry| entry.autoloads == autoloads && fits(entry.indicator.name.as_str()));
            let new = entries.filter(|entry| seen.insert(entry.indicator));
            found.extend(new.map(|entry| (entry.indicator, Symbol::Library(library, entry), !autoloads)));
        }
    }
    found
}

fn predicates(view: &FileView<'_>, typed: &str, in_grammar: bool, has_arguments: bool) -> Vec<Completion> {
    let fits = |name: &str| {
        name.starts_with(char::is_lowercase)
            && name.starts_with(typed.get(..1).unwrap_or(""))
            && is_subsequence(typed, name)
    };
    let mut found = candidates(view, fits);
    found.retain(|(indicator, ..)| !in_grammar || indicator.arity >= 2);
    found.sort_by_key(|(indicator, symbol, needs_import)| {
        (
            !indicator.name.as_str().starts_with(typed),
            !matches!(symbol, Symbol::Predicate(_)),
            *needs_import,
            indicator.name.as_str().len(),
        )
    });
    let complete = |(indicator, symbol, needs_import): (Indicator, Symbol, bool)| {
        let count = if has_arguments { 0 } else { indicator.arity - if in_grammar { 2 } else { 0 } };
        // Reading an installed library takes too long for a list, so only what is imported gets its argument names.
        let is_at_hand =
            !matches!(symbol, Symbol::Library(..)) || typed.len() > 3 && indicator.name.as_str().starts_with(typed);
        let documentation =
            if is_at_hand && count > 0 { Documentation::of(view.db, symbol) } else { Documentation::default() };
        let origin = match symbol {
            Symbol::BuiltIn(_) => "built-in".to_owned(),
            Symbol::Library(library, _) => format!("library({})", library.import_path()),
            _ => String::new(),
        };
        Completion {
            label: indicator_text(indicator, in_grammar || is_grammar_rule(view.db, symbol)),
            kind: Kind::Predicate,
            name: indicator.name.to_string(),
            arguments: documentation.argument_names(view.db, symbol, count),
            import: needs_import.then(|| view.insert_directive(&format!("use_module({origin})"))),
            origin,
            arity: indicator.arity,
        }
    };
    found.into_iter().take(MOST_ITEMS + 1).map(complete).collect()
}

/// The documentation of a completion, asked for when the user rests on it.
pub fn documentation(view: &FileView<'_>, name: &str, arity: usize) -> Markup {
    let mut markup = Markup::default();
    let wanted = Indicator::new(name.trim_matches('\''), arity);
    let symbol = match resolve(view.db, view.names.root, Scope::Unit, wanted) {
        Resolution::Undefined | Resolution::Unseen => candidates(view, |name| wanted.name == name)
            .into_iter()
            .find(|(found, ..)| *found == wanted)
            .map(|(_, symbol, _)| symbol),
        found => Some(Symbol::new(found, wanted)),
    };
    symbol.into_iter().for_each(|symbol| Documentation::of(view.db, symbol).add_to(&mut markup));
    markup
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn first(text: &str) -> Option<Completion> {
        let fixture = Fixture::new(text);
        let (view, cursor) = fixture.cursor();
        completions(&view, cursor).items.into_iter().next()
    }

    #[test]
    fn own_predicates_come_first_with_their_argument_names() {
        let found = first("lender(Bank, _Sum) :- atom(Bank).\ngo :- len$0").unwrap();
        assert_eq!((&*found.label, found.arguments), ("lender/2", vec!["Bank".into(), "Sum".into()]));
        assert_eq!(first("word(W) --> [W].\nline --> wor$0").unwrap().arguments, ["W"]);
        assert_eq!(first("go :- atom_leng$0").unwrap().arguments, ["Atom", "Length"]);
    }

    #[test]
    fn a_library_that_does_not_autoload_is_imported() {
        assert_eq!(first("go :- all_distin$0").unwrap().import.unwrap().text, ":- use_module(library(clpfd)).\n");
        assert_eq!(first("go :- sum_lis$0").unwrap().import, None);
    }

    #[test]
    fn variables_and_libraries_but_nothing_in_comments() {
        assert_eq!(first("p(Total) :- q(To$0").unwrap().name, "Total");
        assert_eq!(first(":- use_module(library(dcg/ba$0").unwrap().name, "dcg/basics");
        assert_eq!(first("% app$0"), None);
        assert_eq!(first("p('app$0')."), None);
    }
}
