//! The fast scan of a well-formed game, as Lichess, ChessBase and engines export it.
//!
//! It accounts for every byte, skips comments and move numbers, and copies out the moves for
//! pgn-reader. It takes only text that the lenient reader would read in the same way, and leaves
//! any other game to that reader.

mod bytes;
mod header;
mod movetext;
mod token;

pub use bytes::Padded;
pub use header::{header, tag_line};
pub use movetext::MoveWords;
pub use token::short_comment_close;
