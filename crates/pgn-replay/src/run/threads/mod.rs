//! The threads of one run.
//!
//! [`Threads`] starts one reader (`reader.rs`), which cuts the inputs into chunks, and a pool of
//! workers (`pool.rs`), which turn chunks into batches. Each chunk has a channel of its own for its
//! batches, and [`Threads::poll`] empties those channels in input order. The number of chunks in
//! flight is bounded, and `flow.rs` bounds their bytes. So a slow caller holds all the threads back,
//! and memory stays flat.

mod flow;
mod pool;
mod reader;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use self::flow::{ChunkReceiver, Flow};
use super::plan::Plan;
use super::work::{Batch, Shared, Task};
use crate::buffer::BufferPool;
use crate::engine::{Engines, SearchCounts};
use crate::error::{At, Error, Result};
use crate::fault::Fault;
use crate::read::chunk::Portion;
use crate::write::AnyEncoder;

/// The reader and the workers of a run. Dropping this stops the work.
pub struct Threads {
    shared: Arc<Shared>,
    /// One receiver for each chunk in flight, in input order.
    chunks: Receiver<ChunkReceiver>,
    current: Option<ChunkReceiver>,
    flow: Arc<Flow>,
    /// The reader's thread. It is `None` once the run has ended.
    reader: Option<JoinHandle<()>>,
    /// The workers' queue, on which `None` ends one worker.
    tasks: Sender<Option<Task>>,
    /// Nothing is sent on this channel. It disconnects when the last worker has ended.
    workers_ended: Option<Receiver<()>>,
}

/// How far a run has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// This counts the bytes as they are on disk, before any decompression.
    pub bytes_read: u64,
    /// This is `None` in a run with no engine.
    pub searches: Option<SearchCounts>,
    /// How many games the workers have begun or finished. It is counted only in a run with an
    /// engine.
    pub games_begun: u64,
}

#[allow(clippy::large_enum_variant, reason = "nearly every value is a batch")]
pub enum Next {
    Batch(Batch),
    /// Faults that belong to no batch of the main pass.
    Faults(Vec<Fault>),
    /// Nothing came in the time given.
    Pending,
    End,
}

impl Threads {
    pub fn start(
        plan: Plan,
        engines: Option<Engines>,
        inputs: Vec<Portion>,
        encoder: Box<dyn AnyEncoder>,
    ) -> Result<Self> {
        let (queue, chunks) = sync_channel(2 * plan.threads);
        let shared = Arc::new(Shared {
            read_options: Arc::new(plan.read_options()),
            plan,
            engines,
            bytes_read: AtomicU64::new(0),
            games_begun: AtomicU64::new(0),
            text_pool: BufferPool::default(),
            is_cancelled: AtomicBool::new(false),
        });
        let (tasks, ended) = pool::start(shared.clone(), encoder)?;
        let flow = Arc::new(Flow::new());
        let read = {
            let shared = shared.clone();
            let tasks = tasks.clone();
            let flow = flow.clone();
            move || reader::run(&shared, inputs, &tasks, &queue, &flow)
        };
        let reader = thread::Builder::new().name("reader".into()).spawn(read);
        let reader = Some(reader.at("starting a thread")?);
        Ok(Self { shared, chunks, current: None, flow, reader, tasks, workers_ended: Some(ended) })
    }

    pub fn plan(&self) -> &Plan {
        &self.shared.plan
    }

    pub fn progress(&self) -> Progress {
        let bytes_read = self.shared.bytes_read.load(Ordering::Relaxed);
        let games_begun = self.shared.games_begun.load(Ordering::Relaxed);
        Progress {
            bytes_read,
            searches: self.shared.engines.as_ref().map(Engines::counts),
            games_begun,
        }
    }

    pub fn poll(&mut self, timeout: Duration) -> Result<Next> {
        if self.reader.is_none() {
            return Ok(Next::End);
        }
        let next_chunk = self.current.take().map_or_else(|| self.chunks.recv_timeout(timeout), Ok);
        let batches = match next_chunk {
            Ok(batches) => self.current.insert(batches),
            Err(RecvTimeoutError::Timeout) => return Ok(Next::Pending),
            Err(RecvTimeoutError::Disconnected) => {
                let has_panicked = self.reader.take().is_some_and(|reader| reader.join().is_err());
                return if has_panicked { Err(Error::Panicked) } else { Ok(Next::End) };
            }
        };
        let batch = match self.flow.take(batches, timeout) {
            Ok(batch) => batch?,
            Err(RecvTimeoutError::Timeout) => return Ok(Next::Pending),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Panicked),
        };
        if batch.ends_chunk {
            self.current = None;
        }
        if batch.ends_run {
            // The reader is not waited for, since it may be blocked on a pipe.
            self.reader = None;
        }
        Ok(Next::Batch(batch))
    }

    /// Stops the work, and waits until the workers have dropped their encoders.
    pub fn join(mut self) {
        let ended = self.workers_ended.take();
        drop(self);
        if let Some(ended) = ended {
            _ = ended.recv();
        }
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.shared.is_cancelled.store(true, Ordering::Relaxed);
        self.flow.close();
        if let Some(engines) = &self.shared.engines {
            engines.stop();
        }
        // The workers are told to end, because the reader may be blocked on a pipe while it holds
        // their queue open.
        for _ in 0..self.shared.plan.threads {
            _ = self.tasks.send(None);
        }
    }
}
