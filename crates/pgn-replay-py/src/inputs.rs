//! Python's paths and file objects as inputs.

use std::{
    io::{self, Read},
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use pgn_replay::internal::{self, At, Input, Shard};
use pyo3::{prelude::*, pybacked::PyBackedBytes};

/// The first exception that a file object raised. It is no fault of the games, and ends the run.
pub type Raised = Arc<OnceLock<PyErr>>;

#[derive(FromPyObject)]
pub enum Given {
    File(String, Py<PyAny>),
    /// A name, the task's own bytes, those after them, whether they are first, and whether zstd.
    Shard(String, Py<PyAny>, Option<Py<PyAny>>, bool, bool),
    Path(PathBuf),
}

impl Given {
    pub fn open(self, raised: &Raised) -> Result<Vec<Input>, internal::Error> {
        let reader = |file| {
            Box::new(PythonFile { file, pending: io::Cursor::default(), raised: raised.clone() })
                as Box<dyn Read + Send>
        };
        match self {
            Self::Path(path) => internal::find(&[path]),
            Self::File(name, file) => Ok(vec![Input::Stream { name, reader: reader(file) }]),
            Self::Shard(name, own, rest, is_first, is_zstd) => {
                let shard = Shard { own: reader(own), rest: rest.map(reader), is_first, is_zstd };
                let reader = shard.text().at(&name)?;
                Ok(vec![Input::Stream { name, reader }])
            }
        }
    }
}

struct PythonFile {
    file: Py<PyAny>,
    pending: io::Cursor<Vec<u8>>,
    raised: Raised,
}

/// Each call has to wait for the GIL, so it asks for much.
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
