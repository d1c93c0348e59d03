//! Listing the legal moves of a variant, by generating each move that a piece could make and asking
//! the variant's rules whether it is allowed.

use super::{
    Move, Position, Violation,
    pieces::Pieces,
    rules::{VariantRules, with_rules},
};
use crate::{
    MoveError, Role, Square, Squares, Wing,
    fen::{castling::Castle, update::Step},
    geometry::{BACK_RANKS, between},
    square::SquaresByFile,
};

/// The pieces that can be dropped, in the alphabetical order of their letters, so that moves come
/// out sorted.
const DROPS: [Role; 5] = [Role::Bishop, Role::Knight, Role::Pawn, Role::Queen, Role::Rook];

/// The legal moves of a position, in the order of their text. See [`Position::legal_moves`].
#[derive(Clone, Debug)]
pub struct LegalMoves<'a>(Moves<'a>);

#[derive(Clone, Debug)]
enum Moves<'a> {
    Standard(crate::LegalMoves<'a>),
    Variant(VariantMoves<'a>),
}

impl Iterator for LegalMoves<'_> {
    type Item = Move;

    #[inline]
    fn next(&mut self) -> Option<Move> {
        match &mut self.0 {
            Moves::Standard(moves) => moves.next().map(Move::from),
            Moves::Variant(moves) => moves.next(),
        }
    }

    /// Overridden to choose between the two iterators once, rather than for every move.
    #[inline]
    fn fold<B, F: FnMut(B, Move) -> B>(self, first: B, add: F) -> B {
        match self.0 {
            Moves::Standard(moves) => moves.map(Move::from).fold(first, add),
            Moves::Variant(moves) => moves.fold(first, add),
        }
    }
}

#[derive(Clone, Debug)]
struct VariantMoves<'a> {
    position: &'a Position,
    pieces: Pieces,
    must_capture: bool,
    /// The roles in hand and the pieces on the board that have not been looked at yet.
    drops: &'static [Role],
    movers: SquaresByFile,
    /// The piece whose moves are being listed. `from` is `None` if it is being dropped.
    role: Role,
    from: Option<Square>,
    targets: SquaresByFile,
    /// The roles that the piece may promote to, and how many of them have been listed for the first
    /// of `targets`.
    promotions: &'static [Role],
    listed: usize,
}

impl Iterator for VariantMoves<'_> {
    type Item = Move;

    fn next(&mut self) -> Option<Move> {
        while self.targets.is_empty() {
            with_rules!(self.position.variant(), R => self.advance::<R>())?;
        }
        let to = self.targets.clone().next()?;
        let promotion = self.promotions.get(self.listed).copied();
        self.listed += 1;
        if self.listed >= self.promotions.len() {
            self.listed = 0;
            self.targets.next();
        }
        Some(match self.from {
            Some(from) => Move::Piece { from, to, promotion },
            None => Move::Drop { role: self.role, to },
        })
    }
}

impl VariantMoves<'_> {
    /// Goes on to the next piece.
    fn advance<R: VariantRules>(&mut self) -> Option<()> {
        let Self { position, ref pieces, must_capture, .. } = *self;
        if let Some(&role) = self.drops.split_off_first() {
            let targets = R::drop_targets(position, pieces, role);
            self.role = role;
            self.targets = SquaresByFile::new(targets);
            return Some(());
        }
        let from = self.movers.next()?;
        let (_, role) = position.board().piece_at(from)?;
        let steps = legal_steps::<R>(pieces, role, from);
        let steps = steps.filter(|&step| !must_capture || pieces.taken_by(step) != 0);
        let mut targets = steps.fold(0, |targets, step| targets | step.to.bit());
        if role == Role::King {
            targets |= position.castling_targets::<R>(pieces);
        }
        let promotes = role == Role::Pawn && targets & BACK_RANKS != 0;
        self.promotions = if promotes { R::PROMOTIONS } else { &[] };
        self.from = Some(from);
        self.targets = SquaresByFile::new(targets);
        Some(())
    }
}

