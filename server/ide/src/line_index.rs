//! Between byte offsets and lines with columns. LF, CRLF and a lone CR each end a line.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Byte,
    Utf16,
    Character,
}

impl ColumnUnit {
    fn width(self, c: char) -> u32 {
        match self {
            Self::Byte => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Character => 1,
        }
    }

    /// The characters of a line that lie wholly before a column, without the line end.
    pub fn characters_before(self, line: impl Iterator<Item = char>, column: u32) -> impl Iterator<Item = char> {
        let mut reached = 0u32;
        line.take_while(move |c| {
            reached += self.width(*c);
            reached <= column && !matches!(c, '\n' | '\r')
        })
    }
}

/// Both parts count from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

pub struct LineIndex<'a> {
    text: &'a str,
    starts: Vec<u32>,
    is_ascii: bool,
}

impl<'a> LineIndex<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Self {
            text,
            starts: std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect(),
            is_ascii: text.is_ascii(),
        }
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// The offset at which a line starts, or the end of the text if there is no such line.
    pub fn line_start(&self, line: u32) -> u32 {
        self.starts.get(line as usize).copied().unwrap_or(self.text.len() as u32)
    }

    pub fn position(&self, offset: u32, unit: ColumnUnit) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_of(offset as u32);
        let before = &self.text[self.line_start(line) as usize..offset];
        let column = if self.is_ascii { before.len() as u32 } else { before.chars().map(|c| unit.width(c)).sum() };
        Position { line, column }
    }

    /// A position past the end of its line means that end, and one past the last line the end of the text.
    pub fn offset(&self, position: Position, unit: ColumnUnit) -> u32 {
        let start = self.line_start(position.line);
        let before = unit.characters_before(self.text[start as usize..].chars(), position.column);
        start + before.map(char::len_utf8).sum::<usize>() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_follow_their_unit_on_any_line_end() {
        let index = LineIndex::new("a\r\nb\ré😀x\n");
        let columns = [ColumnUnit::Byte, ColumnUnit::Utf16, ColumnUnit::Character].map(|unit| index.position(11, unit));
        assert_eq!(columns.map(|position| (position.line, position.column)), [(2, 6), (2, 3), (2, 2)]);
        assert_eq!(index.offset(Position { line: 2, column: 3 }, ColumnUnit::Utf16), 11);
        assert_eq!(index.offset(Position { line: 0, column: 9 }, ColumnUnit::Utf16), 1);
    }
}
