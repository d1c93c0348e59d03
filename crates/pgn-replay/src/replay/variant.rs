//! Tells from a game's tags which variant it is.

use std::borrow::Cow;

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
    /// A variant with the castling of Chess960, such as `Crazyhouse960`.
    Shuffled(Variant),
    /// Lichess's name for chess from a `FEN` tag. There a king may castle with a rook on any file.
    FromPosition,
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
        match name.strip_suffix("960").map(Self::named) {
            Some(Self::Variant(variant)) if !variant.is_chess() => Self::Shuffled(variant),
            _ => Self::named(&name),
        }
    }

    fn named(name: &str) -> Self {
        let variant = match name {
            "standard" | "chess" | "normal" | "classical" | "orthodox" | "standardchess"
            | "regular" | "regularchess" => Variant::Standard,
            "chess960" | "960" | "fischerandom" | "fischerrandom" | "fischerrandomchess"
            | "frc" | "dfrc" | "freestyle" | "freestylechess" | "wildfr" | "fischer" => {
                Variant::Chess960
            }
            "crazyhouse" | "crazyhousechess" | "house" | "zh" => Variant::Crazyhouse,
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
            "fromposition" => return Self::FromPosition,
            "" | "oddschess" | "thematic" | "setup" | "fen" => {
                return Self::Nothing;
            }
            _ => return Self::Unknown,
        };
        Self::Variant(variant)
    }
}

/// The name of the game's variant: from its `Variant` tag, else from `--default-variant`, else from
/// the `Event` of a game on Lichess.
pub fn name_of<'a>(game: &ParsedGame<'a>) -> Option<Cow<'a, str>> {
    let tag = game.tag("Variant").filter(|tag| tag.contains(char::is_alphanumeric));
    tag.or_else(|| name_without_tag(game).map(Cow::Borrowed))
}

/// The same as [`name_of`], for a game that is known to have no `Variant` tag.
pub fn name_without_tag(game: &ParsedGame) -> Option<&'static str> {
    game.default_variant.or_else(|| in_lichess_event(game))
}

/// Lichess makes up an `Event` such as `Rated Atomic game`, `Casual Horde tournament https://…` or
/// `Atomic simul https://…`. The name that a person gave a tournament proves nothing.
fn in_lichess_event(game: &ParsedGame) -> Option<&'static str> {
    const NAMES: [&str; 8] = [
        "Chess960",
        "Crazyhouse",
        "Atomic",
        "Antichess",
        "King of the Hill",
        "Three-check",
        "Horde",
        "Racing Kings",
    ];
    fn strip<'a>(text: &'a [u8], word: &str) -> Option<&'a [u8]> {
        let (start, rest) = text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word.as_bytes()).then(|| rest.trim_ascii_start())
    }
    let event = game.tags.iter().find(|tag| tag.is_named(game.chunk, b"Event"))?;
    let event = game.bytes(event.value).trim_ascii();
    let event = strip(event, "rated").or_else(|| strip(event, "casual")).unwrap_or(event);
    // This runs for every game with no `Variant` tag, so names are first compared by one letter.
    let initial = event.first()?.to_ascii_uppercase();
    let mut names = NAMES.iter().filter(|name| name.as_bytes()[0] == initial);
    let (name, rest) = names.find_map(|name| Some((*name, strip(event, name)?)))?;
    let is_link = |kind| strip(rest, kind).is_some_and(|link| link.starts_with(b"http"));
    let is_made_up = rest.eq_ignore_ascii_case(b"game")
        || ["tournament", "swiss", "simul"].into_iter().any(is_link);
    (is_made_up && game.tag("Site").is_some_and(|site| is_lichess(&site))).then_some(name)
}

fn is_lichess(site: &str) -> bool {
    site.to_ascii_lowercase().contains("lichess")
}

/// Whether a `From Position` game castles as in Chess960 because its FEN's rights need that. In a
/// game from another site, such rights are more likely stale.
pub fn castles_from_any_file(game: &ParsedGame, fen: &str) -> bool {
    game.tag("Site").is_none_or(|site| is_lichess(&site) || !setup::is_given(&site))
        && fen_tag::has_rights_of_chess960(fen)
}

impl Variant {
    /// In the order of the enum, so that `all` is the last.
    pub(crate) const NAMES: [&str; 10] = [
        "standard",
        "chess960",
        "crazyhouse",
        "atomic",
        "antichess",
        "kingofthehill",
        "threecheck",
        "horde",
        "racingkings",
        "all",
    ];

    /// The game's variant, from its tags alone. Returns `None` for a variant that we can't play.
    pub(crate) fn of(game: &ParsedGame) -> Option<Self> {
        let stated = name_of(game).map_or(Stated::Nothing, |name| Stated::read(&name));
        match stated {
            Stated::Variant(variant) | Stated::Shuffled(variant) => Some(variant),
            Stated::Wild => Some(Self::Standard),
            Stated::Nothing | Stated::FromPosition => {
                let is_from_position = matches!(stated, Stated::FromPosition);
                let fen = game.tag("FEN").filter(|fen| setup::is_given(fen));
                let is_chess960 = fen.is_some_and(|fen| {
                    fen_tag::is_chess960(&fen)
                        || (is_from_position && castles_from_any_file(game, &fen))
                });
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
        Self::NAMES[self as usize]
    }
}