/// The legal moves of one piece, leaving out castling. This ignores the rule of compulsory
/// captures, which the caller applies.
#[inline]
fn legal_steps<R: VariantRules>(
    pieces: &Pieces,
    role: Role,
    from: Square,
) -> impl Iterator<Item = Step> {
    let steps = Squares(pieces.targets(role, from, R::HAS_FIRST_RANK_PAWNS)).map(move |to| {
        let is_en_passant = role == Role::Pawn && pieces.en_passant == Some(to);
        Step { color: pieces.turn, role, from, to, promotion: None, is_en_passant }
    });
    steps.filter(|&step| R::check_step(pieces, step).is_ok())
}

/// Whether any piece has a legal move other than castling. The king is tried first, because most
/// checks can be escaped by moving it.
#[inline]
pub(super) fn has_legal_step<R: VariantRules>(pieces: &Pieces) -> bool {
    let roles = [Role::King, Role::Knight, Role::Pawn, Role::Queen, Role::Rook, Role::Bishop];
    roles.into_iter().any(|role| {
        Squares(pieces.ours.of(role))
            .any(|from| legal_steps::<R>(pieces, role, from).next().is_some())
    })
}

impl Position {
    /// The legal moves, written as [`Played::coordinates`](super::Played::coordinates) would be,
    /// and sorted by that text. Drops start with a capital letter, so they come first. There are no
    /// moves once the game has ended.
    ///
    /// ```
    /// use fen_core::variant::{Position, Variant};
    ///
    /// assert_eq!(Position::start(Variant::Horde, Default::default()).legal_moves().count(), 8);
    /// ```
    #[inline]
    pub fn legal_moves(&self) -> LegalMoves<'_> {
        LegalMoves(match self.standard() {
            Some(standard) => Moves::Standard(standard.legal_moves()),
            None => Moves::Variant(self.variant_moves()),
        })
    }

    fn variant_moves(&self) -> VariantMoves<'_> {
        let pieces = Pieces::of(self.board());
        let goes_on = self.extras.end.is_none();
        VariantMoves {
            position: self,
            pieces,
            must_capture: with_rules!(self.variant(), R => R::compulsory_capture(&pieces).is_some()),
            drops: if goes_on { &DROPS } else { &[] },
            movers: SquaresByFile::new(if goes_on { pieces.ours.squares() } else { 0 }),
            role: Role::Pawn,
            from: None,
            targets: SquaresByFile::new(0),
            promotions: &[],
            listed: 0,
        }
    }

    #[inline(never)]
    pub(super) fn has_legal_move(&self) -> bool {
        if let Some(standard) = self.standard() {
            return standard.has_legal_move();
        }
        let pieces = Pieces::of(self.board());
        self.extras.end.is_none()
            && with_rules!(self.variant(), R => {
                has_legal_step::<R>(&pieces)
                    || DROPS.into_iter().any(|role| R::drop_targets(self, &pieces, role) != 0)
                    || self.castling_targets::<R>(&pieces) != 0
            })
    }

    fn castling_targets<R: VariantRules>(&self, pieces: &Pieces) -> u64 {
        let wings = [Wing::King, Wing::Queen].into_iter();
        let castles = wings.filter_map(|wing| self.legal_castle::<R>(pieces, wing).ok());
        castles.fold(0, |targets, castle| targets | self.board().castling_target(castle).bit())
    }

    pub(super) fn legal_castle<R: VariantRules>(
        &self,
        pieces: &Pieces,
        wing: Wing,
    ) -> Result<Castle, MoveError> {
        if !R::HAS_CASTLING {
            return Err(Violation::NoCastling.into());
        }
        let king = Squares(pieces.ours.kings).next().ok_or(MoveError::NoCastlingRight)?;
        let castle = self.board().unblocked_castle(king, wing)?;
        let (king_to, rook_to) = castle.targets();
        // The squares that the king passes are tested with the rook still in place, because it may
        // shield them. The king's target is tested with the rook moved, because that may expose it.
        let before = pieces.occupied & !king.bit();
        let after = before & !castle.rook.bit() | rook_to.bit();
        let is_attacked = |square, occupied| R::checkers(&pieces.theirs, square, occupied) != 0;
        let passes_check =
            Squares(between(king, king_to)).any(|square| is_attacked(square, before));
        if self.is_check() || passes_check || is_attacked(king_to, after) {
            return Err(MoveError::CastlingThroughCheck);
        }
        Ok(castle)
    }
}
