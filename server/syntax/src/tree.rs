//! From text to tokens, by tree-sitter, one window of text at a time.
//!
//! The tokens after a full stop depend only on the text after it. So a large file never has a whole tree in memory,
//! and an edit reparses from the full stop before it to the first one after it that the old text had too.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::LazyLock;
use std::thread;

use tree_sitter::{Language, Parser};

use crate::{Span, Token, TokenKind, Tokens};

const WINDOW_BYTES: usize = 16 << 10;
const BYTES_PER_THREAD: usize = 64 << 10;
/// How far past an edit the first window reaches.
const MARGIN_BYTES: usize = 512;
/// A window that ends inside `1.5e+3` sees several tokens, and never this many.
const TOKENS_OF_A_CUT_NUMBER: usize = 4;
/// As in the grammar's scanner.
const MOST_QUOTED_LINES: usize = 2000;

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

impl Tokens {
    pub fn of(text: &str) -> Self {
        static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
        let parts = text.len() / BYTES_PER_THREAD;
        // Parts of one length differ in their work, so there are more of them than cores.
        let parts = if parts > 1 && *CORES > 1 { parts.min(2 * *CORES) } else { 1 };
        let mut tokens = Self::in_parts(text, 0, parts, WINDOW_BYTES);
        tokens.code.shrink_to_fit();
        tokens.comments.shrink_to_fit();
        tokens
    }

    /// The tokens from `start` on. Another thread begins at what looks like a full stop, and is right if we get there.
    fn in_parts(text: &str, start: usize, parts: usize, window: usize) -> Self {
        let mut tokens = Self::default();
        tokens.code.extend((start > 0).then(|| Token { kind: TokenKind::End, span: Span::new(start, start + 1) }));
        let share = text.ceil_char_boundary(start + 1 + (text.len() - start) / parts);
        let guess = [".\n", ".\r"].iter().find_map(|stop| text[share..].find(stop)).map(|at| share + at);
        thread::scope(|scope| {
            let later = guess.and_then(|at| {
                let work = move || Self::in_parts(text, at, parts - 1, window);
                thread::Builder::new().spawn_scoped(scope, work).ok()
            });
            let mut goes_on = true;
            while goes_on && guess.is_some_and(|at| tokens.resumption() < at) {
                goes_on = tokens.add_window(text, window);
            }
            let later = later.and_then(|thread| thread.join().ok());
            while goes_on && !later.as_ref().is_some_and(|later| tokens.join(later, 0)) {
                goes_on = tokens.add_window(text, window);
            }
        });
        tokens
    }

    /// Goes on with the tokens of `other`, moved by `shift`, if that has our last full stop too.
    fn join(&mut self, other: &Self, shift: u32) -> bool {
        let rest = Span { start: (self.resumption() as u32).wrapping_sub(shift), end: u32::MAX };
        let [first, later @ ..] = other.code_within(rest) else { return false };
        let meets = first.kind == TokenKind::End && self.code.last() == Some(&first.moved(shift));
        if meets {
            self.code.extend(later.iter().map(|token| token.moved(shift)));
            self.comments.extend(other.comments_within(rest).iter().map(|token| token.moved(shift)));
        }
        meets
    }

    /// The tokens of `new_text`, given that these are the tokens of `old_text`.
    pub fn after_edit(&self, old_text: &str, new_text: &str) -> Self {
        self.spliced(old_text, new_text, MARGIN_BYTES)
    }

    fn spliced(&self, old_text: &str, new_text: &str, margin: usize) -> Self {
        let (old, new) = changed_ranges(old_text.as_bytes(), new_text.as_bytes());
        let mut tokens = self.clone();
        tokens.cut_after(self.last_settled(old_text, Span::new(0, old_text.floor_char_boundary(old.start))));
        let mut bytes = new.end - tokens.resumption() + margin;
        let shift = (new.end as u32).wrapping_sub(old.end as u32);
        while tokens.add_window(new_text, bytes) && !(tokens.resumption() >= new.end && tokens.join(self, shift)) {
            bytes = WINDOW_BYTES.min(2 * bytes);
        }
        tokens
    }

    /// Where the next window starts. It includes the last token, so that `#!` is not taken for a shebang.
    fn resumption(&self) -> usize {
        self.code.last().map_or(0, |last| last.span.start as usize)
    }

    /// Adds at least one token. Returns false at the end of the text.
    fn add_window(&mut self, text: &str, mut bytes: usize) -> bool {
        let (start, known) = (self.resumption(), [self.code.len().saturating_sub(1), self.comments.len()]);
        loop {
            let end = text.ceil_char_boundary(start.saturating_add(bytes));
            self.code.truncate(known[0]);
            self.comments.truncate(known[1]);
            self.parse(text, start..end);
            if end == text.len() {
                return false;
            }
            if let Some(last) = self.last_settled(text, Span::new(start, end)).filter(|last| *last > known[0]) {
                self.cut_after(Some(last));
                return true;
            }
            bytes = bytes.saturating_mul(4).max(1);
        }
    }

    fn cut_after(&mut self, last: Option<usize>) {
        self.code.truncate(last.map_or(0, |last| last + 1));
        let end = self.resumption() as u32;
        self.comments.truncate(self.comments.partition_point(|comment| comment.span.start < end));
    }

