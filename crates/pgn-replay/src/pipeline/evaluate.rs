//! Asking the engines for just the positions that the chosen rows need.

use std::collections::HashMap;

use crate::{
    columns::Need,
    engine::{Analysis, Engines, FailedPosition},
    error::Result,
    facts::GameFacts,
    fault::{ChunkFault, FaultKind},
};

/// The searches of one chunk. A position is searched once, though a condition and a column may both
/// need it, and a chunk may be replayed twice. A second search with a time limit could disagree.
pub struct Searches<'a> {
    engines: &'a Engines,
    /// By the game's number: the analyses by ply, or why the engine failed on it.
    games: HashMap<u64, Result<HashMap<usize, Analysis>, String>>,
}

impl<'a> Searches<'a> {
    pub fn new(engines: &'a Engines) -> Self {
        Self { engines, games: HashMap::new() }
    }

    /// Gives the game the evaluations that `needs` ask for at these plies. If the engine fails on the
    /// game, it has none.
    pub fn fill(&mut self, facts: &mut GameFacts, needs: &[Need], rows: &[u32]) -> Result<()> {
        let plies = &facts.replay.plies;
        let wants_before = needs.contains(&Need::ScoreBefore) || needs.contains(&Need::BestMove);
        let mut indexes = Vec::new();
        for row in rows.iter().map(|&row| row as usize) {
            indexes.extend((wants_before && row > 0).then_some(plies[row].parent as usize));
            indexes.extend(needs.contains(&Need::ScoreAfter).then_some(row));
        }
        indexes.sort_unstable();
        indexes.dedup();

        let game = self.games.entry(facts.number).or_insert(Ok(HashMap::new()));
        if let Ok(known) = game {
            indexes.retain(|index| !known.contains_key(index));
            match self.engines.analyse(indexes.iter().map(|&index| &plies[index].position))? {
                Ok(analyses) => known.extend(indexes.into_iter().zip(analyses)),
                Err(FailedPosition(cause)) => *game = Err(cause),
            }
        }
        // The file's own evaluations must not pass for the engine's.
        facts.commands.iter_mut().for_each(|commands| commands.eval = None);
        facts.engine_lines.clear();
        let Ok(known) = game else { return Ok(()) };
        facts.commands.resize(plies.len(), Default::default());
        facts.engine_lines.resize(plies.len(), Vec::new());
        for (&index, Analysis { score, line }) in &*known {
            (facts.commands[index].eval, facts.engine_lines[index]) = (Some(*score), line.clone());
        }
        Ok(())
    }

    /// Forgets the game. Returns a fault if the engine has failed on it.
    pub fn finish(&mut self, facts: &GameFacts) -> Option<ChunkFault> {
        let cause = self.games.remove(&facts.number)?.err()?;
        let message = format!("{cause}; the game has no engine values");
        Some(ChunkFault::new(facts.game.span.start(), FaultKind::EngineFailed, message))
    }
}
