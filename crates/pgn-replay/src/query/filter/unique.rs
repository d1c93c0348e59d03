//! Remembers which rows `--unique` or `--unique-by` has seen, by 72 bits of their hashes.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

use crate::error::{Error, Result};
use crate::options::ByteSize;

const DEFAULT_LIMIT: ByteSize = ByteSize(4 << 30);

/// The top 8 bits of a hash pick one of 256 tables, which stores its low 64 bits. One big table
/// would need twice the memory while it grows.
pub struct SeenKeys {
    tables: Vec<HashSet<u64, BuildHasherDefault<AlreadyHashed>>>,
    bytes: u64,
    limit: ByteSize,
}

impl SeenKeys {
    pub fn new(limit: Option<ByteSize>) -> Self {
        let limit = limit.unwrap_or(DEFAULT_LIMIT);
        Self { tables: vec![HashSet::default(); 256], bytes: 0, limit }
    }

    /// Records the hash, and returns whether it is new. Fails if that would exceed the memory
    /// limit.
    pub fn insert(&mut self, hash: u128) -> Result<bool> {
        let table = &mut self.tables[(hash >> 120) as usize];
        let rest = hash as u64;
        if table.len() == table.capacity() {
            if table.contains(&rest) {
                return Ok(false);
            }
            // The table is about to double, so it grows by its present size. A slot takes nine
            // bytes, and the capacity is seven eighths of the slots.
            self.bytes += table.capacity() as u64 * 72 / 7;
            if self.bytes > self.limit.0 {
                let positions = self.tables.iter().map(|table| table.len() as u64).sum();
                return Err(Error::MemoryLimit { limit: self.limit.0, positions });
            }
        }
        Ok(table.insert(rest))
    }
}

/// A hasher that passes its key through, because the keys are hashes already.
#[derive(Clone, Default)]
struct AlreadyHashed(u64);

impl Hasher for AlreadyHashed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash << 8 | u64::from(byte));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_is_new_once_and_known_by_72_of_its_bits() {
        let mut seen = SeenKeys::new(None);
        let hashes = [1, 1, 2, 1 | 1 << 120, 1 | 1 << 64];
        assert_eq!(hashes.map(|hash| seen.insert(hash).unwrap()), [true, false, true, true, false]);
    }

    #[test]
    fn the_limit_holds_and_a_known_hash_needs_no_room() {
        let (mut seen, mut random) =
            (SeenKeys::new(Some(ByteSize(1 << 20))), fastrand::Rng::with_seed(1));
        seen.insert(7).unwrap();
        let count = (0..1 << 20).take_while(|_| seen.insert(random.u128(..)).is_ok()).count();
        // The docs promise 10 to 21 bytes a position.
        assert!(((1 << 20) / 21..(1 << 20) / 10).contains(&count), "{count}");
        assert!(!seen.insert(7).unwrap());
    }
}
