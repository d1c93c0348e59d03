//! Temporary files, which are removed however the run ends, short of a `SIGKILL`.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard},
};

use crate::sync::lock;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    lock(&UNFINISHED)
}

pub struct Unfinished(PathBuf);

impl Unfinished {
    /// Hidden, so that readers of the folder pass over it.
    pub const PREFIX: &str = ".pgn-replay-";

    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        let mut paths = unfinished();
        let mut builder = tempfile::Builder::new();
        let builder = builder.prefix(Self::PREFIX).suffix(".tmp").disable_cleanup(true);
        let (file, path) = builder
            .make_in(super::destination::folder_of(target), |path| File::create_new(path))?
            .into_parts();
        paths.push(path.to_path_buf());
        Ok((file, Self(path.to_path_buf())))
    }

    /// Removes them all. No other can be made or renamed while the result is held.
    #[cfg(unix)]
    pub fn remove_all() -> impl Sized {
        let paths = unfinished();
        paths.iter().for_each(|path| _ = fs::remove_file(path));
        paths
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let _not_while_cleaning = unfinished();
        fs::rename(&self.0, target)
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut paths = unfinished();
        _ = fs::remove_file(&self.0);
        paths.retain(|path| *path != self.0);
    }
}
