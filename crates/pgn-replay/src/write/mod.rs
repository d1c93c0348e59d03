//! From replayed games to rows, Arrow batches, PGN or a caller's own results.
//!
//! A new file format is a file that implements [`WriteText`](text::WriteText) or [`FileFormat`], and a
//! variant of [`Format`].

mod annotate;
mod arrow;
mod cell;
mod compression;
mod default_rows;
mod encoder;
mod file;
mod game;
mod map;
#[cfg(feature = "parquet")]
mod parquet;
mod position;
mod rows;
mod template;
mod text;

use annotate::Annotations;
pub use arrow::{ArrowEncoder, schema};
use cell::RowSyntax;
use encoder::BATCH_BYTES;
pub use encoder::{AnyBatch, AnyEncoder, BatchSender, Encoder, NoOutput};
pub use file::{FileFormat, FileWriter};
pub use game::{Game, Ply, Unplayed, UnplayedKind};
pub use map::Map;
pub use position::Position;
use rows::RowWriter;
use template::LineWriter;
use text::Text;

use crate::{
    error::{Error, Result},
    options::Options,
    query::projection::TableColumn,
};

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
    /// The games, for the commands `annotate` and `extract`.
    Pgn,
    /// A line for each row, for [`Options::template`].
    Text,
}

impl Format {
    /// The formats of tables. Each has its name, which is its usual extension, and its other extensions.
    pub(crate) const TABLES: &[(Self, &str, &[&str])] = &[
        (Self::Csv, "csv", &[]),
        (Self::Tsv, "tsv", &[]),
        (Self::Jsonl, "jsonl", &["ndjson"]),
        (Self::Parquet, "parquet", &["pq"]),
    ];

    pub(crate) fn open(
        self,
        options: &Options,
        columns: &[TableColumn],
        threads: usize,
    ) -> Result<Box<dyn FileFormat>> {
        let refuse = |message| Err(Error::option("format", message));
        match (self, options.template.is_some()) {
            (Self::Pgn, _) if options.command.writes_pgn() => {}
            (Self::Pgn, _) => return refuse("only `annotate` and `extract` write PGN"),
            (Self::Text, true) => {}
            (Self::Text, false) => return refuse("lines of text need a template"),
            (_, true) => return refuse("a template makes lines of text, in place of a table"),
            (_, false) => require_table(columns)?,
        }
        let rows =
            |syntax| Text::new(RowWriter::new(columns, syntax, options), options.compression);
        let is_guarded = !options.verbatim;
        Ok(match self {
            Self::Csv => Box::new(rows(RowSyntax::Delimited { delimiter: b',', is_guarded })),
            Self::Tsv => Box::new(rows(RowSyntax::Delimited { delimiter: b'\t', is_guarded })),
            Self::Jsonl => Box::new(rows(RowSyntax::JsonLines)),
            Self::Pgn => Box::new(Text::new(Annotations::new(options), options.compression)),
            Self::Text => Box::new(Text::new(LineWriter(columns[0].clone()), options.compression)),
            #[cfg(feature = "parquet")]
            Self::Parquet => Box::new(parquet::Parquet::new(options, columns, threads)?),
            #[cfg(not(feature = "parquet"))]
            Self::Parquet => {
                return Err(Error::option("format", "this build lacks the feature `parquet`"));
            }
        })
    }
}

pub fn require_table(columns: &[TableColumn]) -> Result<()> {
    match columns {
        [] => Err(Error::option("format", "only `plies` and `games` make a table")),
        _ => Ok(()),
    }
}
