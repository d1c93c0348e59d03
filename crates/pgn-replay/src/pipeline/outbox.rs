//! A worker's batch in the making, and its way to the caller.

use std::sync::{atomic::Ordering, mpsc::SyncSender};

use super::{Batch, Shared};
use crate::{
    error::{Error, Result},
    fault::{Fault, Severity},
    job::{OnError, Product},
    table::{GameRow, TextWriter},
};

/// A batch is sent when it has this much output, even in the middle of a game.
const BATCH_BYTES: usize = 1 << 20;
const BATCH_FAULTS: usize = 1024;

/// Why a worker leaves its chunk early.
pub enum Halt {
    /// Nobody wants the rest.
    Abandoned,
    /// The run has come to a proper end.
    Finished,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub struct Outbox<'a> {
    shared: &'a Shared,
    out: SyncSender<Result<Batch>>,
    writer: Option<TextWriter<'a>>,
    pub batch: Batch,
}

impl<'a> Outbox<'a> {
    pub fn new(shared: &'a Shared, out: SyncSender<Result<Batch>>) -> Self {
        let writer = match &shared.job.product {
            Product::Nothing => None,
            Product::Table(table) => Some(TextWriter::new(&table.columns, table.format)),
        };
        Self {
            shared,
            out,
            writer,
            batch: Batch { data: shared.spare_outputs.take(), ..Batch::default() },
        }
    }

    pub fn write(&mut self, game: &GameRow, mut rows: &[u32]) -> Result<(), Halt> {
        while let (Some(writer), [_, ..]) = (&mut self.writer, rows) {
            let written = writer.write(game, rows, &mut self.batch.data, BATCH_BYTES);
            self.batch.counts.rows += written as u64;
            rows = &rows[written..];
            if self.batch.data.len() >= BATCH_BYTES {
                self.send()?;
            }
        }
        Ok(())
    }

    pub fn report(&mut self, fault: Fault) -> Result<(), Halt> {
        let stops =
            fault.severity != Severity::Warning && self.shared.job.on_error == OnError::Stop;
        self.batch.faults.push(fault);
        if stops {
            return Err(Halt::Finished);
        }
        if self.batch.faults.len() >= BATCH_FAULTS { self.send() } else { Ok(()) }
    }

    pub fn keep_rejected(&mut self, text: &[u8]) {
        if self.shared.job.keeps_rejects {
            self.batch.rejects.extend_from_slice(text);
        }
    }

    pub fn check_wanted(&self) -> Result<(), Halt> {
        if self.shared.is_cancelled.load(Ordering::Relaxed) { Err(Halt::Abandoned) } else { Ok(()) }
    }

    fn send(&mut self) -> Result<(), Halt> {
        let next = Batch { data: self.shared.spare_outputs.take(), ..Batch::default() };
        self.out.send(Ok(std::mem::replace(&mut self.batch, next))).map_err(|_| Halt::Abandoned)
    }

    /// Sends the last batch of the chunk.
    pub fn close(self, outcome: Result<(), Halt>) {
        let ends_run = match outcome {
            Ok(()) => false,
            Err(Halt::Finished) => true,
            Err(Halt::Abandoned) => return,
            Err(Halt::Failed(error)) => return drop(self.out.send(Err(error))),
        };
        _ = self.out.send(Ok(Batch { ends_chunk: true, ends_run, ..self.batch }));
    }
}
