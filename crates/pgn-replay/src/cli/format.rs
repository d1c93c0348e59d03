//! The format of the output, from its flags or its name.

use std::path::Path;

use crate::{
    error::{Error, Result},
    output::Compression,
    table::{Format, TextFormat},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum FileFormat {
    #[default]
    Csv,
    Tsv,
    Jsonl,
    Parquet,
}

/// Extensions that promise something we do not write.
const FOREIGN: [&str; 11] =
    ["bz2", "xz", "zip", "lz4", "7z", "json", "xlsx", "xls", "arrow", "feather", "sqlite"];

impl FileFormat {
    pub fn extension(self) -> &'static str {
        ["csv", "tsv", "jsonl", "parquet"][self as usize]
    }

    pub fn for_table(self, is_guarded: bool) -> Format {
        match self {
            Self::Csv => Format::Text(TextFormat::Delimited { delimiter: b',', is_guarded }),
            Self::Tsv => Format::Text(TextFormat::Delimited { delimiter: b'\t', is_guarded }),
            Self::Jsonl => Format::Text(TextFormat::JsonLines),
            Self::Parquet => Format::Arrow,
        }
    }
}

/// What is given stands; the name fills in the rest.
pub fn choose(
    path: &Path,
    format: Option<FileFormat>,
    compression: Option<Compression>,
) -> Result<(FileFormat, Option<Compression>)> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let mut extensions = name.split('.').skip(1).collect::<Vec<_>>();
    let packing = match extensions.last() {
        Some(&"gz") => Some(Compression::Gzip),
        Some(&"zst" | &"zstd") => Some(Compression::Zstd),
        _ => None,
    };
    extensions.pop_if(|_| packing.is_some());
    let format = match (format, extensions.last().copied()) {
        (Some(format), _) => format,
        (_, Some("tsv")) => FileFormat::Tsv,
        (_, Some("jsonl" | "ndjson")) => FileFormat::Jsonl,
        (_, Some("parquet" | "pq")) => FileFormat::Parquet,
        (_, Some(foreign)) if FOREIGN.contains(&foreign) => {
            let known =
                "tables are .csv, .tsv, .jsonl or .parquet, and text may end in .gz or .zst";
            return Err(Error::usage(format!(
                "{}: can't write .{foreign}; {known}",
                path.display()
            )));
        }
        _ => FileFormat::Csv,
    };
    match compression.or(packing) {
        Some(_) if format == FileFormat::Parquet => {
            Err(Error::usage("Parquet is compressed inside, and can't be gzip or zstd too"))
        }
        compression => Ok((format, compression)),
    }
}

pub fn for_pgn(path: &Path, compression: Option<Compression>) -> Result<Option<Compression>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if FOREIGN.contains(&&*extension) || ["csv", "tsv", "jsonl", "parquet"].contains(&&*extension) {
        return Err(Error::usage(format!(
            "{}: annotate writes PGN, plain or as .gz or .zst",
            path.display()
        )));
    }
    Ok(choose(path, Some(FileFormat::Csv), compression)?.1)
}
