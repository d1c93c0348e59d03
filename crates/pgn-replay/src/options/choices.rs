//! The options whose value is one of a few fixed words, and the spellings of those words.

use fen_core::{CastlingNotation, EnPassantMode};

use super::field::{Choice, ParseError, Value};
use super::{InputFormat, Speed, Variant};

/// What to produce from the games. Each variant is a subcommand of `pgn-replay`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// A table with a row for each ply.
    #[default]
    Plies,
    /// A table with a row for each game.
    Games,
    /// The same games as PGN, with FENs, opening names, evaluations or a review added.
    Annotate,
    /// No output. Side lines are replayed too, so that the report has their faults.
    Check,
    /// The chosen games as PGN, with nothing added.
    Extract,
    /// A table with a row for each position of a list or a table, and for the start of each game of
    /// PGN.
    Positions,
    /// The moves that were played from each position, as a table, as PGN or as a Polyglot book.
    Book,
}

impl Command {
    /// Whether a row is a ply or a position, so that `--where` chooses rows and not games.
    pub(crate) fn chooses_plies(self) -> bool {
        matches!(self, Self::Plies | Self::Positions | Self::Book)
    }

    pub(crate) fn writes_pgn(self) -> bool {
        matches!(self, Self::Annotate | Self::Extract)
    }
}

/// What is left out of the games that are written as PGN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strip {
    /// Comments, `%` lines and text between games.
    Comments,
    /// Side lines.
    Variations,
    /// NAGs, and marks such as `!` and `?`.
    Nags,
    /// The `[%…]` commands in comments, and not the words around them.
    Commands,
    /// The sentences, NAGs, lines and tags that [`Options::review`](super::Options::review) wrote.
    Review,
}

/// What to do with a game that can't be replayed. Its fault is in the report in any case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnError {
    /// Leave the game out and go on. The command exits with 1.
    #[default]
    Report,
    /// The same, but the command exits with 0.
    Skip,
    /// Keep its plies up to the fault, and go on. It still counts as rejected.
    Keep,
    /// End the run there. The report then says that it is not complete.
    Stop,
}

/// How text output is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, as a member for each batch.
    Gzip,
    /// Zstandard, as a frame for each batch.
    Zstd,
}

/// How a FEN is written in a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FenStyle {
    /// As a `[%fen …]` command.
    Command,
    /// The FEN alone.
    Plain,
}

/// What happens to the `ECO` and `Opening` tags that a game already has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OpeningTags {
    /// They are kept, and only missing ones are added.
    Add,
    /// They are overwritten.
    Replace,
}

/// Implements [`Value`] for enums. Each variant is listed with its word, any aliases after `|`, and
/// optionally its line in `--help` after `=>`.
macro_rules! choices {
    ($($type:ty { $($variant:ident: $name:literal $(| $alias:literal)* $(=> $help:literal)?,)+ })+) => {$(
        impl Value for $type {
            const CHOICES: &[Choice] = &[$(Choice { name: $name, aliases: &[$($alias),*], help: concat!($($help)?) }),+];

            fn parse(text: &str) -> Result<Self, ParseError> {
                match text.to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err(ParseError::new(format!("expected one of {}", [$($name),+].join(", ")))),
                }
            }

            fn to_text(&self) -> String {
                String::from(match self { $(Self::$variant => $name,)+ })
            }
        }
    )+};
}

choices! {
    Command {
        Plies: "plies", Games: "games", Annotate: "annotate", Check: "check", Extract: "extract",
        Positions: "positions", Book: "book",
    }
    Strip { Comments: "comments", Variations: "variations", Nags: "nags", Commands: "commands", Review: "review", }
    Compression { Gzip: "gzip" | "gz", Zstd: "zstd" | "zst", }
    InputFormat {
        Pgn: "pgn" => "Portable Game Notation",
        Csv: "csv" => "A header and rows, with commas, semicolons, tabs or |",
        Tsv: "tsv" => "The same, with tabs",
        Json: "json" | "jsonl" | "ndjson" => "An array, a record to a line, or an object with a games array",
        Parquet: "parquet" => "A game in each row",
        Lines: "lines" => "The moves of one game on each line; it is never guessed",
        Fen: "fen" | "epd" => "A FEN or an EPD on each line, for `positions`",
    }
    Speed {
        Ultrabullet: "ultrabullet",
        Bullet: "bullet",
        Blitz: "blitz",
        Rapid: "rapid",
        Classical: "classical",
        Correspondence: "correspondence",
    }
    Variant {
        Standard: "standard",
        Chess960: "chess960",
        Crazyhouse: "crazyhouse",
        Atomic: "atomic",
        Antichess: "antichess",
        KingOfTheHill: "kingofthehill" | "king-of-the-hill" | "koth",
        ThreeCheck: "threecheck" | "three-check" | "3check",
        Horde: "horde",
        RacingKings: "racingkings" | "racing-kings",
        All: "all",
    }
    OnError {
        Report: "report" => "Leave the game out, go on, exit with 1",
        Skip: "skip" => "Leave the game out, go on, exit with 0",
        Keep: "keep" => "Keep its rows up to the fault, go on, exit with 0",
        Stop: "stop" => "End there, with the earlier games written, and exit with 1",
    }
    FenStyle {
        Command: "command" => "A %fen command",
        Plain: "plain" => "The FEN alone, as pgn-extract's --fencomments writes it",
    }
    OpeningTags {
        Add: "add" => "Keep the game's own ECO and Opening tags",
        Replace: "replace" => "Overwrite them",
    }
    EnPassantMode {
        Legal: "legal" => "If the capture can be played, as on Lichess and in python-chess",
        Adjacent: "adjacent" => "If an enemy pawn stands beside the pawn that moved",
        Always: "always" => "After every double step, as the PGN standard says",
    }
    CastlingNotation {
        XFen: "xfen" => "KQkq, with a file letter only for an inner rook in Chess960",
        Shredder: "shredder" => "The rooks' files: HAha",
    }
}
