//! Groups of flags that commands share. The doc comments on their fields are the text of `--help`.

use std::{
    num::{NonZeroU64, NonZeroUsize},
    path::PathBuf,
};

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

use super::format::FileFormat;
use crate::{
    encode::Compression,
    facts::{date::DateRange, time_control::Speed},
    job::OnError,
    pgn::{Outcome, PieceLetters},
    select::{ByteSize, PlyRange, Probability, Reached, Splits, TagTest},
};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct TableArgs {
    /// Write here: .csv, .tsv, .jsonl or .parquet, with .gz or .zst after a text format [default: CSV on standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The columns, with commas between them; `pgn-replay columns` lists them
    #[arg(short, long, value_name = "A,B,…")]
    pub columns: Vec<String>,
    /// The format, if the name of the output does not tell it
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<FileFormat>,
    /// Compress a text format, if the name of the output does not say so
    #[arg(long, value_enum, value_name = "CODEC")]
    pub compression: Option<Compression>,
    /// Leave out the header line
    #[arg(long)]
    pub no_header: bool,
    /// Do not put ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    pub verbatim: bool,
    /// Write whole floats as 180.0, for readers that guess types from the first rows
    #[arg(long)]
    pub decimal_point: bool,
    /// Make the output a folder of numbered parts, each for this many games of the input
    #[arg(long, value_name = "N")]
    pub games_per_file: Option<NonZeroU64>,
    /// Go on with a folder of parts that an earlier run did not finish
    #[arg(long, requires = "games_per_file")]
    pub resume: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Choosing rows")]
pub struct RowArgs {
    /// Add a row for ply 0, with no move
    #[arg(long)]
    pub start: bool,
    /// Only these plies; both ends are included, and either may be left out
    #[arg(long, value_name = "A..B")]
    pub plies: Option<PlyRange>,
    /// Add rows for side lines
    #[arg(long)]
    pub variations: bool,
    /// Only the first row of each position (each `epd`)
    #[arg(long)]
    pub unique: bool,
    /// Stop if --unique needs more memory than this; it takes up to 21 bytes a position
    #[arg(long, value_name = "SIZE", default_value = "4G", requires = "unique")]
    pub unique_memory: ByteSize,
}

#[derive(Args)]
#[command(next_help_heading = "Choosing rows")]
pub struct DrawArgs {
    /// Keep each row with this probability
    #[arg(long, value_name = "P")]
    pub sample: Option<Probability>,
    /// Put each game in one of these shares, as in train=0.9,test=0.1
    #[arg(long, value_name = "NAME=P,…")]
    pub split: Option<Splits>,
    /// With `game_key`, this decides --sample and --split
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(Args)]
#[command(next_help_heading = "Choosing games (all that are given must hold)")]
pub struct FilterArgs {
    /// Both players are rated at least this
    #[arg(long, value_name = "N")]
    pub min_elo: Option<i32>,
    /// Both players are rated at most this
    #[arg(long, value_name = "N")]
    pub max_elo: Option<i32>,
    /// Any of these speeds
    #[arg(long, value_enum, value_delimiter = ',', ignore_case = true, value_name = "A,B,…")]
    pub speed: Vec<Speed>,
    /// Any of these results: 1-0, 0-1, 1/2-1/2, *
    #[arg(long, value_delimiter = ',', value_parser = outcome, value_name = "A,B,…")]
    pub result: Vec<Outcome>,
    /// This is the whole name of one player, in any letter case
    #[arg(long, value_name = "NAME")]
    pub player: Vec<String>,
    /// Played on or after this day, month or year
    #[arg(long, value_name = "DATE")]
    pub since: Option<DateRange>,
    /// Played on or before this day, month or year
    #[arg(long, value_name = "DATE")]
    pub until: Option<DateRange>,
    /// A tag has this value, or a match for this regular expression; != and !~ keep the other games
    #[arg(long, value_name = "NAME=VALUE|NAME~REGEX")]
    pub tag: Vec<TagTest>,
    /// The main line has an evaluation in its comments
    #[arg(long)]
    pub with_eval: bool,
    /// The main line has at least this many plies
    #[arg(long, value_name = "N")]
    pub min_plies: Option<u32>,
    /// The main line reaches this placement, with this side to move
    #[arg(long, value_name = "FEN")]
    pub reaches: Vec<Reached>,
    /// Stop reading after this many chosen games
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "Engine")]
pub struct EngineArgs {
    /// Evaluate positions with this UCI engine, one process for each thread
    #[arg(long, value_name = "PATH")]
    pub engine: Option<PathBuf>,
    /// Search this many nodes [default: 100000, if no other limit is given]
    #[arg(long, value_name = "N", requires = "engine")]
    pub nodes: Option<NonZeroU64>,
    /// Search to this depth
    #[arg(long, value_name = "N", requires = "engine", value_parser = clap::value_parser!(u32).range(1..))]
    pub depth: Option<u32>,
    /// Search for this long; results will differ from run to run
    #[arg(long, value_name = "MS", requires = "engine", value_parser = clap::value_parser!(u32).range(1..))]
    pub movetime: Option<u32>,
    /// Set one of the engine's options
    #[arg(long, value_name = "NAME=VALUE", requires = "engine", value_parser = engine_option)]
    pub engine_option: Vec<(String, String)>,
    /// How long the engine may keep us waiting before it counts as hung
    #[arg(long, value_name = "SECONDS", default_value_t = 10, requires = "engine")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub engine_timeout: u32,
    /// Keep results in this SQLite file, for later runs
    #[arg(long, value_name = "FILE", requires = "engine")]
    pub cache: Option<PathBuf>,
}

