//! Compares string replay with array replay, and `pgn-replay` with its peers.

mod chart;
mod choosing;
mod in_process;
mod inputs;
mod other_jobs;
mod processes;
mod program;
mod results;
mod variants;

use std::{
    error::Error,
    fs,
    io::Read,
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Parser;
use inputs::Inputs;
use results::Results;
use shakmaty::variant::Variant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Compares string replay with array replay, and pgn-replay with its peers
#[derive(Parser)]
struct Args {
    /// Tidy PGN, plain or .zst, of which the first 128 MiB are used [default: seeded random games]
    pgn: Option<PathBuf>,
    /// How many games to generate, also of each variant
    #[arg(long, default_value_t = 20_000)]
    games: usize,
    /// Give whole processes the input this many times over
    #[arg(long, default_value_t = 1)]
    copies: usize,
    /// A second input, for the default table and the search for rook endings
    #[arg(long, value_name = "PGN")]
    also: Option<PathBuf>,
    /// As --copies, for the second input
    #[arg(long, value_name = "COPIES", default_value_t = 1, requires = "also")]
    also_copies: usize,
    /// Another build of pgn-replay, such as the last release, to run the other jobs with too
    #[arg(long, value_name = "PROGRAM")]
    baseline: Option<PathBuf>,
    /// How often each contender runs
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Only the three jobs, and no whole processes
    #[arg(long)]
    jobs_only: bool,
    /// Only the variants
    #[arg(long, conflicts_with = "jobs_only")]
    variants_only: bool,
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

/// The name of a file, and its whole games up to [`MAX_INPUT`].
fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    let mut pgn = Vec::new();
    benches::open_pgn(path)?.take(MAX_INPUT as u64).read_to_end(&mut pgn)?;
    pgn.truncate(first_games(&pgn, MAX_INPUT).len());
    Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), pgn))
}

fn compare_processes(pgn: &[u8], args: &Args, results: &mut Results) -> Result<()> {
    let inputs = Inputs::write(pgn, args.copies, args.games)?;
    let also = args.also.as_deref().map(read).transpose()?;
    let also_path = inputs.folder.path().join("also.pgn");
    if let Some((_, pgn)) = &also {
        fs::write(&also_path, inputs::repeated(pgn, args.also_copies))?;
    }
    results.groups.extend(processes::compare(&inputs, args)?);
    let also = also.as_ref().map(|(name, _)| (name.as_str(), also_path.as_path()));
    results.choosing =
        choosing::compare(&inputs.plain, also.map_or(&inputs.plain, |(_, path)| path), args)?;
    results.other_jobs = other_jobs::compare(&inputs, also, args)?;
    Ok(())
}

fn compare(args: &Args) -> Result<()> {
    let (input, pgn) = match &args.pgn {
        Some(path) => read(path)?,
        None => (
            format!("{} random games", args.games),
            benches::games::generate(Variant::Chess, args.games).into_bytes(),
        ),
    };
    let mut results = Results::new(input, args.rounds);
    if !args.variants_only {
        results.groups = in_process::compare(&pgn, args.rounds)?;
    }
    if !args.jobs_only {
        program::build_siblings()?;
        if !args.variants_only {
            compare_processes(&pgn, args, &mut results)?;
        }
        results.variants = variants::compare(args)?;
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
