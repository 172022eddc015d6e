//! PlDoc comments: the mode lines that open them, and the text that follows.

use hornlens_term::{Indicator, continues_name};

use crate::{Span, Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeMarker {
    /// `++`: ground.
    Ground,
    /// `+`: instantiated as far as its type needs, so a list has a known length but its elements may be unbound.
    Input,
    /// `-`: an output, which may be bound already.
    Output,
    /// `--`: unbound.
    Unbound,
    /// `?`, or no marker.
    Any,
    /// `@`: not instantiated further.
    Inspected,
    /// `:`: a goal or another module-sensitive argument.
    Meta,
    /// `!`: a mutable term.
    Mutable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DeclaredDeterminism {
    Det,
    Semidet,
    Multi,
    Nondet,
    Failure,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ArgumentDoc {
    pub marker: ModeMarker,
    pub name: Box<str>,
    /// The text after the colon in `+Xs:list(integer)`.
    pub type_name: Option<Box<str>>,
}

/// One mode line, such as `append(+Xs, +Ys, -Zs) is det`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DeclaredMode {
    /// Counts the two extra arguments of a non-terminal, which `arguments` leaves out.
    pub indicator: Indicator,
    pub arguments: Box<[ArgumentDoc]>,
    pub determinism: Option<DeclaredDeterminism>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocComment {
    pub span: Span,
    /// Each mode, with a span that starts at its name.
    pub modes: Vec<(DeclaredMode, Span)>,
    /// The part of the comment after the modes.
    body: Span,
}

impl DocComment {
    /// The description, without comment markers or common indentation.
    pub fn description(&self, source: &str) -> String {
        let body = self.body.text(source).trim_end_matches("*/");
        let lines: Vec<String> =
            body.lines().map(|line| strip_marker(line).trim_end().replace('\t', "        ")).collect();
        let indentation = |line: &String| line.len() - line.trim_start_matches(' ').len();
        let common = lines.iter().filter(|line| !line.is_empty()).map(indentation).min().unwrap_or(0);
        lines.iter().map(|line| line.get(common..).unwrap_or("")).collect::<Vec<_>>().join("\n").trim().to_owned()
    }
}

fn strip_marker(line: &str) -> &str {
    line.trim_start().strip_prefix(['%', '*']).unwrap_or(line)
}

/// The comments that open with at least one mode line.
pub fn doc_comments(source: &str, comments: &[Token]) -> Vec<DocComment> {
    let is_mode_line = |token: &Token| {
        let text = token.span.text(source);
        (text.starts_with("%!") || text.starts_with("%%")) && !text.starts_with("%%%")
    };
    let continues = |before: &Token, token: &Token| {
        let gap = Span { start: before.span.end, end: token.span.start }.text(source);
        before.kind == TokenKind::LineComment
            && token.kind == TokenKind::LineComment
            && matches!(gap.trim_end_matches([' ', '\t']), "\n" | "\r\n" | "\r")
            && (is_mode_line(before) || !token.span.text(source).starts_with("%!"))
    };
    let mut found = Vec::new();
    for block in comments.chunk_by(continues) {
        let span = block[0].span.cover(block[block.len() - 1].span);
        let text = span.text(source);
        if is_mode_line(&block[0]) || text.starts_with("/**") {
            let header_end = match block.iter().take_while(|token| is_mode_line(token)).last() {
                Some(last) => last.span.end,
                None => span.end,
            };
            found.extend(doc_comment(source, span, header_end));
        }
    }
    found
}

fn doc_comment(source: &str, span: Span, header_end: u32) -> Option<DocComment> {
    let header = Span { end: header_end, ..span }.text(source);
    let mut rest = header.trim_start_matches("/**");
    let mut modes = Vec::new();
    loop {
        let start = rest.trim_start_matches(is_filler);
        let Some((mode, after)) = mode_line(start) else { break };
        let offset = |text: &str| span.start as usize + header.len() - text.len();
        modes.push((mode, Span::new(offset(start), offset(after))));
        rest = after;
    }
    let body = Span { start: modes.last()?.1.end, end: span.end };
    Some(DocComment { span, modes, body })
}

/// Layout, and the markers that start a continued line.
fn is_filler(c: char) -> bool {
    c.is_whitespace() || matches!(c, '%' | '!' | '*')
}

/// Reads one mode, which must fill the rest of its line, and returns the text after it.
fn mode_line(text: &str) -> Option<(DeclaredMode, &str)> {
    let (name, arguments, rest) = functional_head(text).or_else(|| infix_head(text))?;
    let blank = [' ', '\t'];
    let (extra, rest) = rest.trim_start_matches(blank).strip_prefix("//").map_or((0, rest), |rest| (2, rest));
    let (determinism, rest) = match rest.trim_start_matches(is_filler).strip_prefix("is ") {
        Some(after) => {
            let (word, rest) = split_word(after.trim_start());
            let determinism = match word {
                "det" => Some(DeclaredDeterminism::Det),
                "semidet" => Some(DeclaredDeterminism::Semidet),
                "multi" => Some(DeclaredDeterminism::Multi),
                "nondet" => Some(DeclaredDeterminism::Nondet),
                "failure" => Some(DeclaredDeterminism::Failure),
                _ => None,
            };
            (determinism, rest)
        }
        None => (None, rest),
    };
    let rest = rest.strip_prefix('.').unwrap_or(rest);
    let after = rest.trim_start_matches(blank);
    let indicator = Indicator::new(name, arguments.len() + extra);
    (after.is_empty() || after.starts_with(['\n', '\r']) || after.starts_with("*/"))
        .then(|| (DeclaredMode { indicator, arguments: arguments.into(), determinism }, rest))
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !continues_name(c)).unwrap_or(text.len()))
}

fn functional_head(text: &str) -> Option<(&str, Vec<ArgumentDoc>, &str)> {
    let (name, rest) = match text.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'')?,
        None => Some(split_word(text)).filter(|(word, _)| word.starts_with(char::is_lowercase))?,
    };
    if let Some(qualified) = rest.strip_prefix(':') {
        return functional_head(qualified);
    }
    let Some(inside) = rest.strip_prefix('(') else { return Some((name, Vec::new(), rest)) };
    let (mut arguments, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, c) in inside.char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                arguments.push(argument(&inside[start..at]));
                start = at + 1;
                if c == ')' {
                    return Some((name, arguments, &inside[start..]));
                }
            }
            _ => {}
        }
    }
    None
}

