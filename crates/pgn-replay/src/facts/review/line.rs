//! Decides how much of an engine's line a review shows, so that it does not end in the middle of an
//! exchange.

use fen_core::variant::{Move, Played, Position};

use crate::facts::accuracy::sign_of;
use crate::facts::commands::Score;
use crate::facts::engine_line::EngineLine;

/// A line is at most this long, unless it must be longer to finish an exchange. Older caches hold
/// ten plies of a line, and the tenth is needed to see whether an exchange goes on after the ninth.
const USUAL_PLIES: usize = 9;

/// A move of a line, and the position after it.
type LineStep = (Played, Position);

impl EngineLine {
    fn steps(&self, start: &Position) -> Vec<LineStep> {
        let mut position = *start;
        self.moves
            .iter()
            .map_while(|&next| position.play(next).ok().map(|played| (played, position)))
            .collect()
    }

    /// The position at the end of the line, if the whole line is one unfinished exchange. A shallow
    /// search may give such a line, and only another search can finish it.
    pub fn unfinished_end(&self, start: &Position) -> Option<Position> {
        let steps = self.steps(start);
        let &(_, end) = steps.last()?;
        (1..=steps.len()).all(|len| awaits_recapture(&steps[..len])).then_some(end)
    }

    /// The part of the line that a review shows, with the score of the position in which that ends.
    pub fn shortened(&self, start: &Position) -> Self {
        let steps = self.steps(start);
        let is_settled = |&len: &usize| !awaits_recapture(&steps[..len]);
        let is_quiet = |&len: &usize| {
            let is_check = steps[len - 1].1.is_check();
            is_settled(&len)
                && steps.get(len).is_none_or(|(next, _)| !is_check && !changes_material(next))
        };
        // The longest of the short lines is preferred, and then the shortest of the longer ones.
        let mut lens =
            (1..=steps.len().min(USUAL_PLIES)).rev().chain(USUAL_PLIES + 1..=steps.len());
        let len =
            lens.clone().find(is_quiet).or_else(|| lens.find(is_settled)).unwrap_or(steps.len());
        let score = match (self.score, steps[..len].last()) {
            (Score::Mate(moves), Some((_, end))) => mate_after(moves, start, len, end),
            (score, _) => score,
        };
        Self { score, moves: self.moves[..len].to_vec() }
    }
}

fn changes_material(played: &Played) -> bool {
    played.captured.is_some()
        || matches!(played.coordinates, Move::Piece { promotion: Some(_), .. })
}

/// Whether the side to move at the end of `steps` can take back. The capture may be some moves
/// back, if only checks and other captures have come since.
fn awaits_recapture(steps: &[LineStep]) -> bool {
    let Some((_, end)) = steps.last() else { return false };
    let target = |next: Move| if let Move::Piece { to, .. } = next { Some(to) } else { None };
    let forcing = steps
        .iter()
        .rev()
        .take_while(|(played, after)| played.captured.is_some() || after.is_check());
    let captures = forcing.step_by(2).filter(|(played, _)| played.captured.is_some());
    let mut squares = captures.filter_map(|(played, _)| target(played.coordinates));
    squares.any(|square| {
        end.board().piece_at(square).is_some()
            && end.legal_moves().any(|reply| target(reply) == Some(square))
    })
}

/// What is left of a mate in `moves` from `start`, when `plies` of its line have led to `end`.
fn mate_after(moves: i32, start: &Position, plies: usize, end: &Position) -> Score {
    if end.end().is_some_and(|over| over.winner == Some(!end.board().turn())) {
        return Score::Mate(0);
    }
    let winner_starts = moves.signum() == sign_of(start.board().turn());
    let made = (plies as i32 + i32::from(winner_starts)) / 2;
    Score::Mate(moves.signum() * (moves.abs() - made).max(1))
}

#[cfg(test)]
mod tests {
    use super::Score::*;
    use super::*;

    fn shown(score: Score, moves: &str) -> (Score, usize) {
        let moves = moves.split(' ').map(|word| word.parse().unwrap()).collect();
        let line = EngineLine { score, moves }.shortened(&fen_core::Position::default().into());
        (line.score, line.moves.len())
    }

    #[test]
    fn a_line_ends_where_nothing_is_about_to_be_taken() {
        let spanish = "e2e4 e7e5 g1f3 b8c6 f1b5 a7a6";
        for (moves, len) in [
            ("e2e4", 1),
            ("e2e4 d7d5 e4d5", 1),
            ("e2e4 d7d5 e4d5 d8d5", 4),
            ("e2e4 f7f6 d1h5 g7g6", 4),
            // White has yet to take back on d1.
            ("e2e4 e7e5 f1c4 d7d6 d2d3 c8g4 a2a3 g4d1 c4f7 e8f7", 6),
            (&format!("{spanish} b5a4 g8f6 e1g1 f8e7 f1e1"), 9),
            (&format!("{spanish} b5a4 g8f6 a4c6 d7c6"), 7),
            (&format!("{spanish} b5a4 g8f6 e1g1 f6e4"), 8),
        ] {
            assert_eq!(shown(Centipawns(5), moves), (Centipawns(5), len), "{moves}");
        }
    }

    #[test]
    fn a_mate_is_counted_from_the_end_of_the_line() {
        assert_eq!(shown(Mate(5), "e2e4 e7e5 f1c4").0, Mate(3));
        assert_eq!(shown(Mate(-5), "e2e4 e7e5 f1c4").0, Mate(-4));
        assert_eq!(shown(Mate(-2), "f2f3 e7e5 g2g4 d8h4").0, Mate(0));
    }
}
