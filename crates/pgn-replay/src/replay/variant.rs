//! Tells from a game's tags which variant it is.

use fen_core::{Rules, variant};

use super::{fen_tag, setup};
use crate::read::game::ParsedGame;

/// A kind of chess, as `--variant` and the column `variant` name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// Standard chess, from any position.
    Standard,
    /// Chess960.
    Chess960,
    /// Crazyhouse.
    Crazyhouse,
    /// Atomic.
    Atomic,
    /// Antichess.
    Antichess,
    /// King of the Hill.
    KingOfTheHill,
    /// Three-check.
    ThreeCheck,
    /// Horde.
    Horde,
    /// Racing Kings.
    RacingKings,
    /// All of these. A game of any other variant is then rejected, rather than filtered out.
    All,
}

/// What a `Variant` tag says.
#[derive(Clone, Copy)]
pub(super) enum Stated {
    Variant(Variant),
    /// One of the chess servers' "wild" games that have the usual rules but another starting
    /// position, which a `FEN` tag must give.
    Wild,
    /// The tag names no rules. The game is standard chess or Chess960, and its position decides
    /// which.
    Nothing,
    Unknown,
}

impl Stated {
    /// Reads the value of a `Variant` tag, ignoring letter case, spaces and punctuation.
    pub fn read(tag: &str) -> Self {
        let name: String =
            tag.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        let variant = match name.as_str() {
            "standard" | "chess" | "normal" | "classical" | "orthodox" | "standardchess"
            | "regular" | "regularchess" => Variant::Standard,
            "chess960" | "960" | "fischerandom" | "fischerrandom" | "fischerrandomchess"
            | "frc" | "dfrc" | "freestyle" | "freestylechess" | "wildfr" | "fischer" => {
                Variant::Chess960
            }
            "crazyhouse" | "house" | "zh" => Variant::Crazyhouse,
            "atomic" | "atomicchess" | "atom" => Variant::Atomic,
            // `giveaway` and `suicide` are left out, since their rules differ from Antichess.
            "antichess" | "anti" => Variant::Antichess,
            "kingofthehill" | "koth" => Variant::KingOfTheHill,
            "threecheck" | "threecheckchess" | "3check" => Variant::ThreeCheck,
            "horde" | "hordechess" => Variant::Horde,
            "racingkings" | "racing" | "race" => Variant::RacingKings,
            // `wild/0` and `wild/1` are left out, since they have their own castling rules.
            "wild2" | "wild3" | "wild4" | "wild5" | "wild6" | "wild7" | "wild8" | "wild8a" => {
                return Self::Wild;
            }
            "" | "fromposition" | "oddschess" | "thematic" | "setup" | "fen" => {
                return Self::Nothing;
            }
            _ => return Self::Unknown,
        };
        Self::Variant(variant)
    }
}

impl Variant {
    /// The game's variant, from its tags alone. Returns `None` for a variant that we can't play.
    pub(crate) fn of(game: &ParsedGame) -> Option<Self> {
        match game.tag("Variant").map_or(Stated::Nothing, |tag| Stated::read(&tag)) {
            Stated::Variant(variant) => Some(variant),
            Stated::Wild => Some(Self::Standard),
            Stated::Nothing => {
                let fen = game.tag("FEN").filter(|fen| setup::is_given(fen));
                let is_chess960 = fen.is_some_and(|fen| fen_tag::is_chess960(&fen));
                Some(if is_chess960 { Self::Chess960 } else { Self::Standard })
            }
            Stated::Unknown => None,
        }
    }

    /// The matching variant of `fen-core`, and the castling rules to use with it.
    pub(crate) fn rules(self) -> (variant::Variant, Rules) {
        let variant = match self {
            Self::Standard => return (variant::Variant::Standard, Rules::Standard),
            Self::Chess960 => return (variant::Variant::Standard, Rules::Chess960),
            Self::All => variant::Variant::Standard,
            Self::Crazyhouse => variant::Variant::Crazyhouse,
            Self::Atomic => variant::Variant::Atomic,
            Self::Antichess => variant::Variant::Antichess,
            Self::KingOfTheHill => variant::Variant::KingOfTheHill,
            Self::ThreeCheck => variant::Variant::ThreeCheck,
            Self::Horde => variant::Variant::Horde,
            Self::RacingKings => variant::Variant::RacingKings,
        };
        (variant, Rules::Detect)
    }

    /// Whether this is standard chess or Chess960, which are played even without `--variant`.
    pub(crate) fn is_chess(self) -> bool {
        matches!(self, Self::Standard | Self::Chess960)
    }

    /// The variant's name in `--variant` and in the column `variant`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Chess960 => "chess960",
            Self::Crazyhouse => "crazyhouse",
            Self::Atomic => "atomic",
            Self::Antichess => "antichess",
            Self::KingOfTheHill => "kingofthehill",
            Self::ThreeCheck => "threecheck",
            Self::Horde => "horde",
            Self::RacingKings => "racingkings",
            Self::All => "all",
        }
    }
}
