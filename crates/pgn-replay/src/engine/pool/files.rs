//! Fingerprints the files that an engine's results depend on, so that the cache can tell different
//! builds and networks apart.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use crate::error::{At, Error, Result};

/// The canonical path of the file that runs when `program` is started.
pub fn locate(program: &Path) -> Option<PathBuf> {
    which::which(program).ok()?.canonicalize().ok()
}

/// A hash of the program, and of those `paths` that name a file, such as a neural network.
pub fn fingerprint<'a>(program: &Path, paths: impl Iterator<Item = &'a str>) -> Result<String> {
    let program = locate(program).ok_or_else(|| {
        let engine = program.display();
        Error::engine(format!("engine {engine}: the cache needs its file, which can't be found"))
    })?;
    // Engines look for a file both in the working folder and in the folder of their program.
    let places = |path: &str| [PathBuf::from(path), program.with_file_name("").join(path)];
    let named = paths.filter_map(|path| places(path).into_iter().find(|path| path.is_file()));
    let mut all = Xxh3::new();
    for path in std::iter::once(program.clone()).chain(named) {
        all.update(&hash(&path).at(path.display())?.to_le_bytes());
    }
    Ok(format!("{:032x}", all.digest128()))
}

fn hash(path: &Path) -> io::Result<u128> {
    let mut hasher = Xxh3::new();
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(hasher.digest128())
}
