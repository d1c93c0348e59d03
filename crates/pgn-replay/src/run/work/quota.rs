//! `--limit`, `--unique` and `--unique-by`, which depend on all the games that came before.
//!
//! A worker replays its chunk once to list its candidates, learns in its turn which of them are
//! allowed, and replays the chunk again to write those. So only the deciding is serial.

use crate::{error::Result, options::Options, query::filter::SeenKeys};

pub struct Quota {
    games_left: u64,
    seen: Option<SeenKeys>,
}

/// What a chunk would write.
#[derive(Default)]
pub struct Candidates {
    /// If repeats are dropped, one for each row.
    pub hashes: Vec<u128>,
    /// For each chosen game, where its hashes end.
    pub ends: Vec<usize>,
}

/// What a chunk may write.
#[derive(Default)]
pub struct Allowed {
    /// If the limit is reached in this chunk, the games up to it.
    pub games: Option<u64>,
    /// If repeats are dropped, whether each row is the first of its value.
    pub is_first: std::vec::IntoIter<bool>,
}

impl Quota {
    /// `None` if the options ask for neither.
    pub fn new(options: &Options) -> Option<Self> {
        let is_needed = options.limit.is_some() || options.drops_repeats();
        is_needed.then(|| Self {
            games_left: options.limit.unwrap_or(u64::MAX),
            seen: options.drops_repeats().then(|| SeenKeys::new(options.unique_memory)),
        })
    }

    pub fn allow(&mut self, candidates: &Candidates) -> Result<Allowed> {
        let games = self.games_left.min(candidates.ends.len() as u64);
        self.games_left -= games;
        let hashes =
            &candidates.hashes[..candidates.ends[..games as usize].last().copied().unwrap_or(0)];
        let is_first =
            self.seen.as_mut().map(|seen| hashes.iter().map(|&hash| seen.insert(hash)).collect());
        let is_first: Vec<bool> = is_first.transpose()?.unwrap_or_default();
        Ok(Allowed {
            games: (self.games_left == 0).then_some(games),
            is_first: is_first.into_iter(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allow(quota: &mut Quota, games: &[&[u128]]) -> (Option<u64>, Vec<bool>) {
        let ends = (1..=games.len()).map(|count| games[..count].concat().len()).collect();
        let allowed = quota.allow(&Candidates { hashes: games.concat(), ends }).unwrap();
        (allowed.games, allowed.is_first.collect())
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
