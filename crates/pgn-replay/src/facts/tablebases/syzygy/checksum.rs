//! Verifies the checksum in the last 16 bytes of a Syzygy table. A table that is damaged inside its
//! compressed data would otherwise decode to wrong values, with no error.
//!
//! The generator hashes each 16 MiB of the rest with CityHashCrc256, and then those hashes with
//! CityHash128, both of CityHash 1.0.3. We found no crate with that version of the first.

use std::fs::File;
use std::io::{self, Read};
use std::num::Wrapping;
use std::path::Path;

const CHUNK_BYTES: u64 = 16 << 20;
/// A larger table is not verified, because reading all of it would take too long. From this size
/// on, the generator also combines the hashes in another way.
pub const MAX_VERIFIED_BYTES: u64 = 28 * CHUNK_BYTES;

#[derive(PartialEq, Eq)]
pub enum Checked {
    Intact,
    TooLarge,
}

/// A damaged table is an error.
pub fn verify(path: &Path) -> io::Result<Checked> {
    let mut file = File::open(path)?;
    let len = file.metadata()?.len().saturating_sub(16);
    if len > MAX_VERIFIED_BYTES {
        return Ok(Checked::TooLarge);
    }
    let mut hashes = Vec::new();
    for start in (0..len).step_by(CHUNK_BYTES as usize) {
        let mut chunk = vec![0; CHUNK_BYTES.min(len - start) as usize];
        file.read_exact(&mut chunk)?;
        hashes.extend(city_hash_crc_256(chunk).iter().flat_map(|word| word.0.to_le_bytes()));
    }
    let mut stored = [0; 16];
    file.read_exact(&mut stored)?;
    // The crate puts the hash's first word in the upper half.
    if cityhash_rs::cityhash_103_128(&hashes).rotate_left(64) != u128::from_le_bytes(stored) {
        return Err(io::Error::other("it is damaged, since its checksum is wrong"));
    }
    Ok(Checked::Intact)
}

type Word = Wrapping<u64>;

const PRIME: Word = Wrapping(0xc3a5_c85c_97cb_3127);
/// The hash takes five words at a time, and its main loop takes six such blocks.
const BLOCK_BYTES: usize = 40;
const ROUND_BYTES: usize = 6 * BLOCK_BYTES;

fn shift_mix(word: Word) -> Word {
    word ^ (word >> 47)
}

fn hash_pair(one: Word, other: Word) -> Word {
    let factor = Wrapping(0x9ddf_ea08_eb38_2d69);
    shift_mix((other ^ shift_mix((one ^ other) * factor)) * factor) * factor
}

/// The one-letter variables have the names that CityHash gives them.
fn city_hash_crc_256(mut bytes: Vec<u8>) -> [Word; 4] {
    let seed = if bytes.len() < ROUND_BYTES { !(bytes.len() as u32) } else { 0 };
    let len = bytes.len().max(ROUND_BYTES);
    bytes.resize(len, 0);
    let word =
        |at: usize| Wrapping(u64::from_le_bytes(std::array::from_fn(|byte| bytes[at + byte])));

    let first = hash_pair(word(96) + PRIME, Wrapping(len as u64));
    let second = word(120) * PRIME + Wrapping(len as u64);
    let last = word(184) + Wrapping(seed.into());
    let mut state = [word(56) + PRIME, word(96) + PRIME, first, second, last, first + second];
    // A CRC runs over the values that each of the first five words of the state takes.
    let mut values: [Vec<u8>; 5] = Default::default();
    for block in 0..len.div_ceil(BLOCK_BYTES) {
        // The last block may overlap the one before it.
        let start = (block * BLOCK_BYTES).min(len - BLOCK_BYTES);
        let is_light = block % 2 == 0 && block < len / ROUND_BYTES * 6;
        let factor = if is_light { Wrapping(1) } else { PRIME };
        state.rotate_left(1);
        for (lane, bits) in [41, 27, 41, 33, 25].into_iter().enumerate() {
            let rotated = Wrapping(state[lane].0.rotate_right(bits ^ u32::from(is_light)));
            state[lane] = rotated * factor + word(start + 8 * lane);
            values[lane].extend(state[lane].0.to_le_bytes());
        }
    }
    // CityHash uses the bare CRC instruction, without the usual inversions before and after.
    let crc = |lane: usize, start: u32| {
        Wrapping(u64::from(!crc32c::crc32c_append(!start, &values[lane])))
    };
    let [f, g, h, i, j] = [crc(0, seed), crc(1, 0), crc(2, 0), crc(3, 0), crc(4, 0)];
    let [a, b, c, d, e, t] = state;

    let j = j + (i << 32);
    let h = h + (g << 32);
    let a = hash_pair(a, j);
    let b = b + h;
    let c = hash_pair(c, f) + i;
    let d = hash_pair(d, e + first);
    let j = j + e;
    let i = i + hash_pair(h, t);
    let e = hash_pair(a, d) + j;
    let g = hash_pair(j, i) + c;
    let total = e + hash_pair(b, c) + a + g + h;
    let x = shift_mix((a + g) * PRIME) * PRIME + b;
    let y = shift_mix(x * PRIME) * PRIME + c;
    let z = shift_mix((y + e) * PRIME) * PRIME;
    let sum = total + second + x;
    [total, sum, sum + y, sum + y + z]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs ../shared"]
    fn every_published_table_passes_unless_a_bit_is_flipped() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/syzygy");
        let copy = tempfile::NamedTempFile::new().unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        assert_eq!(paths.len(), 70);
        for path in paths {
            assert!(verify(&path).unwrap() == Checked::Intact, "{path:?}");
            let mut bytes = std::fs::read(&path).unwrap();
            let at = random.usize(..bytes.len());
            bytes[at] ^= 1;
            std::fs::write(copy.path(), bytes).unwrap();
            assert!(verify(copy.path()).is_err(), "{path:?}");
        }
    }
}