/// The form `?X #= ?Y`.
fn infix_head(text: &str) -> Option<(&str, Vec<ArgumentDoc>, &str)> {
    let (left, rest) = text.split_once(' ').filter(|(left, _)| left.starts_with(['+', '-', '?', '@', ':']))?;
    let (name, rest) = rest.trim_start_matches(' ').split_once(' ')?;
    let rest = rest.trim_start_matches(' ');
    let (right, rest) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
    Some((name, vec![argument(left), argument(right.trim_end_matches('.'))], rest))
}

fn argument(text: &str) -> ArgumentDoc {
    const MARKERS: [(&str, ModeMarker); 8] = [
        ("++", ModeMarker::Ground),
        ("--", ModeMarker::Unbound),
        ("+", ModeMarker::Input),
        ("-", ModeMarker::Output),
        ("?", ModeMarker::Any),
        ("@", ModeMarker::Inspected),
        (":", ModeMarker::Meta),
        ("!", ModeMarker::Mutable),
    ];
    let text = text.rsplit_once("%!").or_else(|| text.rsplit_once("%%")).map_or(text, |(_, last)| last).trim();
    let marked = MARKERS.iter().find_map(|(prefix, marker)| Some((*marker, text.strip_prefix(prefix)?)));
    let (marker, text) = marked.unwrap_or((ModeMarker::Any, text));
    let (name, type_name) = text.split_once(':').map_or((text, None), |(name, kind)| (name, Some(kind.trim().into())));
    ArgumentDoc { marker, name: name.trim().into(), type_name }
}
