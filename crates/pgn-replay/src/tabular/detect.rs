//! Which format a text has. What can be read as PGN stays PGN, unless it has a table's header and a game below it.

use std::{io::Read, sync::Arc};

use super::{
    TableOptions,
    csv::{self, Header, MAX_TITLE_LINES},
    cut::decode,
    fields::list_as_words,
    json,
};
use crate::{
    input::{InputFormat, is_parquet, peek_up_to},
    pgn::{ends_with_result, looks_like_move, sniff, text::words},
};

/// Enough to tell most PGN and all Parquet.
const FIRST_LOOK: u64 = 256;
/// How much decides in any other case.
const SECOND_LOOK: u64 = 256 << 10;
const DELIMITERS: &[u8] = b",;\t|";

/// A table, with what has been learned of it.
pub enum Table {
    /// With the most cells that a record may have.
    Csv(Header, usize),
    /// With the start of its text.
    Json(Vec<u8>),
    Lines,
    Parquet,
}

impl Table {
    fn csv(header: Header, head: &[u8]) -> Self {
        let max_cells = header.max_cells(head);
        Self::Csv(header, max_cells)
    }
}

/// The table that `bytes` hold, or `None` for PGN, and a reader that still gives all of them.
pub fn detect(bytes: impl Read, options: &Arc<TableOptions>) -> (Option<Table>, impl Read) {
    let (first, bytes) = peek_up_to(bytes, FIRST_LOOK);
    let settled = match options.format {
        Some(InputFormat::Pgn) => Some(None),
        Some(InputFormat::Lines) => Some(Some(Table::Lines)),
        Some(InputFormat::Parquet) => Some(Some(Table::Parquet)),
        Some(_) => None,
        None if is_parquet(&first) => Some(Some(Table::Parquet)),
        None => sniff::starts_with_game(&first).then_some(None),
    };
    let (head, bytes) = peek_up_to(bytes, if settled.is_some() { 0 } else { SECOND_LOOK });
    (settled.unwrap_or_else(|| text_table(head, options)), bytes)
}

fn text_table(head: Vec<u8>, options: &Arc<TableOptions>) -> Option<Table> {
    match options.format {
        Some(InputFormat::Json) => Some(Table::Json(head)),
        Some(format) => {
            let delimiters = if format == InputFormat::Tsv { b"\t" } else { DELIMITERS };
            given_header(&head, delimiters, options).map(|header| Table::csv(header, &head))
        }
        None if sniff::has_tag_line(&head) => None,
        None if json::starts_as_json(&head) => {
            let is_sure = json::has_sound_start(&head) && json::has_moves(&head, options).is_ok();
            (is_sure || !sniff::has_readable_game(&head, &options.letters))
                .then_some(Table::Json(head))
        }
        None => match guessed_header(&head, options) {
            Some(header) => Some(Table::csv(header, &head)),
            None => has_later_json(&head, options).then_some(Table::Json(head)),
        },
    }
}

/// Whether JSON with moves starts on a later line, as it does after a remark or in a file that has lost its start.
fn has_later_json(head: &[u8], options: &Arc<TableOptions>) -> bool {
    let mut starts = memchr::memchr_iter(b'\n', head).take(MAX_TITLE_LINES).map(|end| end + 1);
    starts.find(|&start| json::starts_as_json(&head[start..])).is_some_and(|start| {
        json::has_moves(&head[start..], options) == Ok(true)
            && !sniff::has_readable_game(&head[..start], &options.letters)
    })
}

/// The header of a text that is known to be a table. Only a text with nothing in it has none.
fn given_header(head: &[u8], delimiters: &[u8], options: &TableOptions) -> Option<Header> {
    let mut candidates = Header::candidates(head, delimiters);
    let index =
        with_moves(&candidates, head, options).or_else(|| with_even_rows(&candidates, head));
    (!candidates.is_empty()).then(|| candidates.swap_remove(index.unwrap_or(0)))
}

