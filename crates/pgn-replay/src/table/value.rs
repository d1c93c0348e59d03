//! What a cell can hold.

use std::borrow::Cow;

use fen_core::{Fen, Move, San};

pub enum Value<'a> {
    Absent,
    Integer(i64),
    /// Text from the input, which may hold anything.
    Text(Cow<'a, str>),
    San(San),
    Move(Move),
    Fen(&'a Fen),
}

impl<'a> Value<'a> {
    pub fn maybe<T>(value: Option<T>, wrap: impl FnOnce(T) -> Self) -> Self {
        value.map_or(Self::Absent, wrap)
    }
}
