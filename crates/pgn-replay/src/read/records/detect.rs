//! Which format a text has. What can be read as PGN stays PGN, unless it has a table's header and a game below it.

use std::{io::Read, sync::Arc};

use super::{
    csv::{DELIMITERS, Header, MAX_TITLE_LINES, given_header, guessed_header},
    json,
};
use crate::read::{
    ReadOptions,
    input::{InputFormat, is_parquet, peek_up_to},
    pgn::sniff,
};

/// Enough to tell most PGN and all Parquet.
const FIRST_LOOK: u64 = 256;
/// How much decides in any other case.
const SECOND_LOOK: u64 = 256 << 10;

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
pub fn detect(bytes: impl Read, options: &Arc<ReadOptions>) -> (Option<Table>, impl Read) {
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

fn text_table(head: Vec<u8>, options: &Arc<ReadOptions>) -> Option<Table> {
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
fn has_later_json(head: &[u8], options: &Arc<ReadOptions>) -> bool {
    let mut starts = memchr::memchr_iter(b'\n', head).take(MAX_TITLE_LINES).map(|end| end + 1);
    starts.find(|&start| json::starts_as_json(&head[start..])).is_some_and(|start| {
        json::has_moves(&head[start..], options) == Ok(true)
            && !sniff::has_readable_game(&head[..start], &options.letters)
    })
}
