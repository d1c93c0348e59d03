//! Between the array and a FEN, four ranks at a time.

use std::{arch::x86_64::*, mem::transmute};

use super::board::{BLACK, Board, NO_SQUARE, square};
use crate::contenders::Line;

/// For each occupancy of a rank: the shuffles that expand and contract it, its digits, and its
/// length with the slash. A spare row allows loads of 16 bytes.
pub static SHAPES: [[[u8; 8]; 257]; 4] = {
    let mut shapes = [[[0x80; 8]; 257], [[0x80; 8]; 257], [[0; 8]; 257], [[1; 8]; 257]];
    let mut i = 0;
    while i < 256 * 8 {
        let (occupied, file) = (i / 8, i % 8);
        let [expand, contract, digits, strides] = &mut shapes;
        let (digits, stride) = (&mut digits[occupied], &mut strides[occupied][0]);
        let at = *stride as usize - 1;
        if occupied >> file & 1 == 1 {
            (expand[occupied][file], contract[occupied][at], *stride) =
                (at as u8, file as u8, *stride + 1);
        } else if at > 0 && digits[at - 1] != 0 {
            digits[at - 1] += 1;
        } else {
            (digits[at], *stride) = (b'1', *stride + 1);
        }
        i += 1;
    }
    shapes
};

#[inline(always)]
fn load(bytes: &[u8]) -> __m128i {
    // SAFETY: both types are 16 bytes, and any bytes are valid for either.
    unsafe { transmute::<[u8; 16], __m128i>(bytes.first_chunk().copied().unwrap_or_default()) }
}

/// A space and a field, with their length in the last byte.
static RIGHTS: [[u8; 8]; 16] = {
    let mut fields = [*b" -\0\0\0\0\0\x02"; 16];
    let mut i = 4;
    while i < 16 * 4 {
        let (rights, bit): (usize, usize) = (i / 4, i % 4);
        if rights >> bit & 1 == 1 {
            fields[rights][1 + (rights & ((1 << bit) - 1)).count_ones() as usize] = b"KQkq"[bit];
            fields[rights][7] = 1 + rights.count_ones() as u8;
        }
        i += 1;
    }
    fields
};
static COUNTERS: [[u8; 8]; 1000] = {
    let mut fields = [[0; 8]; 1000];
    let mut number = 0;
    while number < 1000 {
        let [a, b, c] = [
            b'0' + (number / 100) as u8,
            b'0' + (number / 10 % 10) as u8,
            b'0' + (number % 10) as u8,
        ];
        fields[number] = match number {
            0..10 => [b' ', c, 0, 0, 0, 0, 0, 2],
            10..100 => [b' ', b, c, 0, 0, 0, 0, 3],
            _ => [b' ', a, b, c, 0, 0, 0, 4],
        };
        number += 1;
    }
    fields
};

#[inline(always)]
pub fn store<const N: usize>(line: &mut Line, at: usize, bytes: [u8; N]) {
    line[at..][..N].copy_from_slice(&bytes);
}

#[inline(always)]
fn store_counter(line: &mut Line, at: usize, number: u32) -> usize {
    if let Some(field) = COUNTERS.get(number as usize) {
        store(line, at, *field);
        return at + usize::from(field[7] & 7);
    }
    std::hint::cold_path();
    let field = format!(" {number}");
    line[at..at + field.len()].copy_from_slice(field.as_bytes());
    (at + field.len()) & 127
}

impl Board {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn write(&self, line: &mut Line) -> usize {
        let mut at = 0;
        for rank in (0..8).rev() {
            let occupied = (self.occupied >> (8 * rank)) as usize & 255;
            let row = |table: usize| load(SHAPES[table][occupied..].as_flattened());
            let squares = _mm_cvtsi64_si128(i64::from_le_bytes(self.squares.as_chunks().0[rank]));
            store(
                line,
                at,
                _mm_cvtsi128_si64(_mm_or_si128(_mm_shuffle_epi8(squares, row(1)), row(2)))
                    .to_le_bytes(),
            );
            let stride = usize::from(SHAPES[3][occupied][0]);
            // SAFETY: a rank takes one to eight bytes, and its slash one more.
            unsafe { std::hint::assert_unchecked((2..=9).contains(&stride)) };
            at += stride;
            store(line, at - 1, [b'/']);
        }
        self.write_fields(line, at)
    }

