//! The native half of the `pgn_replay` Python package. `python/pgn_replay` is its interface.

mod batches;
mod faults;
mod inputs;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::{ffi::OsString, path::PathBuf};

    use arrow_array::ffi_stream::FFI_ArrowArrayStream;
    use pgn_replay::internal;
    use pyo3::{exceptions::PyValueError, prelude::*, types::PyCapsule};

    use crate::batches::Batches;

    /// An Arrow stream that starts its work when its first batch is asked for.
    #[pyfunction]
    fn open_stream<'py>(
        py: Python<'py>,
        args: Vec<OsString>,
        lists_faults: bool,
        inputs: Py<PyAny>,
        finish: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let batches = Batches::new(args, lists_faults, inputs, finish)
            .map_err(|error| PyValueError::new_err(error.to_string()))?;
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(batches)),
            c"arrow_array_stream",
        )
    }

    #[pyfunction]
    fn apply(fen: &str, coordinates: &str, args: Vec<OsString>) -> PyResult<String> {
        internal::apply(fen, coordinates, args).map_err(|error| match error {
            _ if error.is_usage() => pyo3::exceptions::PyTypeError::new_err(error.to_string()),
            error => PyValueError::new_err(error.to_string()),
        })
    }

    #[pyfunction]
    fn option_warnings(args: Vec<OsString>) -> PyResult<Vec<String>> {
        internal::parse_warnings(&args).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    /// Whether a path that does not exist finds inputs as a pattern.
    #[pyfunction]
    fn has_matches(pattern: PathBuf) -> bool {
        internal::find(&[pattern]).is_ok()
    }

    #[pyfunction]
    fn has_hidden_folder(path: &str) -> bool {
        internal::has_hidden_folder(path)
    }

    #[pyfunction]
    fn is_pgn_name(path: &str) -> bool {
        internal::is_pgn_name(path)
    }

    #[pyfunction]
    fn run(py: Python<'_>, args: Vec<OsString>) -> u8 {
        py.detach(|| pgn_replay::run(args))
    }
}
