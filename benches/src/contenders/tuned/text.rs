//! Between the array and a FEN, four ranks at a time.

use std::{arch::x86_64::*, mem::transmute};

use super::board::{BLACK, Board, NO_SQUARE, square};
use crate::contenders::Line;

/// For each occupancy of a rank: the shuffles that expand and contract it, its digits, its length.
static SHAPES: [[[u8; 8]; 4]; 256] = {
    let mut shapes = [[[0x80; 8], [0x80; 8], [0; 8], [0; 8]]; 256];
    let mut i = 0;
    while i < 256 * 8 {
        let (occupied, file) = (i / 8, i % 8);
        let [expand, contract, digits, [len, ..]] = &mut shapes[occupied];
        let at = *len as usize;
        if occupied >> file & 1 == 1 {
            (expand[file], contract[at], *len) = (*len, file as u8, *len + 1);
        } else if at > 0 && digits[at - 1] != 0 {
            digits[at - 1] += 1;
        } else {
            (digits[at], *len) = (b'1', *len + 1);
        }
        i += 1;
    }
    shapes
};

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
fn store<const N: usize>(line: &mut Line, at: usize, bytes: [u8; N]) {
    line[at & 127..][..N].copy_from_slice(&bytes);
}

#[inline(always)]
fn store_counter(line: &mut Line, at: usize, number: u32) -> usize {
    if let Some(&field) = COUNTERS.get(number as usize) {
        store(line, at, field);
        return at + usize::from(field[7]);
    }
    std::hint::cold_path();
    let field = format!(" {number}");
    line[at..at + field.len()].copy_from_slice(field.as_bytes());
    at + field.len()
}

impl Board {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn write(&self, line: &mut Line) -> usize {
        let load = |bytes: [u8; 8]| _mm_cvtsi64_si128(i64::from_le_bytes(bytes));
        let mut at = 0;
        for (&rank, occupied) in
            self.squares.as_chunks().0.iter().zip(self.occupied.to_le_bytes()).rev()
        {
            let [_, contract, digits, [len, ..]] = SHAPES[usize::from(occupied)];
            let text = _mm_or_si128(_mm_shuffle_epi8(load(rank), load(contract)), load(digits));
            store(line, at, _mm_cvtsi128_si64(text).to_le_bytes());
            at += usize::from(len) + 1;
            store(line, at - 1, [b'/']);
        }
        store(line, at - 1, [*b" w", *b" b"][usize::from(self.turn != 0)]);
        let rights = RIGHTS[usize::from(self.rights & 15)];
        store(line, at + 1, rights);
        at += 1 + usize::from(rights[7]);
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

    /// Checks as much as `fen-core` does: every character, every width, the rights and the square.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn read(fen: &[u8]) -> Option<Self> {
        let (squares, occupied, len) = read_placement(fen)?;
        let (turn, mut rest) = match fen.get(len..)? {
            [b' ', turn @ (b'w' | b'b'), b' ', rest @ ..] => {
                (if *turn == b'b' { BLACK } else { 0 }, rest)
            }
            _ => return None,
        };
        let mut board = Self {
            squares,
            occupied,
            turn,
            rights: 0,
            en_passant: NO_SQUARE,
            halfmove_clock: 0,
            move_number: 0,
        };
        if let [b'-', after @ ..] = rest {
            rest = after;
        } else {
            for (bit, (letter, king, rook)) in
                [(b'K', 4, 7), (b'Q', 4, 0), (b'k', 60, 63), (b'q', 60, 56)].into_iter().enumerate()
            {
                let side = letter & BLACK;
                if rest.first() == Some(&letter)
                    && (board.at(king) == b'K' | side) & (board.at(rook) == b'R' | side)
                {
                    (board.rights, rest) = (board.rights | 1 << bit, &rest[1..]);
                }
            }
        }
        rest = match rest {
            [b' ', b'-', b' ', rest @ ..] => rest,
            [b' ', file, rank, b' ', rest @ ..] => {
                let passed =
                    square(*file, *rank).filter(|&passed| board.at(passed ^ 8) == b'p' ^ turn)?;
                board.offer_en_passant(passed);
                rest
            }
            _ => return None,
        };
        let (clock, number) = rest.split_at(rest.iter().position(|&byte| byte == b' ')?);
        (board.halfmove_clock, board.move_number) = (counter(clock)?, counter(&number[1..])?);
        Some(board)
    }
}

#[inline(always)]
fn counter(digits: &[u8]) -> Option<u32> {
    let add = |number: u32, digit: &u8| {
        digit.is_ascii_digit().then(|| 10 * number + u32::from(digit - b'0'))
    };
    (1..10).contains(&digits.len()).then(|| digits.iter().try_fold(0, add))?
}

