//! Which format a text has. What can be read as PGN stays PGN, unless it has a table's header and a game below it.

use std::io::Read;

use super::TableOptions;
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
    Lines,
    Parquet,
}

/// The table that `bytes` hold, or `None` for PGN, and a reader that still gives all of them.
pub fn detect(bytes: impl Read, options: &TableOptions) -> (Option<Table>, impl Read) {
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
    (settled.flatten(), bytes)
}
