//! Python's paths and file objects as inputs.

use std::{
    io::{self, Read},
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use pgn_replay::{Input, Shard};
use pyo3::{prelude::*, pybacked::PyBackedBytes};

/// The first exception that a file object raised. It is no fault of the games, and ends the run.
pub type Raised = Arc<OnceLock<PyErr>>;

#[derive(FromPyObject)]
pub enum Given {
    File(String, Py<PyAny>),
    /// The arguments of [`Shard::new`], and whether the bytes are zstd frames.
    Shard(String, Py<PyAny>, Option<Py<PyAny>>, bool, bool),
    Path(PathBuf),
}

impl Given {
    pub fn open(self, raised: &Raised) -> io::Result<Input> {
        let reader =
            |file| PythonFile { file, pending: io::Cursor::default(), raised: raised.clone() };
        Ok(match self {
            Self::Path(path) => path.into(),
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
