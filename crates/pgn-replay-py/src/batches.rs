//! Presents a [`Reading`] as an Arrow `RecordBatchReader`.

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use pyo3::{exceptions::PyKeyboardInterrupt, prelude::*};

use crate::reading::Reading;

pub struct Batches(pub Reading);

impl Iterator for Batches {
    type Item = Result<RecordBatch, ArrowError>;

    /// Some callers hold the GIL and some do not; either way it is released while we wait.
    fn next(&mut self) -> Option<Self::Item> {
        if self.0.has_ended {
            return None;
        }
        Python::try_attach(|py| match self.0.advance(py) {
            Ok(Some(batch)) => Some(Ok(batch)),
            ended => self.0.end(py, ended.err()).err().map(|error| Err(as_arrow_error(py, error))),
        })?
    }
}

impl RecordBatchReader for Batches {
    fn schema(&self) -> SchemaRef {
        self.0.schema()
    }
}

fn as_arrow_error(py: Python, error: PyErr) -> ArrowError {
    let message = error.to_string().replace('\0', "");
    // The C interface carries only a message, so the interrupt is raised again afterwards.
    if error.is_instance_of::<PyKeyboardInterrupt>(py) {
        _ = py.import("_thread").and_then(|thread| thread.call_method0("interrupt_main"));
    }
    ArrowError::ExternalError(message.into())
}
