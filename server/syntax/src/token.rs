//! Tokens: what is kept of a syntax tree. They do not depend on operators or flags.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// An atom made of letters.
    Word,
    /// An atom made of symbol characters, or `!` or `;`.
    Symbol,
    QuotedAtom,
    Variable,
    Number,
    String,
    BackQuoted,
    OpenParenthesis,
    CloseParenthesis,
    OpenList,
    CloseList,
    OpenBrace,
    CloseBrace,
    OpenQuasiQuotation,
    /// From `||` to `|}`.
    QuasiText,
    Comma,
    Bar,
    /// The full stop.
    End,
    UnclosedQuote,
    Stray,
    LineComment,
    BlockComment,
    /// A `/*@ */` comment.
    Specification,
    UnclosedComment,
}

impl TokenKind {
    pub(crate) fn from_node_kind(name: &str) -> Option<Self> {
        Some(match name {
            "atom" => Self::Word,
            "symbol" => Self::Symbol,
            "quoted_atom" => Self::QuotedAtom,
            "variable" => Self::Variable,
            "number" => Self::Number,
            "string" => Self::String,
            "back_quoted" => Self::BackQuoted,
            "(" => Self::OpenParenthesis,
            ")" => Self::CloseParenthesis,
            "[" => Self::OpenList,
            "]" => Self::CloseList,
            "{" => Self::OpenBrace,
            "}" => Self::CloseBrace,
            "{|" => Self::OpenQuasiQuotation,
            "quasi_text" => Self::QuasiText,
            "," => Self::Comma,
            "|" => Self::Bar,
            "end" => Self::End,
            "unclosed_quote" => Self::UnclosedQuote,
            "stray_character" => Self::Stray,
            "line_comment" | "shebang" => Self::LineComment,
            "block_comment" => Self::BlockComment,
            "specification" => Self::Specification,
            "unclosed_comment" => Self::UnclosedComment,
            _ => return None,
        })
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Word | Self::Symbol | Self::QuotedAtom)
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment | Self::Specification | Self::UnclosedComment)
    }

    pub fn opens(self) -> bool {
        matches!(self, Self::OpenParenthesis | Self::OpenList | Self::OpenBrace | Self::OpenQuasiQuotation)
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseParenthesis | Self::CloseList | Self::CloseBrace | Self::QuasiText)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl Token {
    /// `shift` wraps round, and so may stand for a negative number.
    pub(crate) fn moved(self, shift: u32) -> Self {
        Self {
            span: Span { start: self.span.start.wrapping_add(shift), end: self.span.end.wrapping_add(shift) },
            ..self
        }
    }
}

/// The tokens of a text, each list in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tokens {
    pub code: Vec<Token>,
    pub comments: Vec<Token>,
}

impl Tokens {
    /// The tokens inside a `/*@ */` comment of `text`, with spans in `text`.
    pub fn of_specification(text: &str, comment: Span) -> Self {
        let inside = Span { start: comment.start + 3, end: (comment.end - 2).max(comment.start + 3) };
        let mut tokens = Self::of(inside.text(text));
        for token in tokens.code.iter_mut().chain(&mut tokens.comments) {
            *token = token.moved(inside.start);
        }
        tokens
    }

    /// The code tokens that lie inside `span`.
    pub fn code_within(&self, span: Span) -> &[Token] {
        within(&self.code, span)
    }

    pub fn comments_within(&self, span: Span) -> &[Token] {
        within(&self.comments, span)
    }
}

fn within(tokens: &[Token], span: Span) -> &[Token] {
    let rest = &tokens[tokens.partition_point(|token| token.span.start < span.start)..];
    &rest[..rest.partition_point(|token| token.span.end <= span.end)]
}
