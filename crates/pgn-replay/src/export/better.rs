//! Chooses what to show in place of a move that has been judged.

use fen_core::variant::Move;

use crate::facts::PlyFacts;
use crate::facts::engine_line::EngineLine;
use crate::facts::judgement::Judgement;

/// The engine's lines that are better than the move of `ply`, best first.
pub fn lines(ply: PlyFacts<'_>) -> Vec<&EngineLine> {
    let (Some(before), Some(mover)) = (ply.before(), ply.mover()) else { return Vec::new() };
    let all = before.engine_lines().iter();
    if ply.theoretical_results().is_some() {
        return all.filter(|line| is_better_by_tablebases(ply, line.moves[0])).collect();
    }
    // A line is worth showing if the move is at least an inaccuracy compared with that line too.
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
        let before = ply.before().filter(|_| ply.theoretical_results().is_some())?;
        before.tablebase_move().filter(|&best| is_better_by_tablebases(ply, best))
    })
}

/// Whether `candidate` is another move than that of `ply`, and keeps the result that the mover had.
fn is_better_by_tablebases(ply: PlyFacts, candidate: Move) -> bool {
    let (Some([result, _]), Some(before), Some(played)) =
        (ply.theoretical_results(), ply.before(), ply.played())
    else {
        return false;
    };
    candidate != played.coordinates && before.theoretical_result_after(candidate) >= Some(result)
}
