//! Finds the games that `--dedupe` drops. `docs/databases.md` has the rules.
//!
//! In a first pass over the input, the workers make a [`Profile`] of each game, which is little
//! more than hashes. A [`TwinSearch`] collects the profiles, and then compares those that share
//! their moves: by the players' names (`names.rs`), and by the date, the round and the like
//! (`occasion.rs`). Where many games share their moves, `index.rs` finds the few that may be twins.
//! The result is a [`Twins`], which the second pass consults.

mod index;
mod names;
mod occasion;
mod profile;
mod search;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

pub use profile::Profile;
pub use search::TwinSearch;
use xxhash_rust::xxh3::xxh3_64;

use crate::read::game::ParsedGame;

/// What the first pass has found out about each game that it read, in input order.
pub struct Twins {
    fingerprints: Vec<u32>,
    is_dropped: Vec<bool>,
}

impl Twins {
    pub fn games(&self) -> u64 {
        self.fingerprints.len() as u64
    }

    /// Whether the first pass read a game with this number and this [`fingerprint`].
    pub fn has_read(&self, number: u64, fingerprint: u32) -> bool {
        self.fingerprints.get(number as usize - 1) == Some(&fingerprint)
    }

    pub fn drops(&self, number: u64) -> bool {
        self.is_dropped.get(number as usize - 1) == Some(&true)
    }
}

/// A short hash of a game as it was read, which shows whether the input has changed.
pub fn fingerprint(game: &ParsedGame) -> u32 {
    let mut hash = xxh3_64(game.bytes(game.span));
    for note in &game.listed {
        hash = hash_of(&(hash, note.clock, note.eval));
    }
    hash as u32
}

fn hash_of(value: &impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
