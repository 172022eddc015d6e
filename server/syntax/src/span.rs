//! Ranges of bytes in a text.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn empty(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The smallest span that holds both.
    pub fn cover(self, other: Span) -> Span {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Whether a cursor at `offset` is inside the span or at either edge.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Whether the spans overlap or meet.
    pub fn meets(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub fn text(self, source: &str) -> &str {
        source.get(self.range()).unwrap_or("")
    }

    /// What stands before the span on its first line.
    pub fn line_before(self, source: &str) -> &str {
        let before = source.get(..self.start as usize).unwrap_or("");
        &before[before.rfind(['\n', '\r']).map_or(0, |at| at + 1)..]
    }

    /// What stands after the span on its last line, without the line end.
    pub fn line_after(self, source: &str) -> &str {
        let after = source.get(self.end as usize..).unwrap_or("");
        &after[..after.find(['\n', '\r']).unwrap_or(after.len())]
    }

    /// Whether only blanks stand before the span on its line.
    pub fn starts_line(self, source: &str) -> bool {
        let before = source.get(..self.start as usize).unwrap_or("").trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }
}
