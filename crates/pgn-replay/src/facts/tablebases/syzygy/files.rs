//! Opens the table files for shakmaty-syzygy, refuses damaged ones, and collects warnings on them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use shakmaty_syzygy::ProbeError;
use shakmaty_syzygy::filesystem::{Filesystem, OsFilesystem, RandomAccessFile};

use super::checksum::{self, Checked, MAX_VERIFIED_BYTES};
use crate::fault::{Fault, FaultKind, Severity};
use crate::sync::lock;

#[derive(Default)]
pub struct TableFiles {
    os: OsFilesystem,
    /// The first cause that was found for each table that can't be used.
    unusable: Mutex<BTreeMap<PathBuf, String>>,
    /// The tables that have been opened although they are too large to verify.
    unverified: Mutex<BTreeSet<PathBuf>>,
}

impl TableFiles {
    pub fn note_unusable(&self, path: &Path, cause: String) {
        lock(&self.unusable).entry(path.into()).or_insert(cause);
    }

    pub fn warnings(&self) -> Vec<Fault> {
        let mut warnings: Vec<_> = lock(&self.unusable)
            .iter()
            .map(|(path, cause)| warning(path, format!("this table gives no values: {cause}")))
            .collect();
        // A set of six or seven pieces has many such tables, so they share one warning.
        let unverified = lock(&self.unverified);
        if let Some(first) = unverified.first() {
            let message = format!(
                "tables of over {} MiB are not checked for damage, and this run used {}; \
                 compare them with their published MD5 sums",
                MAX_VERIFIED_BYTES >> 20,
                unverified.len()
            );
            warnings.push(warning(first, message));
        }
        warnings
    }
}

fn warning(path: &Path, message: String) -> Fault {
    Fault {
        file: path.to_string_lossy().into(),
        line: None,
        game: None,
        severity: Severity::Warning,
        kind: FaultKind::BadTablebase,
        message,
        count: 1,
        text: None,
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
        let opened = checksum::verify(path).and_then(|checked| {
            if checked == Checked::TooLarge {
                lock(&self.unverified).insert(path.into());
            }
            self.os.open(path)
        });
        opened.inspect_err(|error| self.note_unusable(path, error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_that_are_too_large_to_verify_share_one_warning() {
        let folder = tempfile::tempdir().unwrap();
        let files = TableFiles::default();
        for name in ["KRBvKQN.rtbz", "KRRvKQN.rtbz", "KRBvKQN.rtbz"] {
            let path = folder.path().join(name);
            std::fs::File::create(&path).unwrap().set_len(449 << 20).unwrap();
            assert!(files.open(&path).is_ok());
        }
        let [warning] = &files.warnings()[..] else { panic!("{:?}", files.warnings()) };
        assert!(warning.file.ends_with("KRBvKQN.rtbz"));
        assert!(warning.message.contains("448 MiB") && warning.message.contains("used 2;"));
    }
}
