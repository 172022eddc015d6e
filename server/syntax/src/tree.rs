//! The tree-sitter tree of a text, and its tokens.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::LazyLock;

use tree_sitter::{InputEdit, Language, Parser, Point, Tree};

use crate::{Span, Token, TokenKind, Tokens};

/// A syntax tree, kept for an open file so that an edit reparses only what it touches.
#[derive(Clone, Debug)]
pub struct SyntaxTree(Tree);

static LANGUAGE: LazyLock<Language> = LazyLock::new(|| hornlens_grammar::LANGUAGE.into());

/// The token kind of each node kind; `None` for inner nodes.
static TOKEN_KINDS: LazyLock<Vec<Option<TokenKind>>> = LazyLock::new(|| {
    (0..LANGUAGE.node_kind_count() as u16)
        .map(|id| LANGUAGE.node_kind_for_id(id).and_then(TokenKind::from_node_kind))
        .collect()
});

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&LANGUAGE).expect("the grammar is built with this crate");
        parser
    });
}

fn parse(text: &str, old: Option<&Tree>) -> Tree {
    // tree-sitter makes no token of a NUL, which Prolog allows in comments and quotes.
    let text: Cow<'_, str> = if text.contains('\0') { text.replace('\0', "\u{1}").into() } else { text.into() };
    PARSER.with_borrow_mut(|parser| parser.parse(&*text, old)).expect("parsing has a language and is never cancelled")
}

impl SyntaxTree {
    pub fn parse(text: &str) -> Self {
        Self(parse(text, None))
    }

    /// The tree of `new_text`, given that this is the tree of `old_text`.
    pub fn reparse(&self, old_text: &str, new_text: &str) -> Self {
        let (old, new) = changed_ranges(old_text.as_bytes(), new_text.as_bytes());
        let mut tree = self.0.clone();
        tree.edit(&InputEdit {
            start_byte: old.start,
            old_end_byte: old.end,
            new_end_byte: new.end,
            start_position: point(old_text, old.start),
            old_end_position: point(old_text, old.end),
            new_end_position: point(new_text, new.end),
        });
        Self(parse(new_text, Some(&tree)))
    }

    pub fn tokens(&self) -> Tokens {
        let mut tokens = Tokens::default();
        let mut cursor = self.0.walk();
        loop {
            let node = cursor.node();
            let kind = TOKEN_KINDS.get(usize::from(node.kind_id())).copied().flatten();
            if kind.is_none() && cursor.goto_first_child() {
                continue;
            }
            if let Some(kind) = kind {
                tokens.push(Token { kind, span: Span::new(node.start_byte(), node.end_byte()) });
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return tokens.finished();
                }
            }
        }
    }
}

/// The parts of two texts that are left without their common start and end.
fn changed_ranges(old: &[u8], new: &[u8]) -> (Range<usize>, Range<usize>) {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let tail = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    (start..old.len() - tail, start..new.len() - tail)
}

fn point(text: &str, offset: usize) -> Point {
    let before = &text.as_bytes()[..offset];
    let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    Point { row: before.iter().filter(|&&byte| byte == b'\n').count(), column: offset - line_start }
}
