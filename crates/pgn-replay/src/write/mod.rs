//! Turns replayed games into rows, Arrow batches, PGN, a page or a caller's own results.
//!
//! A worker hands each chosen [`Game`] to an [`Encoder`], which collects its output in batches. A
//! [`FileFormat`] pairs an encoder with a [`FileWriter`], which writes those batches to a file in
//! input order. To add an output format, implement [`WriteText`](text::WriteText) for text or
//! [`FileFormat`] for anything else in a new file. Then give it a variant of [`Format`] in this
//! file, with an arm in `Format::open` and, if it is a table, an entry in `Format::TABLES`.

mod arrow;
pub mod book;
mod cell;
mod compression;
mod default_rows;
mod encoder;
mod file;
mod game;
mod map;
pub mod page;
#[cfg(feature = "parquet")]
mod parquet;
mod pgn;
mod ply_cells;
mod position;
mod rows;
mod separator;
mod summary;
mod template;
mod text;

pub use arrow::{ArrowEncoder, schema};
use cell::RowSyntax;
use encoder::BATCH_BYTES;
pub use encoder::{AnyBatch, AnyEncoder, BatchSender, Encoder, NoOutput};
pub use file::{FileFormat, FileWriter};
pub use game::{Game, Ply, Unplayed, UnplayedKind};
pub use map::Map;
use page::PageWriter;
use pgn::PgnWriter;
pub use position::Position;
use rows::RowWriter;
pub use summary::{Summary, SummaryPiece, SummaryPieces};
use template::LineWriter;
use text::TextEncoder;

use crate::error::{Error, Result};
use crate::options::{Command, Options};
use crate::query::projection::TableColumn;

/// What [`Pipeline::write`](crate::Pipeline::write) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table, with commas between its cells.
    Csv,
    /// A table, with tabs between its cells.
    Tsv,
    /// A table, with a JSON object on each line.
    Jsonl,
    /// A table, as Parquet. It needs the feature `parquet`.
    Parquet,
    /// The games, for the commands `annotate` and `extract`, or the lines of a `book`.
    Pgn,
    /// A line for each row, for [`Options::template`].
    Text,
    /// A Polyglot opening book, for the command `book`.
    Polyglot,
    /// A web page that shows the games on a board, for the commands `annotate` and `extract`. A run
    /// that has more than 2,000 games for it ends with an error.
    Html,
}

impl Format {
    /// The table formats, each with its name and its alternative extensions. The name is also the
    /// usual extension.
    pub(crate) const TABLES: &[(Self, &str, &[&str])] = &[
        (Self::Csv, "csv", &[]),
        (Self::Tsv, "tsv", &[]),
        (Self::Jsonl, "jsonl", &["ndjson"]),
        (Self::Parquet, "parquet", &["pq"]),
    ];

    /// Checks that this format suits the options, and returns its implementation.
    pub(crate) fn open(
        self,
        options: &Options,
        columns: &[TableColumn],
        threads: usize,
    ) -> Result<Box<dyn FileFormat>> {
        if options.command == Command::Book {
            return book::open(self, options, threads);
        }
        let refuse = |message| Err(Error::option("format", message));
        let has_template = options.template.is_some();
        match self {
            Self::Pgn | Self::Html if options.command.writes_pgn() => {}
            Self::Html => return refuse(page::WRONG_COMMAND),
            Self::Pgn => return refuse("only `annotate`, `extract` and `book` write PGN"),
            Self::Polyglot => return refuse("only `book` writes a Polyglot book"),
            Self::Text if has_template => {}
            Self::Text => return refuse("lines of text need a template"),
            _ if has_template => {
                return refuse("a template makes lines of text, in place of a table");
            }
            _ => require_table(columns)?,
        }
        let compression = options.compression;
        let rows = |syntax| TextEncoder::new(RowWriter::new(columns, syntax, options), compression);
        let is_guarded = !options.verbatim;
        Ok(match self {
            Self::Csv => Box::new(rows(RowSyntax::Delimited { delimiter: b',', is_guarded })),
            Self::Tsv => Box::new(rows(RowSyntax::Delimited { delimiter: b'\t', is_guarded })),
            Self::Jsonl => Box::new(rows(RowSyntax::JsonLines)),
            Self::Pgn => Box::new(TextEncoder::new(PgnWriter::new(options), compression)),
            Self::Html => Box::new(TextEncoder::new(PageWriter::new(options), compression)),
            Self::Text => Box::new(TextEncoder::new(LineWriter(columns[0].clone()), compression)),
            Self::Polyglot => unreachable!("it has been refused"),
            #[cfg(feature = "parquet")]
            Self::Parquet => Box::new(parquet::Parquet::new(options, columns, threads)?),
            #[cfg(not(feature = "parquet"))]
            Self::Parquet => return refuse("this build lacks the feature `parquet`"),
        })
    }
}

pub fn require_table(columns: &[TableColumn]) -> Result<()> {
    if columns.is_empty() {
        return Err(Error::option("format", "only `plies`, `games` and `positions` make a table"));
    }
    Ok(())
}
