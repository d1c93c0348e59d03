//! Fast path for about 96% of moves, which are all but castling, promotion, en passant and a few
//! spellings. It gives up on any move that it is not sure of, and the caller then falls back to
//! `play_any`.
//!
//! A CPU can't predict which piece moves next, or whether it captures, and a wrong guess costs as
//! much as fifty instructions. So both are looked up in tables, and the branches that are left are
//! for rare events, such as a possible pin.

use core::hint::{cold_path, select_unpredictable};

use crate::{
    Color, Move, Played, Position, Role, San, Square, Squares,
    attack::{Army, unblocked, uncovers},
    fen::update::Step,
    geometry::{behind, between, on_lines, usual_origins},
    kernel::{Editor, Finder, Kernel, with_kernel},
    piece::is_enemy_or_empty,
    san::UNSTATED,
};

impl Position {
    /// Plays `san` if [`Self::find_usual`] accepts it. For any other move, returns `None` and leaves
    /// the position unchanged. `next` is the move that will follow, if that is known.
    ///
    /// `us` is the side to move. If the caller passes a constant, the compiler can resolve that
    /// side's letters and table addresses at compile time.
    #[inline(always)]
    pub(crate) fn play_usual(
        &mut self,
        editor: &mut impl Editor,
        us: Color,
        san: &San,
        next: impl FnOnce() -> Option<San>,
    ) -> Option<Played> {
        let San { role, capture, to, .. } = *san;
        let (from, captured, gives_check) = {
            let finder = editor.finder(&self.fen.placement);
            let from = self.find_usual(&finder, us, san)?;
            let step = Step { color: us, role, from, to, promotion: None, is_en_passant: false };
            let captured = Role::from_ascii(finder.letter_at(to));
            (from, captured, self.gives_check(&finder, step))
        };
        editor.move_piece(&mut self.fen.placement, role.letter(us), from, to);
        self.fen.finish_move(us, role, from, to, capture);
        self.kings[us as usize] = select_unpredictable(role == Role::King, to, self.king(us));
        self.in_check = gives_check;
        let mut san = *san;
        san.mark = if gives_check { self.mark_of_check(next()) } else { 0 };
        Some(Played {
            san,
            coordinates: Move::Piece { from, to, promotion: None },
            role: Some(role),
            captured,
            is_castle: false,
            is_en_passant: false,
        })
    }

    /// `+` or `#`, in a position that is check. A check that the `next` move answers is no mate, and
    /// testing that one move is quicker than searching for any.
    #[cold]
    fn mark_of_check(&self, next: Option<San>) -> u8 {
        let is_legal = |san| {
            with_kernel!(self.fen.options.path, |kernel| {
                self.find_usual(&kernel.finder(&self.fen.placement), self.fen.turn, &san).is_some()
            })
        };
        if next.is_some_and(is_legal) { b'+' } else { self.check_mark() }
    }

    /// The square that `san` moves from, if the move is legal, is written canonically and states no
    /// origin rank. It must also not castle, promote or capture en passant.
    #[inline(always)]
    fn find_usual(&self, finder: &impl Finder, us: Color, san: &San) -> Option<Square> {
        let San { role, capture, to, .. } = *san;
        let occupied = self.fen.placement.occupied();
        if !san.is_usual() || !is_enemy_or_empty(finder.letter_at(to), us, capture) {
            cold_path();
            return None;
        }
        let pieces = finder.find(role.letter(us)) & usual_origins(us, role, capture, to);
        let mut from = only_unblocked(pieces & san.plain_origins(), to, occupied);
        if from.is_none() {
            cold_path();
            from = self.choose_mover(finder, us, *san, pieces);
        }
        let from = from?;

        // Most moves can't expose the king, since no enemy slider stands behind the piece.
        let king = self.king(us);
        let pinners = behind(king, from) & finder.sliders(!us);
        if (pinners | u64::from(self.in_check) | u64::from(role == Role::King)) != 0 {
            cold_path();
            return Army::find(finder, !us).spares(king, occupied, from, to, to).then_some(from);
        }
        Some(from)
    }

    /// Picks the one of `pieces` that `san` refers to. Returns `None` unless `san` states a file
    /// exactly when canonical SAN would.
    #[inline(always)]
    fn choose_mover(
        &self,
        finder: &impl Finder,
        us: Color,
        san: San,
        pieces: u64,
    ) -> Option<Square> {
        let occupied = self.fen.placement.occupied();
        let able = unblocked(pieces, san.to, occupied);
        let mover = able & on_lines(san.file, UNSTATED);
        let needs_file = match (san.role, Squares(able & !mover).next()) {
            (Role::Pawn, _) => san.capture,
            (_, None) => false,
            // A check or a pin may stop the rival from moving, and then canonical SAN states no
            // file. The general code decides that case.
            (_, Some(rival))
                if self.in_check
                    || uncovers(finder, !us, self.king(us), occupied, rival, san.to) =>
            {
                return None;
            }
            (_, Some(_)) => true,
        };
        let is_canonical = mover.is_power_of_two() && needs_file == (san.file != UNSTATED);
        is_canonical.then_some(Square::first_of(mover))
    }
}

/// The only one of `pieces` that has a clear line to `to`. Returns `None` also if there are more than
/// two pieces.
///
/// It takes no branch on their number, because two rooks often share a line with the target. For
/// `Rb1` with rooks on a1 and f1 and a queen on d1, `lowest` is a1 and `highest` is f1, and only
/// a1 is clear. A single piece is both the lowest and the highest.
#[inline(always)]
fn only_unblocked(pieces: u64, to: Square, occupied: u64) -> Option<Square> {
    let lowest = Square::first_of(pieces);
    let highest = Square::last_of(pieces)?;
    let is_blocked = |from| between(to, from) & occupied != 0;
    let from = select_unpredictable(is_blocked(lowest), highest, lowest);
    let blocked = u32::from(is_blocked(lowest)) + u32::from(is_blocked(highest));
    // One piece must have no blocked line, and two must have one. Three could have two.
    let count = pieces.count_ones();
    ((count == blocked + 1) & (count < 3)).then_some(from)
}
