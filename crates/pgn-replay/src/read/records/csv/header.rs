//! Reads a line as a possible header, and samples the records that would follow it.

use std::cell::OnceCell;
use std::io::Read;

use super::scan::{Dialect, End};
use crate::read::ReadOptions;
use crate::read::records::syntax::line_breaks_len;
use crate::read::text::{decode, line_end};

/// How many lines with text may stand above the header.
pub const MAX_TITLE_LINES: usize = 50;
/// How many records below a header are sampled.
const SAMPLE_RECORDS: usize = 20;
/// The delimiter that is assumed for a table with one column. It is a byte that text does not use,
/// so the cells may hold any real delimiter.
const NO_DELIMITER: u8 = 0x1f;

pub struct Header {
    pub delimiter: u8,
    /// The offset in the file at which the header ends.
    pub end: usize,
    pub text: Vec<u8>,
    names: OnceCell<Vec<Vec<u8>>>,
}

impl Header {
    /// Lists every way to read one of the first lines as a header. Earlier lines come first, and
    /// within a line, the delimiter that gives the most cells comes first.
    pub fn candidates(head: &[u8], delimiters: &[u8]) -> Vec<Self> {
        let mut found = Vec::new();
        let mut end = 0;
        for _ in 0..=MAX_TITLE_LINES {
            let start = end + line_breaks_len(&head[end..]);
            if start == head.len() {
                break;
            }
            end = line_end(head, start);
            let mut of_line = Vec::new();
            for &delimiter in delimiters.iter().chain([&NO_DELIMITER]) {
                let row = Dialect { delimiter, columns: head.len(), moves: 0 }.row(&head[start..]);
                let End::At(len) = row.end else { continue };
                if row.cells > 1 || delimiter == NO_DELIMITER {
                    let text = head[start..start + len].to_vec();
                    let header = Self { delimiter, end: start + len, text, names: OnceCell::new() };
                    of_line.push((row.cells, header));
                }
            }
            of_line.sort_by_key(|&(cells, _)| std::cmp::Reverse(cells));
            found.extend(of_line.into_iter().map(|(_, header)| header));
        }
        found
    }

    pub fn start(&self) -> usize {
        self.end - self.text.len()
    }

    /// The header's cells. They are parsed on first use, since most candidates are never examined.
    pub fn names(&self) -> &[Vec<u8>] {
        self.names.get_or_init(|| cells(&self.text, self.delimiter))
    }

    /// How many of the header's cells are not empty.
    pub fn named_columns(&self) -> usize {
        self.names().iter().filter(|name| !name.is_empty()).count()
    }

    /// The index of the column with the moves.
    pub fn moves(&self, options: &ReadOptions) -> Option<usize> {
        let names = self.names();
        options.moves_among(&names.iter().map(|name| decode(name, None)).collect::<Vec<_>>())
    }

    /// The cells of the first records below the header. A record with too many or too few cells
    /// gives `None`.
    pub fn sample(&self, head: &[u8]) -> Vec<Option<Vec<Vec<u8>>>> {
        let allowed = self.names().len()..=self.max_cells(head);
        self.records(head).map(|cells| allowed.contains(&cells.len()).then_some(cells)).collect()
    }

    /// The cells of one column in all the records of `head`, less those that repeat its name.
    pub fn column(&self, head: &[u8], column: usize) -> impl Iterator<Item = String> {
        // Another cell may stand in this place if the record has too many or too few.
        let allowed = self.names().len()..=self.max_cells(head);
        let records = trimmed_records(&head[self.end..], self.delimiter)
            .filter(move |cells| allowed.contains(&cells.len()))
            .filter(move |cells| !cells[column].eq_ignore_ascii_case(&self.names()[column]));
        records.map(move |cells| decode(&cells[column], None).into_owned())
    }

    /// Whether one of the first records has a line break in this column.
    pub fn has_wrapped_cell(&self, head: &[u8], column: usize) -> bool {
        let is_wrapped = |cell: &Vec<u8>| line_end(cell, 0) < cell.len();
        self.records(head).any(|cells| cells.get(column).is_some_and(is_wrapped))
    }

    /// The most cells that a record may have. That is as many as the header has, or one more if the
    /// file's writer ends every record with a delimiter. In any other file, an extra empty cell
    /// shows that a delimiter inside a cell has shifted the rest.
    pub fn max_cells(&self, head: &[u8]) -> usize {
        let columns = self.names().len();
        let records: Vec<_> = self.records(head).collect();
        let has_one_more =
            |cells: &&Vec<Vec<u8>>| cells.len() == columns + 1 && cells[columns].is_empty();
        let count = records.iter().filter(has_one_more).count();
        columns + usize::from(count > 1 && 4 * count >= 3 * records.len())
    }

    /// The first records below the header that are not blank.
    fn records(&self, head: &[u8]) -> impl Iterator<Item = Vec<Vec<u8>>> {
        let all = trimmed_records(&head[self.end..], self.delimiter);
        all.filter(|cells| cells.iter().any(|cell| !cell.is_empty())).take(SAMPLE_RECORDS)
    }
}

/// The cells of one record, trimmed.
pub fn cells(record: &[u8], delimiter: u8) -> Vec<Vec<u8>> {
    trimmed_records(record, delimiter).next().unwrap_or_default()
}

fn trimmed_records(text: &[u8], delimiter: u8) -> impl Iterator<Item = Vec<Vec<u8>>> {
    let records = reader(text, delimiter).into_byte_records().map_while(Result::ok);
    records.map(|record| record.iter().map(|cell| cell.trim_ascii().to_vec()).collect())
}

pub fn reader<R: Read>(bytes: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(bytes)
}
