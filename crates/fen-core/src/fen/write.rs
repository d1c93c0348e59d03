//! Joining the segments and the other fields into one string.

use crate::{Fen, Square, segment::LAYOUTS};

type Buffer = [u8; Fen::BUFFER_LEN];

/// Copies all of `bytes` to `out`, even if the caller needs only the first few, because a copy of
/// fixed width is one instruction. The masks on lengths in this file never change a value. They are
/// there so that the compiler can drop this function's bounds check.
#[inline(always)]
fn store<const N: usize>(out: &mut Buffer, at: usize, bytes: [u8; N]) {
    out[at..][..N].copy_from_slice(&bytes);
}

/// The text of each counter below 1024. An entry starts with a space and the digits, and its last
/// byte is the length of that text.
static COUNTERS: [[u8; 8]; 1024] = {
    let mut table = [[b' '; 8]; 1024];
    let mut number: usize = 0;
    while number < 1024 {
        let digits = (number | 1).ilog10() as usize + 1;
        let mut at = digits;
        let mut rest = number;
        while at > 0 {
            table[number][at] = b'0' + (rest % 10) as u8;
            at -= 1;
            rest /= 10;
        }
        table[number][7] = digits as u8 + 1;
        number += 1;
    }
    table
};

#[cold]
fn write_any_counter(out: &mut [u8], at: usize, mut number: u32) -> usize {
    let end = at + 2 + number.max(1).ilog10() as usize;
    out[at] = b' ';
    for digit in out[at + 1..end].iter_mut().rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    end
}

impl Fen {
    /// The size of the buffer that [`Fen::write_to`] needs. A FEN takes at most 103 bytes of it.
    pub const BUFFER_LEN: usize = 136;

    /// Writes the FEN, in ASCII, and returns its length. The rest of `out` is scratch space.
    #[inline(always)]
    pub fn write_to(&self, out: &mut [u8; Self::BUFFER_LEN]) -> usize {
        let mut at = self.write_epd_to(out);
        // The table's length is a power of two, so one test of `clock | number` covers both counters.
        if (self.halfmove_clock | self.move_number) as usize >= COUNTERS.len() {
            core::hint::cold_path();
            return self.write_counters_to(out, at);
        }
        for counter in [self.halfmove_clock, self.move_number] {
            let text = &COUNTERS[counter as usize % COUNTERS.len()];
            store(out, at, *text);
            at += usize::from(text[7] & 7);
        }
        at
    }

    /// Writes the two counters at `at`, each after a space, and returns the offset of their end.
    /// The variants use this, because their FENs can have extra text before the counters.
    #[inline]
    pub(crate) fn write_counters_to(&self, out: &mut [u8], mut at: usize) -> usize {
        for counter in [self.halfmove_clock, self.move_number] {
            if let Some(text) = COUNTERS.get(counter as usize) {
                out[at..][..8].copy_from_slice(text);
                at += usize::from(text[7]);
            } else {
                at = write_any_counter(out, at, counter);
            }
        }
        at
    }

    /// The offset in the FEN at which the segment of `rank` ends.
    ///
    /// Multiplying by 0x0101… adds each byte to all those above it, so one instruction sums the
    /// segments' last offsets: for `r1k5/8/4p3/…`, the bytes 3, 0, 2 become 3, 3, 5. With a first
    /// byte for each segment and the slashes between them, those segments end at 4, 6 and 10.
    #[inline(always)]
    fn segment_end(&self, rank: usize) -> usize {
        let sums = u64::from_be_bytes(self.placement.last_offsets).wrapping_mul(u64::MAX / 255);
        let index = 7 - rank;
        (sums >> (8 * index) & 63) as usize + 2 * index + 1
    }

    /// The length of the first field.
    #[inline]
    pub(crate) fn placement_len(&self) -> usize {
        self.segment_end(0)
    }

    /// The offset, within the first field, of the letter of the piece on `square`.
    pub(crate) fn offset_of(&self, square: Square) -> usize {
        let rank = square.rank();
        let start = if rank == 7 { 0 } else { self.segment_end(usize::from(rank) + 1) + 1 };
        let offsets = LAYOUTS.offset_of_file[self.placement.layout(rank)];
        start + usize::from(offsets[usize::from(square.file())])
    }

    /// The same as [`Fen::write_to`], but without the two counters.
    #[inline(always)]
    pub fn write_epd_to(&self, out: &mut [u8; Self::BUFFER_LEN]) -> usize {
        const TURNS: &[[u8; 4]; 2] = &[*b" w  ", *b" b  "];
        let mut at = 0;
        for rank in (0..8).rev() {
            store(out, at, self.placement.segments[rank]);
            at = self.segment_end(rank) + 1;
            store(out, at - 1, [b'/']);
        }
        // The space before the turn takes the place of the last slash.
        at -= 1;
        store(out, at, TURNS[self.turn as usize]);
        store(out, at + 3, self.castling.text);
        at += 3 + usize::from(self.castling.len & 7);
        // Few positions have an en passant square, and those overwrite this.
        store(out, at, *b" -");
        if let Some(square) = self.en_passant(self.options.en_passant) {
            core::hint::cold_path();
            let [file, rank] = square.name();
            store(out, at, [b' ', file, rank]);
            return at + 3;
        }
        at + 2
    }
}
