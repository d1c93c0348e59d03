//! Writes one file of rows or games, by joining a format's [`FileWriter`] to a [`Destination`].

use std::path::Path;

use super::Destination;
use crate::error::{At, Error, Result};
use crate::write::{AnyBatch, FileFormat, FileWriter};

pub struct DataFile {
    destination: Destination,
    writer: Box<dyn FileWriter>,
}

impl DataFile {
    pub fn create(path: &Path, format: &dyn FileFormat) -> Result<Self> {
        let mut destination = Destination::open(path)?;
        if destination.is_terminal() && format.is_binary() {
            let message = "this output is binary, and a terminal can't show it; use -o";
            return Err(Error::path(destination.name(), message));
        }
        let writer = format.start_file(&mut destination).at(destination.name())?;
        Ok(Self { destination, writer })
    }

    pub fn is_terminal(&self) -> bool {
        self.destination.is_terminal()
    }

    pub fn write(&mut self, batch: AnyBatch) -> Result<()> {
        self.writer.write(batch, &mut self.destination).at(self.destination.name())
    }

    /// Writes what is left. The file is then ready to be put in place.
    pub fn finish(mut self) -> Result<Destination> {
        self.writer.finish(&mut self.destination).at(self.destination.name())?;
        Ok(self.destination)
    }
}
