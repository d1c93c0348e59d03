//! Defines [`Run`], the loop that takes batches from the threads and counts them in the report.
//!
//! Rust callers, Python and the command all drive it. The command sees every [`Step`], and
//! [`Run::poll`] shows other callers the steps that are public, as [`Event`]s.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use super::passes::{MainPass, Passes};
use super::threads::{Next, Progress};
use super::work::{Absences, Batch};
use super::{EngineFailures, Plan};
use crate::buffer::Buffer;
use crate::engine::Engines;
use crate::error::Result;
use crate::fault::Fault;
use crate::read::chunk::Portion;
use crate::report::Report;
use crate::write::{AnyBatch, AnyEncoder};

/// A run in progress. Iterate over it for its batches, in input order, and then read its
/// [`report`](Self::report). It ends at its first error.
///
/// The workers get only a little ahead of the caller. When the run ends, they have dropped every
/// encoder. If you drop the run before its end, the engines stop, and each worker stops after its
/// current game; the drop does not wait for the workers.
#[must_use = "dropping a run stops it"]
pub struct Run<B> {
    /// `None` once the run has ended.
    passes: Option<Passes>,
    /// Converts a type-erased batch back to the batch type of the encoder.
    typed: fn(AnyBatch) -> B,
    /// A batch whose [`Step::Part`] has been returned, but which the report does not count yet.
    announced: Option<Batch>,
    ready: VecDeque<Step<B>>,
    absences: Absences,
    pub(crate) report: Report,
    pub(crate) progress: Progress,
}

/// What [`Run::poll`] has found.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<B> {
    /// The next batch.
    Batch(B),
    /// The next faults. They are already counted in the report.
    Faults(Vec<Fault>),
    /// The run goes on, but has nothing to give yet.
    Pending,
    /// The run has ended.
    End,
}

/// Everything that can happen in a run, including the steps that only the command needs.
pub(crate) enum Step<B> {
    /// The next batch belongs to this part, and adds `digest` to the part's digest. The report does
    /// not count that batch yet, so if a new part starts here, the report holds the totals up to
    /// the end of the previous one.
    Part {
        number: u64,
        digest: u64,
        engine_failures: EngineFailures,
    },
    /// Faults, which the report already counts.
    Faults(Vec<Fault>),
    /// The bytes of rejected games, if the options ask to keep them.
    Rejects(Vec<u8>),
    /// The games that `--dedupe` has dropped, as PGN, if the plan keeps them.
    Duplicates(Buffer),
    /// An encoder's batch, and the index of the file that it goes to in its part.
    Output {
        file: usize,
        batch: B,
    },
    /// Nothing has changed, except perhaps the [`Progress`].
    Pending,
    End,
}

impl<B> Run<B> {
    pub(crate) fn start(
        plan: Plan,
        engines: Option<Engines>,
        inputs: Vec<Portion>,
        encoder: Box<dyn AnyEncoder>,
        typed: fn(AnyBatch) -> B,
    ) -> Result<Self> {
        let passes = Passes::start(MainPass { plan, engines, inputs, encoder })?;
        Ok(Self {
            progress: passes.progress(),
            passes: Some(passes),
            typed,
            announced: None,
            ready: VecDeque::new(),
            absences: Absences::default(),
            report: Report::default(),
        })
    }

    /// What the run has done so far.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Waits up to about `timeout` for the next event. Unlike iterating, this gives every fault, and
    /// lets the caller show progress or give up while a long input yields nothing.
    pub fn poll(&mut self, timeout: Duration) -> Result<Event<B>> {
        Ok(match self.step(timeout)? {
            Step::Output { batch, .. } => Event::Batch(batch),
            Step::Faults(faults) => Event::Faults(faults),
            Step::Part { .. } | Step::Rejects(_) | Step::Duplicates(_) | Step::Pending => {
                Event::Pending
            }
            Step::End => Event::End,
        })
    }

    pub(crate) fn step(&mut self, timeout: Duration) -> Result<Step<B>> {
        if let Some(batch) = self.announced.take() {
            self.count(batch);
        } else if self.ready.is_empty() {
            self.receive(timeout).inspect_err(|_| self.end())?;
        }
        let idle = if self.passes.is_some() { Step::Pending } else { Step::End };
        Ok(self.ready.pop_front().unwrap_or(idle))
    }

    fn receive(&mut self, timeout: Duration) -> Result<()> {
        let Some(passes) = &mut self.passes else { return Ok(()) };
        let next = passes.poll(timeout)?;
        self.progress = passes.progress();
        match next {
            Next::Batch(batch) if passes.plan().parts.is_some() => {
                self.ready.push_back(Step::Part {
                    number: batch.part,
                    digest: batch.digest,
                    engine_failures: batch.engine_failures.clone(),
                });
                self.announced = Some(batch);
            }
            Next::Batch(batch) => {
                let mut counts = self.report.counts;
                counts.add(&batch.counts);
                passes.plan().check_page_size(&counts)?;
                self.count(batch);
            }
            Next::Faults(faults) => self.add_faults(faults),
            Next::Pending => {}
            Next::End => {
                self.report.is_complete = !passes.plan().stops_at(&self.report);
                let plan = passes.plan();
                let mut faults =
                    plan.tablebases.as_ref().map_or(Vec::new(), |tables| tables.warnings());
                faults.extend(plan.empty_book_warning());
                faults.extend(std::mem::take(&mut self.absences).into_faults(plan));
                self.add_faults(faults);
                self.end();
            }
        }
        Ok(())
    }

    fn end(&mut self) {
        if let Some(passes) = self.passes.take() {
            passes.join();
        }
    }

    fn add_faults(&mut self, mut faults: Vec<Fault>) {
        self.report.add_faults(&mut faults);
        if !faults.is_empty() {
            self.ready.push_back(Step::Faults(faults));
        }
    }

    /// Adds a batch to the report, and queues its steps.
    fn count(
        &mut self,
        Batch { outputs, faults, rejects, duplicates, counts, absences, part, .. }: Batch,
    ) {
        // An earlier run has counted the parts that this one skips.
        let parts = self.passes.as_ref().and_then(|passes| passes.plan().parts);
        if parts.is_some_and(|parts| parts.is_skipped(part)) {
            return;
        }
        self.report.counts.add(&counts);
        self.absences.add(absences);
        self.add_faults(faults);
        if !rejects.is_empty() {
            self.ready.push_back(Step::Rejects(rejects));
        }
        if !duplicates.is_empty() {
            self.ready.push_back(Step::Duplicates(duplicates));
        }
        for (file, batch) in outputs {
            self.ready.push_back(Step::Output { file, batch: (self.typed)(batch) });
        }
    }
}

impl<B> Iterator for Run<B> {
    type Item = Result<B>;

    fn next(&mut self) -> Option<Result<B>> {
        loop {
            match self.poll(Duration::MAX) {
                Ok(Event::Batch(batch)) => return Some(Ok(batch)),
                Ok(Event::Faults(_) | Event::Pending) => {}
                Ok(Event::End) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl<B> fmt::Debug for Run<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("counts", &self.report.counts).finish_non_exhaustive()
    }
}
