//! The columns that have one value for a whole game.

use super::{
    column::{Column, Source::Game},
    value::Value,
};

pub static GAME_COLUMNS: &[Column] =
    &[Column::new("game", Game(|row| Value::Integer(row.number as i64)))];
