//! The fast path for usual moves, step for step as `fen-core` has it in `position/usual.rs`.

use std::hint::{cold_path, select_unpredictable};

use super::board::{BLACK, Board, EMPTY, Move};
use super::geometry::TABLES;
use super::rules::San;

/// What spares most moves a search for attacks on the king.
pub struct Kings {
    /// White's and Black's.
    squares: [u8; 2],
    is_checked: bool,
}

impl Kings {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn find(board: &Board) -> Self {
        let squares = [b'K', b'k'].map(|king| board.find(king).trailing_zeros() as u8 & 63);
        let ours = squares[usize::from(board.turn == BLACK)];
        Self { squares, is_checked: board.safe_movers(1 << ours, ours, ours) == 0 }
    }
}

impl Board {
    /// Plays `san` for the side `US`, or returns `None` and leaves the move to the general code.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn play_usual<const US: u8>(&mut self, san: &San, kings: &mut Kings) -> Option<Move> {
        let &San { role, to, is_pawn, pushes, promotion, .. } = san;
        let (tables, us, target) = (&TABLES, usize::from(US == BLACK), self.at(to));
        let candidates = self.candidates(san, US);
        let others = candidates & candidates.wrapping_sub(1);
        let first = candidates.trailing_zeros() as u8 & 63;
        let second = select_unpredictable(others == 0, candidates, others).trailing_zeros() as u8;
        let is_blocked = |from| tables.between(to, from) & self.occupied != 0;
        let from = select_unpredictable(is_blocked(first), second, first);
        let blocked = u32::from(is_blocked(first)) + u32::from(is_blocked(second));
        let has_one_mover = (candidates.count_ones() == blocked + 1) & (blocked < 2);

        let captures = target != EMPTY;
        let is_own = captures & (target & BLACK == US);
        let pawn_fits = (pushes != captures) & (8..56).contains(&to);
        if !(has_one_mover & !is_own & (!is_pawn | pawn_fits) & (promotion == 0)) {
            cold_path();
            return None;
        }
        if role == b'K' || kings.is_checked {
            cold_path();
            if self.safe_movers(1 << from, to, to) == 0 {
                return None;
            }
            kings.squares[us] = select_unpredictable(role == b'K', to, kings.squares[us]);
        } else if self.uncovers(US ^ BLACK, kings.squares[us], from, to) {
            return None;
        }

        let theirs = kings.squares[1 - us];
        let aims = tables.origins(role | US, theirs) >> to & 1 == 1;
        let is_clear = tables.between(theirs, to) & self.occupied & !(1 << from) == 0;
        kings.is_checked = (aims & is_clear) | self.uncovers(US, theirs, from, to);
        self.move_piece(role | US, from, to);
        self.finish_move(from, to, is_pawn, is_pawn | captures);
        Some(Move { from, to, promotion })
    }

    /// Whether a move opens a line from one of the sliders of `side` to `king`.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn uncovers(&self, side: u8, king: u8, from: u8, to: u8) -> bool {
        let line = TABLES.behind(king, from);
        if self.sliders(side) & line == 0 {
            return false;
        }
        cold_path();
        let slider = if TABLES.origins(b'R', king) & line == 0 { b'B' } else { b'R' };
        let sliders = (self.find(slider | side) | self.find(b'Q' | side)) & line & !(1 << to);
        TABLES.unblocked(sliders, king, self.occupied & !(1 << from) | 1 << to) != 0
    }
}
