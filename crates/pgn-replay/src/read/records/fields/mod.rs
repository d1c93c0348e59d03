//! Decides what a table's columns mean, in the same way for every format.
//!
//! A [`Layout`] is built from the column names. It knows which column has the moves, which columns
//! list [`Notes`] such as clocks, and which fill a [`StandardTag`]. Any other column becomes a tag
//! under its own name. To accept another spelling of a column, add it in `standard.rs`. Take care
//! with any change here: users store `game_key`, which is a hash of the tags that are made here.

mod lichess;
mod moves_cell;
mod moves_column;
mod notes;
mod standard;
mod tidy;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

pub use moves_cell::{
    ends_in_commented_game, has_commented_moves, is_move, list_as_words, moves_as_words,
};
use moves_cell::{has_move, join_moves, may_be_game};
use moves_column::PuzzleWithGame;
pub use moves_column::{check_holds_moves, holds_no_moves};
use notes::ClockUnit;
pub use notes::{NULL_ITEM, Notes};
use standard::{RESULT_AS_LABEL, STANDARD_TAGS, START_FENS, StandardTag};
pub use tidy::is_missing;

use super::TableFault;
use crate::fault::FaultKind;
use crate::read::game::Tag;
use crate::read::pgn::PieceLetters;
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
    /// Whether the column `moves` holds a FEN instead. Any moves are then just another tag.
    pub has_positions: bool,
    /// The columns that give the moves of a record whose cell in `moves` is empty, in order of
    /// preference.
    other_moves: Vec<usize>,
    letters: PieceLetters,
    pub notes: Notes,
    /// The standard tags, each with the columns that may fill it, in order of preference.
    standard_tags: Vec<(&'static StandardTag, Vec<usize>)>,
    own_tags: Vec<OwnTag>,
    /// The tags that say that a player went berserk, each with the column that it comes from.
    berserk_tags: Vec<(&'static str, usize)>,
    /// The columns from which standard tags are worked out, each with its [`key`].
    fields: Vec<(&'static str, usize)>,
    is_lichess: bool,
    /// Whether a missing field means a null value, as it does in JSON. In other formats the column
    /// may just have been dropped.
    omits_nulls: bool,
    /// Whether a column is named exactly `FEN`, like the tag.
    has_fen_tag: bool,
    /// The moves of a puzzle that starts from the column `fen`, where the moves that are read are those
    /// of its game.
    puzzle: Option<PuzzleWithGame>,
    /// Whether the user has said which column has the moves.
    is_moves_column_named: bool,
    /// A column that holds the Lichess API's `players` as one text, which we can't read. It is set
    /// only if the run wants the players' tags.
    unread_players: Option<usize>,
    needed: Vec<usize>,
}

/// A tag that is named after its column.
struct OwnTag {
    name: String,
    /// What is added to the name in PGN, where it would otherwise be spelled like another.
    suffix: String,
    column: usize,
}

impl Layout {
    pub fn new(names: &[impl AsRef<str>], options: &ReadOptions) -> Self {
        if options.reads_positions {
            return Self::of_positions(names, options);
        }
        let mut all_moves = options.all_moves_among(names);
        let moves = all_moves.next();
        let both = PuzzleWithGame::among(names);
        let puzzle = both.as_ref().map(|both| both.puzzle);
        let other_moves = all_moves.filter(|&column| Some(column) != puzzle).collect();
        let is_puzzle = puzzle.is_some() && puzzle == moves;
        // The column of the moves gets an empty name, so that it does not become a tag.
        let name_at =
            |(column, name)| if Some(column) == moves { String::new() } else { tag_name(name) };
        let clock_unit = ClockUnit::of_own_table(names, &options.own_columns);
        let names: Vec<_> = names.iter().map(AsRef::as_ref).enumerate().map(name_at).collect();
        let mut keys = keys_of(&names);
        if is_puzzle {
            // These columns give the start of the puzzle's game.
            keys.iter_mut()
                .filter(|key| START_FENS.contains(&key.as_str()))
                .for_each(String::clear);
        }
        let is_lichess = lichess::is_api_record(&names, &keys);
        let mut layout = Self {
            moves,
            other_moves,
            letters: options.letters.clone(),
            berserk_tags: lichess::berserk_columns(&keys, &options.wanted),
            puzzle: both.filter(|_| !is_puzzle),
            is_moves_column_named: options.moves_column.is_some(),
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
        // The lists beside a puzzle go with the moves of its game.
        if is_puzzle || (!options.detail.notes && !needs_first_clock) {
            layout.notes = Notes::default();
        }
        layout.needed = layout.used_columns();
        layout
    }

    fn of_positions(names: &[impl AsRef<str>], options: &ReadOptions) -> Self {
        let fen = options.moves_among(names);
        let name_at =
            |(column, name)| if Some(column) == fen { String::new() } else { tag_name(name) };
        let names: Vec<_> = names.iter().map(AsRef::as_ref).enumerate().map(name_at).collect();
        let keys = keys_of(&names);
        let mut layout = Self { moves: fen, has_positions: true, ..Self::default() };
        for tag in STANDARD_TAGS.iter().filter(|tag| options.wanted.contains(tag.name)) {
            match tag.name {
                "FEN" => {}
                "Result" => layout.add_standard_tag(&RESULT_AS_LABEL, &names, &keys),
                _ => layout.add_standard_tag(tag, &names, &keys),
            }
        }
        layout.add_own_tags(names, &options.wanted);
        layout.needed = layout.used_columns();
        layout
    }

    fn used_columns(&self) -> Vec<usize> {
        let mut columns: Vec<_> = self.moves.into_iter().chain(self.unread_players).collect();
        columns.extend(self.standard_tags.iter().flat_map(|(_, columns)| columns));
        columns.extend(&self.other_moves);
        columns.extend(self.puzzle.as_ref().map(|both| both.puzzle));
        columns.extend(self.own_tags.iter().map(|tag| tag.column));
        columns.extend(self.berserk_tags.iter().map(|(_, column)| column));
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
        let is_standard =
            |name: &str| STANDARD_TAGS.iter().any(|tag| tag.name.eq_ignore_ascii_case(name));
        let mut taken = HashSet::new();
        let mut in_pgn = PgnNames::default();
        for (column, mut name) in names.into_iter().enumerate().rev() {
            let is_tag = !name.is_empty() && !self.notes.holds_notes(column) && !is_standard(&name);
            // The last column with a name keeps it, and any other gets its own number after it.
            if taken.contains(&name.to_ascii_lowercase()) {
                name = format!("{name}_{}", column + 1);
            }
            if is_tag && taken.insert(name.to_ascii_lowercase()) {
                let suffix = in_pgn.suffix_for(&name);
                if wanted.contains(&name) {
                    self.own_tags.push(OwnTag { name, suffix, column });
                }
            }
        }
        self.own_tags.reverse();
    }

    /// The column that has this record's moves. Tables that were joined from several sources leave
    /// the first such column empty in some records, and have the moves in another.
    pub fn moves_in(&self, cells: &[Cow<str>]) -> Option<usize> {
        let first = self.moves.filter(|&column| !is_missing(cell(cells, column)));
        let mut others = self.other_moves.iter().copied();
        first.or_else(|| others.find(|&column| may_be_game(cell(cells, column))))
    }

    /// The puzzle that this record has beside the game that is read, if it has one.
    fn puzzle_in(&self, cells: &[Cow<str>]) -> Option<&PuzzleWithGame> {
        self.puzzle.as_ref().filter(|both| both.has_id || may_be_game(cell(cells, both.puzzle)))
    }

    /// The fault of a record whose moves are in doubt until the user names their column. `movetext` is
    /// that of the column that was read.
    pub fn ambiguity(&self, cells: &[Cow<str>], movetext: &[u8]) -> Option<TableFault> {
        if self.is_moves_column_named {
            return None;
        }
        let has_moves_elsewhere = || {
            let mut others =
                self.other_moves.iter().filter(|&&other| Some(other) != self.moves_in(cells));
            others.any(|&other| has_move(cell(cells, other)))
        };
        let message = if let Some(both) = self.puzzle_in(cells) {
            both.advice.as_str()
        } else if has_moves_elsewhere() && !has_move(&String::from_utf8_lossy(movetext)) {
            "the first column of moves has a game with none, but another has moves; name one with \
             --moves-column"
        } else {
            return None;
        };
        Some(TableFault::new(FaultKind::BadRecord, message))
    }

    /// The text of a cell of `column` that holds a list: its items, with spaces between them.
    pub fn join(&self, column: usize, items: &[Cow<str>]) -> String {
        if self.moves == Some(column) || self.other_moves.contains(&column) {
            return join_moves(items.iter().map(AsRef::as_ref), &self.letters);
        }
        items.join(" ")
    }

    /// The columns that the run reads, in order.
    pub fn needed(&self) -> &[usize] {
        &self.needed
    }

    /// Calls `add` with the name, the [suffix](OwnTag::suffix) and the value of each tag of a record.
    /// `has_header` says that its moves come with tags of their own.
    pub fn for_each_tag(
        &self,
        cells: &[Cow<str>],
        has_header: bool,
        mut add: impl FnMut(&str, &str, &str),
    ) {
        let record = Record { layout: self, cells, has_header };
        for (tag, columns) in &self.standard_tags {
            let mut given = columns.iter().map(|&column| (tag.tidy)(cell(cells, column)));
            let value = given.find(|value| !value.is_empty()).or_else(|| (tag.work_out)(&record));
            if let Some(value) = value.filter(|value| !value.is_empty()) {
                add(tag.name, "", &value);
            }
        }
        let moves = if self.other_moves.is_empty() { None } else { self.moves_in(cells) };
        for OwnTag { name, suffix, column } in &self.own_tags {
            let value = cell(cells, *column);
            if !value.is_empty() && Some(*column) != moves {
                add(name, suffix, value);
            }
        }
    }

    /// The names of the tags that say who went berserk in this record's game.
    pub fn berserk_tags(&self, cells: &[Cow<str>]) -> impl Iterator<Item = &'static str> {
        let tags = self.berserk_tags.iter();
        tags.filter(|(_, column)| tidy::is_true(cell(cells, *column))).map(|(name, _)| *name)
    }
}

/// Keeps the names of a table's tags apart in PGN. It has `_` for each letter of another script, so
/// all such names of one length are spelled alike, and readers would keep only one of them.
#[derive(Default)]
struct PgnNames {
    /// Each name that is taken, in lower case, with the last number that was added to it.
    taken: HashMap<String, usize>,
}

impl PgnNames {
    /// Takes the name in PGN for the tag `name`, and returns what must be added to make it unique.
    fn suffix_for(&mut self, name: &str) -> String {
        let base = Tag::standard_name(name).to_ascii_lowercase();
        let mut suffix = String::new();
        while self.taken.contains_key(&format!("{base}{suffix}")) {
            let number = self.taken.entry(base.clone()).or_default();
            *number += 1;
            suffix = format!("_{number}");
        }
        self.taken.insert(base + &suffix, 1);
        suffix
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

/// The [`key`] of each column. If the variant is an object with neither `key` nor `name`, its first
/// field counts as its name.
fn keys_of(names: &[String]) -> Vec<String> {
    let mut keys: Vec<_> = names.iter().map(|name| key(name)).collect();
    let is_in_variant = |name: &String| name.to_ascii_lowercase().starts_with("variant.");
    if !keys.iter().any(|key| key == "variantkey" || key == "variantname")
        && let Some(column) = names.iter().position(is_in_variant)
    {
        keys[column] = "variantname".into();
    }
    keys
}

/// A name in lower case and without separators, so that `WhiteElo`, `white_elo` and `White Elo`
/// have the same key.
pub fn key(name: &str) -> String {
    name.replace([' ', '_', '-', '.'], "").to_ascii_lowercase()
}

/// A tag's value in the form that the standard tag with the same [`key`] would give it, if there is
/// one. Two values that come from one cell are then equal.
pub fn tidied<'a>(name: &str, value: &'a str) -> Cow<'a, str> {
    let key = key(name);
    let standard = STANDARD_TAGS.iter().find(|tag| tag.name.eq_ignore_ascii_case(&key));
    standard.map_or(tidy::whole_number(value), |tag| (tag.tidy)(value))
}
