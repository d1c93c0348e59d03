//! The thread that reads the inputs, and gives each chunk to a worker.

use std::{
    io::{self, Read},
    ops::{ControlFlow, Range},
    sync::{
        Arc,
        mpsc::{Receiver, Sender, SyncSender, sync_channel},
    },
};

use crate::{
    error::Result,
    read::{
        chunk::{Chunker, PgnBoundaries, whole_games},
        input::{Counted, Failing, FileRange, Location, Source, Utf16Reader, pzstd_decoder},
        records::{self, Emit, TableReader},
    },
    run::{
        plan::portions::{Extent, Portion},
        work::{Batch, Shared, Task, chunk_start::ChunkStart, ordered::OrderedState, quota::Quota},
    },
};

/// How far a worker may get ahead of the caller within its chunk. Most chunks need fewer batches.
const BATCHES_AHEAD: usize = 6;

/// `queue` tells the caller where the batches of each chunk will come. It blocks when enough are in flight.
pub fn run(
    shared: &Shared,
    inputs: Vec<Portion>,
    tasks: &Sender<Option<Task>>,
    queue: &SyncSender<Receiver<Result<Batch>>>,
) {
    let plan = &shared.plan;
    let mut starts = OrderedState::new(ChunkStart::default());
    let mut quotas = Quota::new(&plan.options).map(OrderedState::new);
    let mut emit = |chunk, table| {
        let (out, batches) = sync_channel(BATCHES_AHEAD);
        if queue.send(batches).is_err() {
            return ControlFlow::Break(());
        }
        let (start, quota) = (starts.next_turn(), quotas.as_mut().map(OrderedState::next_turn));
        match tasks.send(Some(Task { chunk, table, start, quota, out })) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    };
    let (pool, chunk_bytes) = (&shared.text_pool, plan.chunk_bytes());
    let options = &Arc::new(plan.table_options());
    let mut reader = Reader {
        shared,
        chunker: Chunker::new(chunk_bytes, pool, PgnBoundaries::default()),
        tables: TableReader {
            options,
            pool,
            chunk_bytes,
            threads: plan.threads,
            bytes_read: &shared.bytes_read,
        },
        emit: &mut emit,
    };
    _ = inputs.into_iter().try_for_each(|portion| reader.read(portion));
}

struct Reader<'a> {
    shared: &'a Shared,
    chunker: Chunker<'a, PgnBoundaries>,
    tables: TableReader<'a>,
    emit: Emit<'a>,
}

impl Reader<'_> {
    fn read(&mut self, Portion { location, extent }: Portion) -> ControlFlow<()> {
        let Shared { plan, bytes_read, .. } = self.shared;
        let deal = match extent {
            Extent::All => None,
            Extent::Games(deal) => Some(deal),
            Extent::Bytes { range, size, is_zstd } => {
                let text = text_of_range(self.shared, range, size, is_zstd);
                let mut text = text.unwrap_or_else(|error| Box::new(Failing::with(error)));
                return self.read_pgn(location.as_shard(), &mut text);
            }
        };
        if let Location::Batches { name, batches } = location {
            let source = Source { name: name.into(), deal, ..Source::default() };
            return self.tables.read_batches(source, batches, self.emit);
        }
        if let Some((source, file)) = location.as_plain_file(plan.encoding) {
            return self.read_file(Source { deal, ..source }, file);
        }
        let mut members = 0..;
        let mut read = |source, text: &mut dyn Read| {
            let deal =
                deal.as_ref().zip(members.next()).map(|(deal, index)| deal.for_member(index));
            self.read_stream(Source { deal, ..source }, text)
        };
        location.for_each_text(
            plan.encoding,
            plan.listed_format(),
            plan.threads,
            bytes_read,
            &mut read,
        )
    }

    fn read_file(&mut self, source: Source, file: FileRange) -> ControlFlow<()> {
        match records::detect(file.clone().text(), self.tables.options).0 {
            Some(table) => self.tables.read_file(table, source, file, self.emit),
            None => self.chunker.cut_file(source, &file, &self.shared.bytes_read, &mut |chunk| {
                (self.emit)(chunk, None)
            }),
        }
    }

    fn read_stream(&mut self, source: Source, text: &mut dyn Read) -> ControlFlow<()> {
        // A part of a file was cut as PGN, whatever it starts with.
        if source.is_shard {
            return self.read_pgn(source, text);
        }
        match records::detect(text, self.tables.options) {
            (Some(table), mut text) => self.tables.read_stream(table, source, &mut text, self.emit),
            (None, mut text) => self.read_pgn(source, &mut text),
        }
    }

    fn read_pgn(&mut self, source: Source, text: &mut dyn Read) -> ControlFlow<()> {
        self.chunker.cut(source, text, &mut |chunk| (self.emit)(chunk, None))
    }
}

/// The games that start in `range`, of a file with `size` bytes.
fn text_of_range(
    shared: &Shared,
    range: FileRange,
    size: u64,
    is_zstd: bool,
) -> io::Result<Box<dyn Read + '_>> {
    let Range { start, end } = range.range;
    let mut rest: Box<dyn Read> = Box::new(range.part(end..size));
    let mut own: Box<dyn Read> = Box::new(Counted(range, &shared.bytes_read));
    if is_zstd {
        own = pzstd_decoder(own, shared.plan.threads)?;
        // An empty rest is left as it is, since a decoder would report it as truncated. Only the start of
        // the rest is read, so it needs no parallel decoding.
        if end < size {
            rest = pzstd_decoder(rest, 1)?;
        }
    }
    Ok(Box::new(Utf16Reader::new(whole_games(own, rest, start == 0), None)))
}
