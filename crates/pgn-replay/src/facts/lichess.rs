//! Tells from the tags whether a game was played on Lichess, and in what kind of event.

use fen_core::Color;

use crate::read::game::ParsedGame;

/// The kind of event that paired the players. It matters because only an arena allows berserk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    Arena,
    /// A single game, or a Swiss tournament.
    Other,
    Unknown,
}

impl Pairing {
    /// Returns `None` if the game was not played on Lichess. Studies and broadcasts are only hosted
    /// there, so they give `None` too.
    pub fn of(game: &ParsedGame) -> Option<Self> {
        let [site, event] =
            ["Site", "Event"].map(|name| game.tag(name).unwrap_or_default().to_ascii_lowercase());
        let is_study_or_broadcast = site.contains("/study/") || site.contains("/broadcast/");
        if is_study_or_broadcast || !(site.contains("lichess") || event.contains("lichess.org/")) {
            return None;
        }
        let event_has = |words: &[&str]| words.iter().any(|word| event.contains(word));
        // `Event` is `Rated Blitz tournament …` in Lichess's database, but the tournament's own
        // name in an export.
        Some(if event.ends_with(" game") || event_has(&["lichess.org/swiss/"]) {
            Self::Other
        } else if event_has(&["tournament", "arena", "team battle", "marathon"]) {
            Self::Arena
        } else if event_has(&["swiss"]) {
            Self::Other
        } else {
            Self::Unknown
        })
    }
}

/// Whether the player went berserk, if the tags say so. Lichess's exports have a tag only for a player
/// who did, and its database has none, so only the opponent's tag can show that a player did not.
pub fn went_berserk(game: &ParsedGame, color: Color) -> Option<bool> {
    let stated = |color: Color| {
        let tag = game.tag(["WhiteBerserk", "BlackBerserk"][color as usize])?;
        match tag.trim().to_ascii_lowercase().as_str() {
            "true" | "t" | "1" | "1.0" => Some(true),
            "false" | "f" | "0" | "0.0" => Some(false),
            _ => None,
        }
    };
    stated(color).or_else(|| (stated(!color) == Some(true)).then_some(false))
}

#[cfg(test)]
mod tests {
    use super::Pairing::*;
    use super::*;
    use crate::facts::tags::tests::with_tags;

    #[test]
    fn tells_arenas_from_other_games() {
        let game = "https://lichess.org/abcdefgh";
        for (site, event, expected) in [
            (game, "Rated Blitz game", Some(Other)),
            (game, "Rated Blitz tournament https://lichess.org/tournament/abcdefgh", Some(Arena)),
            (game, "Hourly Blitz Arena", Some(Arena)),
            (game, "Club Swiss", Some(Other)),
            (game, "Friday Night", Some(Unknown)),
            ("?", "Blitz tournament https://lichess.org/swiss/abcdefgh", Some(Other)),
            ("https://lichess.org/study/abcdefgh", "Hourly Blitz Arena", None),
            ("https://lichess.org/broadcast/open/abcdefgh", "Open tournament", None),
            ("Chess.com", "Hourly Blitz Arena", None),
        ] {
            let tags = [("Site", site), ("Event", event)];
            assert!(with_tags(&tags, |facts| Pairing::of(facts.game)) == expected, "{tags:?}");
        }
    }
}