    /// Writes the fields after the placement, whose last slash is before `at`.
    #[inline(always)]
    pub fn write_fields(&self, line: &mut Line, mut at: usize) -> usize {
        store(line, at - 1, [b' ', b'w' - 21 * (self.turn / BLACK)]);
        let rights = &RIGHTS[usize::from(self.rights & 15)];
        store(line, at + 1, *rights);
        at += 1 + usize::from(rights[7] & 7);
        if self.en_passant == NO_SQUARE {
            store(line, at, *b" -");
            at += 2;
        } else {
            store(line, at, [b' ', b'a' + self.en_passant % 8, b'1' + self.en_passant / 8]);
            at += 3;
        }
        let at = store_counter(line, at, self.halfmove_clock);
        store_counter(line, at, self.move_number)
    }

    /// Fills a blank board. It checks as much as `fen-core` does: every character, every width, the rights and the square.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn read(&mut self, fen: &[u8]) -> Option<()> {
        let (squares, occupied, len) = read_placement(fen)?;
        let (turn, mut rest) = match fen.get(len..)? {
            [b' ', turn @ (b'w' | b'b'), b' ', rest @ ..] => {
                (if *turn == b'b' { BLACK } else { 0 }, rest)
            }
            _ => return None,
        };
        (self.squares, self.occupied, self.turn) = (squares, occupied, turn);
        if let [b'-', after @ ..] = rest {
            rest = after;
        } else {
            for (bit, (letter, king, rook)) in
                [(b'K', 4, 7), (b'Q', 4, 0), (b'k', 60, 63), (b'q', 60, 56)].into_iter().enumerate()
            {
                let side = letter & BLACK;
                if rest.first() == Some(&letter)
                    && (self.at(king) == b'K' | side) & (self.at(rook) == b'R' | side)
                {
                    (self.rights, rest) = (self.rights | 1 << bit, &rest[1..]);
                }
            }
        }
        rest = match rest {
            [b' ', b'-', b' ', rest @ ..] => rest,
            [b' ', file, rank, b' ', rest @ ..] => {
                let passed = square(*file, *rank)?;
                (self.at(passed ^ 8) == b'p' ^ turn).then_some(())?;
                self.offer_en_passant(passed);
                rest
            }
            _ => return None,
        };
        (self.halfmove_clock, self.move_number) = (counter(&mut rest)?, counter(&mut rest)?);
        rest.is_empty().then_some(())
    }
}

#[inline(always)]
fn counter(text: &mut &[u8]) -> Option<u32> {
    let mut number =
        u32::from(text.split_off_first().filter(|first| first.is_ascii_digit())? - b'0');
    loop {
        match text.split_off_first() {
            None | Some(b' ') => return Some(number),
            Some(digit @ b'0'..=b'9') if number < 100_000_000 => {
                number = 10 * number + u32::from(digit - b'0')
            }
            Some(_) => return None,
        }
    }
}

