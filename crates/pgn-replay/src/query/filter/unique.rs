//! Remembers which rows `--unique` or `--unique-by` has seen, by 72 bits of their hashes.

use crate::error::Result;
use crate::hashes::HashTables;
use crate::meter::{Meter, MeteredJob};

const JOB: MeteredJob = MeteredJob {
    name: "--unique or --unique-by",
    items: "different values",
    advice: "choose fewer rows",
};

/// How often each hash has been seen, as far as that matters.
pub enum SeenKeys {
    /// Only the first row of each is kept, so no count is stored.
    Once(HashTables<()>),
    /// This many rows of each are kept.
    Counted(HashTables<u64>, u64),
}

impl SeenKeys {
    /// `keep` is how many rows are kept of each value.
    pub fn new(keep: u64, limit: Option<u64>) -> Self {
        let meter = Meter::new(JOB, limit);
        if keep == 1 {
            Self::Once(HashTables::new(meter))
        } else {
            Self::Counted(HashTables::new(meter), keep)
        }
    }

    /// Records the hash, and returns whether its row is kept. Fails if that would exceed the memory
    /// limit.
    pub fn insert(&mut self, hash: u128) -> Result<bool> {
        match self {
            Self::Once(tables) => tables.update(hash, |is_new, ()| is_new),
            Self::Counted(tables, keep) => tables.update(hash, |_, count| {
                *count += 1;
                count <= keep
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_is_new_once_and_known_by_72_of_its_bits() {
        let mut seen = SeenKeys::new(1, None);
        let hashes = [1, 1, 2, 1 | 1 << 120, 1 | 1 << 64];
        assert_eq!(hashes.map(|hash| seen.insert(hash).unwrap()), [true, false, true, true, false]);
    }

    #[test]
    fn the_limit_holds_and_a_known_hash_needs_no_room() {
        let (mut seen, mut random) = (SeenKeys::new(1, Some(1 << 20)), fastrand::Rng::with_seed(1));
        seen.insert(7).unwrap();
        let count = (0..1 << 20).take_while(|_| seen.insert(random.u128(..)).is_ok()).count();
        // The docs promise 10 to 21 bytes a position.
        assert!(((1 << 20) / 21..(1 << 20) / 10).contains(&count), "{count}");
        assert!(!seen.insert(7).unwrap());
    }
}
