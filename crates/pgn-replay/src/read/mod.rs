//! From bytes to games.

pub mod chunk;
pub mod game;
pub mod input;
mod options;
pub mod pgn;
mod reader;
pub mod records;
pub mod text;

pub use options::{ReadOptions, WantedTags};
pub use reader::read_inputs;
