//! Applies the flags that choose games, such as `--min-elo` and `--since`. A game must pass all of
//! them, and it fails a filter if it lacks the value that the filter tests.

use fen_core::Color;

use crate::facts::GameFacts;
use crate::facts::tags::{TagKind, TagValues};
use crate::options::{Options, Variant};

/// Applies the filters that need only the tags, and so can run before any move is played.
pub fn accepts_tags(options: &Options, tags: &TagValues) -> bool {
    is_of_variant(&options.variant, tags)
        && is_rated_within(options, tags)
        && is_played_within(options, tags)
        && (options.speed.is_empty() || tags.speed().is_some_and(|speed| options.speed.contains(&speed)))
        // With no `Result` tag, `accepts_moves` decides later by the closing token.
        && (options.result.is_empty() || tags.outcome().is_none_or(|outcome| options.result.contains(&outcome)))
        && options.player.iter().all(|name| has_player(tags, name))
        && options.tag.iter().all(|filter| filter.keeps(tags.game.tag(&filter.name).as_deref()))
}

/// Applies the filters that need the replayed game.
pub fn accepts_moves(options: &Options, game: &GameFacts) -> bool {
    let main_line = || game.main_line_positions();
    options.min_plies.is_none_or(|plies| game.replay.end().number >= plies)
        && (options.result.is_empty()
            || game.outcome().is_some_and(|outcome| options.result.contains(&outcome)))
        && (!options.with_eval || main_line().any(|row| row.commands().eval.is_some()))
        && options.reaches.iter().all(|placement| {
            main_line().any(|row| placement.is_that_of(row.ply().position.board()))
        })
}

/// The kinds of tag that the filters read. The caller warns of those that can't be read.
pub fn tag_kinds(options: &Options) -> impl Iterator<Item = TagKind> {
    let kinds = [
        (TagKind::Ratings, options.min_elo.or(options.max_elo).is_some()),
        (TagKind::Date, options.since.or(options.until).is_some()),
        (TagKind::TimeControl, !options.speed.is_empty()),
        (TagKind::Result, !options.result.is_empty()),
    ];
    kinds.into_iter().filter_map(|(kind, is_read)| is_read.then_some(kind))
}

/// Without `--variant`, or with `all`, every game passes. A game that can't be played is then
/// reported as rejected, rather than silently filtered out.
fn is_of_variant(variants: &[Variant], tags: &TagValues) -> bool {
    variants.is_empty()
        || variants.contains(&Variant::All)
        || Variant::of(tags.game).is_some_and(|variant| variants.contains(&variant))
}

fn is_rated_within(&Options { min_elo, max_elo, .. }: &Options, tags: &TagValues) -> bool {
    let allowed = min_elo.unwrap_or(i32::MIN)..=max_elo.unwrap_or(i32::MAX);
    let is_allowed = |color| tags.elo(color).is_some_and(|elo| allowed.contains(&elo));
    min_elo.or(max_elo).is_none() || (is_allowed(Color::White) && is_allowed(Color::Black))
}

/// A date that is known only to the month or the year must lie wholly between `--since` and
/// `--until`.
fn is_played_within(&Options { since, until, .. }: &Options, tags: &TagValues) -> bool {
    since.or(until).is_none()
        || tags.date().is_some_and(|date| {
            since.is_none_or(|since| since.first <= date.first)
                && until.is_none_or(|until| date.last <= until.last)
        })
}

/// Whether either player has this name. `name` must already be trimmed and in lower case.
fn has_player(tags: &TagValues, name: &str) -> bool {
    ["White", "Black"]
        .iter()
        .any(|side| tags.game.tag(side).is_some_and(|tag| tag.trim().to_lowercase() == name))
}
