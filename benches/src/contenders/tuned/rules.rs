//! Attacks, and the move that SAN means.

use std::hint::select_unpredictable;

use super::board::{BLACK, Board, EMPTY, Move, square};
use super::geometry::{PUSH, TABLES, each};

/// The parts of any SAN but castling.
#[derive(Clone, Copy)]
pub struct San {
    /// A capital letter.
    pub role: u8,
    pub to: u8,
    pub is_pawn: bool,
    pub pushes: bool,
    /// A capital letter, or 0.
    pub promotion: u8,
    /// The squares that the origin's file and rank allow.
    hinted: u64,
}

impl San {
    #[inline(always)]
    pub fn read(text: &[u8]) -> Option<Self> {
        let text = &text[..text.len() - usize::from(*text.last()? < b'0')];
        let (text, promotion) = match *text {
            [ref text @ .., b'=', letter @ (b'Q' | b'R' | b'B' | b'N')] => (text, letter),
            _ => (text, 0),
        };
        let (&first, &[file, rank]) = (text.first()?, text.last_chunk()?);
        let is_pawn = first >= b'a';
        // A hint can only stand in the first three bytes, before the target.
        let hint = |at: usize| {
            let byte = text[at.min(text.len() - 1)];
            HINTS[usize::from(select_unpredictable(at + 2 < text.len(), byte, 0))]
        };
        Some(Self {
            role: select_unpredictable(is_pawn, b'P', first),
            to: square(file, rank)?,
            is_pawn,
            pushes: is_pawn & (text.len() == 2),
            promotion,
            hinted: hint(0) & hint(1) & hint(2),
        })
    }
}

impl Board {
    /// The pieces of one side that could play `san` on an empty board.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn candidates(&self, san: &San, side: u8) -> u64 {
        let origins =
            TABLES.origins(select_unpredictable(san.pushes, PUSH, san.role) | side, san.to);
        self.find(san.role | side) & origins & san.hinted
    }

    /// Those of `pieces` that can go to `to` and take what is on `taken` with their king safe.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn safe_movers(&self, pieces: u64, to: u8, taken: u8) -> u64 {
        let (tables, them) = (&TABLES, self.turn ^ BLACK);
        let king = self.find(b'K' | self.turn);
        let target = select_unpredictable(pieces == king, to, king.trailing_zeros() as u8);
        let of = |letter: u8| self.find(letter | them) & tables.origins(letter | them, target);
        let attackers =
            (of(b'P') | of(b'N') | of(b'B') | of(b'R') | of(b'Q') | of(b'K')) & !(1 << taken);
        each(pieces).fold(0, |safe, from| {
            let occupied = self.occupied & !(1 << from | 1 << taken) | 1 << to;
            safe | u64::from(tables.unblocked(attackers, target, occupied) == 0) << from
        })
    }

    #[inline(never)]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn offer_en_passant(&mut self, passed: u8) {
        let takers = self.find(b'P' | self.turn) & TABLES.origins(b'P' | self.turn, passed);
        if takers != 0 && self.safe_movers(takers, passed, passed ^ 8) != 0 {
            self.en_passant = passed;
        }
    }

    #[inline(never)]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn castle(&self, is_long: bool) -> Option<Move> {
        let (from, side) = if self.turn == BLACK { (60, 2) } else { (4, 0) };
        let (to, path) = if is_long { (from - 2, 0x0e) } else { (from + 2, 0x60) };
        let is_allowed = self.rights >> (side + u8::from(is_long)) & 1 == 1
            && self.occupied & path << (from - 4) == 0;
        let is_safe = |square| self.safe_movers(1 << from, square, square) != 0;
        (is_allowed && is_safe(from) && is_safe((from + to) / 2) && is_safe(to)).then_some(Move {
            from,
            to,
            promotion: 0,
        })
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn san_move(&self, text: &[u8]) -> Option<Move> {
        if text.first() == Some(&b'O') {
            return self.castle(text.starts_with(b"O-O-O"));
        }
        let san @ San { to, is_pawn, pushes, promotion, .. } = San::read(text)?;
        let in_reach = TABLES.unblocked(self.candidates(&san, self.turn), to, self.occupied);

        let (target, is_en_passant) = (self.at(to), is_pawn & (to == self.en_passant));
        let is_own = (target != EMPTY) & (target & BLACK == self.turn);
        let pawn_fits = pushes != ((target != EMPTY) | is_en_passant);
        let promotes = is_pawn & !(8..56).contains(&to);
        let movers =
            self.safe_movers(in_reach, to, select_unpredictable(is_en_passant, to ^ 8, to));
        let is_legal = movers.is_power_of_two()
            & !is_own
            & (!is_pawn | pawn_fits)
            & (promotes == (promotion != 0));
        is_legal.then_some(Move { from: movers.trailing_zeros() as u8, to, promotion })
    }
}

/// The squares that a file letter or a rank digit allows; all for any other byte.
static HINTS: [u64; 256] = {
    let mut hints = [u64::MAX; 256];
    let mut line = 0;
    while line < 8 {
        (hints[b'a' as usize + line], hints[b'1' as usize + line]) =
            (0x0101_0101_0101_0101 << line, 0xff << (8 * line));
        line += 1;
    }
    hints
};
