//! The command line.

mod account;
mod apply;
mod args;
mod columns;
mod convert;
pub mod embedded;
mod explain;
mod flags;
mod format;
mod resume;
mod settings;
mod signals;
mod terminal;

use std::{ffi::OsString, io::Write};

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::{
    error::{Error, Result},
    fault::escape_controls,
    output::Destination,
};
use args::{Cli, Command};
use settings::Settings;

const DONE: u8 = 0;
const REJECTED: u8 = 1;
const FAILED: u8 = 2;

/// Runs the `pgn-replay` command, and returns its exit status. The first argument is its name.
///
/// Like the command, it uses the process's standard streams and handles the signals that end it.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let outcome = match parse(args) {
        Ok((cli, matches)) => dispatch(cli, &matches),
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

/// The arguments as types, and those of the chosen command as they were typed.
fn parse(
    args: impl IntoIterator<Item = impl Into<OsString>>,
) -> Result<(Cli, ArgMatches), clap::Error> {
    let mut matches = Cli::command().try_get_matches_from(args.into_iter().map(Into::into))?;
    Ok((
        Cli::from_arg_matches(&matches)?,
        matches.remove_subcommand().map_or(matches, |(_, inner)| inner),
    ))
}

fn dispatch(cli: Cli, matches: &ArgMatches) -> Result<u8> {
    let print = |text: &[u8]| Destination::open(None)?.write(text).map(|()| DONE);
    match cli.command {
        Some(Command::Apply(args)) => apply::run(&args),
        Some(Command::Columns) => print(columns::list().as_bytes()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pgn-replay", &mut script);
            print(&script)
        }
        _ => convert::run(settings_of(cli, matches)?),
    }
}

fn settings_of(cli: Cli, matches: &ArgMatches) -> Result<Settings> {
    match cli.command {
        None => settings::plies(cli.plies, matches),
        Some(Command::Games(args)) => settings::games(*args, matches),
        Some(Command::Annotate(args)) => settings::annotate(*args),
        Some(Command::Check(args)) => settings::check(*args),
        Some(_) => Err(Error::option("command", "this command reads no games")),
    }
}

/// As `eprintln!`, which would panic if standard error were closed.
fn say(line: &str) {
    _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}
