//! Counts the memory of what a run remembers across games, and stops the run at `--unique-memory`.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result, with_commas, with_unit};

const DEFAULT_LIMIT: u64 = 4 << 30;

/// The words with which an error describes the job that has reached the limit.
#[derive(Clone, Copy)]
pub struct MeteredJob {
    pub name: &'static str,
    /// What the job remembers, in the plural.
    pub items: &'static str,
    /// How it could do with less memory.
    pub advice: &'static str,
}

/// The memory of one job, which several threads may add to.
pub struct Meter {
    job: MeteredJob,
    limit: u64,
    bytes: AtomicU64,
}

impl Meter {
    pub fn new(job: MeteredJob, limit: Option<u64>) -> Self {
        Self { job, limit: limit.unwrap_or(DEFAULT_LIMIT), bytes: AtomicU64::new(0) }
    }

    /// Counts more bytes, and returns whether the total is still within the limit.
    #[must_use]
    pub fn add(&self, bytes: usize) -> bool {
        self.bytes.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64 <= self.limit
    }

    /// Whether there is room for bytes that are needed only for a while, and so are not counted.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        self.bytes.load(Ordering::Relaxed) + bytes as u64 <= self.limit
    }

    /// The same as [`Self::add`], but with the error for a job that has `count` items so far.
    pub fn require(&self, bytes: usize, count: usize) -> Result<()> {
        if self.add(bytes) { Ok(()) } else { Err(self.error(count)) }
    }

    pub fn error(&self, count: usize) -> Error {
        let MeteredJob { name, items, advice } = self.job;
        let message = format!(
            "{name} has reached its memory limit of {} after {} {items}; raise --unique-memory, or {advice}",
            with_unit(self.limit),
            with_commas(count as u64)
        );
        Error::MemoryLimit { limit: self.limit, positions: count as u64, message }
    }
}

/// The bytes that a hash table takes, and that it adds when it next doubles. A slot takes one byte
/// more than its entry, and the capacity is seven eighths of the slots.
pub fn table_bytes<K, V, S>(table: &HashMap<K, V, S>) -> usize {
    table.capacity() * (size_of::<(K, V)>() + 1) * 8 / 7
}
