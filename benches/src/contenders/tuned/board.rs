//! The array, and a move on it.

use std::{arch::x86_64::*, hint::select_unpredictable, mem::transmute};

pub const EMPTY: u8 = 0;
pub const NO_SQUARE: u8 = 64;
/// What makes a piece's letter Black's.
pub const BLACK: u8 = 0x20;

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Board {
    /// From a1 to h8.
    pub squares: [u8; 64],
    pub occupied: u64,
    /// 0 or [`BLACK`].
    pub turn: u8,
    /// `KQkq`, from the lowest bit.
    pub rights: u8,
    /// Set only if the capture is legal.
    pub en_passant: u8,
    pub halfmove_clock: u32,
    pub move_number: u32,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub from: u8,
    pub to: u8,
    /// A capital letter, or 0.
    pub promotion: u8,
}

#[inline(always)]
pub fn square(file: u8, rank: u8) -> Option<u8> {
    let (file, rank) = (file.wrapping_sub(b'a'), rank.wrapping_sub(b'1'));
    (file | rank < 8).then(|| 8 * rank + file)
}

impl Move {
    #[inline(always)]
    pub fn read(text: &[u8]) -> Option<Self> {
        let (&squares, rest) = text.split_first_chunk()?;
        let lines = u32::from_le_bytes(squares).wrapping_sub(u32::from_le_bytes(*b"a1a1"));
        let [from, _, to, _] = (lines | lines >> 5).to_le_bytes();
        let promotion = match *rest {
            [] => 0,
            [letter @ (b'q' | b'r' | b'b' | b'n')] => letter & !BLACK,
            _ => return None,
        };
        (lines & 0xf8f8_f8f8 == 0).then_some(Self { from, to, promotion })
    }
}

#[inline(always)]
pub fn halves(squares: [u8; 64]) -> [__m256i; 2] {
    // SAFETY: both types are 64 bytes, and any bytes are valid for either.
    unsafe { transmute(squares) }
}

/// The rights that survive a move from or to each square.
static KEPT_RIGHTS: [u8; 64] = {
    let mut kept = [15; 64];
    (kept[7], kept[0], kept[4], kept[63], kept[56], kept[60]) = (14, 13, 12, 11, 7, 3);
    kept
};

impl Board {
    pub const BLANK: Self = Self {
        squares: [EMPTY; 64],
        occupied: 0,
        turn: 0,
        rights: 0,
        en_passant: NO_SQUARE,
        halfmove_clock: 0,
        move_number: 0,
    };

    #[inline(always)]
    pub fn at(&self, square: u8) -> u8 {
        self.squares[usize::from(square & 63)]
    }

    #[inline(always)]
    fn set(&mut self, square: u8, piece: u8) {
        self.squares[usize::from(square & 63)] = piece;
    }

    /// Blends the move into whole vectors, since a wide load would wait for two narrow stores.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn move_piece(&mut self, piece: u8, from: u8, to: u8) {
        const SQUARES: [u8; 64] = {
            let mut squares = [0; 64];
            let mut square = 0;
            while square < 64 {
                squares[square] = square as u8;
                square += 1;
            }
            squares
        };
        let all = |byte: u8| _mm256_set1_epi8(byte as i8);
        let moved = |half: usize| {
            let is = |square| _mm256_cmpeq_epi8(halves(SQUARES)[half], all(square));
            let lifted = _mm256_andnot_si256(is(from), halves(self.squares)[half]);
            _mm256_blendv_epi8(lifted, all(piece), is(to))
        };
        // SAFETY: both types are 64 bytes, and any bytes are valid for either.
        self.squares = unsafe { transmute::<[__m256i; 2], [u8; 64]>([moved(0), moved(1)]) };
        self.occupied = self.occupied & !(1 << from) | 1 << to;
    }

    /// The bishops, rooks and queens of one side. Without the bit 0x10, `Q` is `A` and `R` is `B`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn sliders(&self, side: u8) -> u64 {
        let all = |byte: u8| _mm256_set1_epi8(byte as i8);
        let mask = |half| {
            let lowest =
                _mm256_add_epi8(_mm256_and_si256(half, all(0xef)), all(0x80 - (b'A' | side)));
            u64::from(_mm256_movemask_epi8(_mm256_cmpgt_epi8(all(0x82), lowest)) as u32)
        };
        let [low, high] = halves(self.squares);
        mask(low) | mask(high) << 32
    }

    /// The squares on which a piece stands.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn find(&self, piece: u8) -> u64 {
        let [low, high] = halves(self.squares);
        let mask = |half| {
            u64::from(
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(half, _mm256_set1_epi8(piece as i8))) as u32
            )
        };
        mask(low) | mask(high) << 32
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn play(&mut self, Move { from, to, promotion }: Move) -> Option<()> {
        let piece = self.at(from);
        if piece == EMPTY {
            return None;
        }
        let is_pawn = piece & !BLACK == b'P';
        let resets_clock = is_pawn | (self.at(to) != EMPTY);
        self.move_piece(if promotion == 0 { piece } else { promotion | self.turn }, from, to);
        if to == self.en_passant && is_pawn {
            std::hint::cold_path();
            self.set(to ^ 8, EMPTY);
            self.occupied &= !(1 << (to ^ 8));
        }
        if u16::from_le_bytes([piece & !BLACK, from.abs_diff(to)]) == u16::from_le_bytes([b'K', 2])
        {
            let (corner, beside) = (if to > from { from | 7 } else { from & 56 }, (from + to) / 2);
            self.set(beside, self.at(corner));
            self.set(corner, EMPTY);
            self.occupied ^= 1 << corner | 1 << beside;
        }
        self.finish_move(from, to, is_pawn, resets_clock);
        Some(())
    }

    /// Updates all but the squares.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn finish_move(&mut self, from: u8, to: u8, is_pawn: bool, resets_clock: bool) {
        self.rights &= KEPT_RIGHTS[usize::from(from & 63)] & KEPT_RIGHTS[usize::from(to & 63)];
        self.halfmove_clock = select_unpredictable(resets_clock, 0, self.halfmove_clock + 1);
        self.move_number += u32::from(self.turn / BLACK);
        self.turn ^= BLACK;

        self.en_passant = NO_SQUARE;
        let neighbours = (5 << to >> 1) & 0xff << (to & 56) & self.occupied;
        if select_unpredictable(is_pawn & (from ^ to == 16), neighbours, 0) != 0 {
            self.offer_en_passant(to ^ 8);
        }
    }
}
