//! From replayed games to rows, Arrow batches and PGN.

pub mod annotate;
mod arrow;
mod cell;
mod compression;
pub mod parquet;
mod rows;

pub use arrow::{ArrowWriter, schema};
pub use cell::{Syntax, TextFormat};
pub use compression::Compression;
pub use rows::TextWriter;

use crate::columns::{Column, Per};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text(TextFormat),
    /// Record batches, for Parquet and Python.
    Arrow,
}

pub struct Table {
    pub per: Per,
    pub columns: Vec<Column>,
    pub format: Format,
}
