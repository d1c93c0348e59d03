//! Writes one Parquet file, and encodes its row groups in parallel.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::thread::{self, JoinHandle};

use arrow_schema::SchemaRef;
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves,
};
use parquet::basic::{Compression, ZstdLevel};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::ColumnDescPtr;

use super::chunk::column_chunk;
use super::{ParquetBatch, Storage, moves, pages, spread};
use crate::budget::Budget;
use crate::query::columns::Spread;
use crate::query::projection::TableColumn;
use crate::write::{AnyBatch, FileWriter, schema};

/// A row group is closed once its rows take this much memory, with their positions compressed.
const GROUP_BYTES: usize = 10 << 20;
/// A row group is also closed once it has this many rows, since a reader may decompress it whole.
const GROUP_ROWS: usize = 1 << 19;

pub struct ParquetFile {
    /// This writer fills a buffer, which is emptied into the output after each row group.
    file: SerializedFileWriter<Vec<u8>>,
    factory: ArrowRowGroupWriterFactory,
    storages: Vec<Storage>,
    /// The batches of the row group that is being filled. `bytes` and `rows` are their totals.
    batches: Vec<ParquetBatch>,
    bytes: usize,
    rows: usize,
    /// Row groups that are being encoded. They have threads of their own, because the workers may all
    /// be waiting for this writer.
    encoding: VecDeque<JoinHandle<Result<Vec<ColumnChunk>>>>,
    threads: usize,
    budget: Budget,
}

enum ColumnWriter {
    Positions(ColumnDescPtr),
    Moves(ColumnDescPtr),
    Arrow(Box<ArrowColumnWriter>),
}

enum ColumnChunk {
    Pages((Bytes, ColumnCloseResult)),
    Arrow(ArrowColumnChunk),
}

fn usual_properties() -> WriterPropertiesBuilder {
    let level = ZstdLevel::try_new(1).expect("1 is a level of zstd");
    WriterProperties::builder()
        .set_compression(Compression::ZSTD(level))
        .set_statistics_enabled(EnabledStatistics::Chunk)
}

impl ParquetFile {
    pub fn new(columns: &[TableColumn], threads: usize, budget: Budget) -> Result<Self> {
        let mut properties = usual_properties();
        for column in columns.iter().filter(|column| !column.is_user_defined()) {
            if spread(column) == Spread::Counting {
                let path = column.name.to_string().into();
                properties = properties.set_column_dictionary_enabled(path, false);
            }
        }
        let storages = columns.iter().map(Storage::of).collect();
        Self::with_properties(schema(columns), storages, properties.build(), threads, budget)
    }

    /// A file whose columns all come as Arrow arrays.
    pub fn of_arrays(schema: SchemaRef, threads: usize, budget: Budget) -> Result<Self> {
        let storages = vec![Storage::Arrow; schema.fields().len()];
        Self::with_properties(schema, storages, usual_properties().build(), threads, budget)
    }

    fn with_properties(
        schema: SchemaRef,
        storages: Vec<Storage>,
        properties: WriterProperties,
        threads: usize,
        budget: Budget,
    ) -> Result<Self> {
        let (file, factory) =
            ArrowWriter::try_new(Vec::new(), schema, Some(properties))?.into_serialized_writer()?;
        Ok(Self {
            file,
            factory,
            storages,
            batches: Vec::new(),
            bytes: 0,
            rows: 0,
            encoding: VecDeque::new(),
            threads,
            budget,
        })
    }

