//! The command `book`, which merges the moves of all games.
//!
//! The table (`table.rs`) and the Polyglot book (`polyglot.rs`) go by position, and the workers
//! count their moves in a shared tally (`tally.rs`). PGN goes by move order: each worker merges its
//! games into a tree (`tree.rs`), those trees are merged in input order, and `pgn.rs` writes the
//! result. All three are written by a [`Summary`](super::Summary), after the last game.

mod pgn;
mod polyglot;
mod table;
mod tally;
mod tree;

use std::io::{self, Write};

pub use table::schema;

use super::cell::RowSyntax;
use super::compression::compress;
use super::{AnyBatch, AnyEncoder, FileFormat, FileWriter, Format};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::meter::{Meter, MeteredJob};
use crate::options::{Compression, Options};
use table::{BookTable, TableForm};
use tally::TallyEncoder;

const JOB: MeteredJob = MeteredJob {
    name: "the book",
    items: "different moves",
    advice: "count fewer plies of each game, as with --plies ..20",
};

fn meter(options: &Options) -> Meter {
    Meter::new(JOB, options.memory_limit())
}

/// An encoder whose summary gives the table as Arrow batches.
pub fn arrow_encoder(options: &Options, threads: usize) -> Box<dyn AnyEncoder> {
    table_encoder(TableForm::Arrow, options, threads)
}

fn table_encoder(form: TableForm, options: &Options, threads: usize) -> Box<dyn AnyEncoder> {
    Box::new(TallyEncoder::new(BookTable { form, threads }, options))
}

pub fn open(format: Format, options: &Options, threads: usize) -> Result<Box<dyn FileFormat>> {
    let text = |syntax| {
        table_encoder(TableForm::Text { syntax, has_header: !options.no_header }, options, threads)
    };
    // No cell has text from the input, so none needs a guard against spreadsheets.
    let delimited = |delimiter| text(RowSyntax::Delimited { delimiter, is_guarded: false });
    let compression = options.compression;
    let encoder = match format {
        Format::Csv => delimited(b','),
        Format::Tsv => delimited(b'\t'),
        Format::Jsonl => text(RowSyntax::JsonLines),
        Format::Pgn => Box::new(tree::TreeEncoder::new(options)),
        Format::Parquet | Format::Polyglot if compression.is_some() => {
            return Err(Error::option(
                "compression",
                "only text can be .gz or .zst, and not Parquet or a Polyglot book",
            ));
        }
        Format::Polyglot => Box::new(TallyEncoder::new(polyglot::PolyglotBook, options)),
        #[cfg(feature = "parquet")]
        Format::Parquet => arrow_encoder(options, threads),
        #[cfg(not(feature = "parquet"))]
        Format::Parquet => {
            return Err(Error::option("format", "this build lacks the feature `parquet`"));
        }
        Format::Html => return Err(Error::option("format", super::page::WRONG_COMMAND)),
        Format::Text => return Err(Error::option("format", "lines of text need a template")),
    };
    Ok(Box::new(BookFormat { format, compression, encoder, threads }))
}

struct BookFormat {
    format: Format,
    compression: Option<Compression>,
    encoder: Box<dyn AnyEncoder>,
    threads: usize,
}

impl FileFormat for BookFormat {
    fn encoder(&self) -> Box<dyn AnyEncoder> {
        self.encoder.clone_box()
    }

    fn is_binary(&self) -> bool {
        self.compression.is_some() || matches!(self.format, Format::Parquet | Format::Polyglot)
    }

    fn start_file(&self, out: &mut dyn Write) -> io::Result<Box<dyn FileWriter>> {
        #[cfg(feature = "parquet")]
        if self.format == Format::Parquet {
            return super::parquet::file_of_batches(schema(), self.threads);
        }
        let mut file = ByteFile(self.compression);
        // A file of zero bytes is not valid gzip or zstd, and the book may be empty.
        file.write(AnyBatch::of(Buffer::default()), out)?;
        Ok(Box::new(file))
    }
}

/// A file whose batches are its bytes.
struct ByteFile(Option<Compression>);

impl FileWriter for ByteFile {
    fn write(&mut self, batch: AnyBatch, out: &mut dyn Write) -> io::Result<()> {
        let bytes: Buffer = batch.into_inner();
        match self.0 {
            Some(compression) => out.write_all(&compress(compression, &bytes)?),
            None => out.write_all(&bytes),
        }
    }
}
