//! Works out the format and the compression of the output from its flags or its file name.

use std::path::Path;

use crate::error::{Error, Result};
use crate::options::Compression;
use crate::write::Format;
use crate::write::page::WRONG_COMMAND;

const PAGE: &str = "html";

/// Extensions of formats that this program does not write. An output with such a name is refused.
const FOREIGN: [&str; 11] =
    ["bz2", "xz", "zip", "lz4", "7z", "json", "xlsx", "xls", "arrow", "feather", "sqlite"];

/// The formats that `book` has besides those of tables, each with its name and usual extension.
pub const BOOKS: [(&str, Format); 2] = [("pgn", Format::Pgn), ("bin", Format::Polyglot)];

/// The values of `--format` for a table.
pub fn names() -> impl Iterator<Item = &'static str> {
    Format::TABLES.iter().map(|&(_, name, _)| name)
}

pub fn of_extension(extension: &str) -> Option<Format> {
    let extension = extension.to_ascii_lowercase();
    let found = Format::TABLES
        .iter()
        .find(|(_, name, others)| *name == extension || others.contains(&&*extension));
    found.map(|&(format, ..)| format)
}

pub fn of_book_extension(extension: &str) -> Option<Format> {
    BOOKS
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(extension))
        .map(|(_, format)| format)
}

/// Lists the extensions of tables for a message: `.csv, .tsv, .jsonl or .parquet`.
pub fn table_extensions() -> String {
    let names: Vec<_> = names().collect();
    let (others, last) = names.split_at(names.len() - 1);
    format!(".{} or .{}", others.join(", ."), last.concat())
}

/// The extension of a part, such as `csv.gz`.
pub fn extension(format: Format, compression: Option<Compression>) -> String {
    let name = match Format::TABLES.iter().find(|table| table.0 == format) {
        Some(table) => table.1,
        None if format == Format::Text => "txt",
        None => "pgn",
    };
    match compression {
        Some(Compression::Gzip) => format!("{name}.gz"),
        Some(Compression::Zstd) => format!("{name}.zst"),
        None => name.into(),
    }
}

/// Returns the format's extension in lower case, and the compression that follows it. For
/// `a.CSV.gz`, these are `csv` and gzip.
fn extension_of(path: &Path) -> (Option<String>, Option<Compression>) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let mut extensions = name.split('.').skip(1).collect::<Vec<_>>();
    let compression = match extensions.last() {
        Some(&"gz") => Some(Compression::Gzip),
        Some(&"zst" | &"zstd") => Some(Compression::Zstd),
        _ => None,
    };
    if compression.is_some() {
        extensions.pop();
    }
    (extensions.pop().map(str::to_owned), compression)
}

pub fn compression_of(path: &Path) -> Option<Compression> {
    extension_of(path).1
}

fn unknown_extension(path: &Path, extension: &str, written: &str) -> String {
    format!("{}: the extension .{extension} is not known, so it gets {written}", path.display())
}

/// Chooses the format of a table from its file name, for when `--format` is not given.
pub fn for_table(path: &Path, warnings: &mut Vec<String>) -> Result<Format> {
    let Some(extension) = extension_of(path).0 else { return Ok(Format::Csv) };
    match of_extension(&extension) {
        Some(format) => Ok(format),
        None if FOREIGN.contains(&&*extension) => {
            let known =
                format!("tables are {}, and text may end in .gz or .zst", table_extensions());
            Err(Error::path(path, format!("can't write .{extension}; {known}")))
        }
        None if extension == PAGE => {
            warnings.push(format!("{}: {WRONG_COMMAND}, so it gets CSV", path.display()));
            Ok(Format::Csv)
        }
        None => {
            warnings.push(unknown_extension(path, &extension, "CSV; --format chooses another"));
            Ok(Format::Csv)
        }
    }
}

pub fn for_book(path: &Path, warnings: &mut Vec<String>) -> Result<Format> {
    let own = extension_of(path).0.and_then(|extension| of_book_extension(&extension));
    own.map_or_else(|| for_table(path, warnings), Ok)
}

/// Checks the output's name for `--template`. A template can make any kind of text, so only the
/// extensions of binary formats are refused.
pub fn for_template(path: &Path) -> Result<Format> {
    let extension = extension_of(path).0.unwrap_or_default();
    if of_extension(&extension) == Some(Format::Parquet)
        || (FOREIGN.contains(&&*extension) && extension != "json")
    {
        return Err(Error::path(path, "a template makes lines of text, plain or as .gz or .zst"));
    }
    Ok(Format::Text)
}

/// Chooses between PGN and a page. `is_folder` says that the output is a folder of parts.
pub fn for_games(path: &Path, is_folder: bool, warnings: &mut Vec<String>) -> Result<Format> {
    let last = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if FOREIGN.into_iter().chain(names()).any(|extension| extension == last) {
        return Err(Error::path(
            path,
            "this command writes PGN, plain or as .gz or .zst, or a page as .html",
        ));
    }
    match extension_of(path).0.as_deref() {
        None | Some("pgn") => {}
        Some(PAGE) if is_folder => {
            warnings.push(format!("{}: a page is one file, so the parts get PGN", path.display()))
        }
        Some(PAGE) => return Ok(Format::Html),
        Some(other) => {
            warnings.push(unknown_extension(path, other, "PGN; .html would give a page"))
        }
    }
    Ok(Format::Pgn)
}
