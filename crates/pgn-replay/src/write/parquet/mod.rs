//! Writes tables as Parquet.
//!
//! Columns of positions make up most of a table's bytes, so the workers encode and compress their
//! pages directly (`pages.rs`). Moves are collected as they are (`moves.rs`), and the other columns
//! as Arrow arrays. A [`ParquetBatch`] carries all three to the [`ParquetFile`], which gathers
//! batches into row groups and encodes each group on a thread of its own.

mod chunk;
mod file;
mod moves;
mod pages;

use std::io::{self, Write};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

use super::{
    AnyBatch, AnyEncoder, ArrowEncoder, BATCH_BYTES, BatchSender, Encoder, FileFormat, FileWriter,
    Game,
};
use crate::budget::Budget;
use crate::buffer::BufferPool;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::query::columns::Spread;
use crate::query::projection::TableColumn;
use file::ParquetFile;
use moves::Moves;
use pages::{Page, PlainPage};

/// The most bytes of row groups that are encoded at once, in all the files of a run. That is 16
/// groups.
const ENCODING_BYTES: usize = 160 << 20;

fn spread(column: &TableColumn) -> Spread {
    let built_in = column.built_in().or(column.expression.as_shifted_column());
    built_in.map_or(Spread::Other, |column| column.spread)
}

/// How a column travels from the workers to the file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Storage {
    /// Positions need no dictionary and no statistics, so the workers can write their pages.
    Positions,
    /// Moves need a dictionary. Every row group has nearly the whole range of them, so statistics
    /// would not let a reader skip any group.
    Moves,
    Arrow,
}

impl Storage {
    fn of(column: &TableColumn) -> Self {
        if spread(column) == Spread::Distinct {
            Self::Positions
        } else if column.built_in().and_then(Moves::of).is_some() {
            Self::Moves
        } else {
            Self::Arrow
        }
    }
}

pub struct Parquet {
    columns: Vec<TableColumn>,
    threads: usize,
    budget: Budget,
}

impl Parquet {
    pub fn new(options: &Options, columns: &[TableColumn], threads: usize) -> Result<Self> {
        if options.compression.is_some() {
            let message = "Parquet is compressed inside, and can't be gzip or zstd too";
            return Err(Error::option("compression", message));
        }
        Ok(Self { columns: columns.to_vec(), threads, budget: Budget::new(ENCODING_BYTES) })
    }
}

impl FileFormat for Parquet {
    fn encoder(&self) -> Box<dyn AnyEncoder> {
        let stored =
            |storage| self.columns.iter().filter(move |column| Storage::of(column) == storage);
        let positions = stored(Storage::Positions);
        let others: Vec<_> = stored(Storage::Arrow).cloned().collect();
        Box::new(ParquetEncoder {
            moves: stored(Storage::Moves)
                .filter_map(|column| Moves::of(column.built_in()?))
                .collect(),
            positions: positions.map(|column| (column.clone(), PlainPage::default())).collect(),
            arrow: ArrowEncoder::new(&others),
            pool: Arc::default(),
        })
    }

    fn is_binary(&self) -> bool {
        true
    }

    fn start_file(&self, _: &mut dyn Write) -> io::Result<Box<dyn FileWriter>> {
        Ok(Box::new(ParquetFile::new(&self.columns, self.threads, self.budget.clone())?))
    }
}

/// Starts a file whose batches are [`RecordBatch`]es with this schema.
pub fn file_of_batches(schema: SchemaRef, threads: usize) -> io::Result<Box<dyn FileWriter>> {
    Ok(Box::new(ArrowFile(ParquetFile::of_arrays(schema, threads, Budget::new(ENCODING_BYTES))?)))
}

struct ArrowFile(ParquetFile);

impl FileWriter for ArrowFile {
    fn write(&mut self, batch: AnyBatch, out: &mut dyn Write) -> io::Result<()> {
        let batch =
            ParquetBatch { pages: Vec::new(), moves: Vec::new(), others: batch.into_inner() };
        self.0.write(AnyBatch::of(batch), out)
    }

    fn finish(self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        Box::new(self.0).finish(out)
    }
}

/// Consecutive rows of the table, with all their columns.
struct ParquetBatch {
    /// One page for each column of positions.
    pages: Vec<Page>,
    moves: Vec<Moves>,
    others: RecordBatch,
}

impl ParquetBatch {
    /// The memory that the positions and the moves take.
    fn own_bytes(&self) -> usize {
        self.pages.iter().map(Page::size).chain(self.moves.iter().map(Moves::size)).sum()
    }
}

#[derive(Clone)]
struct ParquetEncoder {
    positions: Vec<(TableColumn, PlainPage)>,
    moves: Vec<Moves>,
    arrow: ArrowEncoder,
    pool: Arc<BufferPool>,
}

impl ParquetEncoder {
    fn take(&mut self) -> io::Result<ParquetBatch> {
        let pages =
            self.positions.iter_mut().map(|(_, page)| std::mem::take(page).finish(&self.pool));
        Ok(ParquetBatch {
            pages: pages.collect::<io::Result<_>>()?,
            moves: self.moves.iter_mut().map(Moves::take).collect(),
            others: self.arrow.take(),
        })
    }
}

impl Encoder for ParquetEncoder {
    type Batch = ParquetBatch;

    fn encode(&mut self, game: &Game, sender: &mut BatchSender<ParquetBatch>) -> io::Result<()> {
        let mut rows = game.rows;
        if rows.is_empty() {
            return Ok(());
        }
        let cells = self.arrow.game_cells(game.facts);
        while !rows.is_empty() {
            let count = self.arrow.write(&cells, rows);
            for (column, page) in &mut self.positions {
                page.extend(column, game.facts, &rows[..count], &self.pool);
            }
            for moves in &mut self.moves {
                moves.extend(game.facts, &rows[..count]);
            }
            rows = &rows[count..];
            let largest_page = self.positions.iter().map(|(_, page)| page.size()).max();
            let others = self.arrow.size() + self.moves.iter().map(Moves::size).sum::<usize>();
            if others.max(largest_page.unwrap_or(0)) >= BATCH_BYTES {
                sender.send(self.take()?)?;
            }
        }
        Ok(())
    }

    fn take_batch(&mut self) -> io::Result<Option<ParquetBatch>> {
        (!self.arrow.is_empty()).then(|| self.take()).transpose()
    }

    fn bytes_of(batch: &ParquetBatch) -> usize {
        batch.own_bytes() + ArrowEncoder::bytes_of(&batch.others)
    }
}
