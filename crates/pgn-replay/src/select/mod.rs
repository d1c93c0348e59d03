//! Choosing games and rows. Every choice is the same for any number of threads.

mod draw;
mod games;
mod rows;
mod unique;

pub use draw::{Probability, Splits};
pub use games::{GameFilter, Reached, TagTest};
pub use rows::{PlyRange, RowChoice};
pub use unique::{ByteSize, Seen};
