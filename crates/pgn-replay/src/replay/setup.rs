//! The position that a game starts from, as its tags give it.

use std::borrow::Cow;

use fen_core::{Options, Position, Rules};

use super::fen_tag;
use crate::{
    fault::{ChunkFault, FaultKind, Warnings, excerpt},
    pgn::GameText,
};

/// The `Variant` values for standard chess. All these lists are in lower case, without spaces or
/// punctuation.
const STANDARD: [&str; 8] = [
    "standard",
    "chess",
    "normal",
    "classical",
    "orthodox",
    "standardchess",
    "regular",
    "regularchess",
];
/// The chess servers' games with the usual rules and another start, which a `FEN` tag must give.
/// `wild/0` and `wild/1` castle in a way of their own.
const WILD: [&str; 8] = ["wild2", "wild3", "wild4", "wild5", "wild6", "wild7", "wild8", "wild8a"];
/// Values that do not say which rules hold, so the position decides.
const UNSTATED: [&str; 6] = ["", "fromposition", "oddschess", "thematic", "setup", "fen"];
const CHESS960: [&str; 11] = [
    "chess960",
    "960",
    "fischerandom",
    "fischerrandom",
    "fischerrandomchess",
    "frc",
    "dfrc",
    "freestyle",
    "freestylechess",
    "wildfr",
    "fischer",
];

pub struct Setup {
    pub start: Position,
    pub has_fen: bool,
}

impl Setup {
    /// `standard` is the standard starting position under `options`.
    pub fn read(
        game: &GameText,
        standard: &Position,
        options: Options,
        warnings: &mut Warnings,
    ) -> Result<Self, ChunkFault> {
        let fen = only_tag(game, "FEN");
        let fen = fen.map(|fen| fen.filter(|(_, fen)| !matches!(fen.trim(), "" | "?" | "-")));
        let mut options = options;
        options.rules = match only_tag(game, "Variant")? {
            Some((at, name)) => rules_of(&name, !matches!(fen, Ok(None))).map_err(|why| {
                ChunkFault::new(
                    at,
                    FaultKind::OtherVariant,
                    format!("the variant {} {why}", excerpt(&name)),
                )
            })?,
            None => Rules::Detect,
        };
        let Some((at, fen)) = fen? else {
            let is_chess960 = options.rules == Rules::Chess960;
            if is_chess960 || game.tag("SetUp").is_some_and(|value| value == "1") {
                let message = "the tags speak of a set-up, but there is no FEN tag; the standard position is used";
                warnings.push(ChunkFault::new(game.span.start(), FaultKind::BadSetup, message));
            }
            return Ok(Self {
                start: if is_chess960 { Position::start(options) } else { *standard },
                has_fen: false,
            });
        };
        let warn = |message| {
            warnings.push(ChunkFault::new(at, FaultKind::BadSetup, format!("FEN tag: {message}")))
        };
        match fen_tag::read(&fen, options, warn) {
            Ok(start) => Ok(Self { start, has_fen: true }),
            Err(error) => Err(ChunkFault::new(
                at,
                FaultKind::BadSetup,
                format!("bad FEN tag: {error} (FEN {})", excerpt(&fen)),
            )),
        }
    }
}

fn rules_of(variant: &str, has_fen: bool) -> Result<Rules, &'static str> {
    let name: String =
        variant.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    if WILD.contains(&name.as_str()) {
        return if has_fen { Ok(Rules::Standard) } else { Err("needs a FEN tag") };
    }
    [(&STANDARD[..], Rules::Standard), (&UNSTATED, Rules::Detect), (&CHESS960, Rules::Chess960)]
        .into_iter()
        .find_map(|(names, rules)| names.contains(&name.as_str()).then_some(rules))
        .ok_or("is not supported")
}

/// The offset and the value of a tag that must not be given twice with different values.
#[inline]
fn only_tag<'a>(
    game: &GameText<'a>,
    name: &str,
) -> Result<Option<(usize, Cow<'a, str>)>, ChunkFault> {
    let mut found: Option<(usize, Cow<str>)> = None;
    for tag in game.tags.iter().filter(|tag| tag.is_named(game.chunk, name.as_bytes())) {
        let (at, value) = (tag.whole.start(), game.value_of(tag));
        if found.as_ref().is_some_and(|(_, first)| first.trim() != value.trim()) {
            return Err(ChunkFault::new(
                at,
                FaultKind::BadSetup,
                format!("two {name} tags disagree"),
            ));
        }
        found = Some((at, value));
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pgn::Records;

    /// Whether the game is Chess960 and how many warnings it has, or why it is rejected.
    fn read(header: &str) -> Result<(bool, usize), FaultKind> {
        let (mut records, mut warnings) = (Records::default(), Warnings::default());
        records.split(header.as_bytes(), Default::default());
        let game = records.game(header.as_bytes(), &records.list[0], None);
        let options = Options::default();
        let setup = Setup::read(&game, &Position::start(options), options, &mut warnings)
            .map_err(|fault| fault.kind)?;
        Ok((setup.start.fen().is_chess960(), warnings.into_faults().count()))
    }

    #[test]
    fn the_tags_decide_the_rules() {
        for (header, expected) in [
            (r#"[Variant "Standard"][FEN "?"]"#, Ok((false, 0))),
            (r#"[SetUp "1"]"#, Ok((false, 1))),
            (r#"[Variant "Fischer Random"]"#, Ok((true, 1))),
            (r#"[Variant "FRC"][FEN "@ w K"]"#, Ok((true, 0))),
            (r#"[Variant "From Position"][FEN "@ w K"]"#, Ok((false, 0))),
            (r#"[Variant "From Position"][FEN "@ w H"]"#, Ok((true, 0))),
            (r#"[Variant "wild/5"][FEN "@"]"#, Ok((false, 0))),
            (r#"[Variant "wild/5"]"#, Err(FaultKind::OtherVariant)),
            (r#"[Variant "Atomic"]"#, Err(FaultKind::OtherVariant)),
            (r#"[FEN "@ w"][FEN "@ w"]"#, Ok((false, 0))),
            (r#"[FEN "@ w"][FEN "@ b"]"#, Err(FaultKind::BadSetup)),
            (r#"[FEN "8/8/8/8/8/8/8/8 w"]"#, Err(FaultKind::BadSetup)),
        ] {
            assert_eq!(read(&header.replace('@', "4k3/8/8/8/8/8/8/4K2R")), expected, "{header}");
        }
    }
}
