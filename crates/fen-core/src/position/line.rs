//! Playing many moves in a row. The code path is chosen once for all of them, and the text stays in
//! the kernel's [`Editor`](crate::kernel::Editor) from one move to the next.

use core::slice::Iter;

use crate::{
    Color, MoveError, Played, Position, San,
    kernel::{Kernel, with_kernel},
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
        Self::play_each(self, |position| position, moves.into_iter(), |san| san, |_| None, each)
    }

    /// The same as [`Position::play_all`], for moves that are all known in advance. This is the
    /// fastest way to play a game. A check that the next move answers was no mate, so it looks for
    /// a mate only where no move follows.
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
    /// The same as for [`Position::play_all`].
    #[inline]
    pub fn play_line(
        &mut self,
        moves: &[San],
        each: impl FnMut(&Self, Played),
    ) -> Result<(), MoveError> {
        let peek = |rest: &Iter<San>| rest.as_slice().first().copied();
        Self::play_each(self, |position| position, moves.iter(), |san| san, peek, each)
    }

    /// Plays `moves` on a position that is a `part` of `whole`. This lets a variant's position pass
    /// itself to `each` without a copy for every move. `peek` gives the move that `moves` will give
    /// next, if it can tell.
    #[inline]
    pub(crate) fn play_each<T, I: Iterator>(
        whole: &mut T,
        part: impl Fn(&mut T) -> &mut Self,
        moves: I,
        san_of: impl Fn(&I::Item) -> &San,
        peek: impl Fn(&I) -> Option<San>,
        each: impl FnMut(&T, Played),
    ) -> Result<(), MoveError> {
        with_kernel!(part(whole).fen.options.path, |kernel| {
            // Moving these into the closure lets the compiler keep them in registers.
            let mut moves = moves;
            let mut each = each;
            let whole = whole;
            let mut editor = kernel.editor(&part(whole).fen.placement);
            while let Some(item) = moves.next() {
                let position = part(whole);
                let san = san_of(&item);
                // The fast path is inlined once for each colour, so that the colour is a constant
                // in it. `each` is called separately for the fast and the slow path: with one
                // shared call, the fast path's result would be passed through memory instead of in
                // registers.
                let next = || peek(&moves);
                let usual = match position.fen.turn {
                    Color::White => position.play_usual(&mut editor, Color::White, san, next),
                    Color::Black => position.play_usual(&mut editor, Color::Black, san, next),
                };
                if let Some(played) = usual {
                    each(whole, played);
                } else {
                    let played = position.play_any(*san)?;
                    editor = kernel.editor(&position.fen.placement);
                    each(whole, played);
                }
            }
            Ok(())
        })
    }
}
