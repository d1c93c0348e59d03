//! Converts the library's errors to Python exceptions.

use pgn_replay::Error;
use pyo3::{exceptions::PyRuntimeError, prelude::*};

pyo3::import_exception!(pgn_replay._errors, UsageError);
pyo3::import_exception!(pgn_replay._errors, MoveError);

/// Converts an error that comes before the run starts. At that point any error is a mistake in the
/// call, even a list of openings that can't be read.
pub fn as_usage_error(error: Error) -> PyErr {
    UsageError::new_err(error.to_string())
}

pub fn as_exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        _ if error.is_usage() => UsageError::new_err(message),
        Error::Io { cause, .. } => std::io::Error::new(cause.kind(), message).into(),
        Error::Move { .. } => MoveError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
