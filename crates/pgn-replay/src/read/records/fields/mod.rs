//! Decides what a table's columns mean, in the same way for every format.
//!
//! A [`Layout`] is built from the column names. It knows which column has the moves, which columns
//! list [`Notes`] such as clocks, and which fill a [`StandardTag`]. Any other column becomes a tag
//! under its own name. To accept another spelling of a column, add it in `standard.rs`. Take care
//! with any change here: users store `game_key`, which is a hash of the tags that are made here.

mod lichess;
mod notes;
mod standard;
mod tidy;

use std::borrow::Cow;
use std::collections::HashSet;

use notes::ClockUnit;
pub use notes::{NULL_ITEM, Notes, is_move, list_as_words, moves_as_words};
use standard::{STANDARD_TAGS, StandardTag};
pub use tidy::is_missing;

use super::TableFault;
use crate::fault::FaultKind;
use crate::read::game::Tag;
use crate::read::{ReadOptions, WantedTags};

/// The longest name that a tag may have. It is the PGN standard's limit for a symbol.
pub const MAX_NAME_LEN: usize = 255;
/// How many levels of inner objects are taken apart into columns. Deeper ones stay JSON.
pub const MAX_NESTING: usize = 4;

/// Says which columns give the moves, the notes and each tag. Whatever the run does not need is
/// left out.
#[derive(Default)]
pub struct Layout {
    pub moves: Option<usize>,
    pub notes: Notes,
    /// The standard tags, each with the columns that may fill it, in order of preference.
    standard_tags: Vec<(&'static StandardTag, Vec<usize>)>,
    /// The other tags, each with the column that it is named after.
    own_tags: Vec<(String, usize)>,
    /// The columns from which standard tags are worked out, each with its [`key`].
    fields: Vec<(&'static str, usize)>,
    is_lichess: bool,
    /// Whether a missing field means a null value, as it does in JSON. In other formats the column
    /// may just have been dropped.
    omits_nulls: bool,
    /// Whether a column is named exactly `FEN`, like the tag.
    has_fen_tag: bool,
    /// A column that holds the Lichess API's `players` as one text, which we can't read. It is set
    /// only if the run wants the players' tags.
    unread_players: Option<usize>,
    needed: Vec<usize>,
}

impl Layout {
    pub fn new(names: &[impl AsRef<str>], options: &ReadOptions) -> Self {
        let moves = options.moves_among(names);
        // The column of the moves gets an empty name, so that it does not become a tag.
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
        // The first clock shows whether a time control such as `90+30` is in minutes. Lichess's
        // time controls are always in seconds, so its clocks are not read for that.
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

    /// The layout for a JSON object with these fields.
    pub fn of_object(names: &[&str], options: &ReadOptions) -> Self {
        Self { omits_nulls: true, ..Self::new(names, options) }
    }

    /// Returns a warning if the record has values that the run wants but can't read.
    pub fn unread(&self, cells: &[Cow<str>]) -> Option<TableFault> {
        let message = "the column players is text, so names and ratings are left out; flatten it, or give the JSON";
        let has_text = !cell(cells, self.unread_players?).is_empty();
        has_text.then(|| TableFault::new(FaultKind::UnreadableTag, message))
    }

    fn add_standard_tag(&mut self, tag: &'static StandardTag, names: &[String], keys: &[String]) {
        // If two columns have the same name, the last one wins, as it does with tags in PGN.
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
        // Each name is used only once, by the last column that has it. In PGN output, a repeated
        // tag could look like the start of another game.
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

/// The cells of one record, from which a standard tag can be worked out.
struct Record<'a> {
    layout: &'a Layout,
    cells: &'a [Cow<'a, str>],
    has_header: bool,
}

impl<'a> Record<'a> {
    /// The column with this key. It is found only if the tag lists the key in
    /// [`StandardTag::reads`].
    fn column(&self, key: &str) -> Option<usize> {
        self.layout.fields.iter().find(|field| field.0 == key).map(|field| field.1)
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        Some(cell(self.cells, self.column(key)?)).filter(|value| !tidy::is_missing(value))
    }
}

/// Turns a column's name into a tag's name. Our own tables write `tag:` before such columns.
fn tag_name(column: &str) -> String {
    let name = column.trim();
    let name = name.strip_prefix("tag:").unwrap_or(name);
    name[..name.floor_char_boundary(MAX_NAME_LEN)].replace(char::is_control, " ")
}

/// A name in lower case and without separators, so that `WhiteElo`, `white_elo` and `White Elo`
/// have the same key.
fn key(name: &str) -> String {
    name.replace([' ', '_', '-', '.'], "").to_ascii_lowercase()
}
