//! The public view of a replayed game and its plies, which encoders and a caller's closure get.

use std::borrow::Cow;
use std::fmt;

use fen_core::{Played, variant};

use super::Position;
use crate::export::Edits;
use crate::facts::{GameFacts, PlyFacts};
use crate::query::columns::Need;
use crate::query::projection::{ColumnType, GameColumn, PlyColumn};
use crate::read::game::Outcome;

/// A game that has been replayed and chosen.
///
/// Values that cost nothing to compute have methods here. Any other value, such as a rating or the
/// opening, is read as a column with [`Self::get`].
pub struct Game<'a> {
    pub(crate) facts: &'a GameFacts<'a>,
    /// The indexes of the plies that are rows of the table. A table of games has one, at ply 0.
    pub(crate) rows: &'a [u32],
    /// Whether [`Self::plies`] yields the plies in `rows`. Otherwise it yields the main line.
    pub(crate) plies_are_rows: bool,
    /// What is to be added to the game, if it is written as PGN.
    pub(crate) edits: &'a Edits,
    pub(crate) needs: &'a [Need],
}

impl<'a> Game<'a> {
    /// The game's number across all inputs, counting from 1. Rejected and filtered games are
    /// counted too. With [`Options::shard`](crate::Options::shard), only the games of the shard are
    /// counted.
    pub fn number(&self) -> u64 {
        self.facts.number
    }

    /// The name of the input that the game came from.
    pub fn file(&self) -> &'a str {
        self.facts.file
    }

    /// The value of the tag with this name, in any letter case. If the tag is repeated, the last
    /// value counts.
    pub fn tag(&self, name: &str) -> Option<Cow<'a, str>> {
        self.facts.game.tag(name)
    }

    /// The names and values of all the game's tags, in input order.
    pub fn tags(&self) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> + use<'a> {
        let text = self.facts.game;
        text.tags.iter().map(|tag| (text.text(tag.name), text.value_of(tag)))
    }

    /// The result in the `Result` tag or, failing that, the result token after the moves.
    pub fn outcome(&self) -> Option<Outcome> {
        self.facts.outcome()
    }

    /// Whether the game has a fault, in which case its plies and its final position stop at the
    /// fault. Only [`OnError::Keep`](crate::options::OnError::Keep) lets such a game through.
    pub fn is_rejected(&self) -> bool {
        self.facts.is_rejected
    }

    /// The position before the first move.
    pub fn start_position(&self) -> Position<'a> {
        Position(&self.facts.replay.plies[0].position)
    }

    /// The position after the main line.
    pub fn final_position(&self) -> Position<'a> {
        Position(&self.facts.replay.end().position)
    }

    /// The game's plies in input order. By default, these are all the moves of the main line.
    ///
    /// The options `start`, `variations`, `plies`, `where`, `sample`, `unique` and `unique_by` choose them as
    /// they choose a table's rows, and `mirror` mirrors Black's.
    pub fn plies(&self) -> impl Iterator<Item = Ply<'a>> + use<'a> {
        let &Self { facts, needs, .. } = self;
        // The plies come either from `rows` or from the main line; the other source is left empty.
        let rows = if self.plies_are_rows { self.rows } else { &[] };
        let all = if self.plies_are_rows { 0..0 } else { 1..facts.replay.plies.len() };
        let main_line = all.filter(|&index| facts.replay.plies[index].variation == 0);
        let plies = rows.iter().map(|&row| facts.row(row)).chain(main_line.map(|at| facts.at(at)));
        plies.map(move |facts| Ply { facts, needs })
    }

    /// The game's value in a column, or `None` where the table would have an empty cell.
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
    /// How many moves lead to this position. The first move is 1, whatever the starting position.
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

    /// The ply's value in a column, or `None` where the table would have an empty cell.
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
    pub(crate) kind: UnplayedKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum UnplayedKind<'a> {
    RejectedGame {
        has_result: bool,
        /// The message that says what is wrong with the game.
        fault: &'a str,
    },
    Prose,
    /// One piece of a text that is longer than the limit for one game.
    Oversize,
}

impl<'a> Unplayed<'a> {
    /// The text as it was read. A text that is longer than the limit for one game arrives in
    /// several pieces.
    pub fn text(&self) -> Cow<'a, str> {
        self.text.into()
    }
}

impl fmt::Debug for Unplayed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)
    }
}
