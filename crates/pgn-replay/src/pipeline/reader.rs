//! The thread that reads the inputs, and gives each chunk to a worker.

use std::{
    io::{self, Read},
    ops::{ControlFlow, Range},
    sync::mpsc::{Receiver, Sender, SyncSender, sync_channel},
};

use super::{
    Batch,
    chunk_start::ChunkStart,
    ordered::OrderedState,
    portions::{Extent, Portion},
    quota::Quota,
    stream::Shared,
    worker::Task,
};
use crate::{
    chunk::Chunker,
    error::Result,
    input::{Counted, Failing, FileRange, Source, Utf16Reader, pzstd_decoder},
    pgn::{PgnBoundaries, whole_games},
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
    let mut emit = |chunk| {
        let (out, batches) = sync_channel(BATCHES_AHEAD);
        if queue.send(batches).is_err() {
            return ControlFlow::Break(());
        }
        let (start, quota) = (starts.next_turn(), quotas.as_mut().map(OrderedState::next_turn));
        match tasks.send(Some(Task { chunk, start, quota, out })) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    };
    let mut chunker = Chunker::new(plan.chunk_bytes(), &shared.text_pool, PgnBoundaries::default());
    _ = inputs.into_iter().try_for_each(|Portion { location, extent }| {
        let deal = match extent {
            Extent::All => None,
            Extent::Games(deal) => Some(deal),
            Extent::Bytes { range, size, is_zstd } => {
                let text = text_of_range(shared, range, size, is_zstd);
                let mut text = text.unwrap_or_else(|error| Box::new(Failing::with(error)));
                return chunker.cut(location.as_shard(), &mut text, &mut emit);
            }
        };
        if let Some((source, file)) = location.as_plain_file(plan.encoding) {
            return chunker.cut_file(
                Source { deal, ..source },
                &file,
                &shared.bytes_read,
                &mut emit,
            );
        }
        let mut members = 0..;
        let mut cut = |source, text: &mut dyn Read| {
            let deal =
                deal.as_ref().zip(members.next()).map(|(deal, index)| deal.for_member(index));
            chunker.cut(Source { deal, ..source }, text, &mut emit)
        };
        location.for_each_text(plan.encoding, plan.threads, &shared.bytes_read, &mut cut)
    });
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
