//! Playing many moves in a row. The code path is chosen once for all of them, and the text stays in
//! the kernel's [`Editor`] from one move to the next.

use crate::{
    Color, MoveError, Played, Position, San,
    kernel::{Editor, Kernel, with_kernel},
};

impl Position {
    /// Plays moves as [`Position::play_san`] does, and calls `each` with the position after every
    /// move. It takes a move from `moves` only after `each` has seen the one before.
    ///
    /// This is faster than a loop, since the code path is chosen once.
    ///
    /// ```
    /// let moves = ["e4", "e5", "Ke2"].map(|san| san.parse().unwrap());
    /// let mut fens = Vec::new();
    /// fen_core::Position::default().play_all(moves, |after, _| fens.push(after.to_string()))?;
    /// assert!(fens[2].ends_with(" b kq - 1 2"));
    /// # Ok::<(), fen_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the error of the first move that can't be played. The moves before it stay played.
    #[inline]
    pub fn play_all(
        &mut self,
        moves: impl IntoIterator<Item = San>,
        each: impl FnMut(&Self, Played),
    ) -> Result<(), MoveError> {
        Self::play_each::<true, _, _>(self, |position| position, moves.into_iter(), |san| san, each)
    }

    /// The same as [`Position::play_all`], for moves that are all known in advance. This is the
    /// fastest way to play a game. A check that the next move answers was no mate, so it looks for
    /// a mate only after the last move.
    ///
    /// ```
    /// let moves = ["e4", "f6", "Qh5", "g6", "Qxg6"].map(|san| san.parse().unwrap());
    /// let mut sans = Vec::new();
    /// fen_core::Position::default().play_line(&moves, |_, played| sans.push(played.san.to_string()))?;
    /// assert_eq!(sans, ["e4", "f6", "Qh5+", "g6", "Qxg6+"]);
    /// # Ok::<(), fen_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The same as for [`Position::play_all`]. If the move that fails follows a mate, `each` may
    /// have seen that mate marked `+`. To get its true mark, play the moves up to it again.
    #[inline]
    pub fn play_line(
        &mut self,
        moves: &[San],
        mut each: impl FnMut(&Self, Played),
    ) -> Result<(), MoveError> {
        let Some((&last, moves)) = moves.split_last() else { return Ok(()) };
        Self::play_each::<false, _, _>(
            self,
            |position| position,
            moves.iter(),
            |san| san,
            &mut each,
        )?;
        let played = self.play_san(last)?;
        each(self, played);
        Ok(())
    }

    /// Plays `moves` on a position that is a `part` of `whole`. This lets a variant's position pass
    /// itself to `each` without a copy for every move. Without `FINDS_MATES`, a mate may be marked
    /// `+`.
    #[inline]
    pub(crate) fn play_each<const FINDS_MATES: bool, T, I: Iterator>(
        whole: &mut T,
        part: impl Fn(&mut T) -> &mut Self,
        moves: I,
        san_of: impl Fn(&I::Item) -> &San,
        each: impl FnMut(&T, Played),
    ) -> Result<(), MoveError> {
        with_kernel!(part(whole).fen.options.path, |kernel| {
            // Moving these into the closure lets the compiler keep them in registers.
            let moves = moves;
            let mut each = each;
            let whole = whole;
            let mut editor = kernel.editor(&part(whole).fen.placement);
            for item in moves {
                let position = part(whole);
                let san = san_of(&item);
                // The fast path is inlined once for each colour, so that the colour is a constant
                // in it. `each` is called separately for the fast and the slow path: with one
                // shared call, the fast path's result would be passed through memory instead of in
                // registers.
                let usual = match position.fen.turn {
                    Color::White => position.play_usual(&mut editor, Color::White, san),
                    Color::Black => position.play_usual(&mut editor, Color::Black, san),
                };
                if let Some(usual) = usual {
                    let mut played = usual.describe(san);
                    if FINDS_MATES {
                        played.san.mark = position.check_mark();
                    }
                    each(whole, played);
                } else {
                    let played = position.play_any(*san)?;
                    editor.reload(&position.fen.placement);
                    each(whole, played);
                }
            }
            Ok(())
        })
    }
}
