//! A column: its name, its type, its meaning and where its values come from.

use std::borrow::Cow;

use super::{
    Per,
    all::{GAME_COLUMNS, PLY_COLUMNS},
    value::{Kind, Value},
};
use crate::{
    error::{Error, Result},
    facts::{GameFacts, PlyFacts, tags::TagKind},
};

#[derive(Clone)]
pub struct Column {
    pub name: Cow<'static, str>,
    pub kind: Kind,
    pub meaning: &'static str,
    pub needs: &'static [Need],
    getter: Getter,
}

/// Work that is done only if a column asks for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Counting lines up to each game.
    Line,
    /// Keeping comments and NAGs.
    Notes,
    /// Reading `[%clk]` and the other commands in comments.
    Commands,
    /// Thinking times, which the comments of an engine match give too.
    MoveTimes,
    /// The evaluation after the move: from the engine if there is one, else from the comments.
    ScoreAfter,
    /// The same before the move.
    ScoreBefore,
    /// The engine's move.
    BestMove,
    /// Warning of tags of this kind that can't be read.
    Tag(TagKind),
}

#[derive(Clone, Copy)]
pub(super) enum Getter {
    Game(for<'a> fn(&'a GameFacts<'a>) -> Value<'a>),
    Ply(for<'a> fn(PlyFacts<'a>) -> Value<'a>),
    /// The tag that the column's name ends with.
    Tag,
}

/// The columns that most tables have. Encoders write them directly, which saves a call and a [`Value`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    Ply,
    San,
    Uci,
    Fen,
    FenBefore,
}

const TAG_PREFIX: &str = "tag:";

impl Column {
    pub(super) const TAG: Self =
        Self::new("tag:NAME", Kind::Text, "Any tag, by its name in any letter case.", Getter::Tag);

    pub(super) const fn new(
        name: &'static str,
        kind: Kind,
        meaning: &'static str,
        getter: Getter,
    ) -> Self {
        Self { name: Cow::Borrowed(name), kind, meaning, needs: &[], getter }
    }

    pub(super) const fn needing(mut self, needs: &'static [Need]) -> Self {
        self.needs = needs;
        self
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        GAME_COLUMNS.iter().chain(PLY_COLUMNS)
    }

    /// Reads a list of names with commas between them.
    pub fn parse_list(names: &str, per: Per) -> Result<Vec<Self>> {
        let mut columns: Vec<Self> = Vec::new();
        for name in names.split(',').map(str::trim) {
            let column = Self::named(name)?;
            if per == Per::Game && column.is_per_ply() {
                return Err(Error::column(
                    name,
                    "has a value for each ply, so a game can't have it",
                ));
            }
            if columns.iter().any(|column| column.name == name) {
                return Err(Error::column(name, "is named twice"));
            }
            columns.push(column);
        }
        Ok(columns)
    }

    pub(super) fn named(name: &str) -> Result<Self> {
        if name.strip_prefix(TAG_PREFIX).is_some_and(|tag| !tag.is_empty()) {
            return Ok(Self { name: name.to_owned().into(), ..Self::TAG });
        }
        if let Some(column) = Self::all().find(|column| column.name == name) {
            return Ok(column.clone());
        }
        let likeness = |column: &Self| strsim::jaro_winkler(&column.name, &name.to_lowercase());
        let closest = Self::all().max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
        let is_like_tag = name.starts_with(|first: char| first.is_ascii_uppercase());
        let suggestion = match closest {
            Some(column) if likeness(column) > if is_like_tag { 0.9 } else { 0.7 } => {
                Some(column.name.to_string())
            }
            _ if is_like_tag => Some(format!("{TAG_PREFIX}{name}")),
            _ => None,
        };
        Err(Error::UnknownColumn { name: name.into(), suggestion })
    }

    pub fn is_per_ply(&self) -> bool {
        matches!(self.getter, Getter::Ply(_))
    }

    /// The tag that a `tag:` column holds.
    pub fn tag_name(&self) -> Option<&str> {
        self.name.strip_prefix(TAG_PREFIX)
    }

    pub fn shortcut(&self) -> Option<Shortcut> {
        Some(match &*self.name {
            "ply" => Shortcut::Ply,
            "san" => Shortcut::San,
            "uci" => Shortcut::Uci,
            "fen" => Shortcut::Fen,
            "fen_before" => Shortcut::FenBefore,
            _ => return None,
        })
    }

    #[inline]
    pub fn value<'a>(&self, row: PlyFacts<'a>) -> Value<'a> {
        match self.getter {
            Getter::Game(value) => value(row.game),
            Getter::Ply(value) => value(row),
            Getter::Tag => row.game.game.tag(&self.name[TAG_PREFIX.len()..]).into(),
        }
    }
}

/// A game and the values of its game columns, which are worked out once for all its rows.
pub struct GameCells<'a> {
    pub facts: &'a GameFacts<'a>,
    /// By column. Those of ply columns are absent.
    pub values: Vec<Value<'a>>,
}

impl<'a> GameCells<'a> {
    pub fn new(facts: &'a GameFacts<'a>, columns: &[Column]) -> Self {
        let value = |column: &Column| match column.is_per_ply() {
            true => Value::Absent,
            false => column.value(facts.at(0)),
        };
        Self { facts, values: columns.iter().map(value).collect() }
    }
}
