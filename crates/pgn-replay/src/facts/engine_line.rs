//! The lines that an engine has found for a position.

use fen_core::variant::Move;

use super::PlyFacts;
use super::commands::Score;

/// One principal variation, and its score from White's side.
#[derive(Clone, Debug, PartialEq)]
pub struct EngineLine {
    pub score: Score,
    /// There is at least one move, and all are legal.
    pub moves: Vec<Move>,
}

impl<'a> PlyFacts<'a> {
    /// The engine's lines from this ply's position, best first. They are never mirrored.
    pub fn engine_lines(self) -> &'a [EngineLine] {
        self.game.engine_lines.get(self.index()).map_or(&[], Vec::as_slice)
    }

    /// The ply before this one's move, if the engine has found a line there.
    pub fn searched_before(self) -> Option<Self> {
        self.before().filter(|before| !before.engine_lines().is_empty())
    }

    /// The moves of the engine's best line from this ply's position.
    pub fn best_line(self) -> impl Iterator<Item = Move> + use<'a> {
        let moves = self.engine_lines().first().map_or(&[][..], |line| &line.moves);
        moves.iter().map(move |&found| self.oriented(found, Move::mirror))
    }

    /// The first move and the score of each of the engine's lines.
    pub fn top_moves(self) -> impl Iterator<Item = (Move, Score)> + use<'a> {
        self.engine_lines().iter().map(move |line| {
            (self.oriented(line.moves[0], Move::mirror), self.oriented(line.score, Score::mirror))
        })
    }

    /// The place of this ply's move among the engine's choices, from 1.
    pub fn move_rank(self) -> Option<u32> {
        let played = self.played()?.coordinates;
        let place = self.before()?.top_moves().position(|(first, _)| first == played)?;
        Some(place as u32 + 1)
    }
}