/// The squares, those that are occupied, and the length of the field.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn read_placement(fen: &[u8]) -> Option<([u8; 64], u64, usize)> {
    let mut slashes = 0;
    for at in [0, 16, 32, 48] {
        let at = fen.len().checked_sub(16)?.min(at);
        slashes |= (_mm_movemask_epi8(_mm_cmpeq_epi8(load(&fen[at..]), _mm_set1_epi8(b'/' as i8)))
            as u64)
            << at;
    }
    if slashes.count_ones() != 7 {
        return None;
    }
    let mut starts = [0; 8];
    for rank in (0..7).rev() {
        (starts[rank], slashes) = (slashes.trailing_zeros() as usize + 1, slashes & (slashes - 1));
    }
    fen.get(starts[0] + 7)?;
    // SAFETY: the last start is the greatest, and has eight bytes from it on.
    let text =
        |rank: usize| unsafe { fen.as_ptr().add(starts[rank]).cast::<i64>().read_unaligned() };
    let (low, low_occupied, low_bytes) =
        expand(_mm256_setr_epi64x(text(0), text(1), text(2), text(3)))?;
    let (high, high_occupied, high_bytes) =
        expand(_mm256_setr_epi64x(text(4), text(5), text(6), text(7)))?;
    // SAFETY: both types are 64 bytes, and any bytes are valid for either.
    let squares = unsafe { transmute::<[__m256i; 2], [u8; 64]>([low, high]) };
    let len = (low_bytes.count_ones() + high_bytes.count_ones()) as usize + 7;
    (len == starts[0] + (low_bytes as u8).count_ones() as usize).then_some((
        squares,
        low_occupied | high_occupied << 32,
        len,
    ))
}

/// The squares of four ranks, their occupancy and a bit for each byte of their text.
#[inline]
#[target_feature(enable = "avx2")]
fn expand(words: __m256i) -> Option<(__m256i, u64, u32)> {
    let all = |byte: u8| _mm256_set1_epi8(byte as i8);
    let lookup = |table: [u8; 16], keys| {
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load(&table)), keys)
    };
    let by_low = lookup([4, 5, 7, 1, 1, 1, 1, 1, 1, 0, 0, 2, 0, 0, 2, 0], words);
    let by_high = lookup(
        [0, 0, 0, 1, 2, 4, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0],
        _mm256_and_si256(_mm256_srli_epi64::<4>(words), all(15)),
    );
    let is_other = _mm256_cmpeq_epi8(_mm256_and_si256(by_low, by_high), all(0));
    let is_text = _mm256_cmpeq_epi8(
        _mm256_andnot_si256(is_other, _mm256_add_epi64(is_other, all(0xff))),
        all(0xff),
    );
    let text = _mm256_and_si256(words, is_text);
    let is_piece = _mm256_cmpgt_epi8(text, all(b'9'));
    let is_digit = _mm256_andnot_si256(is_piece, is_text);

    let mut sums =
        _mm256_sub_epi8(_mm256_and_si256(is_digit, _mm256_and_si256(text, all(15))), is_piece);
    sums = _mm256_add_epi8(sums, _mm256_slli_epi64::<8>(sums));
    sums = _mm256_add_epi8(sums, _mm256_slli_epi64::<16>(sums));
    sums = _mm256_add_epi8(sums, _mm256_slli_epi64::<32>(sums));
    let bits = _mm256_and_si256(
        is_piece,
        lookup([0, 1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0], sums),
    );
    // SAFETY: both types are 32 bytes, and any bytes are valid for either.
    let [a, b, c, d] = unsafe { transmute::<__m256i, [u64; 4]>(_mm256_sad_epu8(bits, all(0))) };
    let row = |occupied: u64| i64::from_le_bytes(SHAPES[0][occupied as usize & 255]);
    // A shuffle spans 16 bytes, so every second rank lies 8 bytes further on.
    let shuffle = _mm256_or_si256(
        _mm256_setr_epi64x(row(a), row(b), row(c), row(d)),
        _mm256_blend_epi32::<0xcc>(all(0), all(8)),
    );

    let wrong_width = _mm256_xor_si256(_mm256_srli_epi64::<56>(sums), _mm256_set1_epi64x(8));
    let wrong =
        _mm256_or_si256(wrong_width, _mm256_and_si256(is_digit, _mm256_slli_epi64::<8>(is_digit)));
    let read = (
        _mm256_shuffle_epi8(text, shuffle),
        a | b << 8 | c << 16 | d << 24,
        _mm256_movemask_epi8(is_text) as u32,
    );
    (_mm256_testz_si256(wrong, wrong) == 1).then_some(read)
}
