//! Temporary files, which are removed however the run ends, short of a `SIGKILL`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::sync::lock;

/// The paths of all temporary files that exist, so that the signal handler can remove them.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A temporary file, which is removed on drop unless it has been renamed.
pub struct Unfinished(PathBuf);

impl Unfinished {
    /// The leading dot hides the file, so that readers of the folder skip it.
    pub const PREFIX: &str = ".pgn-replay-";

    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        let mut paths = lock(&UNFINISHED);
        let mut builder = tempfile::Builder::new();
        let builder = builder.prefix(Self::PREFIX).suffix(".tmp").disable_cleanup(true);
        let (file, path) = builder
            .make_in(super::destination::folder_of(target), |path| File::create_new(path))?
            .into_parts();
        paths.push(path.to_path_buf());
        Ok((file, Self(path.to_path_buf())))
    }

    /// Removes all temporary files. No file can be created or renamed while the returned guard is
    /// held.
    pub fn remove_all() -> impl Sized {
        let paths = lock(&UNFINISHED);
        for path in paths.iter() {
            _ = fs::remove_file(path);
        }
        paths
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let _not_while_cleaning = lock(&UNFINISHED);
        fs::rename(&self.0, target)
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut paths = lock(&UNFINISHED);
        _ = fs::remove_file(&self.0);
        paths.retain(|path| *path != self.0);
    }
}