/// What every command that reads games takes.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct CommonArgs {
    /// PGN files (plain, zstd, gzip, bzip2, xz or zip), folders of them, or - for standard input
    #[arg(value_name = "INPUT", required = true, help_heading = None::<&str>)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub filter: FilterArgs,
    #[command(flatten)]
    pub style: StyleArgs,

    /// The text encoding [default: as a byte-order mark says; else UTF-8 or Windows-1252, game by game]
    #[arg(long, value_name = "LABEL", value_parser = encoding, help_heading = "Reading")]
    pub encoding: Option<&'static Encoding>,
    /// Another language's letters for king, queen, rook, bishop and knight
    #[arg(long, value_name = "KDTLS", help_heading = "Reading")]
    pub piece_letters: Option<PieceLetters>,

    /// Other opening names: Lichess's TSV files, or PGN like pgn-extract's eco.pgn
    #[arg(long, value_name = "PATH", help_heading = "Reading")]
    pub openings: Vec<PathBuf>,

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

#[derive(Args, Default)]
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

pub fn engine_option(text: &str) -> Result<(String, String), &'static str> {
    // A line break would start a command of its own.
    let pair = text.split_once('=').filter(|_| !text.contains(char::is_control));
    let (name, value) = pair.ok_or("expected NAME=VALUE, with no control characters")?;
    if name.trim().eq_ignore_ascii_case("UCI_Chess960") {
        return Err("it is set for each position, as its game needs");
    }
    Ok((name.trim().into(), value.trim().into()))
}

pub fn outcome(text: &str) -> Result<Outcome, &'static str> {
    Outcome::from_tag(if text == "draw" { "1/2" } else { text })
        .ok_or("expected 1-0, 0-1, 1/2-1/2 or *")
}

pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    // Python's names, such as `latin-1` and `utf_8`, differ from the web's only in their dashes.
    let label = label.to_ascii_lowercase();
    let spellings =
        [label.replace('_', "-").replace("-sig", ""), label.replace(['-', '_'], ""), label];
    (spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())))
        .ok_or("expected a label such as utf-8, windows-1251, latin2 or shift_jis")
}

impl ValueEnum for Speed {
    fn value_variants<'a>() -> &'a [Self] {
        use Speed::*;
        &[Ultrabullet, Bullet, Blitz, Rapid, Classical, Correspondence]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.as_str().into())
    }
}
