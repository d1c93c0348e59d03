//! The `pgn-replay` command.
//!
//! [`run`] parses the arguments with clap (`args.rs` and `flags.rs`), and dispatches on the
//! subcommand. For a command that reads games, [`RunSettings`] checks the arguments, and
//! `convert.rs` drives the run: it sends the batches to the files in `output/`, and the progress
//! and faults to `terminal.rs`. A new field of [`Options`](crate::Options) automatically becomes a
//! flag, so declare it in `options/`. Only an argument about files or the terminal belongs in
//! `args.rs`.

mod apply;
mod args;
mod columns;
mod convert;
mod estimate;
mod explain;
mod flags;
mod format;
mod output;
mod resume;
mod settings;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::io::Write;

use clap::ArgMatches;
use clap_complete::Shell;

use crate::error::{Error, Result};
use crate::fault::escape_controls;
use crate::options::Command;
use output::Destination;
use settings::RunSettings;

const DONE: u8 = 0;
const REJECTED: u8 = 1;
const FAILED: u8 = 2;

/// Runs the `pgn-replay` command, and returns its exit status. The first argument is its name.
///
/// Like the command, it uses the process's standard streams and handles the signals that end it.
/// A [`Pipeline`](crate::Pipeline) does neither.
///
/// ```
/// assert_eq!(pgn_replay::run(["pgn-replay", "apply", "startpos", "e2e4"]), 0);
/// ```
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let outcome = match args::parse(args.into_iter().map(Into::into).collect()) {
        Ok(matches) => dispatch(&matches),
        Err(usage) => {
            _ = usage.print();
            Ok(if usage.use_stderr() { FAILED } else { DONE })
        }
    };
    outcome.unwrap_or_else(|error| {
        if error.is_closed_pipe() {
            return DONE;
        }
        say_error(&error);
        FAILED
    })
}

fn dispatch(matches: &ArgMatches) -> Result<u8> {
    let convert = |command, matches| convert::run(RunSettings::read(command, matches)?);
    match matches.subcommand() {
        Some(("plies", matches)) => convert(Command::Plies, matches),
        Some(("positions", matches)) => convert(Command::Positions, matches),
        Some(("games", matches)) => convert(Command::Games, matches),
        Some(("extract", matches)) => convert(Command::Extract, matches),
        Some(("annotate", matches)) => convert(Command::Annotate, matches),
        Some(("book", matches)) => convert(Command::Book, matches),
        Some(("check", matches)) => convert(Command::Check, matches),
        Some(("apply", matches)) => apply::run(matches),
        Some(("columns", _)) => print(columns::list().as_bytes()).map(|()| DONE),
        Some(("completions", matches)) => {
            let mut script = Vec::new();
            let shell = *matches.get_one::<Shell>("shell").expect("clap requires it");
            clap_complete::generate(shell, &mut args::command(), "pgn-replay", &mut script);
            print(&script).map(|()| DONE)
        }
        Some((name, _)) => unreachable!("clap knows no command {name}"),
        None => convert(Command::Plies, matches),
    }
}

fn print(text: &[u8]) -> Result<()> {
    Destination::open("-".as_ref())?.write(text)
}

fn say_error(error: &Error) {
    let message = match error {
        // This message has intended line breaks, and the user's text in it is already escaped.
        Error::InvalidExpression { .. } => error.to_string(),
        _ => escape_controls(&error.to_string()),
    };
    say(&format!("pgn-replay: {message}"));
}

fn warn(warning: &str) {
    say(&format!("pgn-replay: warning: {}", escape_controls(warning)));
}

/// Prints a line to standard error. Unlike `eprintln!`, this does not panic if that is closed.
fn say(line: &str) {
    _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}
