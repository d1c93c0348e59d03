//! Finds the offsets at which a file is divided among Spark's tasks.

use std::io::{self, Read, Seek, SeekFrom};

use pgn_replay::ShardCutter;
use pyo3::{prelude::*, pybacked::PyBackedBytes};

/// Returns the offsets at which to cut `file`, and whether the ranges are zstd frames. Every range
/// but the last has at least `split_bytes`.
pub fn find(file: Bound<PyAny>, split_bytes: u64) -> io::Result<(Vec<u64>, bool)> {
    let mut file = SeekableFile(file);
    let size = file.seek(SeekFrom::End(0))?;
    let Some(mut cutter) = ShardCutter::new(file)? else { return Ok((Vec::new(), false)) };
    let mut cuts = Vec::<u64>::new();
    loop {
        match cutter.cut_from(cuts.last().unwrap_or(&0).saturating_add(split_bytes))? {
            cut if cut < size => cuts.push(cut),
            _ => return Ok((cuts, cutter.is_zstd())),
        }
    }
}

/// A Python file object as a Rust reader. It is not buffered, because the file may be remote and a
/// frame's header is only a few bytes.
struct SeekableFile<'py>(Bound<'py, PyAny>);

impl Read for SeekableFile<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let bytes = self.0.call_method1("read", (out.len(),))?;
        (&*bytes.extract::<PyBackedBytes>().map_err(PyErr::from)?).read(out)
    }
}

impl Seek for SeekableFile<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence): (i128, u8) = match to {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        Ok(self.0.call_method1("seek", (offset, whence))?.extract()?)
    }
}
