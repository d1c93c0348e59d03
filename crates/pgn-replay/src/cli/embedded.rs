//! Command lines from another front, which so has the same options and the same checks.

use std::ffi::OsString;

use arrow_schema::SchemaRef;

use super::{args, flags, settings::Settings};
use crate::{
    encode,
    error::{Error, Result},
    job::{Job, Product},
};

fn parse(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<clap::ArgMatches> {
    args::command().try_get_matches_from(args.into_iter().map(Into::into)).map_err(|usage| {
        let text = usage.to_string();
        let lines = text
            .lines()
            .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
        let lines: Vec<_> = lines
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("tip: to pass"))
            .collect();
        Error::option("help", lines.join(" ").trim_start_matches("error: "))
    })
}

fn settings(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Settings> {
    Settings::read(&parse(args)?)
}

/// The job that a command line describes, less its inputs and outputs, and ready to run.
pub fn parse_job(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Job> {
    let Settings { mut job, .. } = settings(args)?;
    job.start_engines()?;
    Ok(job)
}

/// The columns of its table, if it makes one. No engine is started.
pub fn parse_schema(args: &[OsString]) -> Result<Option<SchemaRef>> {
    let Product::Table(table) = settings(args)?.job.product else { return Ok(None) };
    Ok(Some(encode::schema(&table.columns)))
}

/// Warnings of options that will not do what they seem to ask for.
pub fn parse_warnings(args: &[OsString]) -> Result<Vec<String>> {
    Ok(settings(args)?.warnings)
}

/// `apply`, for one move. A bad FEN or move is [`Error::Move`].
pub fn apply(fen: &str, coordinates: &str, flags: Vec<OsString>) -> Result<String> {
    // Parsing flags takes far longer than the move does.
    let mut options = Default::default();
    if !flags.is_empty() {
        let words =
            ["pgn-replay", "apply", "fen", "move"].map(OsString::from).into_iter().chain(flags);
        if let Some((_, matches)) = parse(words)?.subcommand() {
            options = flags::read(crate::options::Scope::APPLY, matches)?;
        }
    }
    crate::apply(fen, coordinates, &options)
}
