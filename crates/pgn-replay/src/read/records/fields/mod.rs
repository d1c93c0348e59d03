//! What a table's columns mean. Users store `game_key`, which hashes the tags that are made here.

mod lichess;
mod notes;
mod standard;
mod tidy;

use std::{borrow::Cow, collections::HashSet};

use notes::ClockUnit;
pub use notes::{NULL_ITEM, Notes, is_move, list_as_words, moves_as_words};
use standard::{STANDARD_TAGS, StandardTag};
pub use tidy::is_missing;

use super::TableFault;
use crate::{
    fault::FaultKind,
    read::{ReadOptions, WantedTags, game::Tag},
};

/// The PGN standard's limit for a symbol.
pub const MAX_NAME_LEN: usize = 255;
/// How many levels of inner objects are taken apart into columns. Deeper ones stay JSON.
pub const MAX_NESTING: usize = 4;

/// Which column gives what. It leaves out all that the run does not want.
#[derive(Default)]
pub struct Layout {
    pub moves: Option<usize>,
    pub notes: Notes,
    /// Each with the columns that may fill it, the best first.
    standard_tags: Vec<(&'static StandardTag, Vec<usize>)>,
    own_tags: Vec<(String, usize)>,
    /// The columns from which standard tags are worked out, by their keys.
    fields: Vec<(&'static str, usize)>,
    is_lichess: bool,
    /// Whether a field that it lacks has no value, as in JSON. A table may just lack the column.
    omits_nulls: bool,
    /// Whether a column is named `FEN`, as the tag is.
    has_fen_tag: bool,
    /// A column that holds the Lichess API's `players` as text, if their tags are wanted.
    unread_players: Option<usize>,
    needed: Vec<usize>,
}

impl Layout {
    pub fn new(names: &[impl AsRef<str>], options: &ReadOptions) -> Self {
        let moves = options.moves_among(names);
        // With no name, the moves are no tag.
        let name_at =
            |(column, name)| if Some(column) == moves { String::new() } else { tag_name(name) };
        let clock_unit = ClockUnit::of_own_table(names, &options.own_columns);
        let names: Vec<_> = names.iter().map(AsRef::as_ref).enumerate().map(name_at).collect();
        let keys: Vec<_> = names.iter().map(|name| key(name)).collect();
        let is_lichess = lichess::is_api_record(&names, &keys);
        let mut layout = Self {
            moves,
            notes: Notes::new(&keys, if is_lichess { ClockUnit::Lichess } else { clock_unit }),
            is_lichess,
            has_fen_tag: names.iter().any(|name| name == "FEN"),
            ..Self::default()
        };
        let player_tags = ["White", "Black", "WhiteElo", "BlackElo"];
        if is_lichess && player_tags.into_iter().any(|tag| options.wanted.contains(tag)) {
            layout.unread_players = keys.iter().position(|key| key == "players");
        }
        for tag in STANDARD_TAGS.iter().filter(|tag| options.wanted.contains(tag.name)) {
            layout.add_standard_tag(tag, &names, &keys);
        }
        layout.add_own_tags(names, &options.wanted);
        // The first clock shows whether a time control such as `90+30` is in minutes. Lichess's time
        // controls are always in seconds, so its clocks are not read for that.
        let needs_first_clock = options.reads_time_control && layout.notes.has_own_clocks();
        if !options.detail.notes && !needs_first_clock {
            layout.notes = Notes::default();
        }
        layout.needed = layout.used_columns();
        layout
    }

    fn used_columns(&self) -> Vec<usize> {
        let mut columns: Vec<_> = self.moves.into_iter().chain(self.unread_players).collect();
        columns.extend(self.standard_tags.iter().flat_map(|(_, columns)| columns));
        columns.extend(self.own_tags.iter().map(|(_, column)| column));
        columns.extend(self.fields.iter().map(|(_, column)| column));
        columns.extend(self.notes.columns());
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// For one JSON object.
    pub fn of_object(names: &[&str], options: &ReadOptions) -> Self {
        Self { omits_nulls: true, ..Self::new(names, options) }
    }

    /// A warning if the record has values that are wanted, and can't be read.
    pub fn unread(&self, cells: &[Cow<str>]) -> Option<TableFault> {
        let message = "the column players is text, so names and ratings are left out; flatten it, or give the JSON";
        let has_text = !cell(cells, self.unread_players?).is_empty();
        has_text.then(|| TableFault::new(FaultKind::UnreadableTag, message))
    }

    fn add_standard_tag(&mut self, tag: &'static StandardTag, names: &[String], keys: &[String]) {
        // Of two columns with one name the last counts, as of two tags.
        let with_key =
            |key: &'static str| (0..keys.len()).rev().filter(move |&column| keys[column] == key);
        let mut columns: Vec<_> = tag.spellings.iter().copied().flat_map(with_key).collect();
        columns.sort_by_key(|&column| !names[column].eq_ignore_ascii_case(tag.name));
        let fields = tag.reads.iter().filter_map(|&key| Some((key, with_key(key).next()?)));
        let known = self.fields.len();
        self.fields.extend(fields);
        if !columns.is_empty() || self.fields.len() > known || self.is_lichess {
            self.standard_tags.push((tag, columns));
        }
    }

    fn add_own_tags(&mut self, names: Vec<String>, wanted: &WantedTags) {
        // A name that came twice could start another game.
        let mut taken: HashSet<_> =
            STANDARD_TAGS.iter().map(|tag| tag.name.to_ascii_lowercase()).collect();
        for (column, name) in names.into_iter().enumerate().rev() {
            let is_tag = !name.is_empty() && !self.notes.holds_notes(column);
            let is_new = is_tag && taken.insert(Tag::standard_name(&name).to_ascii_lowercase());
            if is_new && wanted.contains(&name) {
                self.own_tags.push((name, column));
            }
        }
        self.own_tags.reverse();
    }

    /// The columns that the run reads, in order.
    pub fn needed(&self) -> &[usize] {
        &self.needed
    }

    /// Calls `add` with the name and the value of each tag of a record. `has_header` says that its
    /// moves come with tags of their own.
    pub fn for_each_tag(
        &self,
        cells: &[Cow<str>],
        has_header: bool,
        mut add: impl FnMut(&str, &str),
    ) {
        let record = Record { layout: self, cells, has_header };
        for (tag, columns) in &self.standard_tags {
            let mut given = columns.iter().map(|&column| (tag.tidy)(cell(cells, column)));
            let value = given.find(|value| !value.is_empty()).or_else(|| (tag.work_out)(&record));
            if let Some(value) = value.filter(|value| !value.is_empty()) {
                add(tag.name, &value);
            }
        }
        for (name, column) in &self.own_tags {
            let value = cell(cells, *column);
            if !value.is_empty() {
                add(name, value);
            }
        }
    }
}

/// A cell's text, trimmed. It is empty if the cell is absent.
pub fn cell<'a>(cells: &'a [Cow<str>], column: usize) -> &'a str {
    cells.get(column).map_or("", |cell| cell.trim())
}

/// One record, for working out a standard tag.
struct Record<'a> {
    layout: &'a Layout,
    cells: &'a [Cow<'a, str>],
    has_header: bool,
}

impl<'a> Record<'a> {
    /// The column with this key, which the tag must list in [`StandardTag::reads`].
    fn column(&self, key: &str) -> Option<usize> {
        self.layout.fields.iter().find(|field| field.0 == key).map(|field| field.1)
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        Some(cell(self.cells, self.column(key)?)).filter(|value| !tidy::is_missing(value))
    }
}

/// A column's name as a tag's. Our own tables have `tag:` before those.
fn tag_name(column: &str) -> String {
    let name = column.trim();
    let name = name.strip_prefix("tag:").unwrap_or(name);
    name[..name.floor_char_boundary(MAX_NAME_LEN)].replace(char::is_control, " ")
}

/// What is the same in `WhiteElo`, `white_elo` and `White Elo`.
fn key(name: &str) -> String {
    name.replace([' ', '_', '-', '.'], "").to_ascii_lowercase()
}
