//! Writes the tags of a game: its own, and those that the run sets.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Annotations, Edits, repair, review};
use crate::buffer::Buffer;
use crate::facts::GameFacts;
use crate::facts::review::earlier_tags;
use crate::options::OpeningTags;
use crate::read::game::{Outcome, ParsedGame, Quoting, Tag, escaped};
use crate::read::{column_key, tidied};

/// Writes the tags. A tag that the game already has keeps its place, and new ones come last.
/// Returns the text of a `%` line for each repair, so that the original is not lost.
pub fn write<'a>(
    wanted: &Annotations,
    facts: &'a GameFacts<'a>,
    edits: &Edits,
    out: &mut Buffer,
) -> Vec<String> {
    let game = facts.game;
    let start = out.len();
    let TagChanges { set, dropped, mut originals } = TagChanges::new(wanted, facts, edits);
    let mut is_set = vec![false; set.len()];
    let mut spellings = Spellings::of(game);
    for tag in game.tags {
        let own = game.text(tag.name);
        let mut name = repair::name(&own) + game.suffix_of(tag);
        let is_named = |other: &str| is_same_name(game, &name, other);
        if dropped.iter().any(|other| is_named(other)) {
            continue;
        }
        if !name.eq_ignore_ascii_case(&own) && tag.quoting != Quoting::Cell {
            originals.push(format!(" The {name} tag was named: {own}"));
        }
        if let Some(index) = set.iter().position(|(other, _)| is_named(other)) {
            let (other, value) = &set[index];
            let is_repeat = std::mem::replace(&mut is_set[index], true) && game.row.is_some();
            if !is_repeat {
                // Of two spellings, PGN's own is the one with fewer underscores.
                let name = if other.len() < name.len() { *other } else { &*name };
                write_tag(name, &escaped(value), out);
            }
        } else if tag.quoting == Quoting::Strict {
            write_tag(&name, &game.text(tag.value), out);
        } else {
            let value = game.value_of(tag);
            // Names in other scripts are all underscores here, though they have nothing in common.
            let spellings = spellings.as_mut().filter(|_| own.is_ascii());
            if spellings.is_none_or(|spellings| spellings.admit(&mut name, &value)) {
                write_tag(&name, &escaped(&value), out);
            }
        }
    }
    for ((name, value), _) in set.iter().zip(is_set).filter(|(_, is_set)| !is_set) {
        write_tag(&repair::name(name), &escaped(value), out);
    }
    // With neither tags nor moves, a game would be a lone result, which is not read as a game.
    if out.len() == start && (facts.replay.last == 0 || wanted.is_past_cut(1)) {
        write_tag("Result", facts.outcome().unwrap_or(Outcome::Unknown).as_str(), out);
    }
    originals
}

/// Whether two names mean the same tag. In a table's record, `final_fen` is `FinalFEN`.
fn is_same_name(game: &ParsedGame, name: &str, other: &str) -> bool {
    name.eq_ignore_ascii_case(other)
        || (game.row.is_some() && column_key(name) == column_key(other))
}

/// Writes one line. `value` must already be escaped.
pub fn write_tag(name: &str, value: &str, out: &mut Buffer) {
    ["[", name, " \"", value, "\"]\n"].iter().for_each(|part| out.extend(part.as_bytes()));
}

/// Whether a tag's value is one of those that stand for none.
pub fn is_unknown(value: &str) -> bool {
    matches!(value.trim(), "" | "?")
}

/// How the tags that are written differ from those that were read.
struct TagChanges<'a> {
    set: Vec<(&'a str, String)>,
    /// The game's own tags that are left out. One that is also in `set` moves to the end.
    dropped: Vec<&'a str>,
    /// A sentence for each tag that has been repaired, with its earlier value.
    originals: Vec<String>,
}

impl<'a> TagChanges<'a> {
    fn new<'g>(wanted: &'a Annotations, facts: &'g GameFacts<'g>, edits: &'a Edits) -> Self {
        let game = facts.game;
        let by_user = edits.tags.iter().map(|(name, value)| (name.as_str(), value.clone()));
        let dropped_by_user = wanted.dropped_tags.iter().map(String::as_str);
        // The user's own options overrule whatever else would set a tag.
        let is_left_to_us = |(name, _): &(&str, String)| {
            let set_by_user = edits.tags.iter().map(|(name, _)| name);
            !set_by_user.chain(&wanted.dropped_tags).any(|other| is_same_name(game, name, other))
        };

