//! Defines [`Column`], and the properties that tell the rest of the run how to treat one.

use std::borrow::Cow;

use super::all::{GAME_COLUMNS, PLY_COLUMNS};
use super::value::{Kind, Value};
use super::{CellStyle, Cells, Slots, Source};
use crate::error::{Error, Result};
use crate::facts::tags::TagKind;
use crate::facts::{GameFacts, PlyFacts};

#[derive(Clone)]
pub struct Column {
    pub name: Cow<'static, str>,
    pub kind: Kind,
    /// The description that `pgn-replay columns` shows to users.
    pub meaning: &'static str,
    pub needs: &'static [Need],
    pub source: Option<Source>,
    pub level: Level,
    pub subject: Subject,
    /// Whether the column gives the value that another column had before the move.
    pub is_before: bool,
    /// Whether the column has no meaning without a move, so that `positions` refuses it.
    pub needs_move: bool,
    /// All the values that the column can have, if they are a few words.
    pub values: &'static [&'static str],
    /// Whether a computed column with this name hides this one in expressions too. That holds for
    /// every column that was added after computed ones were released, so that no user's expression
    /// changes its meaning.
    pub yields_name: bool,
    /// Whether the column is a list that may have absent items.
    pub has_absent_items: bool,
    pub spread: Spread,
    pub shortcut: Option<Shortcut>,
    getter: Getter,
}

/// How much of a game must be read to know a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Only the tags are needed. The exception is the result of a game with no `Result` tag, which
    /// is known only after the moves.
    Tags,
    Game,
    Ply,
}

/// What a column's value describes, for the cases that other code treats specially.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// The value is a FEN or the first fields of one, so functions on positions accept it.
    Fen,
    /// The value depends only on the material, so it changes only at a capture, a promotion or a
    /// drop.
    Material,
    /// The value counts games across the whole input, so one shard of several can't know it.
    InputOrder,
    Other,
}

/// How a column's values are distributed, which tells the Parquet writer how to store them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spread {
    /// The values seldom repeat and have no useful order, so they get no dictionary and no
    /// statistics. The getter must return a `Token`, which the workers write straight into a page.
    Distinct,
    /// The values count up. zstd packs that as well as a dictionary would, and faster.
    Counting,
    Other,
}

/// Work that is done only if a column asks for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Counting lines up to each game.
    Line,
    /// Keeping NAGs as well as comments, in their order.
    Notes,
    /// Reading all that PGN would have: every tag, note and side line.
    WholeGame,
    /// Reading `[%clk]` and the other commands in comments.
    Commands,
    /// Computing thinking times, which may also come from the comments of an engine match.
    MoveTimes,
    /// The evaluation after the move: from the engine if there is one, else from the comments.
    ScoreAfter,
    /// The evaluation before the move, from the same sources.
    ScoreBefore,
    /// The evaluation of every position of the main line, from the same sources.
    MainLineScores,
    /// The engine's lines from the position before the move.
    BestMove,
    /// Probing the tablebases.
    Tablebases,
    /// Reading the tags of this kind when the input is a table, and warning of those that can't be
    /// parsed in any input.
    Tag(TagKind),
    /// Reading this tag when the input is a table.
    TagText(&'static str),
}

impl Need {
    /// Whether this need calls for a search, in a run that has an engine.
    pub fn is_search(self) -> bool {
        matches!(self, Self::ScoreAfter | Self::ScoreBefore | Self::MainLineScores | Self::BestMove)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Getter {
    Game(for<'a> fn(&'a GameFacts<'a>) -> Value<'a>),
    Ply {
        value: for<'a> fn(PlyFacts<'a>) -> Value<'a>,
        /// Appends the values of many rows, in a loop that is compiled for this getter.
        extend: for<'a> fn(&mut Cells, &'a GameFacts<'a>, &[u32]),
        /// The same for rows of text, if the column's cells are short.
        append: Option<Append>,
    },
    /// Reads the tag that is named after `tag:` in the column's name.
    Tag,
}

/// Adds a column's cell to the slot of each row.
pub type Append = for<'a> fn(&mut Slots, &'a GameFacts<'a>, &[u32], &CellStyle);

/// Marks the columns that most tables have, which some encoders write straight from the plies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    Ply,
    San,
    Uci,
    Fen,
}

pub const TAG_PREFIX: &str = "tag:";
/// Names that other chess programs use, each with the column that is suggested for it.
const SYNONYMS: [(&str, &str); 4] =
    [("move", "uci"), ("turn", "side"), ("color", "side"), ("colour", "side")];

impl Column {
    pub(super) const TAG: Self =
        Self::new("tag:NAME", Kind::Text, "Any tag, by its name in any letter case.", Getter::Tag);

