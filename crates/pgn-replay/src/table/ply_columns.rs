//! The columns that have a value for each ply.

use super::{
    column::{Column, Source::Ply},
    value::Value,
};

pub static PLY_COLUMNS: &[Column] = &[
    Column::new("ply", Ply(|row| Value::Integer(row.ply().number.into()))),
    Column::new("san", Ply(|row| Value::maybe(row.played(), |played| Value::San(played.san)))),
    Column::new(
        "uci",
        Ply(|row| Value::maybe(row.played(), |played| Value::Move(played.coordinates))),
    ),
    Column::new("fen", Ply(|row| Value::Fen(row.ply().position.fen()))),
    Column::new(
        "fen_before",
        Ply(|row| Value::maybe(row.before(), |ply| Value::Fen(ply.position.fen()))),
    ),
];
