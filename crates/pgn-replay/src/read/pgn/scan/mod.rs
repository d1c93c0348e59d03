//! The fast scan of a well-formed game, as Lichess, ChessBase and engines export it.
//!
//! [`header()`] scans the tags. [`MoveWords`] then scans the movetext, skips comments and move
//! numbers, and copies out the moves for pgn-reader. Both read through [`Padded`], many bytes at a
//! time. The scan accounts for every byte. It accepts only text that the lenient reader would read
//! in the same way, and leaves any other game to that reader.

mod bytes;
mod header;
mod movetext;
mod token;

pub use bytes::Padded;
pub use header::{header, tag_line};
pub use movetext::MoveWords;
pub use token::short_comment_close;
