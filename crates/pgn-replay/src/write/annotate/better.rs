//! Chooses what to show in place of a move that has been judged: which of the engine's lines, and
//! how much of each.

use fen_core::variant::{Move, Played, Position};

use crate::facts::PlyFacts;
use crate::facts::accuracy::sign_of;
use crate::facts::commands::Score;
use crate::facts::engine_line::EngineLine;
use crate::facts::judgement::Judgement;

/// How many plies of its line `--judge` writes. Older caches hold no more than this.
pub const JUDGE_PLIES: usize = 10;
/// A review's line is at most this long, unless it must be longer to finish an exchange. The next
/// move helps to decide that, so it is one less than older caches hold.
const REVIEW_PLIES: usize = JUDGE_PLIES - 1;

/// The engine's lines that are better than the move of `ply`, best first.
pub fn lines(ply: PlyFacts<'_>) -> Vec<&EngineLine> {
    let (Some(before), Some(mover)) = (ply.before(), ply.mover()) else { return Vec::new() };
    let all = before.engine_lines().iter();
    if let Some([result, _]) = ply.theories() {
        let is_other = |line: &&EngineLine| {
            ply.played().is_some_and(|played| played.coordinates != line.moves[0])
        };
        return all
            .filter(is_other)
            .filter(|line| before.theory_after(line.moves[0]) >= Some(result))
            .collect();
    }
    // A line is worth showing if the move would be faulted by that line's score too.
    let is_better = |line: &&EngineLine| {
        ply.scores().is_some_and(|(_, after)| Judgement::of(mover, line.score, after).is_some())
    };
    all.take(ply.move_rank().map_or(usize::MAX, |rank| rank as usize - 1))
        .filter(is_better)
        .collect()
}

/// The move to name as the best. The tablebases have one even where the engine has none that keeps
/// the result.
pub fn best_move(ply: PlyFacts) -> Option<Move> {
    lines(ply).first().map(|line| line.moves[0]).or_else(|| {
        let [result, _] = ply.theories()?;
        let before = ply.before()?;
        let played = ply.played()?.coordinates;
        before
            .tablebase_move()
            .filter(|&best| best != played && before.theory_after(best) >= Some(result))
    })
}

/// The part of `line` that a review shows, with the score of the position in which that ends.
pub fn shortened(start: &Position, line: &EngineLine) -> EngineLine {
    let mut position = *start;
    let play = |&next: &Move| position.play(next).ok().map(|played| (played, position));
    let steps: Vec<_> = line.moves.iter().map_while(play).collect();
    let is_settled = |len: &usize| {
        let (played, position) = &steps[len - 1];
        !can_be_recaptured(played, position)
    };
    let is_quiet = |len: &usize| {
        let changes_material = |next: &Played| {
            next.captured.is_some()
                || matches!(next.coordinates, Move::Piece { promotion: Some(_), .. })
        };
        is_settled(len)
            && steps
                .get(*len)
                .is_none_or(|(next, _)| !changes_material(next) && !steps[len - 1].1.is_check())
    };
    // The longest of the short lines is preferred, and then the shortest of the longer ones.
    let mut lens = (1..=steps.len().min(REVIEW_PLIES)).rev().chain(REVIEW_PLIES + 1..=steps.len());
    let len = lens.clone().find(is_quiet).or_else(|| lens.find(is_settled)).unwrap_or(steps.len());
    let score = match (line.score, steps[..len].last()) {
        (Score::Mate(moves), Some((_, end))) => mate_after(moves, start, len, end),
        (score, _) => score,
    };
    EngineLine { score, moves: line.moves[..len].to_vec() }
}

fn can_be_recaptured(played: &Played, after: &Position) -> bool {
    let Move::Piece { to: square, .. } = played.coordinates else { return false };
    played.captured.is_some()
        && after.legal_moves().any(|reply| matches!(reply, Move::Piece { to, .. } if to == square))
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
        let line = shortened(&fen_core::Position::default().into(), &EngineLine { score, moves });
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
