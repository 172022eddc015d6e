//! Finds the likely cause behind the place where parsing stopped.

use hornlens_term::Atom;

use crate::{Context, Span, SyntaxError, SyntaxErrorKind, Token, TokenKind};

const CURLY_QUOTES: [char; 6] = ['‘', '’', '“', '”', '„', '´'];

pub(crate) fn explain(source: &str, tokens: &[Token], error: SyntaxError, context: &Context) -> SyntaxError {
    let index = tokens.partition_point(|token| token.span.start < error.span.start);
    let cause = pasted_character(source, tokens).or_else(|| match error.kind {
        SyntaxErrorKind::OperatorExpected => operand_after_operand(source, tokens, index, context),
        _ => None,
    });
    cause.unwrap_or(error)
}

/// The `#` or `//` that was meant to start a comment, if that is why `error` arose.
pub(crate) fn foreign_comment(source: &str, tokens: &[Token], error: &SyntaxError) -> Option<usize> {
    let reached = tokens.partition_point(|token| token.span.start <= error.span.end);
    (0..reached).find(|&index| {
        let Token { kind, span } = tokens[index];
        let is_marker = |c| span.text(source).chars().all(|found| found == c);
        kind == TokenKind::Symbol
            && (is_marker('#') || is_marker('/') && span.text(source).len() > 1)
            && (index == 0 || span.line_after(source).starts_with([' ', '\t']))
            && (index == 0
                || span == error.span
                || span.starts_line(source)
                || tokens[index - 1].kind == TokenKind::Comma
                || tokens[index - 1].span.text(source) == ":-")
    })
}

fn pasted_character(source: &str, tokens: &[Token]) -> Option<SyntaxError> {
    let found = |characters: &'static [char]| {
        tokens.iter().filter(|token| token.kind == TokenKind::Symbol).flat_map(move |token| {
            token.span.text(source).match_indices(characters).map(|(at, text)| {
                let start = token.span.start as usize + at;
                Span::new(start, start + text.len())
            })
        })
    };
    if let Some(open) = found(&CURLY_QUOTES).next() {
        let line = open.line_after(source);
        let length = line.match_indices(CURLY_QUOTES).next_back().map_or(0, |(at, text)| at + text.len());
        return Some(SyntaxErrorKind::CurlyQuotes.at(Span { end: open.end + length as u32, ..open }));
    }
    let dash = found(&['\u{2013}', '\u{2014}', '\u{2212}']).next()?;
    Some(SyntaxErrorKind::StrayCharacter(dash.text(source).chars().next()?).at(dash))
}

fn operand_after_operand(source: &str, tokens: &[Token], index: usize, context: &Context) -> Option<SyntaxError> {
    let (before, token, after) = (*tokens.get(index.checked_sub(1)?)?, *tokens.get(index)?, tokens.get(index + 1));
    let text = |token: Token| token.span.text(source);
    let with_next = after.map_or(token.span, |next| token.span.cover(next.span));
    let foreign = |right, span| Some(SyntaxErrorKind::ForeignOperator(right).at(span));
    let gap = Span { start: before.span.end, end: token.span.start };
    let is_call =
        after.is_some_and(|next| next.kind == TokenKind::OpenParenthesis && next.span.start == token.span.end);
    let is_name = |token: Token| token.kind.is_name() && !matches!(text(token), "!" | ";");
    let unknown = |token: Token| {
        let name = Atom::new(text(token));
        (!context.operators.is_operator(name)).then(|| SyntaxErrorKind::UnknownOperator(name).at(token.span))
    };
    match (text(token), with_next.text(source)) {
        (_, "!=") => foreign("\\=", with_next),
        (_, "!==") => foreign("\\==", with_next),
        ("<=", _) => foreign("=<", token.span),
        ("<>", _) => foreign("=\\=", token.span),
        ("&&", _) => foreign(",", token.span),
        ("<-" | "<--", _) if !text(tokens[0]).ends_with('-') => foreign(":-", token.span),
        _ if token.kind == TokenKind::OpenParenthesis
            && is_name(before)
            && gap.text(source).chars().all(|c| c.is_whitespace() && c != '\n') =>
        {
            Some(SyntaxErrorKind::SpaceBeforeParenthesis(text(before).into()).at(gap))
        }
        _ if token.kind == TokenKind::Symbol && is_name(token) => unknown(token),
        _ if token.span.starts_line(source) && before.kind != TokenKind::Symbol || is_call && before.kind.closes() => {
            Some(SyntaxErrorKind::MissingComma.at(before.span))
        }
        // In `:- block p(-)` the first name is the would-be operator; in `X in 1..9` the second is.
        _ if is_name(before) && (before.kind == TokenKind::Symbol || index == 2 && text(tokens[0]) == ":-") => {
            unknown(before)
        }
        _ if is_name(token)
            && !is_call
            && after.is_some_and(|next| !next.kind.closes() && next.kind != TokenKind::Comma) =>
        {
            unknown(token)
        }
        _ => Some(SyntaxErrorKind::MissingComma.at(before.span)),
    }
}
