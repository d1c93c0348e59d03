//! A run in progress, as a caller sees it.

use std::{collections::VecDeque, fmt, time::Duration};

use super::{
    threads::{Next, Stream},
    work::Batch,
};
use crate::{error::Result, fault::Fault, report::Report, write::AnyBatch};

/// A run in progress. Iterate over it for its batches, in input order, and then read its
/// [`report`](Self::report). It ends at its first error.
///
/// The workers get only a little ahead of the caller. When the run ends, they have dropped every
/// encoder. If you drop the run before its end, the engines stop, and each worker stops after its
/// current game; the drop does not wait for the workers.
#[must_use = "dropping a run stops it"]
pub struct Run<B> {
    /// `None` once the run has ended.
    stream: Option<Stream>,
    typed: fn(AnyBatch) -> B,
    ready: VecDeque<Event<B>>,
    report: Report,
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

impl<B> Run<B> {
    pub(super) fn new(stream: Stream, typed: fn(AnyBatch) -> B) -> Self {
        Self { stream: Some(stream), typed, ready: VecDeque::new(), report: Report::default() }
    }

    /// What the run has done so far.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Waits up to about `timeout` for the next event. Unlike iterating, this gives every fault, and
    /// lets the caller show progress or give up while a long input yields nothing.
    pub fn poll(&mut self, timeout: Duration) -> Result<Event<B>> {
        if let Some(stream) = self.stream.as_mut().filter(|_| self.ready.is_empty()) {
            match stream.poll(timeout) {
                Ok(Next::Batch(batch)) => self.add(batch),
                Ok(Next::Pending) => {}
                Ok(Next::End) => {
                    self.report.is_complete = !stream.plan().stops_at(&self.report);
                    self.end();
                }
                Err(error) => {
                    self.end();
                    return Err(error);
                }
            }
        }
        Ok(self.ready.pop_front().unwrap_or(if self.stream.is_some() {
            Event::Pending
        } else {
            Event::End
        }))
    }

    fn end(&mut self) {
        if let Some(stream) = self.stream.take() {
            stream.join();
        }
    }

    fn add(&mut self, Batch { outputs, mut faults, counts, .. }: Batch) {
        self.report.drop_repeated_hints(&mut faults);
        self.report.counts.add(&counts);
        faults.iter().for_each(|fault| _ = self.report.add_fault(fault));
        self.ready.extend((!faults.is_empty()).then_some(Event::Faults(faults)));
        self.ready
            .extend(outputs.into_iter().map(|(_, output)| Event::Batch((self.typed)(output))));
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
