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
    geometry::{attack_origins, between, on_lines},
    kernel::{Editor, Finder},
    san::UNSTATED,
};

/// What the fast path has found out about a move that it has played.
#[derive(Clone, Copy)]
pub(super) struct UsualMove {
    from: Square,
    /// The letter of the piece that was taken, or `1` for an empty square.
    on_target: u8,
    gives_check: bool,
}

impl UsualMove {
    /// A check gets the mark `+`, even if it is mate.
    #[inline(always)]
    pub fn describe(self, san: &San) -> Played {
        Played {
            san: San::usual(san.shape, san.to, select_unpredictable(self.gives_check, b'+', 0)),
            coordinates: Move::Piece { from: self.from, to: san.to, promotion: None },
            role: Some(san.shape.role()),
            captured: Role::from_ascii(self.on_target),
            is_castle: false,
            is_en_passant: false,
        }
    }
}

impl Position {
    /// Plays `san` if it is legal, is written canonically and states no origin rank. It must also
    /// not castle, promote or capture en passant. For any other move, returns `None` and leaves the
    /// position unchanged.
    ///
    /// `us` is the side to move. If the caller passes a constant, the compiler can resolve that
    /// side's letters and table addresses at compile time.
    #[inline(always)]
    pub(super) fn play_usual(
        &mut self,
        editor: &mut impl Editor,
        us: Color,
        san: &San,
    ) -> Option<UsualMove> {
        if !san.is_usual() {
            cold_path();
            return None;
        }
        let traits = san.shape.traits();
        let role = traits.role;
        let letter = traits.letters[us as usize];
        let to = san.to;
        let occupied = self.fen.placement.occupied();
        let (from, on_target) = {
            let finder = editor.finder(&self.fen.placement);
            // The letter is read from the text, and not from the finder's vector registers. That
            // would need an aligned stack frame, which leaves the loop one register fewer.
            let on_target = self.fen.placement.letter_at(to);
            if !traits.fits_target(us, on_target) {
                cold_path();
                return None;
            }
            let pieces = finder.find(letter);
            let mut from = only_unblocked(pieces & traits.plain_origins(us, to), to, occupied);
            if from.is_none() {
                cold_path();
                from = self.choose_mover(&finder, us, san, pieces);
            }
            let from = from?;

            let king = self.king(us);
            if role == Role::King || self.in_check {
                cold_path();
                if !Army::find(&finder, !us).spares(king, occupied, from, to, to) {
                    return None;
                }
                self.kings[us as usize] = select_unpredictable(role == Role::King, to, king);
            } else if uncovers(&finder, !us, king, occupied, from, to) {
                return None;
            }
            let step = Step { color: us, role, from, to, promotion: None, is_en_passant: false };
            self.in_check = self.gives_check(&finder, step);
            (from, on_target)
        };
        editor.move_piece(&mut self.fen.placement, letter, from, to);
        if self.fen.finish_usual_move(us, traits, from, to) {
            cold_path();
            self.fen.finish_rights_and_en_passant(role, from, to);
            // That call may use any vector register. Loading the text again is cheaper than what
            // the compiler would do to keep it, which is to store it at every move.
            editor.reload(&self.fen.placement);
        }
        Some(UsualMove { from, on_target, gives_check: self.in_check })
    }

    /// Picks the one of `pieces` that `san` refers to. Returns `None` unless `san` states a file
    /// exactly when canonical SAN would.
    #[inline(always)]
    fn choose_mover(
        &self,
        finder: &impl Finder,
        us: Color,
        san: &San,
        pieces: u64,
    ) -> Option<Square> {
        let occupied = self.fen.placement.occupied();
        let able =
            unblocked(pieces & attack_origins(us, san.shape.role(), san.to), san.to, occupied);
        let mover = able & on_lines(san.shape.file(), UNSTATED);
        let needs_file = match (san.shape.role(), Squares(able & !mover).next()) {
            // The caller has already found the pawn of any canonical move that does not promote.
            (Role::Pawn, _) => return None,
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
        let is_canonical = mover.is_power_of_two() && needs_file == (san.shape.file() != UNSTATED);
        is_canonical.then_some(Square::first_of(mover))
    }
}

/// The only one of `pieces` that has a clear line to `to`. Returns `None` also if there are more than
/// two pieces.
///
/// It takes no branch on whether there are one or two, because two rooks often share a line with the
/// target. For `Rb1` with rooks on a1 and f1 and a queen on d1, `first` is a1 and `second` is f1, and
/// only a1 is clear.
///
/// `attack::unblocked_few` would serve too, but it returns a set, and the next move would then have to
/// wait while the square is taken out of that.
#[inline(always)]
fn only_unblocked(pieces: u64, to: Square, occupied: u64) -> Option<Square> {
    let without_first = |pieces: u64| pieces & pieces.wrapping_sub(1);
    let others = without_first(pieces);
    if pieces == 0 || without_first(others) != 0 {
        return None;
    }
    let first = Square::first_of(pieces);
    let second = Square::first_of(select_unpredictable(others == 0, pieces, others));
    let is_blocked = |from| between(to, from) & occupied != 0;
    let from = select_unpredictable(is_blocked(first), second, first);
    let blocked = u32::from(is_blocked(first)) + u32::from(is_blocked(second));
    // Exactly one piece must be clear. A single piece is both `first` and `second`, so if it is
    // blocked it is counted twice, and fails too.
    (pieces.count_ones() == blocked + 1).then_some(from)
}
