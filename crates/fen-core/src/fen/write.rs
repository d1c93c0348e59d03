//! Joining the segments and the other fields into one string.

use crate::{Fen, segment::LAYOUTS};

type Buffer = [u8; Fen::BUFFER_LEN];

/// Stores all of `bytes`, of which the caller keeps as many as it needs. A copy of fixed width
/// is one instruction. The masks on lengths in this file change nothing, but spare it the bounds
/// check.
#[inline(always)]
fn store<const N: usize>(out: &mut Buffer, at: usize, bytes: [u8; N]) {
    out[at..][..N].copy_from_slice(&bytes);
}

/// A space and up to three digits in the low bytes; their length in the top byte.
static COUNTERS: [[u8; 8]; 1000] = {
    let mut table = [[b' '; 8]; 1000];
    let mut number = 0;
    while number < 1000 {
        let digits = 1 + (number >= 10) as usize + (number >= 100) as usize;
        let (mut at, mut rest) = (digits, number);
        while at > 0 {
            table[number][at] = b'0' + (rest % 10) as u8;
            (at, rest) = (at - 1, rest / 10);
        }
        table[number][7] = digits as u8 + 1;
        number += 1;
    }
    table
};

#[inline(always)]
fn write_counter(out: &mut Buffer, at: usize, number: u32) -> usize {
    let Some(text) = COUNTERS.get(number as usize) else {
        return write_large_counter(out, at, number) & 127;
    };
    store(out, at, *text);
    at + usize::from(text[7] & 7)
}

#[cold]
fn write_large_counter(out: &mut Buffer, at: usize, mut number: u32) -> usize {
    let end = at + 2 + number.ilog10() as usize;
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
        let at = self.write_epd_to(out);
        let at = write_counter(out, at, self.halfmove_clock);
        write_counter(out, at, self.move_number)
    }

    /// As [`Fen::write_to`], without the two counters.
    #[inline(always)]
    pub fn write_epd_to(&self, out: &mut [u8; Self::BUFFER_LEN]) -> usize {
        const TURNS: &[[u8; 4]; 2] = &[*b" w  ", *b" b  "];
        let mut at = 0;
        for rank in (0..8).rev() {
            store(out, at, self.placement.segments[usize::from(rank)]);
            at += LAYOUTS.stride[self.placement.layout(rank)] as usize;
            store(out, at - 1, [b'/']);
        }
        store(out, at - 1, TURNS[self.turn as usize]);
        store(out, at + 2, self.castling.text);
        at += 2 + usize::from(self.castling.len & 7);
        if let Some(square) = self.en_passant(self.options.en_passant) {
            let [file, rank] = square.to_ascii();
            store(out, at, [b' ', file, rank]);
            return at + 3;
        }
        store(out, at, *b" -");
        at + 2
    }
}
