//! Starts the pool of workers, which take their tasks from one shared queue.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use crate::error::{At, Result};
use crate::run::work::{Shared, Task, worker};
use crate::sync::lock;
use crate::write::AnyEncoder;

/// The state that the workers share. The last worker to end drops it.
struct TaskQueue {
    tasks: Mutex<Receiver<Option<Task>>>,
    /// Each task gets a clone of this encoder.
    encoder: Mutex<Box<dyn AnyEncoder>>,
    /// Dropping this tells the run that the workers have ended. It is the last field, so that it is
    /// dropped after the encoder.
    _alive: Sender<()>,
}

/// Starts the workers. Returns their queue, from which they take tasks in order until they get
/// `None`, and a channel that disconnects when the last of them has ended.
pub fn start(
    shared: Arc<Shared>,
    encoder: Box<dyn AnyEncoder>,
) -> Result<(Sender<Option<Task>>, Receiver<()>)> {
    let count = shared.plan.threads;
    // A worker that panics drops the channel of its chunk, which the caller then finds closed.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).panic_handler(drop);
    let pool = pool.thread_name(|index| format!("worker-{index}")).build();
    let pool = pool.map_err(io::Error::other).at(format_args!("starting {count} threads"))?;
    let (queue, tasks) = channel();
    let (_alive, ended) = channel();
    let common = TaskQueue { tasks: Mutex::new(tasks), encoder: Mutex::new(encoder), _alive };
    // A chunk is not a rayon job of its own. If it were, a caller's closure that uses rayon could
    // steal a later chunk while it waits. That chunk would wait for the earlier one, and the two
    // would deadlock.
    pool.spawn_broadcast(move |_| worker::run(&shared, std::iter::from_fn(|| common.next_task())));
    Ok((queue, ended))
}

impl TaskQueue {
    fn next_task(&self) -> Option<(Task, Box<dyn AnyEncoder>)> {
        let task = lock(&self.tasks).recv().ok()??;
        Some((task, lock(&self.encoder).clone_box()))
    }
}
