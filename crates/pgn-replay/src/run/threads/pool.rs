//! The pool of workers, and its queue of tasks.

use std::{
    io,
    sync::{
        Arc, Mutex,
        mpsc::{Receiver, Sender, channel},
    },
};

use crate::{
    error::{At, Result},
    run::work::{Shared, Task, worker},
    sync::lock,
    write::AnyEncoder,
};

/// The workers take tasks in the order that they are sent. Dropping this ends them, even while the
/// reader is blocked on a pipe.
pub struct Workers {
    /// `None` ends one worker.
    queue: Sender<Option<Task>>,
    count: usize,
    /// Nothing is sent on it. It disconnects when the last worker has ended.
    pub ended: Option<Receiver<()>>,
}

/// What the workers share. The last of them to end drops it.
struct TaskQueue {
    tasks: Mutex<Receiver<Option<Task>>>,
    /// Each task gets a clone of it.
    encoder: Mutex<Box<dyn AnyEncoder>>,
    /// The sender of [`Workers::ended`]. It is the last field, so that it is dropped after the encoder.
    _alive: Sender<()>,
}

impl Workers {
    pub fn start(shared: &Arc<Shared>, encoder: Box<dyn AnyEncoder>) -> Result<Self> {
        let (shared, count) = (shared.clone(), shared.plan.threads);
        // A worker that panics drops the channel of its chunk, which the caller then finds closed.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).panic_handler(drop);
        let pool = pool.thread_name(|index| format!("worker-{index}")).build();
        let pool = pool.map_err(io::Error::other).at(format_args!("starting {count} threads"))?;
        let ((queue, tasks), (_alive, ended)) = (channel(), channel());
        let common = TaskQueue { tasks: Mutex::new(tasks), encoder: Mutex::new(encoder), _alive };
        // A chunk is not a rayon job of its own. If it were, a closure that uses rayon could steal a later
        // chunk while it waits, and that chunk would wait for this one for ever.
        pool.spawn_broadcast(move |_| {
            worker::run(&shared, std::iter::from_fn(|| common.next_task()))
        });
        Ok(Self { queue, count, ended: Some(ended) })
    }

    pub fn queue(&self) -> Sender<Option<Task>> {
        self.queue.clone()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        (0..self.count).for_each(|_| _ = self.queue.send(None));
    }
}

impl TaskQueue {
    fn next_task(&self) -> Option<(Task, Box<dyn AnyEncoder>)> {
        let task = lock(&self.tasks).recv().ok()??;
        Some((task, lock(&self.encoder).clone_box()))
    }
}
