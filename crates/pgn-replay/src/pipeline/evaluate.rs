//! Asking the engines for just the positions that the chosen rows need.

use super::Plan;
use crate::{
    columns::Need,
    engine::{Engines, FailedPosition},
    error::Result,
    facts::GameFacts,
    fault::{ChunkFault, FaultKind},
    select,
};

/// Returns a fault if the engine fails on this game, which then has no evaluations.
pub fn fill(
    plan: &Plan,
    engines: Option<&Engines>,
    facts: &mut GameFacts,
    rows: &[u32],
) -> Result<Option<ChunkFault>> {
    let Some(engines) = engines else { return Ok(None) };
    let plies = &facts.replay.plies;
    let wants_before = plan.needs(Need::ScoreBefore) || plan.needs(Need::BestMove);
    let mut indexes = Vec::new();
    let mut add = |row: usize| {
        indexes.extend((wants_before && row > 0).then_some(plies[row].parent as usize));
        indexes.extend(plan.needs(Need::ScoreAfter).then_some(row));
    };
    match select::rows::is_per_ply(&plan.options) {
        true => rows.iter().for_each(|&row| add(row as usize)),
        false => (1..plies.len()).filter(|&row| plies[row].variation == 0).for_each(add),
    }
    indexes.sort_unstable();
    indexes.dedup();

    // The file's own evaluations must not pass for the engine's.
    facts.commands.iter_mut().for_each(|commands| commands.eval = None);
    let analyses = match engines.analyse(indexes.iter().map(|&index| &plies[index].position))? {
        Ok(analyses) => analyses,
        Err(FailedPosition(cause)) => {
            let message = format!("{cause}; the game has no engine values");
            return Ok(Some(ChunkFault::new(
                facts.game.span.start(),
                FaultKind::EngineFailed,
                message,
            )));
        }
    };
    facts.commands.resize(plies.len(), Default::default());
    facts.engine_lines.resize(plies.len(), Vec::new());
    for (index, analysis) in indexes.into_iter().zip(analyses) {
        (facts.commands[index].eval, facts.engine_lines[index]) =
            (Some(analysis.score), analysis.line);
    }
    Ok(None)
}
