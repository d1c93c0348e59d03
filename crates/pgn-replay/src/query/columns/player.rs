//! Getters for the columns about the player who made the move.

use crate::facts::PlyFacts;

pub fn player(row: PlyFacts<'_>) -> Option<&str> {
    row.game.player(row.mover()?).name.as_deref()
}

pub fn elo(row: PlyFacts) -> Option<i32> {
    row.game.tags.elo(row.mover()?)
}

pub fn opponent_elo(row: PlyFacts) -> Option<i32> {
    row.game.tags.elo(!row.mover()?)
}

pub fn score(row: PlyFacts) -> Option<f64> {
    row.game.player(row.mover()?).score
}
