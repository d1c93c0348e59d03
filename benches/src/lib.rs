//! What `pgn-replay` is measured against.

pub mod contenders;
pub mod games;

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

/// Opens a PGN file, through zstd if its name ends in `.zst`.
///
/// # Errors
///
/// The file can't be opened.
pub fn open_pgn(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    let file = File::open(path)
        .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
    let is_packed = path.extension().is_some_and(|extension| extension == "zst");
    Ok(if is_packed { Box::new(zstd::Decoder::new(file)?) } else { Box::new(file) })
}
