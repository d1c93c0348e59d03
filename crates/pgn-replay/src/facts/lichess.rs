//! What the tags say of a game that was played on Lichess.

use crate::pgn::GameText;

/// How the players came to meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    Arena,
    /// A single game, or a Swiss tournament.
    Other,
    Unknown,
}

impl Pairing {
    /// `None` if the game was not played on Lichess. Studies and broadcasts only show games.
    pub fn of(game: &GameText) -> Option<Self> {
        let [site, event] =
            ["Site", "Event"].map(|name| game.tag(name).unwrap_or_default().to_ascii_lowercase());
        let is_shown = site.contains("/study/") || site.contains("/broadcast/");
        if is_shown || !(site.contains("lichess") || event.contains("lichess.org/")) {
            return None;
        }
        let has = |words: &[&str]| words.iter().any(|word| event.contains(word));
        // The database has `Rated Blitz tournament …`, and an export the tournament's own name.
        Some(if event.ends_with(" game") || has(&["lichess.org/swiss/"]) {
            Self::Other
        } else if has(&["tournament", "arena", "team battle", "marathon"]) {
            Self::Arena
        } else if has(&["swiss"]) {
            Self::Other
        } else {
            Self::Unknown
        })
    }
}
