//! Compares string replay with array replay, and `pgn-replay` with its peers.

mod chart;
mod in_process;
mod processes;
mod results;

use std::{error::Error, fs, io::Read, path::PathBuf, process::ExitCode};

use clap::Parser;
use results::Results;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Compares string replay with array replay, and pgn-replay with its peers
#[derive(Parser)]
struct Args {
    /// Tidy PGN, plain or .zst, of which the first 128 MiB are used [default: seeded random games]
    pgn: Option<PathBuf>,
    /// How many games to generate
    #[arg(long, default_value_t = 20_000, conflicts_with = "pgn")]
    games: usize,
    /// Give whole processes the input this many times over
    #[arg(long, default_value_t = 1)]
    copies: usize,
    /// How often each contender runs
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Only the three jobs, and no whole processes
    #[arg(long)]
    jobs_only: bool,
    /// Fail if pgn-extract or python-chess is not installed
    #[arg(long)]
    require_all: bool,
    /// Also write the results as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Also draw the results
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

const MAX_INPUT: usize = 128 << 20;

/// The whole games in the first `len` bytes, or all of `pgn` if it has no place to cut.
fn first_games(pgn: &[u8], len: usize) -> &[u8] {
    let cut = pgn.get(..len).and_then(|start| memchr::memmem::rfind(start, b"\n[Event "));
    cut.map_or(pgn, |cut| &pgn[..=cut])
}

fn compare(args: &Args) -> Result<()> {
    let mut pgn = Vec::new();
    let input = match &args.pgn {
        Some(path) => {
            benches::open_pgn(path)?.take(MAX_INPUT as u64).read_to_end(&mut pgn)?;
            path.file_name().unwrap_or_default().to_string_lossy().into_owned()
        }
        None => {
            pgn = benches::games::generate(args.games).into_bytes();
            format!("{} random games", args.games)
        }
    };
    let pgn = first_games(&pgn, MAX_INPUT);

    let mut results = Results::new(input, args.rounds);
    results.groups = in_process::compare(pgn, args.rounds)?;
    if !args.jobs_only {
        results.groups.extend(processes::compare(pgn, args)?);
    }
    print!("{results}");
    if let Some(path) = &args.json {
        fs::write(path, serde_json::to_string_pretty(&results)?)?;
    }
    if let Some(path) = &args.svg {
        fs::write(path, chart::draw(&results))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    match compare(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("compare: {error}");
            ExitCode::FAILURE
        }
    }
}
