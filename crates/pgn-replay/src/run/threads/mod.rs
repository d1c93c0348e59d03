//! The threads of one run, and their batches in input order.
//!
//! Every queue is bounded, so a slow caller holds the whole pipeline back and memory stays flat.

mod pool;
mod reader;

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc::{Receiver, RecvTimeoutError, sync_channel},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use super::{
    plan::Plan,
    work::{Batch, Shared},
};
use crate::{
    buffer::BufferPool,
    engine::Engines,
    error::{At, Error, Result},
    read::chunk::Portion,
    write::AnyEncoder,
};
use pool::Workers;

/// A run in progress. Dropping it stops the work.
pub struct Stream {
    shared: Arc<Shared>,
    /// One receiver for each chunk in flight, in input order.
    chunks: Receiver<Receiver<Result<Batch>>>,
    current: Option<Receiver<Result<Batch>>>,
    /// `None` once the stream has ended.
    reader: Option<JoinHandle<()>>,
    workers: Workers,
}

pub enum Next {
    Batch(Batch),
    /// Nothing came in the time given.
    Pending,
    End,
}

impl Stream {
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
            text_pool: BufferPool::default(),
            is_cancelled: AtomicBool::new(false),
        });
        let workers = Workers::start(&shared, encoder)?;
        let (tasks, theirs) = (workers.queue(), shared.clone());
        let reader = thread::Builder::new().name("reader".into());
        let reader = reader
            .spawn(move || reader::run(&theirs, inputs, &tasks, &queue))
            .at("starting a thread")?;
        Ok(Self { shared, chunks, current: None, reader: Some(reader), workers })
    }

    pub fn plan(&self) -> &Plan {
        &self.shared.plan
    }

    pub fn engines(&self) -> Option<&Engines> {
        self.shared.engines.as_ref()
    }

    /// Of the files as they are on disk, before any decompression.
    pub fn bytes_read(&self) -> u64 {
        self.shared.bytes_read.load(Ordering::Relaxed)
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

    /// Stops the work, and waits until the workers have dropped their encoders.
    pub fn join(mut self) {
        let ended = self.workers.ended.take();
        drop(self);
        if let Some(ended) = ended {
            _ = ended.recv();
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.shared.is_cancelled.store(true, Ordering::Relaxed);
        self.shared.engines.iter().for_each(|engines| engines.stop());
    }
}
