//! Adapts a plan to the book that it reads, and to the one that it writes.

use std::sync::Arc;

use super::Plan;
use crate::error::{Error, Result};
use crate::facts::book::Book;
use crate::facts::book::polyglot::PolyglotFile;
use crate::fault::{Fault, FaultKind};
use crate::options::{Command, Options, Variant};
use crate::query::columns::Need;
use crate::read::input::{self, InputFormat, Location};
use crate::write::Format;

/// The last ply that `book` counts, unless `--plies` says otherwise.
pub const DEFAULT_LAST_PLY: u32 = 40;

/// The files of `--book`, if it is given.
pub fn locate(options: &Options) -> Result<Vec<Location>> {
    let files = input::locate(&options.book, InputFormat::Pgn)?;
    match files.iter().find(|file| !file.can_be_read_twice()) {
        Some(pipe) => Err(Error::path(pipe.name(), "a book must be a file, and not a pipe")),
        None => Ok(files),
    }
}

/// Opens `--book` if it is a Polyglot book. Games are only looked for, since each run reads them.
pub fn open(options: &Options) -> Result<Option<Arc<Book>>> {
    match &locate(options)?[..] {
        [Location::File { path, .. }] if PolyglotFile::is_file_name(path) => {
            Ok(Some(Arc::new(Book::Polyglot(PolyglotFile::open(path)?))))
        }
        _ => Ok(None),
    }
}

impl Plan {
    /// A warning for the end of the run if `--book` has no moves, as after a failed download.
    pub fn empty_book_warning(&self) -> Option<Fault> {
        self.book.as_ref().filter(|book| book.is_empty())?;
        let message = "the book has no moves, so every first move is a novelty".into();
        Some(Fault::of_run(
            self.options.book.as_ref()?.to_string_lossy(),
            FaultKind::NoGames,
            message,
        ))
    }

    /// Adds what this format of `book` requires of the games.
    pub(super) fn prepare_book(&mut self, format: Format) -> Result<()> {
        match format {
            _ if self.options.command != Command::Book => {}
            Format::Pgn => self.needs.push(Need::WholeGame),
            Format::Polyglot => {
                let mut variants = self.options.named_variants();
                if variants.any(|variant| !matches!(variant, Variant::Standard | Variant::All)) {
                    return Err(Error::option(
                        "variant",
                        "a Polyglot book is for standard chess alone",
                    ));
                }
                self.is_for_polyglot = true;
            }
            _ => {}
        }
        Ok(())
    }
}