    pub(super) const fn new(
        name: &'static str,
        kind: Kind,
        meaning: &'static str,
        getter: Getter,
    ) -> Self {
        let level = match getter {
            Getter::Tag => Level::Tags,
            Getter::Game(_) => Level::Game,
            Getter::Ply { .. } => Level::Ply,
        };
        Self {
            name: Cow::Borrowed(name),
            kind,
            meaning,
            needs: &[],
            source: None,
            level,
            subject: Subject::Other,
            is_before: false,
            needs_move: false,
            values: &[],
            yields_name: false,
            has_absent_items: false,
            spread: Spread::Other,
            shortcut: None,
            getter,
        }
    }

    /// Declares that the getter reads no moves, so it can be called before the game is replayed.
    pub(super) const fn known_from_tags(mut self) -> Self {
        self.level = Level::Tags;
        self
    }

    pub(super) const fn needing(mut self, needs: &'static [Need]) -> Self {
        self.needs = needs;
        self
    }

    pub(super) const fn read_from(mut self, source: Source) -> Self {
        self.source = Some(source);
        self
    }

    pub(super) const fn about(mut self, subject: Subject) -> Self {
        self.subject = subject;
        self
    }

    pub(super) const fn before(mut self) -> Self {
        self.is_before = true;
        self
    }

    pub(super) const fn of_moves(mut self) -> Self {
        self.needs_move = true;
        self
    }

    pub(super) const fn one_of(mut self, values: &'static [&'static str]) -> Self {
        self.values = values;
        self
    }

    pub(super) const fn yielding_name(mut self) -> Self {
        self.yields_name = true;
        self
    }

    pub(super) const fn with_absent_items(mut self) -> Self {
        self.has_absent_items = true;
        self
    }

    pub(super) const fn spread(mut self, spread: Spread) -> Self {
        self.spread = spread;
        self
    }

    pub(super) const fn shortcut(mut self, shortcut: Shortcut) -> Self {
        self.shortcut = Some(shortcut);
        self
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        GAME_COLUMNS.iter().chain(PLY_COLUMNS)
    }

    /// Looks up a built-in column or a `tag:` column. The error for an unknown name may suggest
    /// another.
    pub fn named(name: &str) -> Result<Self> {
        if name.strip_prefix(TAG_PREFIX).is_some_and(|tag| !tag.is_empty()) {
            return Ok(Self { name: name.to_owned().into(), ..Self::TAG });
        }
        if let Some(column) = Self::all().find(|column| column.name == name) {
            return Ok(column.clone());
        }
        if let Some((_, ours)) = SYNONYMS.iter().find(|(usual, _)| usual.eq_ignore_ascii_case(name))
        {
            return Err(Error::UnknownColumn {
                name: name.into(),
                suggestion: Some((*ours).into()),
            });
        }
        // A name with a capital is probably a tag, so a column is suggested only if it is very
        // close.
        let is_like_tag = name.starts_with(|first: char| first.is_ascii_uppercase());
        let threshold = if is_like_tag { 0.9 } else { 0.7 };
        let suggestion = match closest(name, Self::all().map(|column| &*column.name)) {
            Some((closest, likeness)) if likeness > threshold => Some(closest.into()),
            _ if is_like_tag => Some(format!("{TAG_PREFIX}{name}")),
            _ => None,
        };
        Err(Error::UnknownColumn { name: name.into(), suggestion })
    }

    pub fn is_per_ply(&self) -> bool {
        self.level == Level::Ply
    }

    /// The tag that a `tag:` column holds.
    pub fn tag_name(&self) -> Option<&str> {
        self.name.strip_prefix(TAG_PREFIX)
    }

    #[inline]
    pub fn value<'a>(&self, row: PlyFacts<'a>) -> Value<'a> {
        match self.getter {
            Getter::Game(value) => value(row.game),
            Getter::Ply { value, .. } => value(row),
            Getter::Tag => row.game.game.tag(&self.name[TAG_PREFIX.len()..]).into(),
        }
    }

    /// `None` unless this is a column of plies whose cells are short.
    pub fn appender(&self) -> Option<Append> {
        if let Getter::Ply { append, .. } = self.getter { append } else { None }
    }

    /// Appends the column's value at each of `rows` to `cells`.
    pub fn extend<'a>(&self, cells: &mut Cells, game: &'a GameFacts<'a>, rows: &[u32]) {
        match self.getter {
            Getter::Ply { extend, .. } => extend(cells, game, rows),
            Getter::Game(_) | Getter::Tag => cells.push(&self.value(game.at(0)), rows.len()),
        }
    }
}

/// The one of `names` that is most like `name`, and how alike they are, from 0 to 1.
pub fn closest<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let name = name.to_lowercase();
    let rated = names.into_iter().map(|other| (other, strsim::jaro_winkler(other, &name)));
    rated.max_by(|one, other| one.1.total_cmp(&other.1))
}
