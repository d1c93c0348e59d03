//! Asking the engines for just the positions that the chosen rows need.

use crate::{
    columns::Need,
    engine::FailedPosition,
    error::Result,
    facts::GameFacts,
    fault::{ChunkFault, FaultKind},
    job::{Job, Product},
};

/// Returns a flaw if the engine fails on this game, which then has no evaluations.
pub fn fill(job: &Job, facts: &mut GameFacts, rows: &[u32]) -> Result<Option<ChunkFault>> {
    let Some(engines) = &job.engines else { return Ok(None) };
    let plies = &facts.replay.plies;
    let wants_before = job.needs(Need::ScoreBefore) || job.needs(Need::BestMove);
    let mut indexes = Vec::new();
    let mut add = |row: usize| {
        indexes.extend((wants_before && row > 0).then_some(plies[row].parent as usize));
        indexes.extend(job.needs(Need::ScoreAfter).then_some(row));
    };
    match job.product {
        Product::Pgn(_) => (1..plies.len()).filter(|&row| plies[row].variation == 0).for_each(add),
        _ => rows.iter().for_each(|&row| add(row as usize)),
    }
    indexes.sort_unstable();
    indexes.dedup();

    let analyses = match engines.analyse(indexes.iter().map(|&index| &plies[index].position))? {
        Ok(analyses) => analyses,
        Err(FailedPosition(cause)) => {
            // The file's own would pass for the engine's.
            facts.commands.iter_mut().for_each(|commands| commands.eval = None);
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