fn guessed_header(head: &[u8], options: &TableOptions) -> Option<Header> {
    let mut candidates = Header::candidates(head, DELIMITERS);
    let Some(index) = with_moves(&candidates, head, options) else {
        // Such a table is only rejected, but with its columns named.
        let is_table = |_: &usize| {
            options.moves_column.is_some() || !sniff::has_readable_game(head, &options.letters)
        };
        let index = with_even_rows(&candidates, head).filter(is_table)?;
        return Some(candidates.swap_remove(index));
    };
    let header = candidates.swap_remove(index);
    let (moves, sample) = (header.moves(options)?, header.sample(head));
    let cells = || sample.iter().flatten().map(|cells| &cells[moves][..]);
    let has_games = match header.named_columns() {
        // A title such as `Moves` may stand above one game, of one move or more to a line.
        1 if options.moves_column.is_none() => {
            sample.iter().all(Option::is_some) && are_whole_games(&cells().collect::<Vec<_>>())
        }
        // So may a score sheet's heads, with the move numbers in its first column.
        _ => {
            cells().any(csv::is_game)
                && !sample.iter().flatten().all(|cells| cells[0].ends_with(b"."))
        }
    };
    let as_pgn = if has_games { &head[..header.start()] } else { head };
    (!sniff::has_readable_game(as_pgn, &options.letters)).then_some(header)
}

/// The first candidate that names the moves. A line that may be a title comes last: one that has no other name, or
/// that has another such candidate right below it.
fn with_moves(candidates: &[Header], head: &[u8], options: &TableOptions) -> Option<usize> {
    let has_moves = |header: &Header| header.moves(options).is_some();
    let is_among_others = |header: &Header| has_moves(header) && header.named_columns() > 1;
    let is_above_header = |header: &Header| {
        let is_next = |next: &&Header| {
            head.get(header.end..next.start()).is_some_and(|gap| gap.trim_ascii().is_empty())
        };
        candidates.iter().filter(is_next).any(is_among_others)
    };
    let best =
        candidates.iter().position(|header| is_among_others(header) && !is_above_header(header));
    best.or_else(|| candidates.iter().position(has_moves))
}

/// The first candidate that has several names, and as many cells as each record below it.
fn with_even_rows(candidates: &[Header], head: &[u8]) -> Option<usize> {
    candidates.iter().position(|header| {
        header.named_columns() > 1 && {
            let sample = header.sample(head);
            !sample.is_empty() && sample.iter().all(Option::is_some)
        }
    })
}

/// Whether each of these lines is a game of its own, and not a part of one.
fn are_whole_games(cells: &[&[u8]]) -> bool {
    // A comment or a result may start a game, but only once the last is over.
    let goes_on = |pair: &[&[u8]]| {
        !ends_with_result(pair[0])
            && (pair[1].starts_with(b"{") || words(pair[1]).next().is_some_and(ends_with_result))
    };
    cells.iter().all(|cell| starts_game(cell))
        && !cells.windows(2).any(goes_on)
        && cells.iter().any(|cell| words(cell).count() > 2 || cell.starts_with(b"["))
}

/// Whether a game from the standard position can start so.
fn starts_game(cell: &[u8]) -> bool {
    let cell = decode(cell, None);
    match words(list_as_words(&cell).as_bytes()).next().unwrap_or_default() {
        // Its quotes were doubled in the file, which would otherwise be PGN.
        [b'[', ..] => sniff::has_tag_line(cell.as_bytes()),
        [b'{', ..]
        | [b'1', b'.', ..]
        | b"Nf3"
        | b"Nc3"
        | b"Nh3"
        | b"Na3"
        | [b'a'..=b'h', b'3' | b'4'] => true,
        word @ [_, b'1' | b'2', _, b'3' | b'4'] => looks_like_move(word),
        word => ends_with_result(word),
    }
}
