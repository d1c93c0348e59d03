//! From bytes to games: tags, moves and notes, with every token accounted for.
//!
//! [`Sections::split`] finds where games begin and end. The moves of a well-formed game are then parsed by
//! pgn-reader ([`FastReader`]); any other game is read token by token ([`lenient::read`]).

pub mod boundary;
mod comment;
mod fast;
mod game_end;
pub mod lenient;
mod lexer;
pub mod lone_game;
mod notation;
mod outline;
mod piece_letters;
mod prose;
mod scan;
pub mod sniff;
mod split;
mod tag;
mod word;

pub use fast::FastReader;
pub use notation::{Notation, only_move};
pub use outline::main_line_comments;
pub use piece_letters::PieceLetters;
pub use scan::{MoveWords, Padded};
pub use split::Sections;
pub use word::{ends_with_result, looks_like_move, without_number};
