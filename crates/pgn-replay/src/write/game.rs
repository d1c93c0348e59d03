//! A replayed game and its plies, as encoders and a caller's closure see them.

use std::{borrow::Cow, fmt};

use fen_core::{Played, variant};

use super::Position;
use crate::{
    facts::{GameFacts, PlyFacts},
    query::{
        columns::Need,
        projection::{ColumnType, GameColumn, PlyColumn},
    },
    read::game::Outcome,
};

/// A game that has been replayed and chosen.
///
/// What costs nothing is a method. Any other value, such as a rating or the opening, is a column: see [`Self::get`].
pub struct Game<'a> {
    pub(crate) facts: &'a GameFacts<'a>,
    /// The indexes of the plies that are rows of the table. A table of games has one, at ply 0.
    pub(crate) rows: &'a [u32],
    /// Whether [`Self::plies`] gives the rows. Otherwise it gives the main line.
    pub(crate) plies_are_rows: bool,
    pub(crate) is_rejected: bool,
    pub(crate) needs: &'a [Need],
}

impl<'a> Game<'a> {
    /// Its place in all the input, from 1. Rejected and filtered games keep theirs. With
    /// [`Options::shard`](crate::Options::shard), it is its place in the shard.
    pub fn number(&self) -> u64 {
        self.facts.number
    }

    /// The name of the input that it is in.
    pub fn file(&self) -> &'a str {
        self.facts.file
    }

    /// The value of a tag, by its name in any letter case. Of a repeated tag, the last.
    pub fn tag(&self, name: &str) -> Option<Cow<'a, str>> {
        self.facts.game.tag(name)
    }

    /// The names and the values of all its tags, in the order of the text.
    pub fn tags(&self) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> + use<'a> {
        let text = self.facts.game;
        text.tags.iter().map(|tag| (text.text(tag.name), text.value_of(tag)))
    }

    /// The `Result` tag, else the token that closes the moves.
    pub fn outcome(&self) -> Option<Outcome> {
        self.facts.outcome()
    }

    /// Whether it has a fault, so that its plies and its final position stop short. Only
    /// [`OnError::Keep`](crate::options::OnError::Keep) lets such a game through.
    pub fn is_rejected(&self) -> bool {
        self.is_rejected
    }

    /// The position before the first move.
    pub fn start_position(&self) -> Position<'a> {
        Position(&self.facts.replay.plies[0].position)
    }

    /// The position after the main line.
    pub fn final_position(&self) -> Position<'a> {
        Position(&self.facts.replay.end().position)
    }

    /// Its plies, in the order of the text: by default, every move of the main line.
    ///
    /// The options `start`, `variations`, `plies`, `where`, `sample`, `unique` and `unique_by` choose them as
    /// they choose a table's rows, and `mirror` mirrors Black's.
    pub fn plies(&self) -> impl Iterator<Item = Ply<'a>> + use<'a> {
        let &Self { facts, needs, .. } = self;
        // One of the two is empty.
        let (rows, all) = match self.plies_are_rows {
            true => (self.rows, 0..0),
            false => (&[][..], 1..facts.replay.plies.len()),
        };
        let main_line = all.filter(|&index| facts.replay.plies[index].variation == 0);
        let plies = rows.iter().map(|&row| facts.row(row)).chain(main_line.map(|at| facts.at(at)));
        plies.map(move |facts| Ply { facts, needs })
    }

    /// Its value in a column, or `None` where the table would have none.
    ///
    /// # Panics
    ///
    /// May panic if another pipeline made the column.
    #[track_caller]
    pub fn get<T: ColumnType>(&self, column: &GameColumn<T>) -> Option<T> {
        column.0.get(self.facts.at(0), self.needs)
    }
}

impl fmt::Debug for Game<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Game")
            .field("number", &self.number())
            .field("file", &self.file())
            .finish_non_exhaustive()
    }
}

/// One move of a [`Game`], and the position after it.
#[derive(Clone, Copy)]
pub struct Ply<'a> {
    facts: PlyFacts<'a>,
    needs: &'a [Need],
}

impl<'a> Ply<'a> {
    /// How many moves lead here: 1 for the first, whatever the starting position.
    pub fn number(self) -> u32 {
        self.facts.ply().number
    }

    /// The move, as SAN and as coordinates. There is none at ply 0, which the option `start` adds.
    ///
    /// Like [`Position::standard`], it is `None` in other variants than standard chess and Chess960.
    pub fn played(self) -> Option<Played> {
        self.position().standard().and(self.facts.played()?.standard())
    }

    /// The move, whatever the game's variant. There is none at ply 0.
    pub fn played_in_variant(self) -> Option<variant::Played> {
        self.facts.played()
    }

    /// The position after the move.
    pub fn position(self) -> Position<'a> {
        Position(&self.facts.ply().position)
    }

    /// The position before the move. `None` only at ply 0.
    pub fn position_before(self) -> Option<Position<'a>> {
        Some(Position(&self.facts.before()?.ply().position))
    }

    /// Its value in a column, or `None` where the table would have none.
    ///
    /// # Panics
    ///
    /// May panic if another pipeline made the column.
    #[track_caller]
    pub fn get<T: ColumnType>(self, column: &PlyColumn<T>) -> Option<T> {
        column.0.get(self.facts, self.needs)
    }
}

impl fmt::Debug for Ply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ply")
            .field("number", &self.number())
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}

/// Input that gave no [`Game`]: a rejected game, or text between games.
pub struct Unplayed<'a> {
    pub(crate) text: &'a str,
    pub(crate) kind: UnplayedKind,
}

#[derive(Clone, Copy, Debug)]
pub enum UnplayedKind {
    RejectedGame {
        has_result: bool,
    },
    Prose,
    /// One part of something that is too long to hold.
    Oversize,
}

impl<'a> Unplayed<'a> {
    /// The text as it was read. What is over the limit for one game comes in several parts.
    pub fn text(&self) -> Cow<'a, str> {
        self.text.into()
    }
}

impl fmt::Debug for Unplayed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)
    }
}