    /// A late token in `seen` at which parsing can start afresh, and up to which the text after `seen` changes nothing.
    fn last_settled(&self, text: &str, seen: Span) -> Option<usize> {
        let may_change = |token: &&Token| reads_past(**token, &text[token.span.start as usize..seen.end as usize]);
        let unsettled = [self.code_within(seen), self.comments_within(seen)].map(|list| list.iter().find(may_change));
        // A full stop is one only by the character after it.
        let limit = unsettled.into_iter().flatten().map(|token| token.span.start + 1).fold(seen.end, u32::min);
        let first = self.code.partition_point(|token| token.span.start < seen.start);
        let settled = self.code.get(first..self.code.partition_point(|token| token.span.end < limit))?;
        let stop = settled.iter().rposition(|token| token.kind == TokenKind::End).filter(|at| *at > 0);
        // Within a long clause any token will do, unless brackets matter, as they do in a quasi quotation.
        let inside = || {
            let plain = settled.split(|token| token.kind == TokenKind::OpenQuasiQuotation).next()?;
            let certain = &plain[..plain.len().checked_sub(TOKENS_OF_A_CUT_NUMBER)?];
            certain.iter().rposition(|token| !token.span.text(text).starts_with('#'))
        };
        stop.or_else(inside).map(|at| first + at)
    }

    fn parse(&mut self, text: &str, window: Range<usize>) {
        let part = &text[window.clone()];
        // tree-sitter makes no token of a NUL, which Prolog allows in comments and quotes.
        let part: Cow<'_, str> = if part.contains('\0') { part.replace('\0', "\u{1}").into() } else { part.into() };
        let tree = PARSER.with_borrow_mut(|parser| parser.parse(&*part, None));
        let tree = tree.expect("parsing has a language and is never cancelled");
        let mut cursor = tree.walk();
        loop {
            let node = cursor.node();
            match TOKEN_KINDS.get(usize::from(node.kind_id())).copied().flatten() {
                None if cursor.goto_first_child() => continue,
                None => {}
                Some(kind) => {
                    let token = Token { kind, span: Span::new(node.start_byte(), node.end_byte()) };
                    if kind.is_comment() { &mut self.comments } else { &mut self.code }
                        .push(token.moved(window.start as u32));
                }
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
            }
        }
    }
}

/// Whether the scanner may have read to the end of `onwards`, which starts with the token, to find that a quote,
/// a comment or a quasi quotation is open.
fn reads_past(token: Token, onwards: &str) -> bool {
    // The scanner does not count the line ends that a backslash skips.
    let counts = |line: &&str| !line.trim().is_empty() && !line.contains('\\');
    match token.kind {
        TokenKind::UnclosedQuote => onwards.lines().filter(counts).nth(MOST_QUOTED_LINES + 2).is_none(),
        TokenKind::UnclosedComment => true,
        TokenKind::BlockComment | TokenKind::Specification => {
            onwards[1..(token.span.end - token.span.start) as usize].contains("/*")
        }
        TokenKind::Bar => onwards.starts_with("||"),
        _ => false,
    }
}

/// The parts of two texts that are left without their common start and end.
fn changed_ranges(old: &[u8], new: &[u8]) -> (Range<usize>, Range<usize>) {
    const STRIDE: usize = 256;
    let coarse = |same: usize| (same * STRIDE).min(old.len()).min(new.len());
    let skip = coarse(old.chunks(STRIDE).zip(new.chunks(STRIDE)).take_while(|(a, b)| a == b).count());
    let start = skip + old[skip..].iter().zip(&new[skip..]).take_while(|(a, b)| a == b).count();
    let (old_rest, new_rest) = (&old[start..], &new[start..]);
    let skip =
        STRIDE * old_rest.rchunks_exact(STRIDE).zip(new_rest.rchunks_exact(STRIDE)).take_while(|(a, b)| a == b).count();
    let tail = skip + old_rest.iter().rev().zip(new_rest.iter().rev()).skip(skip).take_while(|(a, b)| a == b).count();
    (start..old.len() - tail, start..new.len() - tail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_and_edits_give_the_tokens_of_one_whole_parse() {
        let pieces: Vec<&str> =
            "a~f(~X~1~1_~1.5e~+~0'~(~)~[~]~{~}~'~\"~. ~.\n~. ~.~a. ~, ~/*~/*@~*/~*/~%~\n~\\~é~#!~{|~|~||~|}~ "
                .split('~')
                .collect();
        let mut random = fastrand::Rng::with_seed(11);
        let (mut text, mut tokens) = (String::new(), Tokens::default());
        for round in 0..8000 {
            let mut edited = text.clone();
            let start = edited.floor_char_boundary(random.usize(..=edited.len()));
            let end = edited.floor_char_boundary(start + random.usize(..=edited.len() / (10 + round / 40)));
            edited.replace_range(start..end, pieces[random.usize(..pieces.len())]);
            let whole = Tokens::in_parts(&edited, 0, 1, usize::MAX);
            assert_eq!(
                Tokens::in_parts(&edited, 0, if round % 8 == 0 { 3 } else { 1 }, random.usize(..30)),
                whole,
                "{edited:?}"
            );
            tokens = tokens.spliced(&text, &edited, random.usize(..20));
            assert_eq!(tokens, whole, "{text:?} to {edited:?}");
            text = edited;
        }
    }
}
