//! From replayed games to rows, Arrow batches and PGN.

pub mod annotate;
mod arrow;
mod cell;
mod compression;
pub mod parquet;
mod rows;

pub use arrow::{ArrowWriter, schema};
pub use cell::{Syntax, TextFormat};
pub use compression::compress;
pub use rows::TextWriter;

use crate::columns::Column;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text(TextFormat),
    /// Record batches, for Parquet and Python.
    Arrow,
}

pub struct Table {
    pub columns: Vec<Column>,
    pub format: Format,
}
