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
    /// The first cause that was found for each damaged table.
    damaged: Mutex<BTreeMap<PathBuf, String>>,
}

impl TableFiles {
    pub fn note_damage(&self, path: &Path, cause: String) {
        lock(&self.damaged).entry(path.into()).or_insert(cause);
    }

    pub fn warnings(&self) -> Vec<Fault> {
        let warning = |(path, cause): (&PathBuf, &String)| Fault {
            file: path.to_string_lossy().into(),
            line: None,
            game: None,
            severity: Severity::Warning,
            kind: FaultKind::DamagedTablebase,
            message: format!(
                "this table can't be used, so the positions that need it have no value: {cause}"
            ),
            count: 1,
            text: None,
        };
        lock(&self.damaged).iter().map(warning).collect()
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
        if let Some(cause) = lock(&self.damaged).get(path) {
            return Err(io::Error::other(cause.clone()));
        }
        let opened = checksum::verify(path).and_then(|()| self.os.open(path));
        opened.inspect_err(|error| self.note_damage(path, error.to_string()))
    }
}
