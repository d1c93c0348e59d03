//! Implements `--limit`, `--unique` and `--unique-by`, which depend on all earlier games.
//!
//! A worker replays its chunk once to list its candidates, learns in its turn which of them are
//! allowed, and replays the chunk again to write those. Only the decision in the middle is serial.

use crate::error::Result;
use crate::options::Options;
use crate::query::filter::SeenKeys;

pub struct Quota {
    games_left: u64,
    seen: Option<SeenKeys>,
}

/// The games and rows that a chunk would write if there were no quota.
#[derive(Default)]
pub struct Candidates {
    /// The hash of each row. It is empty unless repeats are dropped.
    pub hashes: Vec<u128>,
    /// For each chosen game, the index in `hashes` at which its rows end.
    pub ends: Vec<usize>,
}

/// Which of its candidates a chunk may write.
#[derive(Default)]
pub struct Allowed {
    /// How many more games may be written, if the limit is reached in this chunk.
    pub games: Option<u64>,
    /// For each row, whether it is among the first with its hash. It is empty unless repeats are
    /// dropped.
    pub is_kept: std::vec::IntoIter<bool>,
}

impl Quota {
    /// Returns `None` if the options neither set a limit nor drop repeats.
    pub fn new(options: &Options) -> Option<Self> {
        let is_needed = options.limit.is_some() || options.drops_repeats();
        is_needed.then(|| Self {
            games_left: options.limit.unwrap_or(u64::MAX),
            seen: options
                .drops_repeats()
                .then(|| SeenKeys::new(options.keep.unwrap_or(1), options.memory_limit())),
        })
    }

    pub fn allow(&mut self, candidates: &Candidates) -> Result<Allowed> {
        let games = self.games_left.min(candidates.ends.len() as u64);
        self.games_left -= games;
        let mut is_kept = Vec::new();
        if let Some(seen) = &mut self.seen {
            let end = candidates.ends[..games as usize].last().copied().unwrap_or(0);
            let hashes = candidates.hashes[..end].iter();
            is_kept = hashes.map(|&hash| seen.insert(hash)).collect::<Result<_>>()?;
        }
        let games = (self.games_left == 0).then_some(games);
        Ok(Allowed { games, is_kept: is_kept.into_iter() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allow(quota: &mut Quota, games: &[&[u128]]) -> (Option<u64>, Vec<bool>) {
        let ends = (1..=games.len()).map(|count| games[..count].concat().len()).collect();
        let allowed = quota.allow(&Candidates { hashes: games.concat(), ends }).unwrap();
        (allowed.games, allowed.is_kept.collect())
    }

    #[test]
    fn the_limit_and_the_seen_positions_carry_over_from_chunk_to_chunk() {
        assert!(Quota::new(&Options::default()).is_none());
        let mut options = Options::default();
        (options.limit, options.unique) = (Some(3), true);
        let mut quota = Quota::new(&options).unwrap();
        assert_eq!(allow(&mut quota, &[&[1, 2], &[2]]), (None, vec![true, true, false]));
        assert_eq!(allow(&mut quota, &[]), (None, vec![]));
        assert_eq!(allow(&mut quota, &[&[1, 3], &[4]]), (Some(1), vec![false, true]));
        assert_eq!(allow(&mut quota, &[&[5]]), (Some(0), vec![]));
    }
}
