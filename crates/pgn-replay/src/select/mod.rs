//! Choosing games and rows.

mod rows;

pub use rows::{PlyRange, RowChoice};
