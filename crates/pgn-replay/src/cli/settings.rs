//! Turns the arguments into a plan and its files. Mistakes in the arguments are found here, before
//! any work starts.

use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::ArgMatches;

use super::args::Files;
use super::output::{self, Recipe, recorded};
use super::{flags, format};
use crate::error::{Error, Result};
use crate::options::{Command, OnError, Options};
use crate::read::chunk::Portion;
use crate::read::input::{self, Input, Location};
use crate::run::{Parts, Pipeline, Plan, books};
use crate::write::{FileFormat, Format};

pub struct RunSettings {
    pub plan: Plan,
    pub inputs: Vec<Portion>,
    pub files: Files,
    /// The output format. It is `None` for `check`, which has no output.
    pub format: Option<Box<dyn FileFormat>>,
    /// With `--games-per-file`: the extension of the parts, and what the manifest records.
    pub folder: Option<(String, Recipe)>,
    /// Every file that the run writes, except for the files that make up a folder of parts.
    pub written: Vec<PathBuf>,
    /// Arguments that will not do what they seem to ask for.
    pub warnings: Vec<String>,
}

impl RunSettings {
    pub fn read(command: Command, matches: &ArgMatches) -> Result<Self> {
        let files = Files::read(matches);
        let mut warnings = Vec::new();
        let mut options = flags::read(command.into(), matches)?;
        options.command = command;
        options.keep_rejects = files.rejects.is_some();
        options.compression = options.compression.or(format::compression_of(&files.output));
        let format = match (command, files.format) {
            (Command::Check, _) => None,
            _ if command.writes_pgn() => {
                let is_folder = files.games_per_file.is_some();
                Some(format::for_games(&files.output, is_folder, &mut warnings)?)
            }
            (Command::Book, None) => Some(format::for_book(&files.output, &mut warnings)?),
            (_, None) if options.template.is_some() => Some(format::for_template(&files.output)?),
            (_, None) => Some(format::for_table(&files.output, &mut warnings)?),
            (_, given) => given,
        };
        let mut plan = Pipeline::new(options.clone())?.plan;
        plan.keeps_duplicates = files.duplicates.is_some();
        warnings.extend(plan.warnings());
        if format == Some(Format::Pgn)
            && options.plies.as_ref().is_some_and(|plies| *plies.start() > 1)
        {
            warnings.push(
                "a line of PGN ends at its first move that is not chosen, so --plies leaves none"
                    .into(),
            );
        }
        let has_several_sets = options.split.as_ref().is_some_and(|splits| splits.0.len() > 1);
        let is_split_unused =
            has_several_sets && files.games_per_file.is_none() && !plan.query.reads("split");
        if is_split_unused {
            let column = if command == Command::Extract {
                ""
            } else {
                ", or the column `split` names a row's set"
            };
            warnings.push(format!(
                "all sets of --split go to one file; --games-per-file gives each a folder{column}"
            ));
        }
        let parts = format.zip(files.games_per_file);
        if let Some((format, games_per_part)) = parts {
            divide_into_parts(&mut plan, &files, format, games_per_part)?;
        }
        let file_format = format.map(|format| plan.open_format(format)).transpose()?;

        let mut inputs = input::locate(&files.inputs, plan.listed_format())?;
        // The book's files are protected and recorded as the inputs are.
        let input_count = inputs.len();
        inputs.extend(books::locate(&options)?);
        let output = format.map(|_| files.output.clone());
        let written = [&options.cache, &output, &files.rejects, &files.duplicates, &files.report];
        let written: Vec<_> = written.into_iter().flatten().cloned().collect();
        output::check_distinct(&written, &inputs)?;
        // A table that is sent to a `.pgn` name is probably a slip, and could overwrite the user's
        // games.
        let is_table = !plan.query.columns.is_empty() && options.template.is_none();
        if is_table && files.format.is_none() && Input::is_pgn_name(&files.output.to_string_lossy())
        {
            let message =
                "a table is not PGN; did you mean `pgn-replay annotate` or `pgn-replay extract`?";
            return Err(Error::path(&files.output, message));
        }
        let folder = parts
            .map(|(format, games)| describe_folder(&options, &plan, &inputs, format, games))
            .transpose()?;
        inputs.truncate(input_count);
        let inputs = plan.portions(inputs)?;
        Ok(Self { plan, inputs, files, format: file_format, folder, written, warnings })
    }
}

fn divide_into_parts(
    plan: &mut Plan,
    files: &Files,
    format: Format,
    games_per_part: NonZeroU64,
) -> Result<()> {
    if files.output.as_os_str() == "-" {
        return Err(Error::option("games_per_file", "it needs a folder: give it with -o"));
    }
    let options = &plan.options;
    let columns = &mut plan.query.columns;
    if options.split.is_some() && columns.iter().any(|column| column.name == "split") {
        // Readers take the split from the folder's name, and pyarrow refuses a dataset that has it
        // in the files too.
        let refuse =
            |why| Err(Error::column("split", format!("is in the folders' names, so {why}")));
        if columns.iter().any(|column| column.name == "split" && column.is_user_defined()) {
            return refuse("a computed one needs another name");
        }
        if options.columns.is_empty() || format == Format::Parquet {
            columns.retain(|column| column.name != "split");
        }
        if columns.is_empty() {
            return refuse("the parts need another column");
        }
    }
    let needs_faults =
        options.keep_rejects || files.report.is_some() || options.on_error == OnError::Stop;
    let replays_finished =
        needs_faults || plan.keeps_duplicates || options.drops_repeats() || options.limit.is_some();
    plan.parts = Some(Parts { games_per_part, finished: 0, replays_finished });
    Ok(())
}

/// Returns the extension of the parts, and the recipe that the manifest records.
fn describe_folder(
    options: &Options,
    plan: &Plan,
    inputs: &[Location],
    format: Format,
    games_per_part: NonZeroU64,
) -> Result<(String, Recipe)> {
    let extension = format::extension(format, options.compression);
    let mut recorded = recorded::record(options);
    // The extension stands for both the format and the compression.
    recorded.remove("compression");
    recorded.insert("format".into(), vec![extension.clone()]);
    recorded.insert("games-per-file".into(), vec![games_per_part.to_string()]);
    if let Some(digest) = plan.openings.digest() {
        recorded.insert("openings".into(), vec![format!("a list with the digest {digest:016x}")]);
    }
    Ok((extension, Recipe::new(options.command, recorded, inputs)?))
}
