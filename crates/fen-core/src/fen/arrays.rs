//! The position as arrays, for input to a machine learning model. They are built from the text on
//! each call, and are never stored.

use crate::{
    Color, Fen, Role, Square, Wing,
    kernel::{Finder, Kernel, with_kernel},
};

impl Fen {
    /// A number for each square, from a1, b1 and so on to h8. 0 is empty, 1 to 6 are White's `PNBRQK`,
    /// and 7 to 12 Black's.
    ///
    /// ```
    /// let board = fen_core::Position::default().fen().to_board();
    /// assert_eq!(board[..9], [4, 2, 3, 5, 6, 3, 2, 4, 1]);
    /// assert_eq!((board[28], board[63]), (0, 10));
    /// ```
    #[inline]
    pub fn to_board(&self) -> [u8; 64] {
        with_kernel!(self.options.path, |kernel| kernel.finder(&self.placement).board())
    }

    /// Bitboards, with a1 in the lowest bit.
    ///
    /// | index | bits that are set |
    /// | --- | --- |
    /// | 0 to 5, 6 to 11 | The squares of White's `PNBRQK`, and of Black's. |
    /// | 12 | All, if White is to move. |
    /// | 13 to 16 | All, for each castling right of `KQkq`. |
    /// | 17 | The en passant square that the FEN names. |
    ///
    /// ```
    /// let planes = fen_core::Position::default().fen().to_planes();
    /// assert_eq!([planes[0], planes[12], planes[17]], [0xff00, u64::MAX, 0]);
    /// ```
    pub fn to_planes(&self) -> [u64; 18] {
        let mut planes = [0; 18];
        with_kernel!(self.options.path, |kernel| {
            let finder = kernel.finder(&self.placement);
            for (plane, &letter) in planes.iter_mut().zip(Role::LETTERS) {
                *plane = finder.find(letter);
            }
        });
        let all_if = |is_true: bool| u64::from(is_true).wrapping_neg();
        planes[12] = all_if(self.turn == Color::White);
        for (first, color) in [(13, Color::White), (15, Color::Black)] {
            planes[first] = all_if(self.may_castle(color, Wing::King));
            planes[first + 1] = all_if(self.may_castle(color, Wing::Queen));
        }
        planes[17] = self.en_passant(self.options.en_passant).map_or(0, Square::bit);
        planes
    }
}
