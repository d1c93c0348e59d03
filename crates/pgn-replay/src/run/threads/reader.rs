//! The thread that reads the inputs, and gives each chunk to a worker.

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, Sender, SyncSender, sync_channel};

use crate::error::Result;
use crate::read::chunk::Portion;
use crate::read::read_inputs;
use crate::run::work::{Batch, ChunkStart, OrderedState, Quota, Shared, Task};

/// How far a worker may get ahead of the caller within its chunk. Most chunks need fewer batches.
const BATCHES_AHEAD: usize = 6;

/// Sends a task for each chunk. The caller learns through `queue` where the batches of each chunk
/// will arrive. That queue is bounded, so this thread waits when enough chunks are in flight.
pub fn run(
    shared: &Shared,
    inputs: Vec<Portion>,
    tasks: &Sender<Option<Task>>,
    queue: &SyncSender<Receiver<Result<Batch>>>,
) {
    let mut starts = OrderedState::new(ChunkStart::default());
    let mut quotas = Quota::new(&shared.plan.options).map(OrderedState::new);
    let mut send = |chunk| {
        let (out, batches) = sync_channel(BATCHES_AHEAD);
        let quota = quotas.as_mut().map(OrderedState::next_turn);
        let task = Task { chunk, start: starts.next_turn(), quota, out };
        if queue.send(batches).is_err() || tasks.send(Some(task)).is_err() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    };
    read_inputs(inputs, &shared.read_options, &shared.text_pool, &shared.bytes_read, &mut send);
}
