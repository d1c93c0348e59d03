//! Tables whose keys are hashes, for what a run remembers across games.

use std::collections::hash_map::{Entry, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

use crate::error::Result;
use crate::meter::{Meter, table_bytes};

/// A map whose keys give a well-mixed `u64` as their hash.
pub type PrehashedMap<K, V> = HashMap<K, V, BuildHasherDefault<AlreadyHashed>>;

/// A map from 72 bits of a hash to a value. The top 8 bits pick one of 256 tables, which stores the
/// low 64. One big table would need twice the memory while it grows.
pub struct HashTables<V> {
    tables: Vec<PrehashedMap<u64, V>>,
    meter: Meter,
}

impl<V: Clone + Default> HashTables<V> {
    pub fn new(meter: Meter) -> Self {
        Self { tables: vec![HashMap::default(); 256], meter }
    }

    pub fn is_empty(&self) -> bool {
        self.tables.iter().all(HashMap::is_empty)
    }

    pub fn contains(&self, hash: u128) -> bool {
        self.tables[(hash >> 120) as usize].contains_key(&(hash as u64))
    }

    /// Adds the hash if it is new, and calls `visit` with whether it was and with its value. Fails
    /// if that would exceed the memory limit.
    pub fn update<T>(&mut self, hash: u128, visit: impl FnOnce(bool, &mut V) -> T) -> Result<T> {
        let index = (hash >> 120) as usize;
        let table = &self.tables[index];
        let rest = hash as u64;
        let is_full = table.len() == table.capacity();
        if is_full && !table.contains_key(&rest) && !self.meter.add(table_bytes(table)) {
            return Err(self.meter.error(self.tables.iter().map(HashMap::len).sum()));
        }
        let entry = self.tables[index].entry(rest);
        Ok(visit(matches!(entry, Entry::Vacant(_)), entry.or_default()))
    }
}

/// A hasher that passes its key through, because the keys are hashes already.
#[derive(Clone, Default)]
pub struct AlreadyHashed(u64);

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
