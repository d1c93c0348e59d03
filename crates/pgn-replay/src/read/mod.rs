//! From bytes to games.

pub mod chunk;
pub mod input;
pub mod pgn;
pub mod records;
