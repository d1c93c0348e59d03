//! Choosing games and rows. Every choice is the same for any number of threads.

pub mod draw;
pub mod games;
pub mod rows;
mod unique;

pub use unique::SeenPositions;
