//! Parquet, with its row groups encoded side by side.

use std::{
    collections::VecDeque,
    io::{self, Write},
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
    errors::Result,
    file::{
        properties::{EnabledStatistics, WriterProperties},
        writer::SerializedFileWriter,
    },
};

use super::{AnyBatch, AnyEncoder, ArrowEncoder, FileFormat, FileWriter, schema};
use crate::{columns::Column, error::Error, options::Options};

/// A row group is closed once its rows take this much memory.
const GROUP_BYTES: usize = 24 << 20;
/// These get no dictionary and no statistics: their values seldom repeat, and have no useful order.
const POSITIONS: [&str; 5] = ["fen", "fen_before", "epd", "zobrist", "final_fen"];

pub struct Parquet {
    columns: Vec<Column>,
    threads: usize,
}

impl Parquet {
    pub fn new(
        options: &Options,
        columns: &[Column],
        threads: usize,
    ) -> crate::error::Result<Self> {
        match options.compression {
            Some(_) => Err(Error::option(
                "compression",
                "Parquet is compressed inside, and can't be gzip or zstd too",
            )),
            None => Ok(Self { columns: columns.to_vec(), threads }),
        }
    }
}

impl FileFormat for Parquet {
    fn encoder(&self) -> Box<dyn AnyEncoder> {
        Box::new(ArrowEncoder::new(&self.columns))
    }

    fn is_binary(&self) -> bool {
        true
    }

    fn start_file(&self, _: &mut dyn Write) -> io::Result<Box<dyn FileWriter>> {
        Ok(Box::new(ParquetFile::new(schema(&self.columns), self.threads)?))
    }
}

struct ParquetFile {
    /// It writes to a buffer, which is emptied into the output after each row group.
    file: SerializedFileWriter<Vec<u8>>,
    factory: ArrowRowGroupWriterFactory,
    batches: Vec<RecordBatch>,
    bytes: usize,
    /// Row groups that are being encoded. They have threads of their own, because the workers may all
    /// be waiting for this writer.
    encoding: VecDeque<JoinHandle<Result<Vec<ArrowColumnChunk>>>>,
    threads: usize,
}

impl ParquetFile {
    fn new(schema: SchemaRef, threads: usize) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_statistics_enabled(EnabledStatistics::Chunk);
        for name in POSITIONS {
            properties = properties
                .set_column_dictionary_enabled(name.into(), false)
                .set_column_statistics_enabled(name.into(), EnabledStatistics::None);
        }
        let (file, factory) = ArrowWriter::try_new(Vec::new(), schema, Some(properties.build()))?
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

    fn start_group(&mut self, out: &mut dyn Write) -> io::Result<()> {
        while self.encoding.len() >= self.threads
            || self.encoding.front().is_some_and(JoinHandle::is_finished)
        {
            self.store_group(out)?;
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

    fn store_group(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Some(encoding) = self.encoding.pop_front() else { return Ok(()) };
        let chunks = encoding.join().map_err(|_| io::Error::other("an encoder has panicked"))??;
        let mut group = self.file.next_row_group()?;
        chunks.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
        group.close()?;
        out.write_all(&std::mem::take(self.file.inner_mut()))
    }
}

impl FileWriter for ParquetFile {
    fn write(&mut self, batch: AnyBatch, out: &mut dyn Write) -> io::Result<()> {
        let batch: RecordBatch = batch.into_inner();
        for column in batch.columns() {
            self.bytes += column.to_data().get_slice_memory_size().map_err(io::Error::other)?;
        }
        self.batches.push(batch);
        if self.bytes >= GROUP_BYTES { self.start_group(out) } else { Ok(()) }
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