    /// Starts to encode the collected batches as a row group, on a new thread.
    fn start_group(&mut self, out: &mut dyn Write) -> io::Result<()> {
        while self.encoding.len() >= self.threads {
            self.store_group(out)?;
        }
        let index = self.file.flushed_row_groups().len() + self.encoding.len();
        // Every column has exactly one leaf, even a list, so there is one writer for each column.
        let mut writers = Vec::new();
        for (column, writer) in self.factory.create_column_writers(index)?.into_iter().enumerate() {
            let description = self.file.schema_descr().column(column);
            writers.push(match self.storages[column] {
                Storage::Positions => ColumnWriter::Positions(description),
                Storage::Moves => ColumnWriter::Moves(description),
                Storage::Arrow => ColumnWriter::Arrow(writer.into()),
            });
        }
        let batches = std::mem::take(&mut self.batches);
        // This wait ends, because the threads that hold leases depend on no other.
        let lease = self.budget.lease(0, self.bytes);
        self.bytes = 0;
        self.rows = 0;
        let thread = thread::Builder::new().name("parquet".into());
        self.encoding.push_back(thread.spawn(|| {
            let _lease = lease;
            encode(batches, writers)
        })?);
        Ok(())
    }

    /// Waits until the oldest row group is encoded, and writes it to `out`.
    fn store_group(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Some(encoding) = self.encoding.pop_front() else { return Ok(()) };
        let chunks = encoding.join().map_err(|_| io::Error::other("an encoder has panicked"))??;
        let mut group = self.file.next_row_group()?;
        for chunk in chunks {
            match chunk {
                ColumnChunk::Pages((bytes, description)) => {
                    group.append_column(&bytes, description)?
                }
                ColumnChunk::Arrow(chunk) => chunk.append_to_row_group(&mut group)?,
            }
        }
        group.close()?;
        out.write_all(self.file.inner())?;
        self.file.inner_mut().clear();
        Ok(())
    }
}

impl FileWriter for ParquetFile {
    fn write(&mut self, batch: AnyBatch, out: &mut dyn Write) -> io::Result<()> {
        while self.encoding.front().is_some_and(JoinHandle::is_finished) {
            self.store_group(out)?;
        }
        let rows: ParquetBatch = batch.into_inner();
        self.bytes += rows.own_bytes();
        for column in rows.others.columns() {
            self.bytes += column.to_data().get_slice_memory_size().map_err(io::Error::other)?;
        }
        self.rows += rows.others.num_rows();
        self.batches.push(rows);
        let is_full = self.bytes >= GROUP_BYTES || self.rows >= GROUP_ROWS;
        if is_full { self.start_group(out) } else { Ok(()) }
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        if !self.batches.is_empty() {
            self.start_group(out)?;
        }
        while !self.encoding.is_empty() {
            self.store_group(out)?;
        }
        out.write_all(&self.file.into_inner()?)
    }
}

/// Encodes one column after another, because a column's writer takes several MiB while it is open.
fn encode(batches: Vec<ParquetBatch>, writers: Vec<ColumnWriter>) -> Result<Vec<ColumnChunk>> {
    let into_columns = |ParquetBatch { pages, moves, others }| {
        let (schema, arrays, _) = others.into_parts();
        let fields = schema.fields().to_vec();
        (pages.into_iter(), moves.into_iter(), fields.into_iter().zip(arrays))
    };
    let mut batches: Vec<_> = batches.into_iter().map(into_columns).collect();
    let encode_column = |writer| match writer {
        ColumnWriter::Positions(column) => {
            let pages = batches.iter_mut().filter_map(|(pages, _, _)| pages.next());
            column_chunk(column, pages::compress_all(pages.collect())?).map(ColumnChunk::Pages)
        }
        ColumnWriter::Moves(column) => {
            let moves = batches.iter_mut().filter_map(|(_, moves, _)| moves.next());
            column_chunk(column, moves::pages(moves)?).map(ColumnChunk::Pages)
        }
        ColumnWriter::Arrow(mut writer) => {
            for (field, array) in batches.iter_mut().filter_map(|(_, _, arrays)| arrays.next()) {
                compute_leaves(&field, &array)?.iter().try_for_each(|leaf| writer.write(leaf))?;
            }
            writer.close().map(ColumnChunk::Arrow)
        }
    };
    writers.into_iter().map(encode_column).collect()
}
