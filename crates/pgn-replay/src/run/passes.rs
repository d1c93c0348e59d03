//! Runs the passes of one run in turn, and shows them to [`Run`](super::Run) as if they were one.
//!
//! Most runs have only their main pass. Before it there may be [`Survey`]s, which write nothing.
//! After it there may be a [`Summary`], for output that depends on all the games, as a book does.

use std::io;
use std::time::Duration;

use super::plan::Plan;
use super::survey::Survey;
use super::threads::{Next, Progress, Threads};
use super::work::Batch;
use crate::engine::Engines;
use crate::error::{At, Error, Result};
use crate::fault::{Fault, FaultKind};
use crate::read::chunk::Portion;
use crate::report::Counts;
use crate::write::{AnyEncoder, Summary, SummaryPiece, SummaryPieces};

pub struct Passes {
    /// The threads of the current pass, or of the last one.
    threads: Threads,
    stage: Stage,
    /// The bytes of the input that an earlier pass has read.
    earlier_bytes: u64,
}

/// All that the main pass is started with.
pub struct MainPass {
    pub plan: Plan,
    pub engines: Option<Engines>,
    pub inputs: Vec<Portion>,
    pub encoder: Box<dyn AnyEncoder>,
}

enum Stage {
    Survey(Survey, Box<MainPass>),
    Main {
        summary: Option<Box<dyn Summary>>,
        /// How many games have been read. It is `None` once the pass has been ended early.
        games: Option<u64>,
    },
    Summary(SummaryPieces),
    Ended,
}

impl Passes {
    /// Starts the first pass that is still needed.
    pub fn start(mut main: MainPass) -> Result<Self> {
        let (threads, stage) = match Survey::start(&main.plan, &mut main.inputs)? {
            Some((survey, threads)) => (threads, Stage::Survey(survey, Box::new(main))),
            None => {
                let MainPass { plan, engines, inputs, encoder } = main;
                let stage = Stage::Main { summary: encoder.summary(), games: Some(0) };
                (Threads::start(plan, engines, inputs, encoder)?, stage)
            }
        };
        Ok(Self { threads, stage, earlier_bytes: 0 })
    }

    pub fn plan(&self) -> &Plan {
        self.threads.plan()
    }

    pub fn progress(&self) -> Progress {
        let progress = self.threads.progress();
        match self.stage {
            Stage::Survey(Survey::Book(_) | Survey::Count(_), _) => {
                Progress { bytes_read: self.earlier_bytes, ..progress }
            }
            _ => Progress { bytes_read: self.earlier_bytes + progress.bytes_read, ..progress },
        }
    }

    pub fn poll(&mut self, timeout: Duration) -> Result<Next> {
        let next = match &mut self.stage {
            Stage::Summary(pieces) => return pieces.next().map_or(Ok(Next::End), as_batch),
            Stage::Ended => return Ok(Next::End),
            Stage::Survey(..) | Stage::Main { .. } => self.threads.poll(timeout)?,
        };
        match (next, &mut self.stage) {
            (Next::Batch(batch), Stage::Survey(survey, main)) => {
                survey.add(batch, &main.plan).map(Next::Faults)
            }
            (Next::Batch(mut batch), Stage::Main { summary, games }) => {
                *games = games.filter(|_| !batch.ends_run).map(|games| games + batch.counts.read());
                if let Some(summary) = summary {
                    // The rows that count are those that the summary writes.
                    batch.counts.rows = 0;
                    batch.outputs.drain(..).try_for_each(|(_, output)| summary.add(output))?;
                }
                Ok(Next::Batch(batch))
            }
            (Next::End, _) => self.end_pass().map(|()| Next::Pending),
            (next, _) => Ok(next),
        }
    }

    fn end_pass(&mut self) -> Result<()> {
        let earlier_bytes = self.progress().bytes_read;
        match std::mem::replace(&mut self.stage, Stage::Ended) {
            Stage::Survey(survey, mut main) => {
                survey.finish(&mut main.plan)?;
                *self = Self { earlier_bytes, ..Self::start(*main)? };
            }
            Stage::Main { summary, games } => {
                let plan = self.plan();
                if let Some(book) = &plan.book {
                    book.check_reads()?;
                }
                // The workers compare each game with the one that the search for twins saw. Only
                // the count can show that games have vanished from the end of the input.
                if plan
                    .twins
                    .as_ref()
                    .zip(games)
                    .is_some_and(|(twins, games)| twins.games() != games)
                {
                    return Err(Error::changed_input("the input"));
                }
                if let Some(summary) = summary {
                    self.stage = Stage::Summary(summary.finish()?);
                }
            }
            Stage::Summary(_) | Stage::Ended => {}
        }
        Ok(())
    }

    /// See [`Threads::join`].
    pub fn join(self) {
        self.threads.join();
    }
}

fn as_batch(piece: io::Result<SummaryPiece>) -> Result<Next> {
    let SummaryPiece { output, rows, over_limit } = piece.at("encoding the output")?;
    let warning = |message| Fault::of_run("the output", FaultKind::OverLimit, message);
    Ok(Next::Batch(Batch {
        outputs: vec![(0, output)],
        counts: Counts { rows, ..Counts::default() },
        faults: over_limit.into_iter().map(warning).collect(),
        ..Batch::default()
    }))
}
