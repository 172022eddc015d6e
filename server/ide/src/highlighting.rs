//! What only analysis can colour: what each call reaches, and the code inside specifications.

use std::collections::BTreeMap;

use hornlens_program::{Openness, class_of, definition, predicate_of};
use hornlens_syntax::{Span, TokenKind, Tokens};

use crate::FileView;
use crate::symbols::{Occurrence, Role, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    Variable,
    Atom,
    Number,
    String,
    Operator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Definition,
    BuiltIn,
    Recursive,
    Dynamic,
    Undefined,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub span: Span,
    pub kind: Kind,
    pub modifiers: Vec<Modifier>,
}

/// In order, without overlap, and each on one line.
pub fn highlights(view: &FileView<'_>) -> Vec<Highlight> {
    let mut found: BTreeMap<u32, Highlight> = BTreeMap::new();
    let mut add = |span: Span, kind, modifiers| drop(found.insert(span.start, Highlight { span, kind, modifiers }));
    for token in view.tokens.code.iter().filter(|token| token.kind == TokenKind::Variable) {
        add(token.span, Kind::Variable, Vec::new());
    }
    let specifications = view.tokens.comments.iter().filter(|comment| comment.kind == TokenKind::Specification);
    for token in specifications.flat_map(|comment| Tokens::of_specification(view.text, comment.span).code) {
        let kind = match token.kind {
            TokenKind::Variable => Kind::Variable,
            TokenKind::Word | TokenKind::QuotedAtom => Kind::Atom,
            TokenKind::Number => Kind::Number,
            TokenKind::String | TokenKind::BackQuoted => Kind::String,
            _ => Kind::Operator,
        };
        add(token.span, kind, Vec::new());
    }
    for occurrence in view.occurrences().iter().filter(|found| found.role != Role::Documentation) {
        // Operators such as `=` and `\+` keep the colour that the editor's grammar gives them.
        if occurrence.span.text(view.text).starts_with(|c: char| c.is_alphabetic() || c == '\'') {
            add(occurrence.span, Kind::Predicate, modifiers(view, occurrence));
        }
    }
    found.into_values().filter(|highlight| !highlight.span.text(view.text).contains(['\n', '\r'])).collect()
}

fn modifiers(view: &FileView<'_>, occurrence: &Occurrence) -> Vec<Modifier> {
    let db = view.db;
    match occurrence.symbol {
        Symbol::Predicate(id) => {
            let caller = occurrence
                .item
                .filter(|_| occurrence.role == Role::Call)
                .and_then(|item| predicate_of(db, view.file, &view.items[item]));
            let flags = [
                (Modifier::Definition, occurrence.role == Role::Head),
                (Modifier::Recursive, caller.is_some_and(|caller| class_of(db, caller) == class_of(db, id))),
                (Modifier::Dynamic, definition(db, id).open == Some(Openness::Dynamic)),
            ];
            flags.into_iter().filter_map(|(modifier, holds)| holds.then_some(modifier)).collect()
        }
        Symbol::BuiltIn(_) | Symbol::Library(..) => vec![Modifier::BuiltIn],
        Symbol::Undefined(_) => vec![Modifier::Undefined],
        Symbol::Unknown(_) => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn calls_differ_by_what_they_reach() {
        let fixture = Fixture::new(":- dynamic d/0.\np :- p, d, nl, gone.\n/*@ p. */");
        let view = fixture.view();
        let found = highlights(&view).into_iter().skip(1).filter(|found| found.kind == Kind::Predicate);
        let found: Vec<_> = found.map(|found| format!("{}{:?}", found.span.text(view.text), found.modifiers)).collect();
        assert_eq!(found, ["p[Definition]", "p[Recursive]", "d[Dynamic]", "nl[BuiltIn]", "gone[Undefined]", "p[]"]);
    }
}
