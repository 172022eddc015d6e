//! The structure of a file: its predicates, what folds, and the nested ranges around a cursor.

use hornlens_program::{ItemKind, predicate_of};
use hornlens_syntax::{Span, TokenKind};

use crate::view::display_name;
use crate::{FileView, LineIndex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Module,
    Predicate,
    Test,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub kind: EntryKind,
    pub clauses: usize,
    pub extent: Span,
    pub name_span: Span,
}

/// One entry for each run of clauses of a predicate.
pub fn entries(view: &FileView<'_>) -> Vec<Entry> {
    let (mut found, mut first) = (Vec::new(), 0);
    for run in
        view.items.chunk_by(|a, b| matches!(a.kind, ItemKind::Clause(_)) && (a.kind, a.scope) == (b.kind, b.scope))
    {
        let (item, read) = (&run[0], &view.reading.terms[first]);
        let extent = read.span.cover(view.reading.terms[first + run.len() - 1].span);
        let named = match item.kind {
            ItemKind::Clause(_) => predicate_of(view.db, view.file, item)
                .map(|id| (EntryKind::Predicate, display_name(view.db, id), view.name_span(read, item.parts().head))),
            ItemKind::Test => item
                .parts()
                .head
                .args()
                .next()
                .map(|name| (EntryKind::Test, name.term.to_string(), read.span_of(name.site))),
            _ => (item.directive_body().and_then(|body| body.split("module")))
                .map(|[name, _]| (EntryKind::Module, name.term.to_string(), read.span_of(name.site))),
        };
        found.extend(named.map(|(kind, name, name_span)| Entry { name, kind, clauses: run.len(), extent, name_span }));
        first += run.len();
    }
    found
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub is_comment: bool,
}

/// Predicates, clauses, brackets and comments that span lines. At most one fold starts on a line.
pub fn folds(view: &FileView<'_>) -> Vec<Fold> {
    let lines = LineIndex::new(view.text);
    let mut spans: Vec<(Span, bool)> = entries(view).iter().map(|entry| (entry.extent, false)).collect();
    spans.extend(view.reading.terms.iter().map(|read| (read.span, false)));
    let mut open: Vec<Span> = Vec::new();
    for pair in view.tokens.code.windows(2) {
        match pair[1].kind {
            TokenKind::End => open.clear(),
            kind if kind.opens() => open.push(pair[1].span),
            kind if kind.closes() => spans.extend(open.pop().map(|opener| (opener.cover(pair[0].span), false))),
            _ => {}
        }
    }
    let blocks = view.tokens.comments.chunk_by(|a, b| {
        a.kind == TokenKind::LineComment
            && b.kind == a.kind
            && b.span.starts_line(view.text)
            && lines.line_of(a.span.start) + 1 == lines.line_of(b.span.start)
    });
    spans.extend(blocks.map(|block| (block[0].span.cover(block[block.len() - 1].span), true)));
    let fold = |(span, is_comment): (Span, bool)| Fold {
        first_line: lines.line_of(span.start),
        last_line: lines.line_of(span.end),
        is_comment,
    };
    let mut folds: Vec<Fold> = spans.into_iter().map(fold).filter(|fold| fold.first_line < fold.last_line).collect();
    folds.sort_by_key(|fold| (fold.first_line, std::cmp::Reverse(fold.last_line)));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

/// The spans around a cursor, from the whole file inwards.
pub fn enclosing_spans(view: &FileView<'_>, offset: u32) -> Vec<Span> {
    let mut spans = vec![Span::new(0, view.text.len())];
    spans.extend(entries(view).iter().map(|entry| entry.extent).find(|extent| extent.touches(offset)));
    if let Some(read) = view.term_at(offset) {
        spans.push(read.span);
        let nodes = read.nodes_at(offset);
        spans.extend(nodes.iter().flat_map(|node| [read.outer_span_of(node.site), read.span_of(node.site)]));
        spans.extend(nodes.last().map(|node| view.name_span(read, *node)).filter(|name| name.touches(offset)));
    }
    spans.dedup();
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn a_file_has_entries_folds_and_nested_spans() {
        let fixture = Fixture::new(":- module(m, []).\n% a\n% b\np(1).\np(2) :-\n  q(f(X$0), X).\nq --> [].\n");
        let (view, cursor) = fixture.cursor();
        let names: Vec<_> = entries(&view).into_iter().map(|entry| (entry.name, entry.clauses)).collect();
        assert_eq!(names, [("m".into(), 1), ("p/1".into(), 2), ("q//0".into(), 1)]);
        let folded: Vec<_> = folds(&view).iter().map(|fold| (fold.first_line, fold.last_line)).collect();
        assert_eq!(folded, [(1, 2), (3, 5), (4, 5)]);
        let inner: Vec<_> =
            enclosing_spans(&view, cursor).iter().rev().take(3).map(|span| span.text(view.text)).collect();
        assert_eq!(inner, ["X", "f(X)", "q(f(X), X)"]);
    }
}
