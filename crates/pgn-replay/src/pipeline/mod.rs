//! One thread reads and cuts chunks, rayon's workers turn them into batches, and the caller takes
//! the batches in input order.
//!
//! Every queue is bounded, so a slow caller holds the whole pipeline back and memory stays flat.

mod batch;
mod batch_writer;
mod checker;
mod evaluate;
mod ordered;
mod parts;
mod plan;
mod quota;
mod reader;
mod worker;

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc::{Receiver, RecvTimeoutError, sync_channel},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

pub use batch::{Batch, Block, Counts};
pub use parts::Parts;
pub use plan::Plan;

use crate::{
    buffer::BufferPool,
    error::{At, Error, Result},
    input::Input,
    job::Job,
};

/// What the threads of one run have in common.
pub struct Shared {
    pub job: Job,
    replay_options: crate::replay::ReplayOptions,
    pub bytes_read: AtomicU64,
    pub output_pool: BufferPool,
    text_pool: BufferPool,
    is_cancelled: AtomicBool,
}

/// A running job. Dropping it stops the work.
pub struct Stream {
    pub shared: Arc<Shared>,
    /// One receiver for each chunk in flight, in input order.
    chunks: Receiver<Receiver<Result<Batch>>>,
    current: Option<Receiver<Result<Batch>>>,
    /// `None` once the stream has ended.
    reader: Option<JoinHandle<()>>,
}

pub enum Next {
    Batch(Batch),
    /// Nothing came in the time given.
    Pending,
    End,
}

impl Stream {
    pub fn start(job: Job, inputs: Vec<Input>) -> Result<Self> {
        // A worker that panics drops its channel, which `poll` reports.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(job.threads).panic_handler(drop);
        let pool = pool.thread_name(|index| format!("worker-{index}")).build();
        let pool = pool
            .map_err(std::io::Error::other)
            .at(format_args!("starting {} threads", job.threads))?;
        let (queue, chunks) = sync_channel(2 * job.threads);
        let shared = Arc::new(Shared {
            replay_options: job.replay_options(),
            job,
            bytes_read: AtomicU64::new(0),
            output_pool: BufferPool::default(),
            text_pool: BufferPool::default(),
            is_cancelled: AtomicBool::new(false),
        });
        let theirs = shared.clone();
        let reader = thread::Builder::new().name("reader".into());
        let reader = reader
            .spawn(move || reader::run(&theirs, inputs, &pool, &queue))
            .at("starting a thread")?;
        Ok(Self { shared, chunks, current: None, reader: Some(reader) })
    }

    pub fn poll(&mut self, timeout: Duration) -> Result<Next> {
        if self.reader.is_none() {
            return Ok(Next::End);
        }
        let batches =
            match self.current.take().map_or_else(|| self.chunks.recv_timeout(timeout), Ok) {
                Ok(batches) => self.current.insert(batches),
                Err(RecvTimeoutError::Timeout) => return Ok(Next::Pending),
                Err(RecvTimeoutError::Disconnected) => {
                    self.reader
                        .take()
                        .map(JoinHandle::join)
                        .transpose()
                        .map_err(|_| Error::Panicked)?;
                    return Ok(Next::End);
                }
            };
        let batch = match batches.recv_timeout(timeout) {
            Ok(batch) => batch?,
            Err(RecvTimeoutError::Timeout) => return Ok(Next::Pending),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Panicked),
        };
        self.current.take_if(|_| batch.ends_chunk);
        // The reader is not waited for: it may be blocked on a pipe.
        self.reader.take_if(|_| batch.ends_run);
        Ok(Next::Batch(batch))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.shared.is_cancelled.store(true, Ordering::Relaxed);
        self.shared.job.engines.iter().for_each(|engines| engines.stop());
    }
}
