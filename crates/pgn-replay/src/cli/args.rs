//! The commands. The doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::flags::{CommonArgs, DrawArgs, EngineArgs, RowArgs, StyleArgs, TableArgs};
use crate::{
    encode::Compression,
    encode::annotate::{FenStyle, OpeningTags},
};

const EXAMPLES: &str = "\
Examples:
  pgn-replay games.pgn.zst -o fens.csv
  pgn-replay games.pgn.zst --speed rapid --min-elo 2000 -c fen_before,uci,clock -o moves.parquet
  pgn-replay games club/ --player 'Stockfish level 5' -c date,white,black,result
  pgn-replay annotate club.pgn --opening --engine stockfish --judge -o judged.pgn
  pgn-replay check club/ --rejects bad.pgn
  pgn-replay apply startpos e2e4 --explain

Exit status: 0 done; 1 done, but a game or an input was rejected; 2 could not do the job.";

const GAMES_EXAMPLES: &str = "\
Examples:
  pgn-replay games club.pgn -o games.csv
  pgn-replay games club.pgn --since 2024 -c game_key,white,black,moves -o games.jsonl";

const ANNOTATE_EXAMPLES: &str = "\
Examples:
  pgn-replay annotate club.pgn --fen --opening -o annotated.pgn
  pgn-replay annotate club.pgn --engine stockfish --judge --cache evals.db -o judged.pgn";

/// Turns chess games into positions: PGN in, one row with a FEN for every ply out
#[derive(Parser)]
#[command(name = "pgn-replay", bin_name = "pgn-replay", version, after_help = EXAMPLES, max_term_width = 100)]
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
    /// Write one row for each game
    #[command(after_help = GAMES_EXAMPLES)]
    Games(Box<GamesArgs>),
    /// Write the same games as PGN, with FENs, opening names, evaluations or judgements added
    #[command(after_help = ANNOTATE_EXAMPLES)]
    Annotate(Box<AnnotateArgs>),
    /// Replay everything, side lines too, and report faults; write no table
    Check(Box<CommonArgs>),
    /// Play coordinate moves on a FEN, and print the FEN after each
    Apply(ApplyArgs),
    /// List every column, with its type and meaning
    Columns,
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct PliesArgs {
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub rows: RowArgs,
    #[command(flatten)]
    pub draws: DrawArgs,
    #[command(flatten)]
    pub engine: EngineArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args)]
pub struct GamesArgs {
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub draws: DrawArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args)]
pub struct AnnotateArgs {
    /// Write here; .gz or .zst compresses [default: standard output]
    #[arg(short, long, value_name = "PATH", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Compress, if the name of the output does not say so
    #[arg(long, value_enum, value_name = "CODEC", help_heading = "Output")]
    pub compression: Option<Compression>,
    /// Add the FEN after every move; this is the default if nothing else is asked for
    #[arg(long, value_enum, value_name = "STYLE", num_args = 0..=1, require_equals = true, default_missing_value = "command", help_heading = "Annotations")]
    pub fen: Option<FenStyle>,
    /// Add ECO and Opening tags
    #[arg(long, value_enum, value_name = "MODE", num_args = 0..=1, require_equals = true, default_missing_value = "add", help_heading = "Annotations")]
    pub opening: Option<OpeningTags>,
    /// Add FinalFEN and PlyCount tags
    #[arg(long, help_heading = "Annotations")]
    pub final_fen: bool,
    /// Mark inaccuracies, mistakes and blunders; with an engine, add its better line
    #[arg(long, help_heading = "Annotations")]
    pub judge: bool,
    #[command(flatten)]
    pub engine: EngineArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args, Default)]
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
