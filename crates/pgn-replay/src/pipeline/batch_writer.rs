//! A worker's batch in the making, and its way to the caller.

use std::sync::{atomic::Ordering, mpsc::SyncSender};

use super::{Batch, Block, Shared};
use crate::{
    buffer::Buffer,
    columns::GameCells,
    encode::annotate::{self, Annotations},
    encode::{ArrowWriter, Format, TextWriter},
    error::{At, Error, Result},
    facts::GameFacts,
    fault::{Fault, Severity},
    job::Product,
    options::OnError,
    pgn::GameText,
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

/// The output for one file.
enum Sink<'a> {
    Text(TextWriter<'a>, Buffer),
    Arrow(ArrowWriter<'a>),
    Pgn(Annotations, Buffer),
}

pub struct BatchWriter<'a> {
    shared: &'a Shared,
    out: SyncSender<Result<Batch>>,
    sinks: Vec<Sink<'a>>,
    pub batch: Batch,
}

impl<'a> BatchWriter<'a> {
    pub fn new(shared: &'a Shared, out: SyncSender<Result<Batch>>) -> Self {
        let sink = |_| match &shared.job.product {
            Product::Nothing => None,
            Product::Pgn(annotations) => Some(Sink::Pgn(*annotations, Buffer::default())),
            Product::Table(table) => Some(match table.format {
                Format::Text(format) => {
                    Sink::Text(TextWriter::new(&table.columns, format), Buffer::default())
                }
                Format::Arrow => Sink::Arrow(ArrowWriter::new(&table.columns)),
            }),
        };
        Self {
            shared,
            out,
            sinks: (0..shared.job.files_per_part()).filter_map(sink).collect(),
            batch: Batch::default(),
        }
    }

    /// Starts a new batch if this game starts a part.
    pub fn turn_to(&mut self, game: u64) -> Result<(), Halt> {
        let part = self.shared.job.parts.map_or(0, |parts| parts.part_of(game));
        if part != self.batch.part
            && (self.batch.counts.read() > 0 || !self.batch.faults.is_empty())
        {
            self.send()?;
        }
        self.batch.part = part;
        Ok(())
    }

    pub fn write(&mut self, route: usize, game: &GameFacts, mut rows: &[u32]) -> Result<(), Halt> {
        let columns = match &self.shared.job.product {
            Product::Table(table) if !rows.is_empty() => &table.columns[..],
            _ => &[],
        };
        let cells = GameCells::new(game, columns);
        while let (Some(sink), [_, ..]) = (self.sinks.get_mut(route), rows) {
            let (written, size) = match sink {
                Sink::Text(writer, text) => {
                    if text.is_empty() {
                        *text = self.shared.output_pool.take();
                    }
                    (writer.write(&cells, rows, text, BATCH_BYTES), text.len())
                }
                Sink::Pgn(annotations, text) => {
                    if text.is_empty() {
                        *text = self.shared.output_pool.take();
                    }
                    annotations.write(game, text);
                    (rows.len(), text.len())
                }
                Sink::Arrow(writer) => (writer.write(&cells, rows), writer.size()),
            };
            rows = &rows[written..];
            if size >= BATCH_BYTES {
                self.send()?;
            }
        }
        Ok(())
    }

    /// Where the output is PGN, adds text to it as it was, and the `ending` if the text is whole.
    pub fn write_through(&mut self, record: &GameText, ending: Option<&str>) {
        if let Some(Sink::Pgn(_, text)) = self.sinks.first_mut() {
            let read = record.text(record.span);
            let records = ending.map_or([&read, ""], |ending| [read.trim_ascii_end(), ending]);
            records.iter().for_each(|record| text.extend(record.as_bytes()));
        }
    }

    /// Where the output is PGN, adds text that is no game to it.
    pub fn write_prose(&mut self, prose: &GameText) {
        if let Some(Sink::Pgn(_, text)) = self.sinks.first_mut() {
            annotate::write_prose(&prose.text(prose.span), text);
        }
    }

    pub fn report(&mut self, fault: Fault) -> Result<(), Halt> {
        let stops = fault.severity != Severity::Warning
            && self.shared.job.options.on_error == OnError::Stop;
        self.batch.faults.push(fault);
        if stops {
            return Err(Halt::Finished);
        }
        if self.batch.faults.len() >= BATCH_FAULTS { self.send() } else { Ok(()) }
    }

    pub fn keep_rejected(&mut self, text: &[u8]) {
        if self.shared.job.options.keep_rejects {
            self.batch.rejects.extend_from_slice(text);
        }
    }

    pub fn check_wanted(&self) -> Result<(), Halt> {
        if self.shared.is_cancelled.load(Ordering::Relaxed) { Err(Halt::Abandoned) } else { Ok(()) }
    }

    fn take_batch(&mut self) -> Result<Batch> {
        let Shared { job, output_pool, .. } = self.shared;
        for (route, sink) in self.sinks.iter_mut().enumerate() {
            let block = match (sink, job.options.compression) {
                (Sink::Text(_, text) | Sink::Pgn(_, text), _) if text.is_empty() => None,
                (Sink::Text(_, text) | Sink::Pgn(_, text), None) => {
                    Some(Block::Bytes(std::mem::take(text)))
                }
                (Sink::Text(_, text) | Sink::Pgn(_, text), Some(compression)) => {
                    let packed = crate::encode::compress(compression, text, output_pool.take())
                        .at("compressing")?;
                    output_pool.give(std::mem::take(text));
                    Some(Block::Bytes(packed))
                }
                (Sink::Arrow(writer), _) => writer.take().map(Block::Arrow),
            };
            self.batch.blocks.extend(block.map(|block| (route, block)));
        }
        let next = Batch { part: self.batch.part, ..Batch::default() };
        Ok(std::mem::replace(&mut self.batch, next))
    }

    fn send(&mut self) -> Result<(), Halt> {
        let batch = self.take_batch()?;
        self.out.send(Ok(batch)).map_err(|_| Halt::Abandoned)
    }

    /// Sends the last batch of the chunk.
    pub fn close(mut self, outcome: Result<(), Halt>) {
        let ends_run = matches!(outcome, Err(Halt::Finished));
        _ = self.out.clone().send(match outcome {
            Ok(()) | Err(Halt::Finished) => {
                self.take_batch().map(|batch| Batch { ends_chunk: true, ends_run, ..batch })
            }
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::Abandoned) => return,
        });
    }
}
