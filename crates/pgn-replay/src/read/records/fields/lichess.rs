//! Works out tags for a game from the Lichess API, whose schema is `GameJson`. The tags are those
//! that Lichess's own PGN would have.

use std::borrow::Cow;

use super::{Record, key, tidy};
use crate::read::WantedTags;

pub const EVENT_FIELDS: &[&str] = &[
    "rated",
    "speed",
    "tournament",
    "arenatourid",
    "swiss",
    "swisstourid",
    "source",
    "variant",
    "variantkey",
    "variantname",
];
pub const DATE_FIELDS: &[&str] = &["createdat", "source", "importdate"];
pub const TIME_CONTROL_FIELDS: &[&str] =
    &["clockinitial", "clockincrement", "daysperturn", "speed"];

/// Whether the columns are those of the API itself. Data sets that were made from it also have
/// `created_at` and the like, but in other units, or rounded by a spreadsheet.
pub fn is_api_record(names: &[String], keys: &[String]) -> bool {
    let api_names = ["clock.initial", "daysPerTurn", "lastMoveAt"];
    let is_api_name = |name: &String| api_names.iter().any(|own| own.eq_ignore_ascii_case(name));
    let is_of_player = |key: &String| {
        let field = key.strip_prefix("playerswhite").or(key.strip_prefix("playersblack"));
        field.is_some_and(|field| {
            field.starts_with("user") || ["rating", "ailevel"].contains(&field)
        })
    };
    names.iter().any(is_api_name) || keys.iter().any(is_of_player)
}

fn field<'a>(record: &Record<'a>, key: &str) -> Option<&'a str> {
    record.get(key).filter(|_| record.layout.is_lichess)
}

/// The `Event` tag. It matters because it tells an arena game, in which a player may have no
/// increment, from other games.
pub fn event<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    if field(record, "source") == Some("import") {
        return Some("Import".into());
    }
    let mode =
        if field(record, "rated")?.eq_ignore_ascii_case("true") { "Rated" } else { "Casual" };
    let mut category = match field(record, "variant").or_else(|| variant_in_object(record)) {
        None | Some("standard" | "fromPosition") => field(record, "speed")?,
        Some("kingOfTheHill") => "King of the Hill",
        Some("racingKings") => "Racing Kings",
        Some("threeCheck") => "Three-check",
        Some(variant) => variant,
    }
    .to_owned();
    category.get_mut(..1)?.make_ascii_uppercase();
    let id_of = |keys: [&str; 2]| keys.into_iter().find_map(|key| field(record, key));
    let kind = match (id_of(["tournament", "arenatourid"]), id_of(["swiss", "swisstourid"])) {
        (Some(id), _) => format!("tournament https://lichess.org/tournament/{id}"),
        (_, Some(id)) => format!("swiss https://lichess.org/swiss/{id}"),
        _ if field(record, "source") == Some("arena") => "tournament".into(),
        _ => "game".into(),
    };
    Some(format!("{mode} {category} {kind}").into())
}

/// The variant that an object such as `{"key": "atomic", "name": "Atomic"}` names. Standard chess
/// gives none: it needs no tag, and a tag would change the `game_key`s that users have stored.
pub fn variant_in_object<'a>(record: &Record<'a>) -> Option<&'a str> {
    let variant = record.get("variantkey").or_else(|| record.get("variantname"))?;
    (!matches!(&*key(variant), "standard" | "fromposition")).then_some(variant)
}

/// The wanted tags for going berserk, each with its column among those with these `keys`. The API
/// has the field in `players.white` and `players.black`, and only where it is true.
pub fn berserk_columns(keys: &[String], wanted: &WantedTags) -> Vec<(&'static str, usize)> {
    let column_of = |tag: &'static str| {
        let is_field =
            |key: &String| key.strip_prefix("players").unwrap_or(key).eq_ignore_ascii_case(tag);
        Some((tag, keys.iter().rposition(is_field)?))
    };
    let tags = ["WhiteBerserk", "BlackBerserk"].into_iter();
    tags.filter(|tag| wanted.contains(tag)).filter_map(column_of).collect()
}

pub fn site<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    let id = field(record, "id")
        .filter(|id| id.len() == 8 && id.bytes().all(|byte| byte.is_ascii_alphanumeric()))?;
    Some(format!("https://lichess.org/{id}").into())
}

/// When the game started. `createdAt` is in milliseconds, unless a client has converted it to a
/// timestamp. For an imported game it is the time of the import, and so is not used.
fn start<'a>(record: &Record<'a>) -> Option<&'a str> {
    field(record, "createdat").filter(|_| field(record, "source") != Some("import"))
}

pub fn date<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    field(record, "importdate").map(Cow::from).or_else(|| utc_date(record))
}

pub fn utc_date<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    start(record).map(tidy::utc_date)
}

pub fn utc_time<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    Some(tidy::from_milliseconds(start(record)?)?.format("%H:%M:%S").to_string().into())
}

pub fn nameless_player<'a>(record: &Record<'a>, level_key: &str) -> Option<Cow<'a, str>> {
    Some(format!("lichess AI level {}", tidy::whole_number(field(record, level_key)?)).into())
}

/// The `TimeControl` tag. Both fields of the API's `clock` are in seconds.
pub fn time_control<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    let number = |key| field(record, key).map(tidy::whole_number);
    Some(match (number("clockinitial").zip(number("clockincrement")), number("daysperturn")) {
        (Some((initial, increment)), _) => format!("{initial}+{increment}").into(),
        (_, Some(days)) => {
            format!("{days} day{} per move", if days == "1" { "" } else { "s" }).into()
        }
        _ => field(record, "speed").filter(|&speed| speed == "correspondence").map(|_| "-")?.into(),
    })
}

/// The result of a game that has no `winner`. The API omits that field for a draw, and for a game
/// that has not ended.
pub fn result_with_no_winner(record: &Record) -> Option<&'static str> {
    match field(record, "status")? {
        "created" | "started" | "aborted" => Some("*"),
        "draw" | "stalemate" | "insufficientMaterialClaim" => Some("1/2-1/2"),
        // These endings can have a winner. They are draws only if we know that the column `winner`
        // was not simply dropped.
        "timeout" | "outoftime" | "variantEnd"
            if record.layout.omits_nulls || record.column("winner").is_some() =>
        {
            Some("1/2-1/2")
        }
        _ => None,
    }
}

pub fn termination<'a>(record: &Record<'a>) -> Option<Cow<'a, str>> {
    Some(Cow::Borrowed(match field(record, "status")? {
        "mate" | "resign" | "stalemate" | "draw" | "variantEnd" => "Normal",
        "timeout" | "outoftime" => "Time forfeit",
        "aborted" | "noStart" => "Abandoned",
        "created" | "started" => "Unterminated",
        "cheat" => "Rules infraction",
        "insufficientMaterialClaim" => "Insufficient material",
        _ => return None,
    }))
}
