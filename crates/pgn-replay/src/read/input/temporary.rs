//! Copies a stream to a temporary file, for the formats whose index is at their end.

use std::env;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};

use crate::error::{At, Result};

const COPY_LEN: usize = 128 << 10;

/// Returns the copy, and how reading `bytes` ended. A stream that breaks off is a fault of that
/// input alone. A copy that can't be written is an error, since nothing is wrong with the input.
pub fn temporary_copy(bytes: &mut dyn Read) -> Result<(File, io::Result<()>)> {
    let folder = env::temp_dir();
    let place = format!("copying an input to the temporary folder {}", folder.display());
    let mut file = tempfile::tempfile_in(folder).at(&place)?;
    let mut buffer = vec![0; COPY_LEN];
    // `io::copy` would not say which of the two sides has failed.
    loop {
        match bytes.read(&mut buffer) {
            Ok(0) => return Ok((file, Ok(()))),
            Ok(len) => file.write_all(&buffer[..len]).at(&place)?,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Ok((file, Err(error))),
        }
    }
}
