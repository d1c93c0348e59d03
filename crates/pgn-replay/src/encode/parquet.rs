//! Parquet, with its row groups encoded side by side.

use std::{
    collections::VecDeque,
    thread::{self, JoinHandle},
};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use parquet::{
    arrow::{
        ArrowWriter,
        arrow_writer::{
            ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves,
        },
    },
    basic::{Compression, ZstdLevel},
    errors::{ParquetError, Result},
    file::{
        properties::{EnabledStatistics, WriterProperties},
        writer::SerializedFileWriter,
    },
};

use crate::output::Destination;

/// A row group is closed once its rows take this much memory.
const GROUP_BYTES: usize = 24 << 20;
/// Columns whose values seldom repeat or sort usefully, so that a dictionary and statistics only cost.
const POSITIONS: [&str; 5] = ["fen", "fen_before", "epd", "zobrist", "final_fen"];

pub struct ParquetFile {
    file: SerializedFileWriter<Destination>,
    factory: ArrowRowGroupWriterFactory,
    batches: Vec<RecordBatch>,
    bytes: usize,
    /// They have threads of their own: the workers may all be waiting for this file's writer.
    encoding: VecDeque<JoinHandle<Result<Vec<ArrowColumnChunk>>>>,
    threads: usize,
}

impl ParquetFile {
    pub fn new(destination: Destination, schema: SchemaRef, threads: usize) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_statistics_enabled(EnabledStatistics::Chunk);
        for name in POSITIONS {
            properties = properties
                .set_column_dictionary_enabled(name.into(), false)
                .set_column_statistics_enabled(name.into(), EnabledStatistics::None);
        }
        let (file, factory) = ArrowWriter::try_new(destination, schema, Some(properties.build()))?
            .into_serialized_writer()?;
        Ok(Self {
            file,
            factory,
            batches: Vec::new(),
            bytes: 0,
            encoding: VecDeque::new(),
            threads,
        })
    }

    pub fn write(&mut self, batch: RecordBatch) -> Result<()> {
        for column in batch.columns() {
            self.bytes += column.to_data().get_slice_memory_size()?;
        }
        self.batches.push(batch);
        if self.bytes >= GROUP_BYTES { self.start_group() } else { Ok(()) }
    }

    fn start_group(&mut self) -> Result<()> {
        while self.encoding.len() >= self.threads
            || self.encoding.front().is_some_and(JoinHandle::is_finished)
        {
            self.store_group()?;
        }
        let writers = self
            .factory
            .create_column_writers(self.file.flushed_row_groups().len() + self.encoding.len())?;
        let batches = std::mem::take(&mut self.batches);
        self.bytes = 0;
        self.encoding.push_back(
            thread::Builder::new().name("parquet".into()).spawn(|| encode(batches, writers))?,
        );
        Ok(())
    }

    fn store_group(&mut self) -> Result<()> {
        let Some(encoding) = self.encoding.pop_front() else { return Ok(()) };
        let chunks = encoding
            .join()
            .map_err(|_| ParquetError::General("an encoder has panicked".into()))??;
        let mut group = self.file.next_row_group()?;
        chunks.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
        group.close().map(drop)
    }

    pub fn finish(mut self) -> Result<Destination> {
        if !self.batches.is_empty() {
            self.start_group()?;
        }
        while !self.encoding.is_empty() {
            self.store_group()?;
        }
        self.file.into_inner()
    }
}

fn encode(
    batches: Vec<RecordBatch>,
    mut writers: Vec<ArrowColumnWriter>,
) -> Result<Vec<ArrowColumnChunk>> {
    for batch in batches {
        // Every column, lists too, has one leaf.
        for ((field, array), writer) in
            batch.schema_ref().fields().iter().zip(batch.columns()).zip(&mut writers)
        {
            compute_leaves(field, array)?.iter().try_for_each(|leaf| writer.write(leaf))?;
        }
    }
    writers.into_iter().map(ArrowColumnWriter::close).collect()
}
