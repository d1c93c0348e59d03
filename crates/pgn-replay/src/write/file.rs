//! The traits that a file format implements: it provides an encoder for the workers, and a writer
//! for that encoder's batches.

use std::io::{self, Write};

use super::{AnyBatch, AnyEncoder};

pub trait FileFormat {
    fn encoder(&self) -> Box<dyn AnyEncoder>;

    /// Whether the output is binary, and so must not be written to a terminal.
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
