//! Turns paths and readers into streams of text, by expanding folders, unpacking archives,
//! decompressing, and converting wide encodings.
//!
//! [`locate`] expands each [`Input`] into [`Location`]s, one for each file or reader. A location
//! yields one or more texts, each described by a [`Source`]. A plain file can instead be read in
//! parallel, as [`FileRange`]s. To add a kind of compression, change `container.rs` and the endings
//! in `format.rs`. To add an input format, name it in `format.rs` and `options/choices.rs`, and
//! write its reader in `read/records`.

mod container;
mod deal;
mod file_range;
mod format;
mod frames;
mod location;
mod members;
mod paths;
mod temporary;
mod utf16;
mod zip;

use std::fmt;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use arrow_array::RecordBatchReader;
pub use container::{Failing, peek_up_to, pzstd_decoder, zstd_decoder};
pub use deal::Deal;
pub use file_range::FileRange;
pub use format::{InputFormat, is_parquet};
pub use frames::{HEADER_LEN as FRAME_HEADER_LEN, frame_len};
pub use location::{Counted, Location, Source, is_narrow_text};
#[cfg(feature = "parquet")]
pub use temporary::temporary_copy;
pub use utf16::Utf16Reader;

use crate::error::Result;

/// Whether reading goes on. It stops with `Ok` once the run has ended, and with the error if the
/// reader itself must end the run.
pub type Flow = ControlFlow<Result<()>>;

/// Where games come from: a path, any reader, or Arrow batches. Bytes may be compressed, or a zip archive,
/// and may hold any [`InputFormat`].
///
/// Any path converts into one. It may be a file, a folder, a pattern such as `games/*.pgn`, or `-`
/// for standard input.
pub struct Input(Given);

enum Given {
    Path(PathBuf),
    Reader(Location),
}

impl Input {
    /// The games that `reader` gives. `name` identifies the input in faults and in the `file`
    /// column.
    ///
    /// The reader is moved to a thread of its own, and a run that ends early does not wait for that
    /// thread. An error from the reader ends only this input, and becomes a [`Fault`](crate::Fault)
    /// in the report.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        let reader = Box::new(reader);
        Self(Given::Reader(Location::Reader {
            name: name.into(),
            reader,
            is_shard: false,
            copy: None,
        }))
    }

    /// A table with a game in each row, as a Parquet file would hold it. The name, the thread and
    /// errors are handled as in [`Self::reader`].
    ///
    /// ```
    /// use std::sync::Arc;
    /// use pgn_replay::arrow_array::{RecordBatch, RecordBatchIterator, StringArray};
    /// use pgn_replay::{Input, Options, Pipeline};
    ///
    /// let moves = Arc::new(StringArray::from(vec!["e4 e5 Nf3", "d2d4"]));
    /// let batch = RecordBatch::try_from_iter([("moves", moves as _)])?;
    /// let table = Input::batches("memory", RecordBatchIterator::new([Ok(batch.clone())], batch.schema()));
    /// let report = Pipeline::new(Options::default())?.map_games([table], |_| (), drop)?;
    /// assert_eq!((report.counts.written, report.counts.plies), (2, 4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn batches(
        name: impl Into<String>,
        batches: impl RecordBatchReader + Send + 'static,
    ) -> Self {
        Self(Given::Reader(Location::Batches {
            name: name.into(),
            batches: Box::new(batches),
            copy: None,
        }))
    }

    /// Gives a reader or a table a second one with the same content, since
    /// [`Options::dedupe`](crate::Options::dedupe) reads its input twice. The copy is read first. A
    /// path needs none.
    #[must_use]
    pub fn with_copy(mut self, other: Self) -> Self {
        if let Given::Reader(Location::Reader { copy, .. } | Location::Batches { copy, .. }) =
            &mut self.0
            && let Given::Reader(other) = other.0
        {
            *copy = Some(Box::new(other));
        }
        self
    }

    pub(crate) fn shard(name: String, reader: Box<dyn Read + Send>) -> Self {
        Self(Given::Reader(Location::Reader { name, reader, is_shard: true, copy: None }))
    }

    /// The files that a path stands for, in the order that they are read. A folder gives its PGN files.
    pub fn files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path_of = |location| match location {
            Location::File { path, .. } => Some(path),
            Location::Reader { .. } | Location::Batches { .. } => None,
        };
        Ok(paths::find(path.as_ref(), InputFormat::Pgn)?.into_iter().filter_map(path_of).collect())
    }

    /// Whether a file with this name is read when it is found in a folder or an archive, unless
    /// another [`InputFormat`] is asked for.
    pub fn is_pgn_name(name: &str) -> bool {
        InputFormat::Pgn.is_file_name(name)
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self(Given::Path(path.as_ref().into()))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Given::Path(path) => f.debug_tuple("Input").field(path).finish(),
            Given::Reader(location) => f.debug_tuple("Input").field(&location.name()).finish(),
        }
    }
}

/// Expands folders and patterns, and checks that every file can be opened before any work starts.
pub fn locate(
    inputs: impl IntoIterator<Item = impl Into<Input>>,
    format: InputFormat,
) -> Result<Vec<Location>> {
    let mut locations = Vec::new();
    for input in inputs {
        match input.into().0 {
            Given::Path(path) => locations.extend(paths::find(&path, format)?),
            Given::Reader(location) => locations.push(location),
        }
    }
    Ok(locations)
}
