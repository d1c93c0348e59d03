//! The positions that `--unique` has seen, as 72-bit hashes.

use std::{
    collections::HashSet,
    hash::{BuildHasherDefault, Hasher},
    str::FromStr,
};

use crate::error::{Error, Result};

/// Eight bits pick a table, so that only a small one is ever copied to grow. It stores 64 more.
pub struct Seen {
    tables: Vec<HashSet<u64, BuildHasherDefault<AlreadyHashed>>>,
    bytes: u64,
    limit: ByteSize,
}

/// A slot takes nine bytes, and up to seven in eight are used.
fn bytes_for(capacity: usize) -> u64 {
    capacity as u64 * 72 / 7
}

impl Seen {
    pub fn new(limit: ByteSize) -> Self {
        Self { tables: vec![HashSet::default(); 256], bytes: 0, limit }
    }

    /// Whether the hash is new.
    pub fn insert(&mut self, hash: u128) -> Result<bool> {
        let (table, rest) = (&mut self.tables[(hash >> 120) as usize], hash as u64);
        if table.len() == table.capacity() {
            if table.contains(&rest) {
                return Ok(false);
            }
            // It is about to double.
            self.bytes += bytes_for(table.capacity());
            if self.bytes > self.limit.0 {
                let positions = self.tables.iter().map(|table| table.len() as u64).sum();
                return Err(Error::MemoryLimit { limit: self.limit.0, positions });
            }
        }
        Ok(table.insert(rest))
    }
}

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

/// `512M` or `16GiB`, in powers of 1024.
#[derive(Clone, Copy, Debug)]
pub struct ByteSize(u64);

impl FromStr for ByteSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_uppercase();
        let (number, unit) =
            text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let power = ["", "K", "M", "G", "T"]
            .iter()
            .position(|known| *known == unit.trim_end_matches(['I', 'B']));
        match (number.trim().parse::<f64>(), power) {
            (Ok(number), Some(power)) if number > 0.0 => {
                Ok(Self((number * 1024_f64.powi(power as i32)) as u64))
            }
            _ => Err("expected a size such as 512M or 16G"),
        }
    }
}
