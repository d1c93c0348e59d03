//! Commands and flags. The doc comments here are the text of `--help`.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};
use encoding_rs::Encoding;

use crate::{job::OnError, pgn::PieceLetters, select::PlyRange};

const EXAMPLES: &str = "\
Examples:
  pgn-replay games.pgn.zst -o fens.csv
  pgn-replay games.pgn -c fen_before,uci,tag:WhiteElo --plies 10..40
  pgn-replay check club/ --rejects bad.pgn
  pgn-replay apply startpos e2e4 --explain

Exit status: 0 done; 1 done, but a game or an input was rejected; 2 could not do the job.";

/// Turns chess games into positions: PGN in, one row with a FEN for every ply out
#[derive(Parser)]
#[command(name = "pgn-replay", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub plies: PliesArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Replay everything, side lines too, and report faults; write no table
    Check(CheckArgs),
    /// Play coordinate moves on a FEN, and print the FEN after each
    Apply(ApplyArgs),
}

#[derive(Args)]
pub struct PliesArgs {
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub rows: RowArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct TableArgs {
    /// Write here instead of to standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The columns, with commas between them
    #[arg(short, long, value_name = "A,B,…")]
    pub columns: Vec<String>,
    /// Leave out the header line
    #[arg(long)]
    pub no_header: bool,
    /// Do not put ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    pub verbatim: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Choosing rows")]
pub struct RowArgs {
    /// Add a row for ply 0, with no move
    #[arg(long)]
    pub start: bool,
    /// Only these plies; both ends are included, and either may be left out
    #[arg(long, value_name = "A..B")]
    pub plies: Option<PlyRange>,
}

/// What every command that reads games takes.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct CommonArgs {
    /// PGN files (plain, zstd, gzip, bzip2, xz or zip), folders of them, or - for standard input
    #[arg(value_name = "INPUT", required = true, help_heading = "Arguments")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub style: StyleArgs,

    /// The text encoding [default: as a byte-order mark says; else UTF-8 or Windows-1252, game by game]
    #[arg(long, value_name = "LABEL", value_parser = encoding, help_heading = "Reading")]
    pub encoding: Option<&'static Encoding>,
    /// Another language's letters for king, queen, rook, bishop and knight
    #[arg(long, value_name = "KDTLS", help_heading = "Reading")]
    pub piece_letters: Option<PieceLetters>,

    /// What to do with a game that can't be replayed; its fault is shown in any case
    #[arg(long, value_enum, default_value_t, value_name = "POLICY", help_heading = "Faults")]
    pub on_error: OnError,
    /// Write rejected games here, as they were read
    #[arg(long, value_name = "FILE", help_heading = "Faults")]
    pub rejects: Option<PathBuf>,
    /// Write the run's counts and all its faults here, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Faults")]
    pub report: Option<PathBuf>,

    /// Worker threads; the output is the same for any number [default: all cores]
    #[arg(short = 'j', long, value_name = "N", help_heading = "Running")]
    pub threads: Option<NonZeroUsize>,
    /// No progress bar and no summary; faults are still shown
    #[arg(short, long, help_heading = "Running")]
    pub quiet: bool,
    /// For tests: about how much text a worker takes at a time
    #[arg(long, hide = true)]
    pub chunk_bytes: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "FEN style", about = None, long_about = None)]
pub struct StyleArgs {
    /// When a FEN names the en passant square
    #[arg(long, value_enum, default_value_t, value_name = "MODE")]
    pub en_passant: EnPassant,
    /// How a FEN writes castling rights
    #[arg(long, value_enum, default_value_t, value_name = "STYLE")]
    pub castling: Castling,
    /// For tests and benchmarks: do without vector instructions
    #[arg(long, hide = true)]
    pub portable: bool,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum EnPassant {
    /// If the capture can be played, as on Lichess and in python-chess
    #[default]
    Legal,
    /// If an enemy pawn stands beside the pawn that moved
    Adjacent,
    /// After every double step, as the PGN standard says
    Always,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum Castling {
    /// KQkq, with a file letter only for an inner rook in Chess960
    #[default]
    Xfen,
    /// The rooks' files: HAha
    Shredder,
}

#[derive(Args)]
pub struct ApplyArgs {
    /// The position, in quotes, or startpos
    #[arg(value_name = "FEN|startpos")]
    pub fen: String,
    /// Coordinate moves: e2e4, e2-e4, c7c8q; 0000 passes
    #[arg(value_name = "MOVE", required = true)]
    pub moves: Vec<String>,
    /// Print the twelve steps of Iqbal's algorithm for each move
    #[arg(long)]
    pub explain: bool,
    /// Leave the halfmove clock and the move number alone
    #[arg(long)]
    pub keep_counters: bool,
    /// Do not check that the position and the moves are legal
    #[arg(long)]
    pub unchecked: bool,
    /// Castle by the rules of Chess960, even if the FEN fits standard chess
    #[arg(long)]
    pub chess960: bool,
    #[command(flatten)]
    pub style: StyleArgs,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    // Python's names, such as `latin-1` and `utf_8`, differ from the web's only in their dashes.
    let label = label.to_ascii_lowercase();
    let spellings =
        [label.replace('_', "-").replace("-sig", ""), label.replace(['-', '_'], ""), label];
    (spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())))
        .ok_or("expected a label such as utf-8, windows-1251, latin2 or shift_jis")
}
