//! Cutting a placement into its segments, and checking all eight at once.

use super::{Ranks, Vector};
use crate::placement::Placement;

/// As [`Placement::read`], for a well-formed placement with at least seven bytes after it.
#[inline(always)]
pub fn split(vector: Vector, fen: &[u8]) -> Option<(Placement, usize)> {
    // The last slash lies in the first 64 bytes. Loads overlap rather than pass the end.
    let last_block = fen.len().checked_sub(16)?;
    let mut slashes = 0;
    for block in 0..4 {
        let at = last_block.min(16 * block);
        slashes |= u64::from(vector.offsets_of(b'/', fen[at..].first_chunk()?)) << at;
    }
    if slashes.count_ones() != 7 {
        return None;
    }
    let (mut words, mut start) = ([*fen.first_chunk()?; 8], 0);
    for rank in (0..7).rev() {
        start = slashes.trailing_zeros() as usize + 1;
        words[rank] = *fen.get(start..start + 8)?.first_chunk()?;
        slashes &= slashes - 1;
    }
    let (placement, kept) = read_ranks(vector, vector.ranks(words))?;
    // If the lengths add up, each segment reaches to its slash.
    let len = kept.count_ones() as usize + 7;
    let is_whole = len == start + (kept as u8).count_ones() as usize && fen.get(len) == Some(&b' ');
    is_whole.then_some((placement, len))
}

/// Trims each segment at the first byte that is no piece or digit. If all are then well-formed,
/// returns them with a bit for each byte that is kept.
#[inline(always)]
fn read_ranks(vector: Vector, words: Ranks) -> Option<(Placement, u64)> {
    let (zeros, ones, low_half) = (vector.splat(0), vector.splat(0xff), vector.splat(15));

    // A byte is known if the entries for its two halves share a bit: 1 digits, 2 BKN, 4 PQR.
    let by_low = vector.table([4, 5, 7, 1, 1, 1, 1, 1], [1, 0, 0, 2, 0, 0, 2, 0]);
    let by_high = vector.table([0, 0, 0, 1, 2, 4, 2, 4], [0; 8]);
    let high_halves = words.shift_right::<4>().and(low_half);
    let unknown = by_low.look_up(words).and(by_high.shuffle(high_halves)).equals(zeros);
    // Taking 1 from a rank turns the zeros before its first unknown byte into 0xff.
    let kept = unknown.add_ranks(ones).and_not(unknown).equals(ones);
    let text = words.and(kept);
    let letters = text.exceeds(vector.splat(b'9'));
    let digits = kept.and_not(letters);

    // The running sum of the widths is, for each byte, its last file plus one.
    let widths = text.and(low_half).and(digits).or(letters.and(vector.splat(1)));
    let ends = widths.add(widths.shift_left::<8>());
    let ends = ends.add(ends.shift_left::<16>());
    let ends = ends.add(ends.shift_left::<32>());
    let file_bits = vector.table([0, 1, 2, 4, 8, 16, 32, 64], [128, 0, 0, 0, 0, 0, 0, 0]);
    let layouts = file_bits.shuffle(ends).and(letters).sums();

    let eight_wide = vector.ranks([[8, 0, 0, 0, 0, 0, 0, 0]; 8]);
    let adjacent_digits = digits.and(digits.shift_left::<8>());
    let is_sound = ends.shift_right::<56>().equals(eight_wide).and_not(adjacent_digits);
    (is_sound.to_bits() == u64::MAX)
        .then_some((Placement { segments: text.to_bytes(), layouts }, kept.to_bits()))
}
