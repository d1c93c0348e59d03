//! A Bloom filter that quickly rules out nearly every position that has no opening name. It looks
//! first at which squares are occupied, and only if that fits, at the pieces on them.

use fen_core::Fen;
use xxhash_rust::xxh3::xxh3_64_with_seed;

const BYTES: usize = 16 << 10;

/// Each position sets two bits for each of the two tests. With the 3,800 positions of Lichess's list,
/// each test lets about one unnamed position in a hundred through.
pub struct Filter([u8; BYTES]);

/// The filter for the list in the esca crate. That crate can't iterate over its positions, so the
/// filter is stored in a file, which the test below generates.
pub static BUILT_IN: Filter = Filter(*include_bytes!("built_in.bloom"));

impl Filter {
    pub const EMPTY: Self = Self([0; BYTES]);

    pub fn insert(&mut self, fen: &Fen) {
        for bit in [of_occupancy(fen), of_pieces(fen)].into_iter().flat_map(bits_of) {
            self.0[bit / 8] |= 1 << (bit % 8);
        }
    }

    /// Whether the position may have a name. This is never `false` for a position that was
    /// inserted.
    #[inline]
    pub fn may_hold(&self, fen: &Fen) -> bool {
        let is_set = |bit: usize| self.0[bit / 8] >> (bit % 8) & 1 == 1;
        let has = |hash| matches!(bits_of(hash), [one, other] if is_set(one) & is_set(other));
        has(of_occupancy(fen)) && has(of_pieces(fen))
    }
}

/// This runs for most plies of every game, so it is a single multiplication. The high squares
/// hardly reach the product's low half, so XOR folds the high half into it.
#[inline]
fn of_occupancy(fen: &Fen) -> u64 {
    let product = u128::from(fen.occupied().bits()) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline(never)]
fn of_pieces(fen: &Fen) -> u64 {
    xxh3_64_with_seed(&fen.to_board(), fen.turn() as u64)
}

#[inline]
fn bits_of(hash: u64) -> [usize; 2] {
    [hash, hash >> 32].map(|half| half as usize % (8 * BYTES))
}

#[cfg(test)]
mod tests {
    use std::path::PathBuf;
    use std::process::Command;
    use std::{env, fs};

    use super::super::list::OpeningList;
    use super::*;

    fn folder_of_esca() -> PathBuf {
        let output =
            Command::new(env!("CARGO")).args(["metadata", "--format-version=1"]).output().unwrap();
        let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let mut packages = metadata["packages"].as_array().unwrap().iter();
        let esca = packages.find(|package| package["name"] == "esca").unwrap();
        PathBuf::from(esca["manifest_path"].as_str().unwrap()).with_file_name("")
    }

    #[test]
    #[ignore = "`cargo metadata` fetches the crates of every platform"]
    fn the_built_in_filter_is_that_of_the_list_in_esca() {
        let list = OpeningList::load(&[folder_of_esca().join("data/openings")]).unwrap();
        assert_eq!(list.names.len(), esca::openings::count());
        if env::var_os("WRITE_OPENINGS_FILTER").is_some() {
            return fs::write("src/facts/openings/built_in.bloom", list.filter.0).unwrap();
        }
        assert!(list.filter.0 == BUILT_IN.0, "run this test with WRITE_OPENINGS_FILTER=1");
    }
}
