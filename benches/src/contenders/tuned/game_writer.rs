//! Writes the FENs of a game. As `fen-core`'s editor does, it keeps the shuffle and the length of each
//! rank from move to move. For a single move, setting those up costs more than it saves.

use std::{arch::x86_64::*, mem::transmute};

use super::board::{Board, Move, halves};
use super::text::{SHAPES, store};
use crate::contenders::Line;

/// For each occupancy, the shuffle that contracts a pair of ranks. Where the text has a digit, the
/// shuffle holds that digit plus 128.
static CONTRACT: [[u8; 16]; 256] = {
    let mut table = [[0; 16]; 256];
    let mut i = 0;
    while i < 256 * 16 {
        let (occupied, at) = (i / 16, i % 16);
        let (file, digit) = (SHAPES[1][occupied][at % 8], SHAPES[2][occupied][at % 8]);
        table[occupied][at] = if file == 0x80 { file + digit } else { file + (at as u8 & 8) };
        i += 1;
    }
    table
};

/// The mask that selects each rank.
static RANKS: [[u8; 64]; 8] = {
    let mut ranks = [[0; 64]; 8];
    let mut square = 0;
    while square < 64 {
        ranks[square / 8][square] = 0xff;
        square += 1;
    }
    ranks
};

pub struct GameWriter {
    contract: [__m256i; 2],
    /// A byte for each rank, with the offset of the last byte of its text.
    last_offsets: u64,
}

impl GameWriter {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn new(board: &Board) -> Self {
        let mut writer = Self { contract: halves([0; 64]), last_offsets: 0 };
        for rank in 0..8 {
            writer.update_rank(board, 8 * rank);
        }
        writer
    }

    /// Takes note of a move. Even castling and en passant change only the ranks of its two squares.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn follow(&mut self, played: Move, board: &Board) {
        self.update_rank(board, played.from);
        self.update_rank(board, played.to);
    }

    /// Writes each rank and a slash, and returns their length.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn write_ranks(&self, board: &Board, line: &mut Line) -> usize {
        let contract = |half: usize| {
            let digits = _mm256_subs_epu8(self.contract[half], _mm256_set1_epi8(i8::MIN));
            let letters = _mm256_shuffle_epi8(halves(board.squares)[half], self.contract[half]);
            _mm256_or_si256(letters, digits)
        };
        // SAFETY: both types are 64 bytes, and any bytes are valid for either.
        let ranks = unsafe { transmute::<[__m256i; 2], [[u8; 8]; 8]>([contract(0), contract(1)]) };
        let sums = self.last_offsets.swap_bytes().wrapping_mul(u64::MAX / 255);
        let mut at = 0;
        for index in 0..8 {
            store(line, at, ranks[7 - index]);
            at = (sums >> (8 * index) & 63) as usize + 2 * index + 2;
            store(line, at - 1, [b'/']);
        }
        at
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn update_rank(&mut self, board: &Board, square: u8) {
        let shift = square & 56;
        let occupied = (board.occupied >> shift) as usize & 255;
        let last_offset = u64::from(SHAPES[3][occupied][0] - 2);
        self.last_offsets = self.last_offsets & !(0xff << shift) | last_offset << shift;
        // SAFETY: both types are 16 bytes, and any bytes are valid for either.
        let pair = unsafe { transmute::<[u8; 16], __m128i>(CONTRACT[occupied]) };
        for (half, mask) in self.contract.iter_mut().zip(halves(RANKS[usize::from(shift / 8)])) {
            *half = _mm256_blendv_epi8(*half, _mm256_broadcastsi128_si256(pair), mask);
        }
    }
}
