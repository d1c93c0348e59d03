//! Opens each input, tells PGN from a table, and has it cut into chunks.

use std::io::Read;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::ReadOptions;
use super::chunk::{Chunk, Chunker, Extent, Portion, SendChunk};
use super::input::{Failing, FileRange, Flow, Location, Source};
use super::records::{self, TableChunk, TableReader};
use crate::buffer::{Buffer, BufferPool};
use crate::error::Result;

/// Gives the chunks of all `inputs` to `send`, in order, until that returns `Break`. The chunks take
/// their buffers from `pool`, and `bytes_read` counts the progress. What is wrong with an input is
/// sent as a fault, so an error means that the system has failed.
pub fn read_inputs(
    inputs: Vec<Portion>,
    options: &Arc<ReadOptions>,
    pool: &BufferPool,
    bytes_read: &AtomicU64,
    send: SendChunk,
) -> Result<()> {
    let tables = TableReader { options, pool, bytes_read };
    let mut reader = InputReader { chunker: Chunker::new(options.chunk_bytes, pool), tables, send };
    inputs.into_iter().try_for_each(|portion| reader.read(portion)).break_value().unwrap_or(Ok(()))
}

struct InputReader<'a> {
    chunker: Chunker<'a>,
    tables: TableReader<'a>,
    send: SendChunk<'a>,
}

impl InputReader<'_> {
    fn read(&mut self, Portion { location, extent }: Portion) -> Flow {
        let TableReader { options, bytes_read, .. } = self.tables;
        let deal = match extent {
            Extent::All => None,
            Extent::Games(deal) => Some(deal),
            Extent::Bytes(range) => {
                let text = range.text(options.threads, bytes_read);
                let mut text = text.unwrap_or_else(|error| Box::new(Failing::with(error)));
                return self.read_pgn(location.as_shard(), &mut text);
            }
        };
        if let Location::Batches { name, batches, .. } = location {
            let source = Source { name: name.into(), deal, ..Source::default() };
            return self
                .tables
                .read_batches(source, batches, &mut as_chunks(self.send))
                .map_break(Ok);
        }
        if let Some((source, file)) = location.as_plain_file(options.encoding) {
            return self.read_file(Source { deal, ..source }, file);
        }
        // An archive holds several texts, and each text's games are divided among the shards
        // separately.
        let mut member = 0;
        let mut read = |source, text: &mut dyn Read| {
            let deal = deal.as_ref().map(|deal| deal.for_member(member));
            member += 1;
            self.read_stream(Source { deal, ..source }, text)
        };
        let format = options.listed_format;
        location.for_each_text(options.encoding, format, options.threads, bytes_read, &mut read)
    }

    fn read_file(&mut self, source: Source, file: FileRange) -> Flow {
        match records::detect(file.clone().text(), self.tables.options).0 {
            Some(table) => self.tables.read_file(table, source, file, &mut as_chunks(self.send)),
            None => self
                .chunker
                .cut_file(source, &file, self.tables.bytes_read, self.send)
                .map_break(Ok),
        }
    }

    fn read_stream(&mut self, source: Source, text: &mut dyn Read) -> Flow {
        // Only PGN is cut into byte ranges, so a shard's range needs no detection of its format.
        if source.is_shard {
            return self.read_pgn(source, text);
        }
        let (table, mut text) = records::detect(text, self.tables.options);
        let Some(table) = table else { return self.read_pgn(source, &mut text) };
        self.tables.read_stream(table, source, &mut text, &mut as_chunks(self.send))
    }

    fn read_pgn(&mut self, source: Source, text: &mut dyn Read) -> Flow {
        self.chunker.cut_stream(Arc::new(source), true, text, self.send).map_break(Ok)
    }
}

fn as_chunks(
    send: SendChunk,
) -> impl FnMut(Arc<Source>, Buffer, TableChunk, bool) -> ControlFlow<()> {
    |source, text, table, is_first| send(Chunk::of_table(source, text, table, is_first))
}
