//! Turns Python's paths, file objects and Arrow streams into inputs.

use std::{
    io::{self, Read},
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use arrow_array::{
    RecordBatch, RecordBatchIterator, RecordBatchReader, ffi_stream::RecordBatchStreamReader,
};
use arrow_schema::ArrowError;
use pgn_replay::{Input, Shard};
use pyo3::{
    exceptions::{PyRuntimeError, PyTypeError},
    prelude::*,
    pybacked::PyBackedBytes,
    types::PyCapsule,
};

/// The first exception that a file object or an Arrow stream raised. Such an exception is not a
/// fault in the games, so it ends the run.
pub type Raised = Arc<OnceLock<PyErr>>;

#[derive(FromPyObject)]
pub enum Given {
    /// The capsule that `__arrow_c_stream__` gives.
    Table(String, Py<PyCapsule>),
    File(String, Py<PyAny>),
    /// The arguments of [`Shard::new`], and whether the bytes are zstd frames.
    Shard(String, Py<PyAny>, Option<Py<PyAny>>, bool, bool),
    Path(PathBuf),
    /// An input that `dedupe` reads twice, with the function that opens it.
    Twice {
        open: Py<PyAny>,
    },
}

impl Given {
    pub fn open(self, py: Python, raised: &Raised) -> PyResult<Input> {
        let reader =
            |file| PythonFile { file, pending: io::Cursor::default(), raised: raised.clone() };
        Ok(match self {
            Self::Path(path) => path.into(),
            Self::Twice { open } => open_twice(py, open, raised)?,
            Self::Table(name, capsule) => {
                Input::batches(name, batches(capsule.bind(py), raised.clone())?)
            }
            Self::File(name, file) => Input::reader(name, reader(file)),
            Self::Shard(name, range, rest, is_first, is_zstd) => {
                let rest = rest.map(|rest| Box::new(reader(rest)) as _);
                match is_zstd {
                    true => Shard::zstd(name, reader(range), rest, is_first)?.into(),
                    false => Shard::new(name, reader(range), rest, is_first).into(),
                }
            }
        })
    }
}

/// Opens an input for both passes of `dedupe`. A table is opened the second time only when that
/// pass begins, because DuckDB allows one open result at a time.
fn open_twice(py: Python, open: Py<PyAny>, raised: &Raised) -> PyResult<Input> {
    let given = move |py: Python| open.call0(py)?.extract::<Given>(py);
    let (name, first) = match given(py)? {
        Given::Table(name, capsule) => (name, batches(capsule.bind(py), raised.clone())?),
        other => return Ok(given(py)?.open(py, raised)?.with_copy(other.open(py, raised)?)),
    };
    let raised = raised.clone();
    let open_again = move || {
        let opened = Python::try_attach(|py| match given(py)? {
            Given::Table(_, capsule) => batches(capsule.bind(py), raised.clone()),
            _ => Err(PyTypeError::new_err("expected a table")),
        });
        opened?.map_err(|error| raised.set(error)).ok()
    };
    let second = RecordBatchIterator::new(
        std::iter::once_with(open_again).flatten().flatten(),
        first.schema(),
    );
    Ok(Input::batches(&name, second).with_copy(Input::batches(name, first)))
}

/// Takes the Arrow stream out of its capsule. We read the stream without the GIL, so its producer
/// must acquire the GIL if it needs it.
fn batches(
    capsule: &Bound<PyCapsule>,
    raised: Raised,
) -> PyResult<impl RecordBatchReader + Send + use<>> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name holds an `ArrowArrayStream`.
    // `from_raw` leaves a released stream in its place, so that the capsule does not release it
    // again.
    #[expect(unsafe_code)]
    let stream = unsafe { RecordBatchStreamReader::from_raw(pointer.as_ptr().cast()) };
    let stream = stream.map_err(|error| {
        PyTypeError::new_err(format!("expected an Arrow stream of a table: {error}"))
    })?;
    let schema = stream.schema();
    let note_error = move |batch: &Result<RecordBatch, ArrowError>| {
        if let Err(error) = batch {
            _ = raised
                .set(PyRuntimeError::new_err(format!("the Arrow stream has failed: {error}")));
        }
    };
    Ok(RecordBatchIterator::new(stream.inspect(note_error), schema))
}

struct PythonFile {
    file: Py<PyAny>,
    pending: io::Cursor<Vec<u8>>,
    raised: Raised,
}

/// How much one call to a file's `read` asks for. It is large because each call waits for the GIL.
const READ_BYTES: usize = 1 << 20;

impl Read for PythonFile {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.position() == self.pending.get_ref().len() as u64 {
            let read = |py: Python| -> PyResult<Vec<u8>> {
                Ok(self
                    .file
                    .call_method1(py, "read", (READ_BYTES,))?
                    .extract::<PyBackedBytes>(py)?
                    .to_vec())
            };
            let bytes = Python::try_attach(read).ok_or(io::Error::other("Python has shut down"))?;
            self.pending = io::Cursor::new(bytes.map_err(|error| {
                _ = self.raised.set(error);
                io::Error::other("the file object raised an exception")
            })?);
        }
        self.pending.read(out)
    }
}
