//! The library's errors as Python's exceptions.

use pgn_replay::Error;
use pyo3::{exceptions::PyRuntimeError, prelude::*};

pyo3::import_exception!(pgn_replay._errors, UsageError);
pyo3::import_exception!(pgn_replay._errors, MoveError);

/// For an error before the run starts. Even a list of openings that can't be read is then a mistake in the call.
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
