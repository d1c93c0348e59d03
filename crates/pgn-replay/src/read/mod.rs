//! From bytes to games.
//!
//! Reading has two halves. On the reader's thread, [`read_inputs`] opens each input (`input/`), finds
//! out whether it is PGN or a table, and cuts it into chunks (`chunk/`). On a worker, a
//! [`ChunkParser`] turns one chunk into [`ParsedGame`](game::ParsedGame)s (`game/`), with the help of
//! `pgn/` for PGN and of `records/` for CSV, JSON, Parquet and Arrow. A [`MoveReader`] then gives
//! the moves of each game that passes the filters on tags. A new input format goes in `records/`.

pub mod chunk;
pub mod game;
pub mod input;
pub mod moves;
mod options;
mod parser;
pub mod pgn;
mod reader;
mod records;
pub mod text;

pub use moves::MoveReader;
pub use options::{ReadOptions, WantedTags};
pub use parser::{ChunkParser, Entry, ParsedChunk, Rejected, as_pgn};
pub use reader::read_inputs;
pub use records::{COUNTER_OPERATIONS, MAX_NAME_LEN, column_key, tidied};
