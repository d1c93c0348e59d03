//! The thread that reads the inputs and starts a worker on each chunk.

use std::{
    ops::ControlFlow,
    sync::{
        Arc,
        mpsc::{Receiver, SyncSender, sync_channel},
    },
};

use super::{
    Batch, Shared,
    ordered::OrderedState,
    quota::Quota,
    worker::{self, ChunkStart, Turns},
};
use crate::{chunk::Chunker, error::Result, input::Input, pgn::PgnBoundaries};

/// How far a worker may get ahead of the caller within its chunk. Most chunks need fewer batches.
const BATCHES_AHEAD: usize = 6;

pub fn run(
    shared: &Arc<Shared>,
    inputs: Vec<Input>,
    pool: &rayon::ThreadPool,
    queue: &SyncSender<Receiver<Result<Batch>>>,
) {
    let mut places = OrderedState::new(ChunkStart::default());
    let mut quotas = Quota::for_job(&shared.job).map(OrderedState::new);
    let mut emit = |chunk| {
        let (out, batches) = sync_channel(BATCHES_AHEAD);
        if queue.send(batches).is_err() {
            return ControlFlow::Break(());
        }
        let shared = shared.clone();
        let turns = Turns { place: places.next(), quota: quotas.as_mut().map(OrderedState::next) };
        pool.spawn_fifo(move || worker::run(&shared, chunk, turns, out));
        ControlFlow::Continue(())
    };
    let mut chunker =
        Chunker::new(shared.job.chunk_bytes(), &shared.text_pool, PgnBoundaries::default());
    _ = inputs.into_iter().try_for_each(|input| {
        if let Some((source, file)) = input.as_plain_file(shared.job.encoding) {
            return chunker.cut_file(source, &file, &shared.bytes_read, &mut emit);
        }
        let mut cut = |source, text: &mut dyn std::io::Read| chunker.cut(source, text, &mut emit);
        input.for_each_text(shared.job.encoding, shared.job.threads, &shared.bytes_read, &mut cut)
    });
}
