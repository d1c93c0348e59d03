//! Collects what a worker makes of its chunk, and sends it to the caller in batches.

use std::io;

use super::{Batch, ChunkSender};
use crate::error::{At, Error, Result};
use crate::facts::GameFacts;
use crate::fault::{ChunkFault, Fault, FaultKind, Severity};
use crate::options::OnError;
use crate::run::plan::Plan;
use crate::write::{AnyEncoder, Game, NoOutput, Unplayed, UnplayedKind};

/// A batch is sent when it has this many faults.
const BATCH_FAULTS: usize = 1024;
const ENCODING: &str = "encoding the output";

/// Why a worker leaves its chunk early.
pub enum EarlyExit {
    /// The caller has gone, or an earlier chunk has ended the run.
    Cancelled,
    /// `--limit` or `--on-error stop` ends the run here.
    Finished,
    Failed(Error),
}

impl From<Error> for EarlyExit {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub struct BatchWriter<'a> {
    plan: &'a Plan,
    out: ChunkSender,
    /// One encoder for each file of a part.
    encoders: Vec<Box<dyn AnyEncoder>>,
    pub batch: Batch,
}

impl<'a> BatchWriter<'a> {
    pub fn new(plan: &'a Plan, encoder: Box<dyn AnyEncoder>, out: ChunkSender) -> Self {
        let mut encoders: Vec<_> =
            (1..plan.files_per_part()).map(|_| encoder.clone_box()).collect();
        encoders.push(encoder);
        Self { plan, out, encoders, batch: Batch::default() }
    }

    /// Starts a new batch if this game belongs to a different part from the current batch.
    pub fn enter_part_of(&mut self, game: u64) -> Result<(), EarlyExit> {
        let part = self.plan.parts.map_or(0, |parts| parts.part_of(game));
        let has_content = self.batch.counts.read() > 0 || !self.batch.faults.is_empty();
        if part != self.batch.part && has_content {
            self.send()?;
        }
        self.batch.part = part;
        Ok(())
    }

    pub fn encode(&mut self, file: usize, game: &Game) -> Result<(), EarlyExit> {
        // The encoder is taken out of `self` for the call, because its callback needs `self` to
        // send a batch, which also flushes all the other encoders.
        let mut encoder = std::mem::replace(&mut self.encoders[file], Box::new(NoOutput));
        let mut sent = Ok(());
        let encoded = encoder.encode_any(game, &mut |output| {
            if sent.is_ok() {
                self.batch.outputs.push((file, output));
                sent = self.send();
            }
            sent.as_ref().copied().map_err(|_| io::Error::other("the run has ended"))
        });
        self.encoders[file] = encoder;
        sent?;
        Ok(encoded.at(ENCODING)?)
    }

    pub fn pass_through(&mut self, text: &str, kind: UnplayedKind) {
        self.encoders[0].pass_any(&Unplayed { text, kind });
    }

    pub fn report(&mut self, fault: Fault) -> Result<(), EarlyExit> {
        let stops =
            fault.severity != Severity::Warning && self.plan.options.on_error == OnError::Stop;
        self.batch.faults.push(fault);
        if stops {
            return Err(EarlyExit::Finished);
        }
        if self.batch.faults.len() >= BATCH_FAULTS { self.send() } else { Ok(()) }
    }

    /// Returns the engine's fault in a game. That is `found`, which is recorded with the game's
    /// part. If the part is finished, it is the one that was recorded then.
    pub fn engine_fault(
        &mut self,
        game: &GameFacts,
        found: Option<ChunkFault>,
    ) -> Option<ChunkFault> {
        let Some(parts) = self.plan.parts else { return found };
        if parts.is_finished(self.batch.part) {
            let message = self.plan.engine_failures.get(&game.number)?;
            return Some(ChunkFault::new(game.game.span.start(), FaultKind::EngineFailed, message));
        }
        let fault = found?;
        self.batch.engine_failures.insert(game.number, fault.message.clone());
        Some(fault)
    }

    pub fn keep_rejected(&mut self, text: &[u8]) {
        if self.plan.options.keep_rejects {
            self.batch.rejects.extend_from_slice(text);
        }
    }

    fn take_batch(&mut self) -> Result<Batch> {
        for (file, encoder) in self.encoders.iter_mut().enumerate() {
            if let Some(output) = encoder.take_any().at(ENCODING)? {
                self.batch.outputs.push((file, output));
            }
        }
        let next = Batch { part: self.batch.part, ..Batch::default() };
        Ok(std::mem::replace(&mut self.batch, next))
    }

    fn send(&mut self) -> Result<(), EarlyExit> {
        let batch = self.take_batch()?;
        if self.out.send(Ok(batch)) { Ok(()) } else { Err(EarlyExit::Cancelled) }
    }

    /// Sends the last batch of the chunk.
    pub fn close(mut self, outcome: Result<(), EarlyExit>) {
        let ends_run = matches!(outcome, Err(EarlyExit::Finished));
        let last = match outcome {
            Ok(()) | Err(EarlyExit::Finished) => {
                self.take_batch().map(|batch| Batch { ends_chunk: true, ends_run, ..batch })
            }
            Err(EarlyExit::Failed(error)) => Err(error),
            Err(EarlyExit::Cancelled) => return,
        };
        self.out.send(last);
    }
}
