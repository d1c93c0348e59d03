//! Cutting a placement into its segments, and checking all eight at once.

use super::{Ranks, Vector};
use crate::placement::Placement;

/// Fast path for [`Placement::read`]. It handles a well-formed placement that has at least seven
/// bytes after it, and returns the placement and its length. Returns `None` to fall back to
/// `Placement::read`, which also reports any error.
#[inline(always)]
pub fn split(vector: Vector, fen: &[u8]) -> Option<(Placement, usize)> {
    // All seven slashes of a valid placement are in its first 64 bytes, so four 16-byte loads find
    // them. In a shorter text the loads overlap, so that none reads past the end.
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
    // If the segments' lengths and the seven slashes add up to the whole field, then no segment was
    // cut short by a bad byte.
    let len = kept.count_ones() as usize + 7;
    let is_whole = len == start + (kept as u8).count_ones() as usize && fen.get(len) == Some(&b' ');
    is_whole.then_some((placement, len))
}

/// Takes the eight bytes at the start of each segment, and cuts them off at the first byte that is
/// neither a piece letter nor a digit. If all eight segments are then well-formed, returns the
/// placement and a mask with one bit for each byte that was kept.
#[inline(always)]
fn read_ranks(vector: Vector, words: Ranks) -> Option<(Placement, u64)> {
    let (zeros, ones, low_half) = (vector.splat(0), vector.splat(0xff), vector.splat(15));

    // Each byte's low and high four bits are looked up in separate tables, and the byte is valid if
    // the two entries share a bit. The bits mean: 1, a digit; 2, one of `BKN`; 4, one of `PQR`.
    // Letters match in either case.
    let by_low = vector.table([4, 5, 7, 1, 1, 1, 1, 1], [1, 0, 0, 2, 0, 0, 2, 0]);
    let by_high = vector.table([0, 0, 0, 1, 2, 4, 2, 4], [0; 8]);
    let high_halves = words.shift_right::<4>().and(low_half);
    let unknown = by_low.look_up(words).and(by_high.shuffle(high_halves)).equals(zeros);
    // Subtracting 1 from a rank, as a 64-bit number, turns the zero bytes before its first unknown
    // byte into 0xff. Adding `ones` does the subtraction.
    let kept = unknown.add_ranks(ones).and_not(unknown).equals(ones);
    let text = words.and(kept);
    let letters = text.exceeds(vector.splat(b'9'));
    let digits = kept.and_not(letters);

    // A letter is one square wide, and a digit is as wide as its value. The running sum of the
    // widths gives, for each byte, the last file that it covers plus one.
    let widths = text.and(low_half).and(digits).or(letters.and(vector.splat(1)));
    let ends = widths.add(widths.shift_left::<8>());
    let ends = ends.add(ends.shift_left::<16>());
    let ends = ends.add(ends.shift_left::<32>());
    let file_bits = vector.table([0, 1, 2, 4, 8, 16, 32, 64], [128, 0, 0, 0, 0, 0, 0, 0]);
    let layouts = file_bits.shuffle(ends).and(letters).sums();

    let eight_wide = vector.ranks([[8, 0, 0, 0, 0, 0, 0, 0]; 8]);
    let adjacent_digits = digits.and(digits.shift_left::<8>());
    let is_sound = ends.shift_right::<56>().equals(eight_wide).and_not(adjacent_digits);
    // The shift drops each segment's first byte from the count.
    let last_offsets = kept.shift_right::<8>().and(vector.splat(1)).sums();
    let placement = Placement { segments: text.to_bytes(), layouts, last_offsets };
    (is_sound.to_bits() == u64::MAX).then_some((placement, kept.to_bits()))
}
