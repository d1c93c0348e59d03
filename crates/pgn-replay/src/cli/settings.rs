//! From flags to a [`Job`]. Whatever is wrong with them is found here, before any work starts.

use std::{num::NonZeroUsize, path::PathBuf};

use fen_core::{CastlingNotation, CodePath, EnPassantMode, Options};

use super::args::{Castling, CheckArgs, CommonArgs, EnPassant, PliesArgs, StyleArgs};
use crate::{
    chunk,
    error::{Error, Result},
    job::{Job, Product},
    replay::Reading,
    select::RowChoice,
    table::{Column, DEFAULT_PLY_COLUMNS, Table, TextFormat},
};

const MAX_THREADS: usize = 1024;

/// A job, with where its input comes from and where its results go.
pub struct Settings {
    pub job: Job,
    pub inputs: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub has_header: bool,
    pub rejects: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub is_quiet: bool,
}

pub fn plies(PliesArgs { table, rows, common }: PliesArgs) -> Result<Settings> {
    let names =
        if table.columns.is_empty() { DEFAULT_PLY_COLUMNS.into() } else { table.columns.join(",") };
    let format = TextFormat::Delimited { delimiter: b',', is_guarded: !table.verbatim };
    let mut settings = from_common(
        common,
        Product::Table(Table { columns: Column::parse_list(&names)?, format }),
    )?;
    settings.job.rows = RowChoice { with_start: rows.start, plies: rows.plies };
    Ok(Settings { output: table.output, has_header: !table.no_header, ..settings })
}

pub fn check(CheckArgs { common }: CheckArgs) -> Result<Settings> {
    let mut settings = from_common(common, Product::Nothing)?;
    settings.job.reading.with_side_lines = true;
    Ok(settings)
}

fn from_common(args: CommonArgs, product: Product) -> Result<Settings> {
    let threads =
        args.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    if args.threads.is_some() && threads > MAX_THREADS {
        return Err(Error::usage(format!("--threads: at most {MAX_THREADS}")));
    }
    let letters = args.piece_letters.unwrap_or_default();
    let job = Job {
        threads,
        chunk_bytes: args.chunk_bytes.unwrap_or(chunk::DEFAULT_BYTES),
        encoding: args.encoding,
        reading: Reading { options: args.style.options(), letters, ..Reading::default() },
        on_error: args.on_error,
        keeps_rejects: args.rejects.is_some(),
        rows: RowChoice::default(),
        product,
    };
    let CommonArgs { inputs, rejects, report, quiet, .. } = args;
    Ok(Settings { job, inputs, output: None, has_header: false, rejects, report, is_quiet: quiet })
}

impl StyleArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.en_passant = match self.en_passant {
            EnPassant::Legal => EnPassantMode::Legal,
            EnPassant::Adjacent => EnPassantMode::Adjacent,
            EnPassant::Always => EnPassantMode::Always,
        };
        options.castling = match self.castling {
            Castling::Xfen => CastlingNotation::XFen,
            Castling::Shredder => CastlingNotation::Shredder,
        };
        if self.portable {
            options.path = CodePath::PORTABLE;
        }
        options
    }
}
