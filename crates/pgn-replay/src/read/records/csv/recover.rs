//! Finds where a broken record ends. A cell may span lines, so a line after a stray or a missing
//! quote is either the next record or more of the broken one, and only its looks can tell which.

use memchr::{memchr, memmem};

use super::Csv;
use super::guess::{is_game, starts_game};
use super::scan::{End, Row};
use crate::read::pgn::ends_with_result;
use crate::read::records::syntax::line_breaks_len;
use crate::read::text::line_end;

/// How far ahead the search looks for the closing quote of a cell that spans lines.
const MAX_WRAPPED_LEN: usize = 64 << 10;

/// What follows a record.
pub enum Sequel {
    /// The next record, or the end of the input.
    Record,
    /// More lines of its moves, with their closing quote at this offset.
    Moves(usize),
    /// More text is needed to decide.
    Unknown,
}

impl Csv {
    /// The start of the first line past `from` that seems to start a record.
    pub(super) fn next_start(&self, text: &[u8], from: usize, is_last: bool) -> Option<usize> {
        let mut end = line_end(text, from);
        let mut is_in_pgn = self.is_broken_pgn;
        while end < text.len() {
            is_in_pgn &= !ends_with_result(without_quote(&text[..end]));
            let start = end + line_breaks_len(&text[end..]);
            end = line_end(text, start);
            if end == text.len() && !is_last {
                break;
            }
            let line = &text[start..end];
            if self.has_shape_of_record(line, is_in_pgn) || self.has_start_of_game(line, is_in_pgn)
            {
                return Some(start);
            }
            // A cell other than the moves may span lines too, so that only the whole record shows it.
            if matches!(self.dialect.row(line).end, End::InQuotes(_)) {
                let window = &text[start..text.len().min(start + MAX_WRAPPED_LEN)];
                let is_whole = is_last || window.len() == MAX_WRAPPED_LEN;
                let row = self.dialect.row(window);
                match row.end {
                    End::At(len) if len == window.len() && !is_whole => break,
                    End::InQuotes(_) if !is_whole => break,
                    End::At(_) if self.has_right_width(&row) => return Some(start),
                    _ => {}
                }
            }
        }
        None
    }

    /// Whether `line` has the right number of cells, or quoted moves that continue on the next line.
    /// `is_in_pgn` says that the line before it is in the middle of a game with tags.
    fn has_shape_of_record(&self, line: &[u8], is_in_pgn: bool) -> bool {
        let row = self.dialect.row(line);
        let is_likely = match row.end {
            End::At(_) => {
                self.has_right_width(&row)
                    && row.trimmed_cells > 0
                    && !(is_in_pgn && bare_moves(line, &row).is_some())
            }
            End::InQuotes(_) | End::StrayQuote(_) => row.cells == self.dialect.moves,
            End::TooWide => false,
        };
        is_likely && self.dialect.has_only_quoted_quotes(line)
    }

    /// Whether a cell of `line` starts a game. That shows a record even if it is damaged too.
    fn has_start_of_game(&self, line: &[u8], is_in_pgn: bool) -> bool {
        // In the middle of a game with tags, a line may well start with the first move.
        let skipped = usize::from(is_in_pgn || self.dialect.moves > 0);
        let mut cells = line.split(|&byte| byte == self.dialect.delimiter).skip(skipped);
        cells.any(|cell| {
            let moves = cell.strip_prefix(b"\"").unwrap_or(cell);
            cell.starts_with(b"\"[")
                || (!moves.starts_with(b" ") && starts_game(moves) && is_game(moves))
        })
    }

    /// Says what follows `row`, which ends at `len`. If moves that span lines have lost their opening
    /// quote or gained a closing one, their first lines would pass for a record, and so would each of
    /// the others.
    pub(super) fn sequel(&self, text: &[u8], row: &Row, len: usize, is_last: bool) -> Sequel {
        if !self.has_wrapped_moves || (self.has_right_width(row) && bare_moves(text, row).is_none())
        {
            return Sequel::Record;
        }
        let window = &text[..text.len().min(len + MAX_WRAPPED_LEN)];
        let start = len + line_breaks_len(&window[len..]);
        let end = line_end(window, start);
        let is_whole = is_last || window.len() == len + MAX_WRAPPED_LEN;
        if end == window.len() && !is_whole {
            return Sequel::Unknown;
        }
        let line = &window[start..end];
        let is_pgn = has_tag(&text[..len]) && !ends_with_result(without_quote(&text[..len]));
        if (self.dialect.columns > 1 && self.has_shape_of_record(line, is_pgn))
            || self.has_start_of_game(line, is_pgn)
            || (!is_pgn && line.starts_with(b"["))
        {
            return Sequel::Record;
        }
        let is_edge = |byte: &u8| [self.dialect.delimiter, b'\n', b'\r'].contains(byte);
        match lone_quote(window, start).filter(|quote| quote + 1 < window.len() || is_whole) {
            Some(quote) if window.get(quote + 1).is_none_or(is_edge) => Sequel::Moves(quote),
            None if !is_whole => Sequel::Unknown,
            _ => Sequel::Record,
        }
    }
}

/// Whether `text` has a tag of PGN, with its quotes doubled.
pub fn has_tag(text: &[u8]) -> bool {
    memmem::find(text, b"\"\"]").is_some()
}

/// The cell of the moves in the record that `text` starts with, if it has text and is not quoted.
fn bare_moves<'a>(text: &'a [u8], row: &Row) -> Option<&'a [u8]> {
    let moves = row.plain_moves.clone()?;
    (!moves.is_empty() && !text[..moves.start].ends_with(b"\"")).then(|| &text[moves])
}

fn without_quote(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\"").unwrap_or(text)
}

/// The first quote from `at` on that is not doubled.
fn lone_quote(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let quote = at + memchr(b'"', &text[at..])?;
        if text.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        at = quote + 2;
    }
}
