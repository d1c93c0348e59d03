//! The command line.

mod apply;
mod args;
mod convert;
mod explain;
mod settings;
mod terminal;

use std::{ffi::OsString, io::Write};

use clap::Parser;

use crate::{
    error::{Error, Result},
    fault::escape_controls,
    job::Job,
};
use args::{Cli, Command};

const DONE: u8 = 0;
const REJECTED: u8 = 1;
const FAILED: u8 = 2;

/// Runs the `pgn-replay` command, and returns its exit status. The first argument is its name.
///
/// Like the command, it uses the process's standard streams and handles `SIGINT` and `SIGTERM`.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let outcome = match Cli::try_parse_from(args.into_iter().map(Into::into)) {
        Ok(cli) => dispatch(cli),
        Err(usage) => {
            _ = usage.print();
            Ok(if usage.use_stderr() { FAILED } else { DONE })
        }
    };
    outcome.unwrap_or_else(|error: Error| {
        if error.is_closed_pipe() {
            return DONE;
        }
        say(&format!("pgn-replay: {}", escape_controls(&error.to_string())));
        FAILED
    })
}

fn dispatch(cli: Cli) -> Result<u8> {
    match cli.command {
        None => convert::run(settings::plies(cli.plies)?),
        Some(Command::Check(args)) => convert::run(settings::check(args)?),
        Some(Command::Apply(args)) => apply::run(&args),
    }
}

/// The job that a command line describes, less its inputs and outputs.
pub fn parse_job(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Job> {
    let cli = Cli::try_parse_from(args.into_iter().map(Into::into));
    let cli = cli.map_err(|usage| Error::usage(usage.to_string()))?;
    let settings = match cli.command {
        None => settings::plies(cli.plies),
        Some(Command::Check(args)) => settings::check(args),
        Some(_) => Err(Error::usage("this command reads no games")),
    };
    Ok(settings?.job)
}

/// As `eprintln!`, which would panic if standard error were closed.
fn say(line: &str) {
    _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}
