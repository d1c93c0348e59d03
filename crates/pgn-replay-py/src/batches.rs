//! The pipeline as a reader of record batches.

use std::{
    collections::{BTreeMap, VecDeque},
    ffi::OsString,
    time::Duration,
};

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use pgn_replay::internal::{self, Block, Error, Fault, FaultKind, Next, Severity, Stream, Tally};
use pyo3::{exceptions::PyKeyboardInterrupt, prelude::*};

use crate::{
    faults,
    inputs::{Given, Raised},
};

pyo3::import_exception!(pgn_replay._errors, UsageError);

/// How long Ctrl-C may go unnoticed.
const TICK: Duration = Duration::from_millis(50);
/// Of each severity, the report lists this many faults; it counts them all.
const LISTED: u64 = 1000;

pub struct Batches {
    args: Vec<OsString>,
    lists_faults: bool,
    schema: SchemaRef,
    /// Called for the inputs when the work starts.
    inputs: Py<PyAny>,
    /// Called at the end with the report and any error. What it raises ends the stream.
    finish: Py<PyAny>,
    stream: Option<Stream>,
    is_shard: bool,
    has_ended: bool,
    /// Whether all the input that was wanted has been read.
    is_complete: bool,
    ready: VecDeque<RecordBatch>,
    tally: Tally,
    listed: Vec<Fault>,
    listed_counts: BTreeMap<Severity, u64>,
    raised: Raised,
}

impl Batches {
    pub fn new(
        args: Vec<OsString>,
        lists_faults: bool,
        inputs: Py<PyAny>,
        finish: Py<PyAny>,
    ) -> Result<Self, Error> {
        let schema =
            internal::parse_schema(&args)?.unwrap_or_else(|| faults::table(&[], true).schema());
        Ok(Self {
            args,
            lists_faults,
            schema,
            inputs,
            finish,
            stream: None,
            is_shard: false,
            has_ended: false,
            is_complete: false,
            ready: VecDeque::new(),
            tally: Tally::default(),
            listed: Vec::new(),
            listed_counts: BTreeMap::new(),
            raised: Raised::default(),
        })
    }

    fn start(&mut self, py: Python) -> PyResult<Stream> {
        let given: Vec<Given> = self.inputs.call0(py)?.extract(py)?;
        self.is_shard = given.iter().any(|given| matches!(given, Given::Shard(..)));
        let started = py.detach(|| {
            let inputs = given
                .into_iter()
                .map(|given| given.open(&self.raised))
                .collect::<Result<Vec<_>, _>>()?;
            let mut job = internal::parse_job(&self.args)?;
            job.plan.options.keep_rejects = self.lists_faults;
            Stream::start(job, inputs.into_iter().flatten().collect())
        });
        started.map_err(as_exception)
    }

    fn advance(&mut self, py: Python) -> PyResult<Option<RecordBatch>> {
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => self.start(py)?,
        };
        while self.ready.is_empty() {
            let next = py.detach(|| stream.poll(TICK));
            py.check_signals()?;
            if let Some(error) = self.raised.get() {
                return Err(error.clone_ref(py));
            }
            match next.map_err(as_exception)? {
                Next::Batch(batch) => self.take(batch),
                Next::Pending => {}
                Next::End => {
                    self.is_complete = !stream.shared.job.was_stopped(&self.tally);
                    return Ok(None);
                }
            }
        }
        self.stream = Some(stream);
        Ok(self.ready.pop_front())
    }

    fn take(&mut self, mut batch: internal::Batch) {
        self.tally.counts.add(&batch.counts);
        // The games may all be in other shares.
        batch.faults.retain(|fault| !(self.is_shard && fault.kind == FaultKind::NoGames));
        for fault in &batch.faults {
            self.tally.note(fault);
            let listed = self.listed_counts.entry(fault.severity).or_default();
            if *listed < LISTED {
                *listed += 1;
                let [line, game] =
                    [fault.line, fault.game].map(|place| place.filter(|_| !self.is_shard));
                self.listed.push(Fault { line, game, text: None, ..fault.clone() });
            }
        }
        batch.faults.retain(|fault| self.lists_faults && fault.severity != Severity::Warning);
        if !batch.faults.is_empty() {
            self.ready.push_back(faults::table(&batch.faults, !self.is_shard));
        }
        self.ready.extend(batch.blocks.into_iter().filter_map(|(_, block)| match block {
            Block::Arrow(rows) => Some(rows),
            Block::Bytes(_) => None,
        }));
    }

    fn end(&mut self, py: Python, error: Option<PyErr>) -> Result<(), ArrowError> {
        self.has_ended = true;
        let mut report = self.tally.to_json(self.is_complete);
        report["faults"] = serde_json::json!(self.listed);
        let first = self
            .listed
            .iter()
            .find(|fault| fault.severity != Severity::Warning)
            .or(self.listed.first());
        let args = (
            report.to_string(),
            first.map(ToString::to_string),
            error.map(|error| error.into_value(py)),
        );
        self.finish.call1(py, args).map(drop).map_err(|error| {
            let message = error.to_string().replace('\0', "");
            // The C interface carries only a message, so the interrupt is raised again afterwards.
            if error.is_instance_of::<PyKeyboardInterrupt>(py) {
                _ = py.import("_thread").and_then(|thread| thread.call_method0("interrupt_main"));
            }
            ArrowError::ExternalError(message.into())
        })
    }
}

fn as_exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        _ if error.is_usage() => UsageError::new_err(message),
        Error::Io { cause, .. } => std::io::Error::new(cause.kind(), message).into(),
        _ => pyo3::exceptions::PyRuntimeError::new_err(message),
    }
}

impl Iterator for Batches {
    type Item = Result<RecordBatch, ArrowError>;

    /// Some callers hold the GIL and some do not; either way it is released while we wait.
    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        Python::try_attach(|py| match self.advance(py) {
            Ok(Some(batch)) => Some(Ok(batch)),
            ended => self.end(py, ended.err()).err().map(Err),
        })?
    }
}

impl RecordBatchReader for Batches {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }
}
