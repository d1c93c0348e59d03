//! Chooses what to show in place of a move that has been judged.

use fen_core::variant::Move;

use crate::facts::PlyFacts;
use crate::facts::engine_line::EngineLine;
use crate::facts::judgement::Judgement;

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
