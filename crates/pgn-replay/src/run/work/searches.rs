//! Asks the engines for only those positions that the chosen rows need.

use std::collections::HashMap;

use crate::engine::{Analysis, Engines, FailedPosition, Search};
use crate::error::Result;
use crate::facts::GameFacts;
use crate::facts::commands::Score;
use crate::fault::{ChunkFault, FaultKind};

/// A line is not extended past this many plies, which is more than there are pieces to take.
const LONGEST_EXCHANGE: usize = 32;

/// Remembers the searches of one chunk, so that each ply is searched only once. A condition and a
/// column may both need it, and the chunk may be replayed twice. With a time limit, a second search
/// could give a different result.
pub struct Searches<'a> {
    engines: &'a Engines,
    /// The results for each game, by the game's number.
    games: HashMap<u64, Searched>,
}

#[derive(Default)]
struct Searched {
    /// The results by ply index. They are kept after a later failure, since rows may already have
    /// been chosen by them.
    analyses: HashMap<usize, Analysis>,
    /// Why the engine failed on this game. After a failure, the game is not searched again.
    failure: Option<String>,
}

impl<'a> Searches<'a> {
    pub fn new(engines: &'a Engines) -> Self {
        Self { engines, games: HashMap::new() }
    }

    /// Adds to `facts` the evaluations of the plies with these indexes. If the engine fails on one
    /// position, none of this call's new evaluations is added.
    pub fn fill(&mut self, facts: &mut GameFacts, mut indexes: Vec<usize>) -> Result<()> {
        let plies = &facts.replay.plies;
        indexes.sort_unstable();
        indexes.dedup();
        indexes.retain(|&index| !plies[index].has_mover_lost());

        let Searched { analyses, failure } = self.games.entry(facts.number).or_default();
        if failure.is_none() {
            indexes.retain(|index| !analyses.contains_key(index));
            let (drawn, open): (Vec<_>, Vec<_>) =
                indexes.into_iter().partition(|&index| facts.at(index).is_claimed_draw());
            let search = |&index: &usize| Search {
                position: plies[index].position,
                history: facts.at(index).history(),
            };
            match self.engines.analyse(open.iter().map(search))? {
                Ok(found) => {
                    analyses.extend(open.into_iter().zip(found));
                    let draw = Analysis::of_end(Score::Centipawns(0));
                    analyses.extend(drawn.into_iter().map(|index| (index, draw.clone())));
                }
                Err(FailedPosition(cause)) => *failure = Some(cause),
            }
        }
        facts.engine_name = (!analyses.is_empty()).then(|| self.engines.name());
        // The file's own evaluations must not pass for the engine's.
        facts.commands.iter_mut().for_each(|commands| commands.eval = None);
        facts.commands.resize(plies.len(), Default::default());
        facts.engine_lines.resize(plies.len(), Vec::new());
        for (&index, Analysis { score, lines }) in &*analyses {
            facts.commands[index].eval = Some(*score);
            facts.engine_lines[index] = lines.clone();
        }
        Ok(())
    }

    /// Extends the lines from this ply's position that stop in the middle of an exchange, by
    /// searching where they end. A line stays as it is if the engine fails there.
    pub fn finish_exchanges(&self, facts: &mut GameFacts, index: usize) -> Result<()> {
        let start = &facts.replay.plies[index].position;
        for line in facts.engine_lines.get_mut(index).into_iter().flatten() {
            while line.moves.len() < LONGEST_EXCHANGE
                && let Some(position) = line.unfinished_end(start)
                && let Ok(found) =
                    self.engines.analyse([Search { position, history: None }].into_iter())?
                && let Some(rest) = found[0].lines.first()
            {
                line.moves.extend(&rest.moves);
            }
        }
        Ok(())
    }

    /// Forgets the game. Returns a fault if the engine has failed on it.
    pub fn finish(&mut self, facts: &GameFacts) -> Option<ChunkFault> {
        let Searched { analyses, failure } = self.games.remove(&facts.number)?;
        let what = if analyses.is_empty() { "has no" } else { "lacks some" };
        let message = format!("{}; the game {what} engine values", failure?);
        Some(ChunkFault::new(facts.game.span.start(), FaultKind::EngineFailed, message))
    }
}