/// The squares, those that are occupied, and the length of the field.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn read_placement(fen: &[u8]) -> Option<([u8; 64], u64, usize)> {
    let find = |block, byte: u8| {
        _mm_movemask_epi8(_mm_cmpeq_epi8(block, _mm_set1_epi8(byte as i8))) as u64
    };
    let mut slashes = 0;
    for at in [0, 16, 32, 48] {
        let at = fen.len().checked_sub(16)?.min(at);
        // SAFETY: both types are 16 bytes, and any bytes are valid for either.
        slashes |=
            find(unsafe { transmute::<[u8; 16], __m128i>(*fen[at..].first_chunk()?) }, b'/') << at;
    }
    if slashes.count_ones() != 7 {
        return None;
    }
    let (mut texts, mut lengths, mut start) = ([0; 8], [0; 8], 0);
    for rank in (0..8).rev() {
        texts[rank] = i64::from_le_bytes(*fen.get(start..)?.first_chunk()?);
        let len = match rank {
            0 => (find(_mm_cvtsi64_si128(texts[0]), b' ') | 256).trailing_zeros() as usize,
            _ => slashes.trailing_zeros() as usize - start,
        };
        (lengths[rank], start, slashes) =
            (len as i64, start + len + 1, slashes & slashes.wrapping_sub(1));
    }
    let half = |of: [i64; 8], r: usize| _mm256_setr_epi64x(of[r], of[r + 1], of[r + 2], of[r + 3]);
    let (low, low_occupied) = expand(half(texts, 0), half(lengths, 0))?;
    let (high, high_occupied) = expand(half(texts, 4), half(lengths, 4))?;
    // SAFETY: both types are 64 bytes, and any bytes are valid for either.
    let squares = unsafe { transmute::<[__m256i; 2], [u8; 64]>([low, high]) };
    Some((squares, low_occupied | high_occupied << 32, start - 1))
}

/// The squares of four ranks and their occupancy, if the texts are well-formed.
#[inline]
#[target_feature(enable = "avx2")]
fn expand(texts: __m256i, lengths: __m256i) -> Option<(__m256i, u64)> {
    let all = |byte: u8| _mm256_set1_epi8(byte as i8);
    // SAFETY: both types are 32 bytes, and any bytes are valid for either.
    let lookup = |table: [u8; 16], keys| {
        _mm256_shuffle_epi8(unsafe { transmute::<[[u8; 16]; 2], __m256i>([table; 2]) }, keys)
    };
    let beyond = _mm256_sllv_epi64(all(0xff), _mm256_slli_epi64::<3>(lengths));
    let text = _mm256_andnot_si256(beyond, texts);
    let small = _mm256_or_si256(text, all(BLACK));
    let is_piece = _mm256_or_si256(
        _mm256_cmpeq_epi8(small, lookup(*b"pqr........k..n.", small)),
        _mm256_cmpeq_epi8(small, all(b'b')),
    );
    let is_piece = _mm256_and_si256(is_piece, _mm256_cmpgt_epi8(text, all(b'@')));
    let is_digit =
        _mm256_and_si256(_mm256_cmpgt_epi8(text, all(b'0')), _mm256_cmpgt_epi8(all(b'9'), text));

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
    let [a, b, c, d] =
        unsafe { transmute::<__m256i, [u64; 4]>(_mm256_sad_epu8(bits, _mm256_setzero_si256())) };
    // A shuffle spans 16 bytes, so every second rank lies 8 bytes further on.
    let shuffle = |occupied: u64, offset: u8| {
        i64::from_le_bytes(SHAPES[occupied as usize & 255][0]) | i64::from_le_bytes([offset; 8])
    };
    let squares = _mm256_shuffle_epi8(
        text,
        _mm256_setr_epi64x(shuffle(a, 0), shuffle(b, 8), shuffle(c, 0), shuffle(d, 8)),
    );

    let eight = _mm256_set1_epi64x(8);
    let is_known = _mm256_or_si256(beyond, _mm256_or_si256(is_piece, is_digit));
    let is_full = _mm256_cmpeq_epi64(_mm256_srli_epi64::<56>(sums), eight);
    let is_wrong = _mm256_or_si256(
        _mm256_and_si256(is_digit, _mm256_slli_epi64::<8>(is_digit)),
        _mm256_cmpgt_epi64(lengths, eight),
    );
    let is_sound =
        _mm256_movemask_epi8(_mm256_andnot_si256(is_wrong, _mm256_and_si256(is_known, is_full)))
            == -1;
    is_sound.then_some((squares, a | b << 8 | c << 16 | d << 24))
}
