//! Bitboards of both sides' pieces. They are built from the text when they are needed, and are
//! never stored in a position.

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
    /// The pieces of the side to move.
    pub ours: Army,
    pub theirs: Army,
    pub occupied: u64,
    /// The square that an enemy pawn has just passed over, if one of our pawns is in place to
    /// capture it en passant. The capture may still be illegal.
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

    /// The squares of both sides' pieces of one kind.
    #[inline]
    pub fn both(&self, role: Role) -> u64 {
        self.ours.of(role) | self.theirs.of(role)
    }

    #[inline]
    pub fn army(&self, color: Color) -> &Army {
        if color == self.turn { &self.ours } else { &self.theirs }
    }

    /// The square of the piece that `step` captures, as a bitboard. It is empty if `step` is not a
    /// capture.
    #[inline]
    pub fn taken_by(&self, step: Step) -> u64 {
        let passed_pawn = Square::at(step.to.file(), step.from.rank());
        if step.is_en_passant { passed_pawn.bit() } else { step.to.bit() & self.occupied }
    }

    /// The squares that our piece on `from` can move to, ignoring checks and castling.
    #[inline]
    pub fn targets(&self, role: Role, from: Square, has_first_rank_pawns: bool) -> u64 {
        // Attacks are symmetric: a piece attacks the squares from which the same kind of piece, of
        // the other colour, would attack it.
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

    /// Whether the only pieces apart from kings are bishops, with all of White's on squares of one
    /// colour and all of Black's on the other, so that they can never capture each other.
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
