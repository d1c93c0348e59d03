//! Reads PGN: finds the games in a text, and parses their tags, moves and notes.
//!
//! [`Sections::split`] divides a chunk into games and prose. It first tries the fast reader in
//! `scan/`, whose [`MoveScanner`] reads the moves of a well-formed game on the way to its end.
//! Any other game is cut into tokens by `lexer.rs`. `game_end.rs` then finds its end, and
//! [`lenient::read`] reads it and accounts for every token. To accept another way of writing a move,
//! a glyph or a result, change `notation.rs`, `glyph.rs` or `result.rs`.

pub mod boundary;
mod comment;
mod game_end;
mod glyph;
pub mod lenient;
mod lexer;
pub mod lone_game;
mod notation;
mod outline;
mod piece_letters;
mod prose;
mod result;
mod scan;
pub mod sniff;
mod split;
mod tag;
mod word;

pub use notation::{Notation, only_move};
pub use outline::main_line_comments;
pub use piece_letters::PieceLetters;
pub use result::ends_with_result;
pub use scan::{MoveScanner, Padded};
pub use split::Sections;
pub use word::{looks_like_move, without_number};
