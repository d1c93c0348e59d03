//! Listing the legal moves. Playing a move needs this only to tell check from mate.

use crate::{
    EnPassantMode, Move, MoveError, Position, Role, Square, Squares, Wing,
    attack::Army,
    fen::castling::Castle,
    geometry::{BACK_RANKS, advances, attack_origins, behind, between, hidden},
    kernel::{Finder, Kernel, with_kernel},
    square::SquaresByFile,
};

/// The promotion pieces, in the alphabetical order of their letters, so that moves come out sorted.
const PROMOTIONS: [Role; 4] = [Role::Bishop, Role::Knight, Role::Queen, Role::Rook];

/// The legal moves of a position, in the alphabetical order of their text. See [`Position::legal_moves`].
#[derive(Clone, Debug)]
pub struct LegalMoves<'a> {
    position: &'a Position,
    enemy: Army,
    /// The squares that a piece other than the king may move to. That is every square, unless the
    /// king is in check: then the move must capture the checking piece or block it.
    allowed: u64,
    pinned: u64,
    /// The pieces that have not been looked at yet.
    pieces: SquaresByFile,
    from: Square,
    targets: SquaresByFile,
    /// The promotions that are still to be listed for the first of `targets`. It is empty unless a
    /// pawn promotes.
    promotions: &'static [Role],
}

impl Iterator for LegalMoves<'_> {
    type Item = Move;

    #[inline]
    fn next(&mut self) -> Option<Move> {
        if self.targets.is_empty() {
            self.advance()?;
        }
        let from = self.from;
        let [role, rest @ ..] = self.promotions else {
            return Some(Move::Piece { from, to: self.targets.next()?, promotion: None });
        };
        let to = if rest.is_empty() { self.targets.next() } else { self.targets.clone().next() }?;
        self.promotions = if rest.is_empty() { &PROMOTIONS } else { rest };
        Some(Move::Piece { from, to, promotion: Some(*role) })
    }
}

impl LegalMoves<'_> {
    /// Goes on to the next piece that can move.
    fn advance(&mut self) -> Option<()> {
        loop {
            let from = self.pieces.next()?;
            let (_, role) = self.position.fen.piece_at(from)?;
            let targets = self.targets_of(role, from);
            if targets != 0 {
                let promotes = (role == Role::Pawn) & (targets & BACK_RANKS != 0);
                self.promotions = if promotes { &PROMOTIONS } else { &[] };
                self.from = from;
                self.targets = SquaresByFile::new(targets);
                return Some(());
            }
        }
    }

    #[inline(always)]
    fn targets_of(&self, role: Role, from: Square) -> u64 {
        let Self { position, enemy, .. } = self;
        let fen = &position.fen;
        let us = position.fen.turn;
        let king = position.king(us);
        let occupied = fen.placement.occupied();
        // Attacks are symmetric: a piece attacks the squares from which the same kind of piece, of
        // the other colour, would attack it.
        let reach = attack_origins(!us, role, from) & (!occupied | enemy.squares());
        let mut allowed = self.allowed;
        if self.pinned & from.bit() != 0 {
            allowed &= between(king, from) | behind(king, from);
        }
        match role {
            Role::Pawn => {
                let en_passant = fen.en_passant(EnPassantMode::Legal).filter(|&to| {
                    reach & to.bit() != 0
                        && enemy.spares(king, occupied, from, to, fen.passed_pawn(to))
                });
                (reach & occupied | advances(us, from, occupied, false)) & allowed
                    | en_passant.map_or(0, Square::bit)
            }
            Role::Knight => reach & allowed,
            Role::Bishop | Role::Rook | Role::Queen => reach & allowed & !hidden(from, occupied),
            Role::King => {
                let steps = Squares(reach).filter(|&to| enemy.spares(king, occupied, king, to, to));
                let castles = [Wing::King, Wing::Queen].into_iter().filter_map(|wing| {
                    Some(fen.castling_target(position.legal_castle(enemy, wing).ok()?))
                });
                steps.chain(castles).fold(0, |targets, to| targets | to.bit())
            }
        }
    }
}

impl Position {
    /// The legal moves, written as [`Played::coordinates`](crate::Played::coordinates) would be, in
    /// the alphabetical order of that text.
    ///
    /// ```
    /// let moves: Vec<_> = fen_core::Position::default().legal_moves().collect();
    /// assert_eq!((moves.len(), moves[0].to_string()), (20, "a2a3".into()));
    /// ```
    pub fn legal_moves(&self) -> LegalMoves<'_> {
        let king = self.king(self.fen.turn);
        let occupied = self.fen.placement.occupied();
        let enemy = with_kernel!(self.fen.options.path, |kernel| {
            Army::find(&kernel.finder(&self.fen.placement), !self.fen.turn)
        });
        let checkers = if self.in_check { enemy.attackers(king, occupied) } else { 0 };
        LegalMoves {
            position: self,
            enemy,
            allowed: Squares(checkers).fold(u64::MAX, |allowed, checker| {
                allowed & (checker.bit() | between(king, checker))
            }),
            pinned: enemy.pinned(king, occupied),
            pieces: SquaresByFile::new(occupied & !enemy.squares()),
            from: king,
            targets: SquaresByFile::new(0),
            promotions: &[],
        }
    }

    #[inline(never)]
    pub(crate) fn has_legal_move(&self) -> bool {
        with_kernel!(self.fen.options.path, |k| self.king_can_step(&k.finder(&self.fen.placement)))
            || self.legal_moves().next().is_some()
    }

    /// Whether the king has a safe square to step to. This quickly shows that most checks are not
    /// mate.
    #[inline(always)]
    fn king_can_step(&self, finder: &impl Finder) -> bool {
        let us = self.fen.turn;
        let occupied = self.fen.placement.occupied();
        let king = self.king(us);
        let enemy = Army::find(finder, !us);
        let open = attack_origins(us, Role::King, king) & (!occupied | enemy.squares());
        Squares(open).any(|to| enemy.spares(king, occupied, king, to, to))
    }

    #[inline(always)]
    pub(super) fn legal_castle(&self, enemy: &Army, wing: Wing) -> Result<Castle, MoveError> {
        let king = self.king(self.fen.turn);
        let castle = self.fen.unblocked_castle(king, wing)?;
        let (king_to, _) = castle.targets();
        let others = self.fen.placement.occupied() & !king.bit() & !castle.rook.bit();
        let king_path = between(king, king_to) | king_to.bit();
        // `others` leaves out the castling rook, because in Chess960 it may be shielding the king's
        // target square from an attack until it moves.
        if self.in_check || Squares(king_path).any(|square| enemy.attackers(square, others) != 0) {
            return Err(MoveError::CastlingThroughCheck);
        }
        Ok(castle)
    }
}
