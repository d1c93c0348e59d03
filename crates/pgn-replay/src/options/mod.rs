//! What a run is asked to do: [`Options`], and the types of its fields.
//!
//! Set the fields directly, or by name with [`Options::set`]. [`Options::all`] describes each
//! option with an [`OptionInfo`], for front ends that take options by name. The options are checked
//! together when they are passed to [`Pipeline::new`](crate::Pipeline::new).

// To add an option, declare it in `declare_options!` below, and put any rule on its value in
// `check.rs`. The command's flags, Python's keywords, serde and the manifest are all derived from
// the declaration. A new type of value must implement `Value`, from `field.rs`.

mod check;
mod choices;
mod declare;
mod field;
mod filters;
mod rows;
mod serde;
mod shard;

use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub use choices::{Command, Compression, FenStyle, OnError, OpeningTags, Strip};
pub use declare::OptionInfo;
pub(crate) use declare::Scope;
use declare::declare_options;
use fen_core::{CastlingNotation, CodePath, EnPassantMode};
use field::Field;
pub use field::ParseError;
pub(crate) use field::{Arity, Value};
pub use filters::{Placement, TagFilter};
pub use rows::{ByteSize, Splits};
pub use shard::ShardId;

use crate::error::{Error, Result};
pub use crate::facts::date::DateRange;
pub use crate::facts::time_control::Speed;
pub use crate::read::game::Outcome;
pub use crate::read::input::InputFormat;
pub use crate::read::pgn::PieceLetters;
pub use crate::replay::Variant;

