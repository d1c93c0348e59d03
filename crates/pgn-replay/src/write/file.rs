//! What a file format must provide: an encoder for the workers, and a writer for its batches.

use std::io::{self, Write};

use super::{AnyBatch, AnyEncoder};

pub trait FileFormat {
    fn encoder(&self) -> Box<dyn AnyEncoder>;

    /// Whether a terminal could not show it.
    fn is_binary(&self) -> bool;

    /// Writes the start of a file, such as its header line.
    fn start_file(&self, out: &mut dyn Write) -> io::Result<Box<dyn FileWriter>>;
}

/// Writes the batches of one file. Each call gets the same `out`.
pub trait FileWriter {
    fn write(&mut self, batch: AnyBatch, out: &mut dyn Write) -> io::Result<()>;

    /// Writes the end of the file, such as its footer.
    fn finish(self: Box<Self>, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
