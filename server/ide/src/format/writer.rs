//! Writes the tokens of one clause in order, with the layout asked for and the comments that lie between them.

use hornlens_syntax::{Span, Token, TokenKind, Tokens};

/// What stands before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    /// Spaces up to this column.
    Column(usize),
    /// A new line, indented to this column.
    Line(usize),
    /// A line break if the source has one, else a space.
    AsWritten,
}

const TAB_STOP: usize = 8;

pub(super) fn line_ends(text: &str) -> usize {
    text.matches('\n').count().max(text.matches('\r').count())
}

fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' | '\r' => 0,
        '\t' => (column / TAB_STOP + 1) * TAB_STOP,
        _ => column + 1,
    })
}

pub(super) struct Writer<'a> {
    source: &'a str,
    tokens: &'a [Token],
    comments: &'a [Token],
    out: String,
    column: usize,
    /// The end of the last token or comment in the source, and the source column there.
    done: u32,
    source_column: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(source: &'a str, tokens: &'a Tokens, span: Span) -> Self {
        let (comments, tokens) = (tokens.comments_within(span), tokens.code_within(span));
        let source_column = if span.starts_line(source) { advance(0, span.line_before(source)) } else { 0 };
        Self { source, tokens, comments, out: String::new(), column: 0, done: span.start, source_column }
    }

    pub(super) fn peek(&self) -> &'a str {
        self.tokens.first().map_or("", |token| token.span.text(self.source))
    }

    pub(super) fn second_is(&self, text: &str) -> bool {
        self.tokens.get(1).is_some_and(|token| token.span.text(self.source) == text)
    }

    /// The number of unwritten tokens up to the end of `span`.
    pub(super) fn count_within(&self, span: Span) -> usize {
        self.tokens.partition_point(|token| token.span.end <= span.end)
    }

    /// Where the first token after `offset` starts.
    pub(super) fn start_after(&self, offset: u32) -> u32 {
        self.tokens.get(self.count_within(Span::empty(offset))).map_or(offset, |token| token.span.start)
    }

    pub(super) fn column_after(&self, gap: Gap) -> usize {
        match gap {
            Gap::None => self.column,
            Gap::Space | Gap::AsWritten => self.column + 1,
            Gap::Column(column) | Gap::Line(column) => column,
        }
    }

    fn layout_before(&self, span: Span) -> &'a str {
        Span { start: self.done, end: span.start }.text(self.source)
    }

    fn pad_to(&mut self, column: usize) {
        self.out.extend(std::iter::repeat_n(' ', column.saturating_sub(self.column)));
        self.column = self.column.max(column);
    }

    /// Starts a line. One blank line of the source is kept.
    fn break_line(&mut self, next: Span, indent: usize) {
        self.out.push_str(if line_ends(self.layout_before(next)) > 1 { "\n\n" } else { "\n" });
        self.column = 0;
        self.pad_to(indent);
    }

    fn copy(&mut self, span: Span, text: &str) {
        self.source_column = advance(self.source_column, Span { start: self.done, end: span.end }.text(self.source));
        self.column = advance(self.column, text);
        // The caller turns every `\n` into the file's line end.
        self.out.push_str(&text.replace("\r\n", "\n"));
        self.done = span.end;
    }

    /// Writes the next token after any comments before it, and returns its column.
    pub(super) fn token(&mut self, gap: Gap) -> usize {
        let Some((&token, rest)) = self.tokens.split_first() else { return self.column };
        let indent = match gap {
            Gap::Column(column) | Gap::Line(column) => column,
            _ => super::INDENT,
        };
        let is_apart = line_ends(Span { start: self.done, end: token.span.start }.text(self.source)) > 0;
        let mut gap = if gap == Gap::AsWritten && is_apart { Gap::Line(indent) } else { gap };
        while let Some((comment, later)) =
            self.comments.split_first().filter(|(comment, _)| comment.span.start < token.span.start)
        {
            let layout = self.layout_before(comment.span);
            let column = advance(self.source_column, layout);
            if line_ends(layout) > 0 {
                self.break_line(comment.span, if column == 0 { 0 } else { indent });
            } else {
                self.pad_to((self.column + 1).max(if layout == " " { 0 } else { column }));
            }
            self.copy(comment.span, comment.span.text(self.source).trim_end());
            self.comments = later;
            gap = match gap {
                _ if comment.kind == TokenKind::LineComment => Gap::Line(indent),
                Gap::None => Gap::Space,
                other => other,
            };
        }
        match gap {
            Gap::Line(column) => self.break_line(token.span, column),
            Gap::None => {}
            _ => self.pad_to(self.column_after(gap).max(self.column + 1)),
        }
        let column = self.column;
        self.copy(token.span, token.span.text(self.source));
        self.tokens = rest;
        column
    }

    /// Writes the tokens up to `end` much as they stand. A space is added after the commas between arguments and
    /// before the tokens that start at `spaced`. A continued line stays under the token that it was under.
    pub(super) fn run(&mut self, end: u32, gap: Gap, spaced: &[u32]) {
        let mut moved: rustc_hash::FxHashMap<usize, usize> = Default::default();
        let mut brackets: Vec<TokenKind> = Vec::new();
        let mut first: Option<(usize, usize)> = None;
        let mut previous = TokenKind::End;
        while let Some(&token) = self.tokens.first().filter(|token| token.span.end <= end) {
            let layout = self.layout_before(token.span);
            let old_column = advance(self.source_column, layout);
            let wants_space = spaced.contains(&token.span.start)
                || previous == TokenKind::Comma
                    && brackets.last().is_none_or(|open| *open == TokenKind::OpenParenthesis);
            let has_comment = self.comments.first().is_some_and(|comment| comment.span.start < token.span.start);
            let gap = match first {
                None => gap,
                Some((old_start, new_start)) if line_ends(layout) > 0 => {
                    let shifted = (old_column + new_start).saturating_sub(old_start);
                    Gap::Line(moved.get(&old_column).copied().unwrap_or(shifted))
                }
                _ if has_comment => Gap::Space,
                _ if token.kind == TokenKind::Comma || layout.is_empty() && !wants_space => Gap::None,
                _ => Gap::Column(self.column + (old_column - self.source_column).max(1)),
            };
            let new_column = self.token(gap);
            first.get_or_insert((old_column, new_column));
            moved.insert(old_column, new_column);
            if token.kind.opens() {
                brackets.push(token.kind);
            } else if token.kind.closes() {
                brackets.pop();
            }
            previous = token.kind;
        }
    }

    /// Writes the full stop, apart from a symbol that would swallow it.
    pub(super) fn finish(mut self) -> String {
        let last = self.out.chars().next_back();
        let would_merge =
            last.is_some_and(|c| hornlens_term::is_symbol_char(c) || !c.is_ascii() && !c.is_alphanumeric());
        let was_apart = self.tokens.first().is_some_and(|stop| stop.span.start > self.done);
        self.token(if would_merge && was_apart { Gap::Space } else { Gap::None });
        self.out
    }
}
