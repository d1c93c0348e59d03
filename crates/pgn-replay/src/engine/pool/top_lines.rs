//! Collects the several lines of a search with `MultiPV`.
//!
//! UCI has an engine send all its lines together, each with its rank after `multipv`. When a search
//! is stopped in the middle of a depth, the last set mixes two depths. Its scores then can't be
//! compared, and a move may be in it twice. So only a set from one finished depth counts.

use std::collections::HashSet;

use crate::facts::commands::Score;

/// One line as the engine sent it, with its score for the side to move.
#[derive(Clone)]
pub struct SentLine {
    pub depth: Option<u64>,
    pub score: Score,
    pub is_bound: bool,
    /// There is at least one move.
    pub moves: Vec<String>,
}

#[derive(Default)]
pub struct TopLines {
    /// The latest line of each rank.
    latest: Vec<Option<SentLine>>,
    /// The lines of the last finished depth, best first.
    pub finished: Vec<SentLine>,
}

impl TopLines {
    /// Records a line, whose `rank` counts from 1.
    pub fn note(&mut self, rank: usize, line: SentLine) {
        let depth = line.depth;
        self.latest.resize(self.latest.len().max(rank), None);
        self.latest[rank - 1] = Some(line);
        let is_final = |line: &SentLine| line.depth == depth && !line.is_bound;
        if !self.latest.iter().all(|line| line.as_ref().is_some_and(is_final)) {
            return;
        }
        let lines = self.latest.iter().flatten();
        let first_moves: HashSet<_> = lines.clone().map(|line| &line.moves[0]).collect();
        if first_moves.len() == self.latest.len() {
            self.finished = lines.cloned().collect();
        }
    }
}
