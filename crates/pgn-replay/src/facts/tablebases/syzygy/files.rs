//! Opens the files of the tables for shakmaty-syzygy, and keeps it from those that are damaged.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use shakmaty_syzygy::ProbeError;
use shakmaty_syzygy::filesystem::{Filesystem, OsFilesystem, RandomAccessFile};

use super::checksum;
use crate::fault::{Fault, FaultKind, Severity};
use crate::sync::lock;

#[derive(Default)]
pub struct TableFiles {
    os: OsFilesystem,
    /// The first cause that was found for each table that can't be used.
    unusable: Mutex<BTreeMap<PathBuf, String>>,
}

impl TableFiles {
    pub fn note_unusable(&self, path: &Path, cause: String) {
        lock(&self.unusable).entry(path.into()).or_insert(cause);
    }

    pub fn warnings(&self) -> Vec<Fault> {
        let warning = |(path, cause): (&PathBuf, &String)| Fault {
            file: path.to_string_lossy().into(),
            line: None,
            game: None,
            severity: Severity::Warning,
            kind: FaultKind::BadTablebase,
            message: format!("this table gives no values: {cause}"),
            count: 1,
            text: None,
        };
        lock(&self.unusable).iter().map(warning).collect()
    }
}

/// The crate's own messages are for programmers, and one of them holds a backtrace.
pub fn cause_of(error: &ProbeError) -> String {
    match error {
        ProbeError::Read { error } => error.to_string(),
        ProbeError::Magic { .. } | ProbeError::CorruptedTable { .. } => "it is damaged".into(),
    }
}

impl Filesystem for TableFiles {
    fn regular_file_size(&self, path: &Path) -> io::Result<u64> {
        self.os.regular_file_size(path)
    }

    fn read_dir(&self, path: &Path) -> io::Result<Vec<PathBuf>> {
        self.os.read_dir(path)
    }

    /// This is called again for every probe of a table that has failed to open.
    fn open(&self, path: &Path) -> io::Result<Box<dyn RandomAccessFile>> {
        if let Some(cause) = lock(&self.unusable).get(path) {
            return Err(io::Error::other(cause.clone()));
        }
        let opened = checksum::verify(path).and_then(|()| self.os.open(path));
        opened.inspect_err(|error| self.note_unusable(path, error.to_string()))
    }
}
