//! Attacks, and the move that SAN means.

use std::{hint::select_unpredictable, sync::LazyLock};

use shakmaty::{Bitboard, Color, Piece, Square, attacks};

use super::board::{BLACK, Board, EMPTY, Move, square};

/// Geometry on an empty board, taken from shakmaty once.
struct Tables {
    /// By the low six bits of a letter, and target: where such a piece attacks it from.
    origins: [[u64; 64]; 64],
    between: [[u64; 64]; 64],
}

/// In place of a letter: a pawn that advances.
const PUSH: u8 = b'A';

static TABLES: LazyLock<Box<Tables>> = LazyLock::new(|| {
    let mut tables = Box::new(Tables { origins: [[0; 64]; 64], between: [[0; 64]; 64] });
    for to in Square::ALL {
        for letter in "PNBRQKpnbrqk".chars() {
            let Piece { color, role } = Piece::from_char(letter).expect("a piece");
            tables.origins[letter as usize & 63][to as usize] =
                attacks::attacks(to, role.of(!color), Bitboard::EMPTY).0;
        }
        for (color, side, back, double_step_rank) in
            [(Color::White, 0, -8, 3), (Color::Black, BLACK, 8, 4)]
        {
            let steps = if to.rank() as u8 == double_step_rank { 2 } else { 1 };
            let origins: Bitboard = (1..=steps).filter_map(|step| to.offset(step * back)).collect();
            tables.origins[usize::from((PUSH | side) & 63)][to as usize] =
                (origins & !Bitboard::from(color.backrank())).0;
        }
        tables.between[to as usize] = Square::ALL.map(|from| attacks::between(from, to).0);
    }
    tables
});

impl Tables {
    #[inline(always)]
    fn origins(&self, letter: u8, to: u8) -> u64 {
        self.origins[usize::from(letter & 63)][usize::from(to & 63)]
    }

    /// Those of `pieces` with nothing between them and `to`.
    #[inline(always)]
    fn unblocked(&self, pieces: u64, to: u8, occupied: u64) -> u64 {
        let is_clear =
            |from: u8| self.between[usize::from(to & 63)][usize::from(from & 63)] & occupied == 0;
        each(pieces).fold(0, |clear, from| clear | u64::from(is_clear(from)) << from)
    }
}

#[inline(always)]
fn each(mut squares: u64) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let first = (squares != 0).then(|| squares.trailing_zeros() as u8);
        squares &= squares.wrapping_sub(1);
        first
    })
}

impl Board {
    /// Those of `pieces` that can go to `to` and take what is on `taken` with their king safe.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn safe_movers(&self, pieces: u64, to: u8, taken: u8) -> u64 {
        let (tables, them) = (&**TABLES, self.turn ^ BLACK);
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
        let text = &text[..text.len() - usize::from(*text.last()? < b'0')];
        let (text, promotion) = match *text {
            [b'O', ..] => return self.castle(text == b"O-O-O"),
            [ref text @ .., b'=', letter @ (b'Q' | b'R' | b'B' | b'N')] => (text, letter),
            _ => (text, 0),
        };
        let (&first, &[file, rank]) = (text.first()?, text.last_chunk()?);
        let (to, is_pawn) = (square(file, rank)?, first >= b'a');
        let piece = select_unpredictable(is_pawn, b'P', first) | self.turn;
        // A hint can only stand in the first three bytes, before the target.
        let hint = |at: usize| {
            HINTS[usize::from(select_unpredictable(
                at + 2 < text.len(),
                text[at.min(text.len() - 1)],
                0,
            ))]
        };
        let pushes = is_pawn & (text.len() == 2);
        let origins = TABLES.origins(select_unpredictable(pushes, PUSH | self.turn, piece), to);
        let in_reach = TABLES.unblocked(
            self.find(piece) & origins & hint(0) & hint(1) & hint(2),
            to,
            self.occupied,
        );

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
