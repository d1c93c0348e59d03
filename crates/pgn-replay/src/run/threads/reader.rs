//! The thread that reads the inputs, and gives each chunk to a worker.

use std::ops::ControlFlow;
use std::sync::mpsc::{Sender, SyncSender};

use super::flow::{ChunkReceiver, Flow};
use crate::read::chunk::Portion;
use crate::read::read_inputs;
use crate::run::work::{ChunkStart, OrderedState, Quota, Shared, Task};

/// Sends a task for each chunk. The caller learns through `queue` where the batches of each chunk
/// will arrive. That queue is bounded, so this thread waits when enough chunks are in flight.
pub fn run(
    shared: &Shared,
    inputs: Vec<Portion>,
    tasks: &Sender<Option<Task>>,
    queue: &SyncSender<ChunkReceiver>,
    flow: &Flow,
) {
    let mut starts = OrderedState::new(ChunkStart::default());
    let mut quotas = Quota::new(&shared.plan.options).map(OrderedState::new);
    let mut chunks_sent = 0;
    let mut send = |chunk| {
        let (out, batches) = flow.open(chunks_sent);
        chunks_sent += 1;
        let quota = quotas.as_mut().map(OrderedState::next_turn);
        let task = Task { chunk, start: starts.next_turn(), quota, out };
        if queue.send(batches).is_err() || tasks.send(Some(task)).is_err() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    };
    let Shared { read_options, text_pool, bytes_read, .. } = shared;
    if let Err(error) = read_inputs(inputs, read_options, text_pool, bytes_read, &mut send) {
        // The error takes the place of the next chunk.
        let (out, batches) = flow.open(chunks_sent);
        out.send(Err(error));
        _ = queue.send(batches);
    }
}
