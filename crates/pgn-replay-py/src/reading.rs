//! One pass over a Python stream. Its run starts only when the first rows are asked for.

use std::{process, time::Duration};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use pgn_replay::{Event, Input, Pipeline, Report, Run, Severity};
use pyo3::{exceptions::PyRuntimeError, prelude::*};

use crate::{
    errors::as_exception,
    faults::{self, NoRows},
    inputs::{Given, Raised},
    options::Table,
};

/// How long Ctrl-C may go unnoticed.
const TICK: Duration = Duration::from_millis(50);

pub struct Reading {
    pipeline: Pipeline,
    table: Table,
    /// A Python function that returns the inputs. It is called when the run starts.
    inputs: Py<PyAny>,
    /// A Python function that is called at the end, with the report and any error. An exception
    /// that it raises is passed on to the stream's reader.
    finish: Py<PyAny>,
    run: Option<Run<RecordBatch>>,
    /// The id of the process that has started the run.
    process: u32,
    pub has_ended: bool,
    raised: Raised,
}

impl Reading {
    pub fn new(pipeline: Pipeline, table: Table, inputs: Py<PyAny>, finish: Py<PyAny>) -> Self {
        Self {
            pipeline,
            table,
            inputs,
            finish,
            run: None,
            process: 0,
            has_ended: false,
            raised: Raised::default(),
        }
    }

    pub fn schema(&self) -> SchemaRef {
        match self.table {
            Table::Rejects => faults::table(&[]).schema(),
            Table::Plies | Table::Games | Table::Positions | Table::Book => self.pipeline.schema(),
        }
    }

    /// Whether the column with this name is `game_key`, even if it is renamed.
    pub fn is_game_key(&self, name: &str) -> bool {
        self.pipeline.built_in_column(name) == Some("game_key")
    }

    fn start(&self, py: Python) -> PyResult<Run<RecordBatch>> {
        keep_freed_memory();
        let given: Vec<Given> = self.inputs.call0(py)?.extract(py)?;
        let inputs: Vec<Input> = given
            .into_iter()
            .map(|given| given.open(py, &self.raised))
            .collect::<Result<_, _>>()?;
        let (pipeline, table) = (&self.pipeline, self.table);
        let started = py.detach(|| match table {
            Table::Rejects => pipeline.start(inputs, NoRows),
            Table::Plies | Table::Games | Table::Positions | Table::Book => {
                pipeline.record_batches(inputs)
            }
        });
        started.map_err(as_exception)
    }

    /// The next rows, or `None` after the last. The GIL is released while it waits.
    pub fn advance(&mut self, py: Python) -> PyResult<Option<RecordBatch>> {
        self.check_process()?;
        self.process = process::id();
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

    /// Stops the run, and passes its report to `finish`. That function raises `error`, or an
    /// exception for a rejected game.
    pub fn end(&mut self, py: Python, error: Option<PyErr>) -> PyResult<()> {
        self.has_ended = true;
        self.forget_parents_run();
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
        self.finish.call1(py, args).map(drop)
    }

    /// Fails if this process is a fork of the one that started the run.
    pub fn check_process(&mut self) -> PyResult<()> {
        let message = "this reading began before a fork; read the stream anew in this process";
        if self.forget_parents_run() { Err(PyRuntimeError::new_err(message)) } else { Ok(()) }
    }

    /// Leaks a run that was inherited through `fork`, and returns whether there was one. The child
    /// has none of the run's threads, the run's locks may be held, and its engines belong to the
    /// parent. So the run can be neither used nor stopped.
    fn forget_parents_run(&mut self) -> bool {
        self.run.take_if(|_| self.process != process::id()).map(std::mem::forget).is_some()
    }
}

impl Drop for Reading {
    fn drop(&mut self) {
        self.forget_parents_run();
    }
}

/// Keeps glibc from returning the memory of each batch to the system.
///
/// glibc returns free memory once there is twice as much as the largest block that it has freed
/// (see `M_MMAP_THRESHOLD` in mallopt(3)). With batches of 1 MiB, every batch would then cause
/// fresh page faults. Freeing one larger block raises that threshold, as any large NumPy array
/// would.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}
