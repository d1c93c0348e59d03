//! Listing the legal moves. Replay needs this only to tell check from mate.

use crate::{
    Color, EnPassantMode, Move, MoveError, Position, Role, Square, Squares, Wing,
    attack::{Army, unblocked},
    fen::castling::Castle,
    geometry::{BACK_RANKS, attack_origins, between},
    kernel::{Finder, Kernel, with_kernel},
};

const PROMOTIONS: [Role; 4] = [Role::Knight, Role::Bishop, Role::Rook, Role::Queen];

/// The legal moves of a position, in no promised order. See [`Position::legal_moves`].
#[derive(Clone, Debug)]
pub struct LegalMoves<'a> {
    position: &'a Position,
    enemy: Army,
    /// The pieces that have not been looked at yet.
    pieces: Squares,
    from: Square,
    targets: Squares,
    promotes: bool,
    /// How many promotions have been listed for the first of `targets`.
    promotions_listed: usize,
}

impl Iterator for LegalMoves<'_> {
    type Item = Move;

    fn next(&mut self) -> Option<Move> {
        while self.targets.0 == 0 {
            self.from = self.pieces.next()?;
            let (_, role) = self.position.fen.piece_at(self.from)?;
            self.targets = Squares(self.position.targets(&self.enemy, role, self.from));
            self.promotes = role == Role::Pawn && self.targets.0 & BACK_RANKS != 0;
        }
        let to = Square::first_of(self.targets.0);
        let promotion = self.promotes.then(|| PROMOTIONS[self.promotions_listed]);
        self.promotions_listed = (self.promotions_listed + usize::from(self.promotes)) % 4;
        if self.promotions_listed == 0 {
            self.targets.next();
        }
        Some(Move::Piece { from: self.from, to, promotion })
    }
}

impl Position {
    /// The legal moves, written as [`Played::coordinates`](crate::Played::coordinates) would be.
    ///
    /// ```
    /// assert_eq!(fen_core::Position::default().legal_moves().count(), 20);
    /// ```
    pub fn legal_moves(&self) -> LegalMoves<'_> {
        let enemy = with_kernel!(self.fen.options.path, |kernel| {
            Army::find(&kernel.finder(&self.fen.placement), !self.fen.turn)
        });
        LegalMoves {
            position: self,
            enemy,
            pieces: Squares(self.fen.placement.occupied() & !enemy.squares()),
            from: self.king(self.fen.turn),
            targets: Squares(0),
            promotes: false,
            promotions_listed: 0,
        }
    }

    #[inline(never)]
    pub(super) fn has_legal_move(&self) -> bool {
        with_kernel!(self.fen.options.path, |k| self.king_can_step(&k.finder(&self.fen.placement)))
            || self.legal_moves().next().is_some()
    }

    /// The quick answer to most checks.
    #[inline(always)]
    fn king_can_step(&self, finder: &impl Finder) -> bool {
        let (us, occupied) = (self.fen.turn, self.fen.placement.occupied());
        let (king, enemy) = (self.king(us), Army::find(finder, !us));
        let open = attack_origins(us, Role::King, king) & (!occupied | enemy.squares());
        Squares(open).any(|to| enemy.spares(king, occupied, king, to, to))
    }

    /// The squares to which the mover's piece on `from` may go.
    fn targets(&self, enemy: &Army, role: Role, from: Square) -> u64 {
        let (us, occupied) = (self.fen.turn, self.fen.placement.occupied());
        let king = self.king(us);
        // A piece attacks the squares from which its like of the other colour would attack it.
        let mut reach = attack_origins(!us, role, from) & (!occupied | enemy.squares());
        let mut special = 0;
        if role == Role::Pawn {
            let en_passant = self.fen.en_passant(EnPassantMode::Legal).filter(|&to| {
                reach & to.bit() != 0
                    && enemy.spares(king, occupied, from, to, self.fen.passed_pawn(to))
            });
            special = en_passant.map_or(0, Square::bit);
            reach = reach & occupied | advances(us, from) & !occupied;
        }
        if role == Role::King {
            for wing in [Wing::King, Wing::Queen] {
                let castle = self.legal_castle(enemy, wing);
                special |= castle.map_or(0, |castle| self.castling_target(castle).bit());
            }
        } else if self.in_check {
            let checker = Square::first_of(enemy.attackers(king, occupied));
            reach &= checker.bit() | between(king, checker);
        }
        Squares(unblocked(reach, from, occupied))
            .filter(|&to| enemy.spares(king, occupied, from, to, to))
            .fold(special, |targets, to| targets | to.bit())
    }

    /// The second square of a castling move in coordinates.
    pub(super) fn castling_target(&self, castle: Castle) -> Square {
        if self.fen.is_chess960() { castle.rook } else { castle.targets().0 }
    }

    pub(super) fn legal_castle(&self, enemy: &Army, wing: Wing) -> Result<Castle, MoveError> {
        let king = self.king(self.fen.turn);
        let castle = self.fen.castle_by_right(king, wing).ok_or(MoveError::NoCastlingRight)?;
        let (king_to, rook_to) = castle.targets();
        let others = self.fen.placement.occupied() & !king.bit() & !castle.rook.bit();
        let king_path = between(king, king_to) | king_to.bit();
        if others & (king_path | between(castle.rook, rook_to) | rook_to.bit()) != 0 {
            return Err(MoveError::CastlingBlocked);
        }
        // The rook is left out: in Chess960 it may be what shields the king's target.
        if self.in_check || Squares(king_path).any(|square| enemy.attackers(square, others) != 0) {
            return Err(MoveError::CastlingThroughCheck);
        }
        Ok(castle)
    }
}

/// The one or two squares ahead of a pawn.
fn advances(color: Color, from: Square) -> u64 {
    let pawn = from.bit();
    match (color, from.rank()) {
        (Color::White, 1) => pawn << 8 | pawn << 16,
        (Color::White, _) => pawn << 8,
        (Color::Black, 6) => pawn >> 8 | pawn >> 16,
        (Color::Black, _) => pawn >> 8,
    }
}
