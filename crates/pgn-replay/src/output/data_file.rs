//! One file of rows or games, in the job's format.

use std::{io, path::Path};

use parquet::errors::ParquetError;

use super::Destination;
use crate::{
    buffer::{Buffer, BufferPool},
    encode::{self, Format, Table, TextWriter, parquet::ParquetFile},
    error::{At, Error, Result},
    job::{Job, Product},
    pipeline::Block,
};

pub enum DataFile {
    Bytes(Destination),
    Parquet(String, Box<ParquetFile>),
}

impl DataFile {
    pub fn create(path: &Path, job: &Job, has_header: bool) -> Result<Self> {
        let mut destination = Destination::open(Some(path))?;
        let is_parquet = matches!(job.product, Product::Table(Table { format: Format::Arrow, .. }));
        if destination.is_terminal() && (is_parquet || job.options.compression.is_some()) {
            return Err(Error::path(
                destination.name(),
                "this output is binary, and a terminal can't show it; use -o",
            ));
        }
        let header = match &job.product {
            Product::Table(Table { columns, format: Format::Arrow, .. }) => {
                let name = destination.name().to_owned();
                let file = ParquetFile::new(destination, encode::schema(columns), job.threads)
                    .map_err(as_io)
                    .at(&name)?;
                return Ok(Self::Parquet(name, Box::new(file)));
            }
            Product::Table(Table { columns, format: Format::Text(format), .. }) if has_header => {
                TextWriter::new(columns, *format).header()
            }
            _ => Buffer::default(),
        };
        // Even with no header and no rows, a compressed file needs one member.
        let packed = job
            .options
            .compression
            .map(|compression| encode::compress(compression, &header, Buffer::default()));
        destination.write(&packed.transpose().at("compressing")?.unwrap_or(header))?;
        Ok(Self::Bytes(destination))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Bytes(destination) if destination.is_terminal())
    }

    pub fn write(&mut self, block: Block, pool: &BufferPool) -> Result<()> {
        match (self, block) {
            (Self::Bytes(destination), Block::Bytes(bytes)) => {
                destination.write(&bytes).map(|()| pool.give(bytes))
            }
            (Self::Parquet(name, file), Block::Arrow(batch)) => {
                file.write(batch).map_err(as_io).at(name)
            }
            _ => unreachable!("the file and its blocks are made for the same job"),
        }
    }

    /// Writes what is left. The file is then ready to be put in place.
    pub fn finish(self) -> Result<Destination> {
        match self {
            Self::Bytes(destination) => Ok(destination),
            Self::Parquet(name, file) => file.finish().map_err(as_io).at(name),
        }
    }
}

/// Keeps the kind of an I/O error, so that a closed pipe is still known for one.
fn as_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast().map_or_else(io::Error::other, |cause| *cause)
        }
        error => io::Error::other(error),
    }
}
