//! From the arguments to a plan and its outputs. Whatever is wrong with them is found here.

use clap::ArgMatches;

use super::{
    args::Files,
    flags,
    format::{self, FileFormat},
};
use crate::{
    encode::{Table, annotate::Annotations},
    error::{Error, Result},
    job::{Job, Product},
    options::Compression,
    options::{Command, OnError, Value},
    output::recorded::{self, RecordedOptions},
    pipeline::{Parts, Plan},
};

pub struct Settings {
    pub job: Job,
    pub files: Files,
    /// With `--games-per-file`: the parts' extension, and what the manifest records.
    pub folder: Option<(String, RecordedOptions)>,
    /// Arguments that will not do what they seem to ask for.
    pub warnings: Vec<String>,
}

impl Settings {
    pub fn read(matches: &ArgMatches) -> Result<Self> {
        let (name, matches) = matches.subcommand().unwrap_or(("plies", matches));
        let command = Command::parse(name).expect("the other commands read no games");
        let files = Files::read(matches);
        let mut options = flags::read(command.into(), matches)?;
        (options.command, options.keep_rejects) = (command, files.rejects.is_some());
        let (mut recorded, mut warnings) = (recorded::record(&options), Vec::new());

        let mut format = FileFormat::Csv;
        if command == Command::Annotate {
            options.compression =
                format::for_pgn(&files.output, options.compression, &mut warnings)?;
        } else if command != Command::Check {
            (format, options.compression) =
                format::choose(&files.output, files.format, options.compression, &mut warnings)?;
        }
        let has_own_columns = !options.columns.is_empty();
        let mut plan = Plan::new(options)?;
        let mut folder = None;
        if let Some(games_per_part) = files.games_per_file {
            if files.output.as_os_str() == "-" {
                return Err(Error::option("games_per_file", "it needs a folder: give it with -o"));
            }
            // Readers take the split from the folder's name, and pyarrow refuses to find it in the files too.
            if plan.options.split.is_some() && (!has_own_columns || format == FileFormat::Parquet) {
                plan.columns.retain(|column| column.name != "split");
                if plan.columns.is_empty() {
                    return Err(Error::option(
                        "columns",
                        "the split is in the folders' names, so the parts need another column",
                    ));
                }
            }
            let options = &plan.options;
            let replays_finished = options.unique
                || options.limit.is_some()
                || options.keep_rejects
                || files.report.is_some()
                || options.on_error == OnError::Stop;
            plan.parts = Some(Parts { games_per_part, finished: 0, replays_finished });
            let packing = match options.compression {
                Some(Compression::Gzip) => ".gz",
                Some(Compression::Zstd) => ".zst",
                None => "",
            };
            let extension = format!("{}{packing}", format.extension());
            recorded.remove("compression");
            recorded.insert("format".into(), vec![extension.clone()]);
            recorded.insert("games-per-file".into(), vec![games_per_part.to_string()]);
            if let Some(digest) = plan.openings.digest() {
                recorded.insert(
                    "openings".into(),
                    vec![format!("a list with the digest {digest:016x}")],
                );
            }
            folder = Some((extension, recorded));
        }
        warnings.extend(plan.warnings());
        let options = &plan.options;
        let product = match command {
            Command::Annotate => Product::Pgn(Annotations::new(options)),
            Command::Check => Product::Nothing,
            _ => Product::Table(Table {
                columns: plan.columns.clone(),
                format: format.for_table(!options.verbatim, options.decimal_point),
            }),
        };
        Ok(Self { job: Job { plan, engines: None, product }, files, folder, warnings })
    }
}