        let mut set = repair::values(facts);
        set.retain(is_left_to_us);
        let original = |name| Some(format!(" The {name} tag was: {}", game.tag(name)?.trim()));
        let originals = set.iter().filter_map(|&(name, _)| original(name)).collect();
        let dropped = if facts.is_without_review { earlier_tags(game) } else { Vec::new() };
        let of_review = if wanted.review { review::tags(facts, &dropped) } else { Vec::new() };
        let mut changes = Self { set, dropped, originals };
        if let Some(mode) = wanted.opening {
            changes.set_opening(mode, facts);
        }
        changes.set_end(wanted, facts);
        changes.set.retain(is_left_to_us);
        changes.set.extend(by_user);
        // A review's tags always come last, so that their order does not depend on earlier runs.
        for (name, value) in of_review.into_iter().filter(is_left_to_us) {
            changes.dropped.push(name);
            changes.set.push((name, value));
        }
        changes.dropped.extend(dropped_by_user);
        changes
    }

    fn set_opening(&mut self, mode: OpeningTags, facts: &GameFacts) {
        let Some(opening) = facts.opening() else { return };
        // These tags continue the old name, and the new one has its variation in it.
        if mode == OpeningTags::Replace {
            self.dropped.extend(["Variation", "SubVariation"]);
        }
        for (name, value) in [("ECO", opening.eco), ("Opening", opening.name)] {
            let is_blank = facts.game.tag(name).is_none_or(|own| is_unknown(&own));
            if is_blank || mode == OpeningTags::Replace {
                self.set.push((name, value.into()));
            }
        }
    }

    /// Sets the tags that describe the end of the game, if they are asked for, or if `--cut` would
    /// make the game's own wrong. `CurrentPosition` is chess.com's name for the final FEN, and
    /// `final_fen` and `plies` come from a table of `games`.
    fn set_end(&mut self, wanted: &Annotations, facts: &GameFacts) {
        let replay = facts.replay;
        let is_cut = wanted.is_past_cut(replay.end().number);
        if !is_cut && !wanted.final_fen {
            return;
        }
        let written = replay.main_line().take_while(|ply| !wanted.is_past_cut(ply.number));
        let end = written.last().unwrap_or(&replay.plies[0]);
        let game = facts.game;
        let is_stale = |name| {
            is_cut && game.tags.iter().any(|tag| is_same_name(game, name, &game.text(tag.name)))
        };
        // In someone else's table, `plies` may count something other than the game's length.
        let has_length =
            game.tag("plies").is_some_and(|own| own.parse() == Ok(replay.end().number));
        for (name, value, is_wanted) in [
            ("FinalFEN", end.position.to_string(), wanted.final_fen || is_stale("FinalFEN")),
            ("PlyCount", end.number.to_string(), wanted.final_fen || is_stale("PlyCount")),
            ("CurrentPosition", end.position.to_string(), is_stale("CurrentPosition")),
            ("final_fen", end.position.to_string(), is_stale("final_fen")),
            ("plies", end.number.to_string(), is_cut && has_length),
        ] {
            if is_wanted && !self.set.iter().any(|(other, _)| is_same_name(game, name, other)) {
                self.set.push((name, value));
            }
        }
    }
}

/// Keeps a table's record from giving two tags whose names differ only in letter case and `_`. Most
/// often one column has filled both, as `black_elo` fills `BlackElo` and a tag of its own name.
#[derive(Default)]
struct Spellings {
    /// The name and the value of the first tag with each [`column_key`].
    first: HashMap<String, (String, String)>,
    /// The last number that was added to a name.
    number: usize,
}

impl Spellings {
    /// Returns `None` if no check is needed: the game is not from a table, or the names of its tags
    /// have only letters and digits.
    fn of(game: &ParsedGame) -> Option<Self> {
        let has_separator = |tag: &Tag| !game.bytes(tag.name).iter().all(u8::is_ascii_alphanumeric);
        (game.row.is_some() && game.tags.iter().any(has_separator)).then(Self::default)
    }

    /// Returns `false` if the tag only repeats one with another spelling. If it has another value
    /// than that one, it is kept, and gets a number after its name.
    fn admit(&mut self, name: &mut Cow<str>, value: &str) -> bool {
        let value = tidied(name, value).into_owned();
        if let Some((first_name, first_value)) = self.first.get(&column_key(name)) {
            if first_name == name {
                return true;
            } else if *first_value == value {
                return false;
            }
            let base = name.to_string();
            while self.first.contains_key(&column_key(name)) {
                self.number += 1;
                *name = format!("{base}_{}", self.number + 1).into();
            }
        }
        self.first.insert(column_key(name), (name.to_string(), value));
        true
    }
}
