//! Racing Kings: the first king on the eighth rank wins, and no move may check.

use super::{VariantRules, check_king_safety};
use crate::{
    Color, FenError, MoveError, Role, Square, Squares,
    fen::update::Step,
    geometry::{attack_origins, between, rank_mask},
    variant::{End, Ending, Violation, pieces::Pieces, position::Extras},
};

pub struct RacingKings;

impl VariantRules for RacingKings {
    const START: &str = "8/8/8/8/8/8/krbnNBRK/qrbnNBRQ w - - 0 1";
    const HAS_CASTLING: bool = false;

    fn check_position(pieces: &Pieces) -> Result<(), FenError> {
        pieces.check_one_king_each()?;
        if pieces.both(Role::Pawn) != 0 {
            return Err(Violation::NoPawns.into());
        }
        if Self::is_in_check(pieces, Color::White) || Self::is_in_check(pieces, Color::Black) {
            return Err(Violation::NoChecks.into());
        }
        if pieces.turn == Color::Black && pieces.ours.kings & rank_mask(7) != 0 {
            return Err(Violation::RaceIsOver.into());
        }
        Ok(())
    }

    #[inline(always)]
    fn check_step(pieces: &Pieces, step: Step) -> Result<(), MoveError> {
        check_king_safety::<Self>(pieces, step, 0)?;
        let Step { color, role, from, to, .. } = step;
        let king = Square::first_of(pieces.theirs.kings);
        let occupied = pieces.occupied & !from.bit() | to.bit();
        let aims = attack_origins(color, role, king) & to.bit() != 0;
        let checks = aims & (between(king, to) & occupied == 0);
        let uncovers = pieces.ours.attackers(king, occupied) & !from.bit() != 0;
        if checks | uncovers { Err(Violation::NoChecks.into()) } else { Ok(()) }
    }

    /// White moves first, so when White's king reaches the goal, Black gets one more move and draws
    /// if its king reaches the goal too.
    #[inline]
    fn end(pieces: &Pieces, extras: &Extras) -> Option<End> {
        let goal = rank_mask(if extras.is_mirrored { 0 } else { 7 });
        let second = if extras.is_mirrored { Color::White } else { Color::Black };
        let can_follow = || {
            let king = Square::first_of(pieces.ours.kings);
            let open = attack_origins(second, Role::King, king) & goal & !pieces.ours.squares();
            Squares(open).any(|to| pieces.theirs.attackers(to, pieces.occupied) == 0)
        };
        match (pieces.ours.kings & goal != 0, pieces.theirs.kings & goal != 0) {
            (false, false) => None,
            (true, true) => Some(Ending::KingInGoal.drawn()),
            (true, false) => Some(Ending::KingInGoal.won_by(pieces.turn)),
            (false, true) if pieces.turn == second && can_follow() => None,
            (false, true) => Some(Ending::KingInGoal.won_by(!pieces.turn)),
        }
    }
}
