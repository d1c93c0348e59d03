//! Finds where a CSV record ends, by the rules of RFC 4180. A quote is ordinary text in a cell that
//! does not start with one.

use std::ops::Range;

use memchr::{memchr, memchr3};

/// The scan gives up on a record that has this many more cells than the header. A lost quote may
/// have joined several records, and each of them could otherwise be scanned up to the size limit
/// for one game.
const MAX_EXTRA_CELLS: usize = 1000;

#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: u8,
    pub columns: usize,
    /// The index of the column with the moves.
    pub moves: usize,
}

/// How the scan of a record ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// The record ends at this offset, which is a line break or the end of the text.
    At(usize),
    /// The text ends in a cell whose quote opens here.
    InQuotes(usize),
    /// The cell whose quote opens here has more text after its closing quote.
    StrayQuote(usize),
    /// The record has far too many cells.
    TooWide,
}

/// What the scan has found in one record.
pub struct Row {
    pub end: End,
    /// How many complete cells the record has.
    pub cells: usize,
    /// The number of cells, not counting blank ones at the end.
    pub trimmed_cells: usize,
    /// The part of the moves after their last doubled quote, which needs no unescaping.
    pub plain_moves: Option<Range<usize>>,
    /// Whether the cell of the moves has text but no digit. That is true of a column name, and of
    /// almost no game.
    pub may_be_header: bool,
}

struct ScannedCell {
    text: Range<usize>,
    /// The offset after the cell's last doubled quote, or the start of its text if it has none.
    plain_from: usize,
    end: usize,
}

impl Dialect {
    /// Scans the record that `text` starts with.
    pub fn row(self, text: &[u8]) -> Row {
        let mut row = Row {
            end: End::At(0),
            cells: 0,
            trimmed_cells: 0,
            plain_moves: None,
            may_be_header: false,
        };
        let mut at = 0;
        row.end = loop {
            let cell = match self.cell(text, at) {
                Ok(cell) => cell,
                Err(end) => break end,
            };
            let bytes = &text[cell.text.clone()];
            if row.cells == self.moves {
                row.may_be_header = !bytes.is_empty() && !bytes.iter().any(u8::is_ascii_digit);
                row.plain_moves = Some(cell.plain_from..cell.text.end);
            }
            row.cells += 1;
            if !bytes.iter().all(u8::is_ascii_whitespace) {
                row.trimmed_cells = row.cells;
            }
            if text.get(cell.end) != Some(&self.delimiter) {
                break End::At(cell.end);
            }
            if row.cells > self.columns + MAX_EXTRA_CELLS {
                break End::TooWide;
            }
            at = cell.end + 1;
        };
        row
    }

    /// Whether every quote in `line` is in a cell that starts with a quote. That is seldom true of
    /// a line from the middle of a quoted cell.
    pub fn has_only_quoted_quotes(self, line: &[u8]) -> bool {
        let mut at = 0;
        while let Some(Ok(cell)) = (at <= line.len()).then(|| self.cell(line, at)) {
            if cell.text.start == at && line[cell.text].contains(&b'"') {
                return false;
            }
            at = cell.end + 1;
        }
        true
    }

    #[inline(always)]
    fn cell(self, text: &[u8], start: usize) -> Result<ScannedCell, End> {
        if text.get(start) != Some(&b'"') {
            let end = memchr3(self.delimiter, b'\n', b'\r', &text[start..])
                .map_or(text.len(), |len| start + len);
            return Ok(ScannedCell { text: start..end, plain_from: start, end });
        }
        let mut from = start + 1;
        loop {
            let quote = from + memchr(b'"', &text[from..]).ok_or(End::InQuotes(start))?;
            if text.get(quote + 1) == Some(&b'"') {
                from = quote + 2;
                continue;
            }
            let end =
                quote + 1 + text[quote + 1..].iter().take_while(|&&byte| byte == b' ').count();
            return match text.get(end) {
                Some(&next) if next != self.delimiter && !matches!(next, b'\n' | b'\r') => {
                    Err(End::StrayQuote(start))
                }
                _ => Ok(ScannedCell { text: start + 1..quote, plain_from: from, end }),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_ends_at_a_line_break_outside_quotes() {
        let dialect = Dialect { delimiter: b',', columns: 3, moves: 1 };
        for (text, end, cells, trimmed_cells, moves) in [
            ("a,e4,c\nnext", End::At(6), 3, 3, Some("e4")),
            ("a,\"e4,\r\ne5\" ,\r\n", End::At(13), 3, 2, Some("e4,\r\ne5")),
            ("a\"b,\"{\"\"}\"", End::At(10), 2, 2, Some("}")),
            (" ,\"\",", End::At(5), 3, 0, Some("")),
            ("a,\"e4\nb,e5", End::InQuotes(2), 1, 1, None),
            ("a,\"e4\nb,\"e5\"", End::StrayQuote(2), 1, 1, None),
        ] {
            let row = dialect.row(text.as_bytes());
            let found =
                (row.end, row.cells, row.trimmed_cells, row.plain_moves.map(|moves| &text[moves]));
            assert_eq!(found, (end, cells, trimmed_cells, moves), "{text:?}");
        }
    }
}