// A doc comment here is also the option's line in `--help`.
declare_options! {
    "Output", Scope::TABLES => {
        /// The columns, which `pgn-replay columns` lists; NAME=EXPR computes one: date,band=white_elo//100.
        pub columns: Vec<String> => value("A,B,…").short('c').common();
        /// A line of text for each row, in place of a table: '{white} | {result}'.
        pub template: Option<String> => value("TEXT").leading_dash().common();
        /// Leave out the header line.
        pub no_header: bool => also_for(Scope::BOOK);
        /// Do not put ' before text that a spreadsheet would run as a formula.
        pub verbatim: bool;
        /// Write whole floats as 180.0, for readers that guess types from the first rows.
        pub decimal_point: bool;
    }
    "Output", Scope::BOARDS => {
        /// Where it is Black's move, flip the board and swap the colours, so that White always moves.
        pub mirror: bool;
    }
    "Output", Scope::PGN => {
        /// Leave these out of the games; `commands` is the [%…] in comments alone, and `review` what --review wrote.
        pub strip: Vec<Strip> => value("A,B,…").split_at_commas().common_in(Scope::EXTRACT).also_for(Scope::BOOK);
    }
    "Output", Scope::TABLES.and(Scope::PGN).and(Scope::BOOK) => {
        /// Compress text output; a file name that ends in .gz or .zst does the same.
        pub compression: Option<Compression> => value("CODEC");
    }
    "Editing games", Scope::PGN => {
        /// Set a tag to an SQL value of the game, unless that is null: "White=replace(white, 'N.', 'North')".
        pub set_tag: Vec<String> => value("NAME=EXPR").common_in(Scope::EXTRACT);
        /// Leave these tags out.
        pub drop_tag: Vec<String> => value("A,B,…").split_at_commas();
        /// Add this text after each move for which it is not null: "CASE WHEN clock < 10 THEN 'Short of time' END".
        pub comment: Vec<String> => value("EXPR").leading_dash();
        /// Add this NAG to each move for which it is not null: 'CASE WHEN is_novelty THEN 146 END'.
        pub nag: Vec<String> => value("EXPR").leading_dash();
        /// End each game, and each of its side lines, after this many plies.
        pub cut: Vec<u32> => value("N");
    }
    "Annotations", Scope::ANNOTATE => {
        /// Add the FEN after every move; this is the default if nothing else is asked for.
        pub fen: Option<FenStyle> => value("STYLE").bare_flag_means("command").common();
        /// Add ECO and Opening tags.
        pub opening: Option<OpeningTags> => value("MODE").bare_flag_means("add").common();
        /// Add FinalFEN and PlyCount tags.
        pub final_fen: bool;
        /// Only a review's NAGs, and with an engine one better line for each.
        pub judge: bool;
        /// Mark inaccuracies, mistakes and blunders, with comments, better lines and accuracy.
        pub review: bool => common();
        /// Judge only the moves for which this SQL is true: "player = 'North' AND ply > 10".
        pub review_only: Option<String> => value("EXPR").leading_dash().requires(&["review", "judge"]);
    }
    "Choosing rows", Scope::PLIES => {
        /// Add a row for the starting position, as ply 0.
        pub start: bool;
        /// Only these plies; both ends are included, and either may be left out.
        pub plies: Option<RangeInclusive<u32>> => value("A..B").also_for(Scope::BOOK);
        /// Add rows for side lines; in PGN, give their moves evaluations, judgements, comments and NAGs too.
        pub variations: bool => also_for(Scope::PGN.and(Scope::BOOK));
        /// Only this many rows of each game, drawn at random from those that --where leaves.
        pub per_game: Option<u32> => value("N");
    }
    "Choosing rows", Scope::BOOK => {
        /// Only the moves that were played in at least this many games.
        pub min_games: Option<u32> => value("N").common();
    }
    "Choosing rows", Scope::BOARDS => {
        /// Write each position only once; this compares `epd`, the position after the move.
        pub unique: bool => common();
    }
    "Choosing rows", Scope::PIPELINE => {
        /// Only the rows for which this SQL is true, or the games with such a ply: 'ply > 10 AND clock >= 30'.
        pub r#where: Vec<String> => value("EXPR").leading_dash().common();
    }
    "Choosing rows", Scope::TABLES.and(Scope::PGN) => {
        /// Only the first row, or game, of each value of these columns.
        pub unique_by: Vec<String> => value("A,B,…");
        /// Keep the first N of each value, and not only the first.
        pub keep: Option<u64> => value("N").requires(&["unique", "unique_by"]);
    }
    "Choosing rows", Scope::TABLES.and(Scope::EXTRACT) => {
        /// Keep each row, or game, with this probability.
        pub sample: Option<f64> => value("P");
        /// Put each game in one of these sets, with these probabilities: train=0.9,test=0.1.
        pub split: Option<Splits> => value("NAME=P,…");
        /// The seed of --sample, --per-game and --split; the same seed makes the same choice for a game.
        pub seed: u64 => value("N");
    }
    "Choosing games (all that are given must hold)", Scope::PIPELINE => {
        /// Both players are rated at least this.
        pub min_elo: Option<i32> => value("N").common_in(Scope::SELECTING);
        /// Both players are rated at most this.
        pub max_elo: Option<i32> => value("N");
        /// Any of these speeds.
        pub speed: Vec<Speed> => value("A,B,…").split_at_commas().common_in(Scope::SELECTING);
        /// Any of these results: 1-0, 0-1, 1/2-1/2, *.
        pub result: Vec<Outcome> => value("A,B,…").split_at_commas();
        /// White or Black has this name: the whole of it, in any letter case.
        pub player: Vec<String> => value("NAME").common_in(Scope::SELECTING.and(Scope::ANNOTATE));
        /// Played on or after this day, month or year.
        pub since: Option<DateRange> => value("DATE");
        /// Played on or before this day, month or year.
        pub until: Option<DateRange> => value("DATE");
        /// A tag has this value, or a match for this regular expression; != and !~ keep the other games.
        pub tag: Vec<TagFilter> => value("NAME=VALUE|NAME~REGEX");
        /// The main line has an evaluation in its comments.
        pub with_eval: bool;
        /// The main line has at least this many plies.
        pub min_plies: Option<u32> => value("N").not_for(Scope::POSITIONS);
        /// The main line reaches this placement, with this side to move if the FEN names one.
        pub reaches: Vec<Placement> => value("FEN");
        /// Drop duplicate games, unless a copy has moves or notes of its own; the input is read twice.
        pub dedupe: bool => not_for(Scope::POSITIONS).common_in(Scope::EXTRACT);
        /// Stop reading after this many chosen games.
        pub limit: Option<u64> => value("N").common();
    }
    "Variants", Scope::PIPELINE.and(Scope::APPLY) => {
        /// Play these variants (default: standard chess and Chess960). Other games are filtered out by a list, else rejected.
        pub variant: Vec<Variant> => value("NAME,…").split_at_commas();
    }
    "Engine and tablebases", Scope::TABLES.and(Scope::PGN) => {
        /// Evaluate positions with this UCI engine, one process for each thread.
        pub engine: Option<PathBuf> => value("PATH").common_in(Scope::BOARDS.and(Scope::ANNOTATE));
        /// Search this many nodes; 100000 if no limit is given.
        pub nodes: Option<u64> => value("N").requires(&["engine"]).common_in(Scope::ANNOTATE);
        /// Search to this depth.
        pub depth: Option<u32> => value("N").requires(&["engine"]);
        /// Search for this many milliseconds; results will differ from run to run.
        pub movetime: Option<u32> => value("MS").requires(&["engine"]);
        /// Find this many best lines in each position, for top_moves and for reviews; 1 by default.
        pub multipv: Option<u32> => value("N").requires(&["engine"]);
        /// Set one of the engine's options.
        pub engine_option: Vec<(String, String)> => value("NAME=VALUE").requires(&["engine"]);
        /// The engine counts as hung after this many seconds with no answer; 10 by default.
        pub engine_timeout: Option<u32> => value("SECONDS").requires(&["engine"]).same_output();
        /// Keep the engine's results in this SQLite file, for later runs.
        pub cache: Option<PathBuf> => value("FILE").requires(&["engine"]).same_output().common_in(Scope::ANNOTATE);
        /// A folder of Syzygy endgame tables, for wdl and dtz, and to judge endings by.
        pub syzygy: Vec<PathBuf> => value("FOLDER");
    }
    "Moves", Scope::APPLY => {
        /// Leave the halfmove clock and the move number alone.
        pub keep_counters: bool => common();
        /// Do not check that the position and the moves are legal.
        pub unchecked: bool => common();
        /// Castle by the rules of Chess960, even if the FEN fits standard chess.
        pub chess960: bool => common();
    }
    "FEN style", Scope::PIPELINE.and(Scope::APPLY) => {
        /// When a FEN names the en passant square.
        pub en_passant: EnPassantMode => value("MODE");
        /// How a FEN writes castling rights.
        pub castling: CastlingNotation => value("STYLE");
        /// For tests and benchmarks: do without vector instructions.
        pub(crate) portable: bool => hidden().same_output();
    }
    "Reading", Scope::PIPELINE => {
        /// How the inputs hold their games; by default the content decides, and a folder gives its PGN files,
        /// or for `positions` its .fen and .epd files.
        pub input_format: Option<InputFormat> => value("FORMAT");
        /// The column of a table that has the moves; by default the first there is of pgn, movetext, moves and an.
        pub moves_column: Option<String> => value("NAME").not_for(Scope::POSITIONS);
        /// Read only share I, from 0, of N; together the shares have each game once.
        pub shard: Option<ShardId> => value("I/N");
        /// The text encoding; by default as a byte-order mark says, else UTF-8 or Windows-1252, game by game.
        pub encoding: Option<String> => value("LABEL");
        /// Another language's letters for king, queen, rook, bishop and knight.
        pub piece_letters: Option<PieceLetters> => value("KDTLS");
        /// The variant of games that have no Variant tag; it needs no --variant beside it.
        pub default_variant: Option<Variant> => value("NAME");
        /// Read the scores and times that cutechess, fastchess, OpenBench and TCEC write: {+0.35/20 1.5s}.
        pub match_comments: bool;
        /// A Polyglot book (.bin) or any games, for in_book, is_novelty and --review.
        pub book: Option<PathBuf> => value("PATH").not_for(Scope::POSITIONS);
        /// Other opening names: Lichess's TSV files, or PGN like pgn-extract's eco.pgn.
        pub openings: Vec<PathBuf> => value("PATH");
    }
    "Reading", Scope::POSITIONS => {
        /// The column of a table that has the FEN; by default fen, or else epd.
        pub fen_column: Option<String> => value("NAME").common();
    }
    "Faults", Scope::PIPELINE => {
        /// What to do with a game that can't be replayed; its fault is always reported, and annotate copies it unless it stops.
        pub on_error: OnError => value("POLICY");
    }
    "Running", Scope::PIPELINE => {
        /// Worker threads, all cores by default; the output is the same for any number.
        pub threads: Option<usize> => value("N").short('j').same_output();
        /// Stop if what is remembered across games needs more memory than this, 4G by default.
        pub unique_memory: Option<ByteSize> => value("SIZE").same_output();
        /// For tests: about how much text a worker takes at a time.
        pub(crate) chunk_bytes: Option<usize> => value("N").hidden().same_output();
    }
}

