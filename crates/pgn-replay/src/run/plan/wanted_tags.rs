//! Decides which tags a run needs, so that the other columns of an input table are not read.

use super::Plan;
use crate::facts::tags::TagKind;
use crate::query::columns::Need;
use crate::query::filter;
use crate::read::WantedTags;

/// Every replay reads these tags. `Site` and `Event` may name a variant of Lichess.
const ALWAYS: [&str; 6] = ["FEN", "SetUp", "Variant", "Result", "Site", "Event"];
const PLAYERS: [&str; 2] = ["White", "Black"];
/// With `Site`, these tags show one of chess.com's daily games, whose clocks are not read.
const DAILY: [&str; 3] = ["Link", "url", "TimeControl"];
const BERSERK: [&str; 2] = ["WhiteBerserk", "BlackBerserk"];

pub fn of(plan: &Plan) -> WantedTags {
    let Plan { options, query, .. } = plan;
    // `game_key`, the random draws and a part's digest all hash every tag.
    let hashes_tags = query.reads("game_key") || options.draws() || plan.parts.is_some();
    if hashes_tags
        || options.command.writes_pgn()
        || plan.needs(Need::WholeGame)
        || options.keep_rejects
        || plan.has_callers_encoder
    {
        return WantedTags::All;
    }
    let mut names = ALWAYS.to_vec();
    for need in plan.needs.iter().copied().chain(filter::games::tag_kinds(options).map(Need::Tag)) {
        match need {
            Need::Tag(kind) => names.extend(TagKind::names(kind)),
            Need::TagText(name) => names.push(name),
            Need::Commands => names.extend(DAILY),
            Need::MoveTimes => names.extend(BERSERK),
            _ => {}
        }
    }
    if !options.player.is_empty() {
        names.extend(PLAYERS);
    }
    names.extend(options.tag.iter().map(|filter| &*filter.name).chain(query.tag_names()));
    WantedTags::Named(names.into_iter().map(str::to_owned).collect())
}
