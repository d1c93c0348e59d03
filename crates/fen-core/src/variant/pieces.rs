//! Both sides' pieces, found in the text for one question and never kept in a position.

use crate::{
    Color, EnPassantMode, Fen, FenError, Role, Square, Squares,
    attack::Army,
    fen::update::Step,
    geometry::{BACK_RANKS, advances, attack_origins, hidden, is_one_shade},
    kernel::{Kernel, with_kernel},
    position::only_king,
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pieces {
    pub turn: Color,
    /// Those of the side to move.
    pub ours: Army,
    pub theirs: Army,
    pub occupied: u64,
    /// The square that a pawn has just passed, if one of ours stands ready to take on it.
    pub en_passant: Option<Square>,
}

impl Pieces {
    pub fn of(fen: &Fen) -> Self {
        with_kernel!(fen.options.path, |kernel| Self::find(kernel, fen))
    }

    #[inline(always)]
    pub fn find(kernel: impl Kernel, fen: &Fen) -> Self {
        let finder = kernel.finder(&fen.placement);
        Self {
            turn: fen.turn,
            ours: Army::find(&finder, fen.turn),
            theirs: Army::find(&finder, !fen.turn),
            occupied: fen.placement.occupied(),
            en_passant: fen.en_passant(EnPassantMode::Adjacent),
        }
    }

    /// Those of either side.
    #[inline]
    pub fn both(&self, role: Role) -> u64 {
        self.ours.of(role) | self.theirs.of(role)
    }

    #[inline]
    pub fn army(&self, color: Color) -> &Army {
        if color == self.turn { &self.ours } else { &self.theirs }
    }

    /// The square of the piece that `step` takes. The set is empty if it takes none.
    #[inline]
    pub fn taken_by(&self, step: Step) -> u64 {
        let passed_pawn = Square::at(step.to.file(), step.from.rank());
        if step.is_en_passant { passed_pawn.bit() } else { step.to.bit() & self.occupied }
    }

    /// Where our piece on `from` could go, if there were no checks and no castling.
    #[inline]
    pub fn targets(&self, role: Role, from: Square, has_first_rank_pawns: bool) -> u64 {
        // A piece attacks the squares from which its like of the other colour would attack it.
        let reach = attack_origins(!self.turn, role, from) & !self.ours.squares();
        match role {
            Role::Pawn => {
                reach & (self.occupied | self.en_passant.map_or(0, Square::bit))
                    | advances(self.turn, from, self.occupied, has_first_rank_pawns)
            }
            Role::Knight | Role::King => reach,
            Role::Bishop | Role::Rook | Role::Queen => reach & !hidden(from, self.occupied),
        }
    }

    /// Whether, kings aside, there are only bishops, and White's can never meet Black's.
    pub fn has_only_opposite_bishops(&self) -> bool {
        let [ours, theirs] = [self.ours, self.theirs].map(|army| army.of(Role::Bishop));
        self.occupied == ours | theirs | self.both(Role::King)
            && is_one_shade(ours)
            && is_one_shade(theirs)
            && !is_one_shade(ours | theirs)
    }

    pub fn check_one_king_each(&self) -> Result<(), FenError> {
        for color in [Color::White, Color::Black] {
            only_king(self.army(color).kings, color)?;
        }
        Ok(())
    }

    /// Checks that no pawn stands on the first or the last rank, unless its square is `allowed`.
    pub fn check_pawns(&self, allowed: u64) -> Result<(), FenError> {
        match Squares(self.both(Role::Pawn) & BACK_RANKS & !allowed).next() {
            Some(square) => Err(FenError::PawnOnBackRank(square)),
            None => Ok(()),
        }
    }
}
