//! From bytes to games.

pub mod chunk;
pub mod game;
pub mod input;
pub mod pgn;
pub mod records;
pub mod text;
