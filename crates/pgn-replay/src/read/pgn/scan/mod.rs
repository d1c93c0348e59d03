//! The fast reader, for well-formed games as Lichess, ChessBase and engines export them.
//!
//! [`header()`] scans the tags, and [`MoveScanner`] reads the movetext in two steps. `starts.rs`
//! finds where the words start, and `game.rs` accounts for each of them. pgn-reader parses a
//! move when it is first seen (`san.rs`), and `known_words.rs` remembers its answer. The scan
//! accepts only text that the lenient reader would read in the same way, and leaves any other game
//! to that reader.

mod bytes;
mod game;
mod header;
mod known_words;
mod movetext;
mod san;
mod starts;
mod token;

pub use bytes::Padded;
pub use header::{header, tag_line};
pub use movetext::MoveScanner;
pub use token::short_comment_close;
