//! The format of the output, from its flags or its name.

use std::path::Path;

use crate::{
    encode::{Format, Syntax, TextFormat},
    error::{Error, Result},
    options::Compression,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    pub const TABLES: &[Self] = &[Self::Csv, Self::Tsv, Self::Jsonl, Self::Parquet];

    pub fn of_extension(extension: &str) -> Option<Self> {
        Self::TABLES
            .iter()
            .copied()
            .find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    pub fn extension(self) -> &'static str {
        ["csv", "tsv", "jsonl", "parquet"][self as usize]
    }

    pub fn for_table(self, is_guarded: bool, has_decimal_point: bool) -> Format {
        let syntax = match self {
            Self::Csv => Syntax::Delimited { delimiter: b',', is_guarded },
            Self::Tsv => Syntax::Delimited { delimiter: b'\t', is_guarded },
            Self::Jsonl => Syntax::JsonLines,
            Self::Parquet => return Format::Arrow,
        };
        Format::Text(TextFormat { syntax, has_decimal_point })
    }
}

/// `.csv, .tsv, .jsonl or .parquet`
pub fn table_extensions() -> String {
    let extensions: Vec<_> = FileFormat::TABLES.iter().map(|format| format.extension()).collect();
    let (others, last) = extensions.split_at(extensions.len() - 1);
    format!(".{} or .{}", others.join(", ."), last.concat())
}

/// The extension that tells the format, in small letters, and the compression that follows it.
fn extension_of(path: &Path) -> (Option<String>, Option<Compression>) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let mut extensions = name.split('.').skip(1).collect::<Vec<_>>();
    let packing = match extensions.last() {
        Some(&"gz") => Some(Compression::Gzip),
        Some(&"zst" | &"zstd") => Some(Compression::Zstd),
        _ => None,
    };
    extensions.pop_if(|_| packing.is_some());
    (extensions.pop().map(str::to_owned), packing)
}

fn unknown_extension(path: &Path, extension: &str, written: &str) -> String {
    format!("{}: the extension .{extension} is not known, so it gets {written}", path.display())
}

/// What is given stands; the name fills in the rest.
pub fn choose(
    path: &Path,
    format: Option<FileFormat>,
    compression: Option<Compression>,
    warnings: &mut Vec<String>,
) -> Result<(FileFormat, Option<Compression>)> {
    let (extension, packing) = extension_of(path);
    let format = match (format, extension.as_deref()) {
        (Some(format), _) => format,
        // A table named like PGN is refused later.
        (_, None | Some("csv" | "pgn")) => FileFormat::Csv,
        (_, Some("tsv")) => FileFormat::Tsv,
        (_, Some("jsonl" | "ndjson")) => FileFormat::Jsonl,
        (_, Some("parquet" | "pq")) => FileFormat::Parquet,
        (_, Some(foreign)) if FOREIGN.contains(&foreign) => {
            let known =
                "tables are .csv, .tsv, .jsonl or .parquet, and text may end in .gz or .zst";
            return Err(Error::path(path, format!("can't write .{foreign}; {known}")));
        }
        (_, Some(other)) => {
            warnings.push(unknown_extension(path, other, "CSV; --format chooses another"));
            FileFormat::Csv
        }
    };
    match compression.or(packing) {
        Some(_) if format == FileFormat::Parquet => Err(Error::option(
            "compression",
            "Parquet is compressed inside, and can't be gzip or zstd too",
        )),
        compression => Ok((format, compression)),
    }
}

pub fn for_pgn(
    path: &Path,
    compression: Option<Compression>,
    warnings: &mut Vec<String>,
) -> Result<Option<Compression>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if FOREIGN.contains(&&*extension) || ["csv", "tsv", "jsonl", "parquet"].contains(&&*extension) {
        return Err(Error::path(path, "annotate writes PGN, plain or as .gz or .zst"));
    }
    let (extension, packing) = extension_of(path);
    let unknown = extension.filter(|extension| extension != "pgn");
    warnings.extend(unknown.map(|extension| unknown_extension(path, &extension, "PGN")));
    Ok(compression.or(packing))
}
