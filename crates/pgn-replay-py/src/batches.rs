//! A pipeline as a reader of record batches.

use std::time::Duration;

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use pgn_replay::{Event, Input, Pipeline, Report, Run, Severity};
use pyo3::{exceptions::PyKeyboardInterrupt, prelude::*};

use crate::{
    errors::as_exception,
    faults::{self, NoRows},
    inputs::{Given, Raised},
    options::Table,
};

/// How long Ctrl-C may go unnoticed.
const TICK: Duration = Duration::from_millis(50);

pub struct Batches {
    pipeline: Pipeline,
    table: Table,
    /// Called for the inputs when the work starts.
    inputs: Py<PyAny>,
    /// Called at the end with the report and any error. What it raises ends the stream.
    finish: Py<PyAny>,
    run: Option<Run<RecordBatch>>,
    has_ended: bool,
    raised: Raised,
}

impl Batches {
    pub fn new(pipeline: Pipeline, table: Table, inputs: Py<PyAny>, finish: Py<PyAny>) -> Self {
        Self {
            pipeline,
            table,
            inputs,
            finish,
            run: None,
            has_ended: false,
            raised: Raised::default(),
        }
    }

    fn start(&self, py: Python) -> PyResult<Run<RecordBatch>> {
        let given: Vec<Given> = self.inputs.call0(py)?.extract(py)?;
        let inputs: Vec<Input> =
            given.into_iter().map(|given| given.open(&self.raised)).collect::<Result<_, _>>()?;
        let (pipeline, table) = (&self.pipeline, self.table);
        let started = py.detach(|| match table {
            Table::Rejects => pipeline.start(inputs, NoRows),
            Table::Plies | Table::Games => pipeline.record_batches(inputs),
        });
        started.map_err(as_exception)
    }

    fn advance(&mut self, py: Python) -> PyResult<Option<RecordBatch>> {
        let run = match &mut self.run {
            Some(run) => run,
            None => self.run.insert(self.start(py)?),
        };
        loop {
            let event = py.detach(|| run.poll(TICK));
            py.check_signals()?;
            if let Some(error) = self.raised.get() {
                return Err(error.clone_ref(py));
            }
            match event.map_err(as_exception)? {
                Event::Batch(rows) => return Ok(Some(rows)),
                Event::Faults(mut faults) if self.table == Table::Rejects => {
                    faults.retain(|fault| fault.severity != Severity::Warning);
                    if !faults.is_empty() {
                        return Ok(Some(faults::table(&faults)));
                    }
                }
                Event::End => return Ok(None),
                _ => {}
            }
        }
    }

    fn end(&mut self, py: Python, error: Option<PyErr>) -> Result<(), ArrowError> {
        self.has_ended = true;
        let mut report: Report =
            self.run.take().map(|run| run.report().clone()).unwrap_or_default();
        report.is_complete &= error.is_none();
        let first = report
            .faults
            .iter()
            .find(|fault| fault.severity != Severity::Warning)
            .or(report.faults.first());
        let args = (
            serde_json::json!(report).to_string(),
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
        match self.table {
            Table::Rejects => faults::table(&[]).schema(),
            Table::Plies | Table::Games => self.pipeline.schema(),
        }
    }
}