impl Options {
    /// Describes every option that has a flag, for front ends that take options by name. That
    /// covers every public field except `command` and `keep_rejects`.
    pub fn all() -> impl Iterator<Item = &'static OptionInfo> {
        Self::declared().filter(|info| !info.is_hidden)
    }

    /// The same as [`Self::all`], but including the hidden options.
    pub(crate) fn declared() -> impl Iterator<Item = &'static OptionInfo> {
        DECLARED.iter()
    }

    /// Sets one of the options in [`Self::all`] from text, as its flag would. For a list, the value
    /// is appended. A switch takes `true` or `false`. `name` may be spelled with dashes or
    /// underscores.
    ///
    /// ```
    /// let mut options = pgn_replay::Options::default();
    /// options.set("speed", "blitz,rapid")?;
    /// options.set("min-elo", "2000")?;
    /// assert_eq!((options.speed.len(), options.min_elo), (2, Some(2000)));
    /// # Ok::<(), pgn_replay::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<()> {
        let info = OptionInfo::named(name)?;
        let value = value.as_ref();
        info.set(self, value).map_err(|error| {
            Error::option(info.name(), format!("invalid value '{}': {error}", value.display()))
        })
    }

    /// The options that differ from their defaults, with their values as text.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&'static OptionInfo, Vec<String>)> {
        let defaults = Self::default();
        Self::declared()
            .map(|info| (info, info.texts(self)))
            .filter(move |(info, texts)| *texts != info.texts(&defaults))
    }

    /// The variants that the options name, to play or as the default.
    pub(crate) fn named_variants(&self) -> impl Iterator<Item = Variant> {
        self.variant.iter().copied().chain(self.default_variant)
    }

    /// Whether `MultiPV` is set as one of the engine's options, whose further lines are not read.
    pub(crate) fn sets_multipv_option(&self) -> bool {
        self.engine_option.iter().any(|(name, _)| name.eq_ignore_ascii_case("MultiPV"))
    }

    /// Whether moves are marked with their judgements.
    pub(crate) fn judges(&self) -> bool {
        self.judge || self.review
    }

    /// Whether any of the options under "Editing games" is given.
    pub(crate) fn edits_games(&self) -> bool {
        let lists = [&self.set_tag, &self.drop_tag, &self.comment, &self.nag];
        lists.iter().any(|list| !list.is_empty()) || !self.cut.is_empty()
    }

    /// Whether what an earlier review wrote is left out.
    pub(crate) fn drops_review(&self) -> bool {
        self.review || self.strip.contains(&Strip::Review)
    }

    /// Whether any choice is made by a random draw.
    pub(crate) fn draws(&self) -> bool {
        self.sample.is_some() || self.per_game.is_some() || self.split.is_some()
    }

    /// Whether only the first rows of each value are kept.
    pub(crate) fn drops_repeats(&self) -> bool {
        self.unique || !self.unique_by.is_empty()
    }

    /// The limit in bytes for each job that remembers something across games.
    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.unique_memory.map(|size| size.0)
    }

    /// The shard to read, if there are several. `--shard 0/1` covers the whole input, and gives
    /// `None`.
    pub(crate) fn shard_of_several(&self) -> Option<ShardId> {
        self.shard.filter(|shard| shard.count > 1)
    }

    pub(crate) fn fen_options(&self) -> fen_core::Options {
        let mut options = fen_core::Options::default();
        options.en_passant = self.en_passant;
        options.castling = self.castling;
        options.keep_counters = self.keep_counters;
        if self.portable {
            options.path = CodePath::PORTABLE;
        }
        options
    }

    /// The node limit of an engine's search. It has a default if no other limit is given, because
    /// the engine would otherwise never stop.
    pub(crate) fn node_limit(&self) -> Option<u64> {
        let has_other_limit = self.depth.is_some() || self.movetime.is_some();
        if has_other_limit { self.nodes } else { self.nodes.or(Some(100_000)) }
    }
}
