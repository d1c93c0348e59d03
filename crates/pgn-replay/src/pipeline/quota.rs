//! `--limit` and `--unique`, which depend on all the games that came before.
//!
//! A worker replays its chunk once to state its claims, has them settled in input order, and
//! replays it again to write. So only the settling is serial.

use crate::{error::Result, job::Job, select::SeenPositions};

pub struct Quota {
    games_left: u64,
    seen: Option<SeenPositions>,
}

/// What a chunk would write.
#[derive(Default)]
pub struct Candidates {
    /// With `--unique`, one for each row.
    pub hashes: Vec<u128>,
    /// For each chosen game, where its hashes end.
    pub ends: Vec<usize>,
}

/// What it may write.
#[derive(Default)]
pub struct Allowed {
    /// If the limit is reached in this chunk, the games up to it.
    pub games: Option<u64>,
    /// With `--unique`, whether each row is the first of its position.
    pub is_first: std::vec::IntoIter<bool>,
}

impl Quota {
    pub fn for_job(job: &Job) -> Option<Self> {
        let is_needed = job.options.limit.is_some() || job.options.unique;
        is_needed.then(|| Self {
            games_left: job.options.limit.unwrap_or(u64::MAX),
            seen: job.options.unique.then(|| SeenPositions::new(job.options.unique_memory)),
        })
    }

    pub fn settle(&mut self, candidates: &Candidates) -> Result<Allowed> {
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
