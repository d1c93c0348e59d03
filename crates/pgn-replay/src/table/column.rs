//! A column: its name, its meaning and where its values come from.

use std::borrow::Cow;

use super::{
    game_columns::GAME_COLUMNS,
    ply_columns::PLY_COLUMNS,
    row::{GameRow, PlyRow},
    value::Value,
};
use crate::error::{Error, Result};

#[derive(Clone)]
pub struct Column {
    pub name: Cow<'static, str>,
    pub(super) source: Source,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Game(for<'a> fn(&'a GameRow<'a>) -> Value<'a>),
    Ply(for<'a> fn(PlyRow<'a>) -> Value<'a>),
    /// The tag that the column's name ends with.
    Tag,
}

const TAG_PREFIX: &str = "tag:";

impl Column {
    pub(super) const fn new(name: &'static str, source: Source) -> Self {
        Self { name: Cow::Borrowed(name), source }
    }

    /// Reads a list of names with commas between them.
    pub fn parse_list(names: &str) -> Result<Vec<Self>> {
        let mut columns: Vec<Self> = Vec::new();
        for name in names.split(',').map(str::trim) {
            if columns.iter().any(|column| column.name == name) {
                return Err(Error::usage(format!("the column '{name}' is named twice")));
            }
            columns.push(Self::named(name)?);
        }
        Ok(columns)
    }

    fn named(name: &str) -> Result<Self> {
        if name.strip_prefix(TAG_PREFIX).is_some_and(|tag| !tag.is_empty()) {
            return Ok(Self { name: name.to_owned().into(), source: Source::Tag });
        }
        let column = GAME_COLUMNS.iter().chain(PLY_COLUMNS).find(|column| column.name == name);
        column.cloned().ok_or_else(|| Error::usage(format!("there is no column '{name}'")))
    }

    pub fn is_per_ply(&self) -> bool {
        matches!(self.source, Source::Ply(_))
    }

    pub(super) fn value<'a>(&self, row: PlyRow<'a>) -> Value<'a> {
        match self.source {
            Source::Game(value) => value(row.game),
            Source::Ply(value) => value(row),
            Source::Tag => {
                Value::maybe(row.game.game.tag(&self.name[TAG_PREFIX.len()..]), Value::Text)
            }
        }
    }
}
