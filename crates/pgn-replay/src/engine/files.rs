//! The files that an engine's results depend on.

use std::path::{Path, PathBuf};

/// The file that runs when `program` is started, by its one full name.
pub fn locate(program: &Path) -> Option<PathBuf> {
    which::which(program).ok()?.canonicalize().ok()
}
