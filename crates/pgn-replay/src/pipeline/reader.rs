//! The thread that reads the inputs, and gives each chunk to a worker.

use std::{
    ops::ControlFlow,
    sync::mpsc::{Receiver, Sender, SyncSender, sync_channel},
};

use super::{
    Batch,
    ordered::OrderedState,
    quota::Quota,
    stream::Shared,
    worker::{ChunkStart, Task},
};
use crate::{chunk::Chunker, error::Result, input::Location, pgn::PgnBoundaries};

/// How far a worker may get ahead of the caller within its chunk. Most chunks need fewer batches.
const BATCHES_AHEAD: usize = 6;

/// `queue` tells the caller where the batches of each chunk will come. It blocks when enough are in flight.
pub fn run(
    shared: &Shared,
    inputs: Vec<Location>,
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
    _ = inputs.into_iter().try_for_each(|input| {
        if let Some((source, file)) = input.as_plain_file(plan.encoding) {
            return chunker.cut_file(source, &file, &shared.bytes_read, &mut emit);
        }
        let mut cut = |source, text: &mut dyn std::io::Read| chunker.cut(source, text, &mut emit);
        input.for_each_text(plan.encoding, plan.threads, &shared.bytes_read, &mut cut)
    });
}
