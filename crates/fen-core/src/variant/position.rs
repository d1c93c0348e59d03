//! A legal position of any variant.

use core::fmt;

use super::{
    End, Ending, Variant,
    pieces::Pieces,
    pockets::Pockets,
    rules::{VariantRules, with_rules},
};
use crate::{
    CastlingNotation, Color, EnPassantMode, Fen, FenError, Options, Role, Square, Squares,
    fen::update::Step, geometry::attack_origins,
};

/// A legal position of any variant, held as the text of its FEN and played forward. It is displayed as that FEN.
///
/// ```
/// use fen_core::variant::{Position, Variant};
///
/// let fen = b"4k3/1Q~6/8/8/4b3/8/8/K7/n b - - 0 1";
/// let mut position = Position::from_ascii(Variant::Crazyhouse, fen, Default::default())?;
/// position.play_san("Bxb7".parse()?)?;
/// assert_eq!(position.to_string(), "4k3/1b6/8/8/8/8/8/K7[np] w - - 0 2");
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    /// The board and the other standard fields. In standard chess this is the whole position. In a
    /// variant, its king squares are kept up to date, and its methods for moves can be used, only
    /// if [`VariantRules::HAS_STANDARD_STEPS`] is true.
    pub(super) chess: crate::Position,
    pub(super) extras: Extras,
}

/// The state that a variant's position has in addition to the six standard fields of a FEN.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Extras {
    pub variant: Variant,
    /// Set if a rule of the variant has ended the game. Checkmate is not stored here, because it is
    /// only looked for on request.
    pub end: Option<End>,
    /// Crazyhouse: the squares of the promoted pieces, whose letters are followed by `~` in the
    /// FEN.
    pub promoted: u64,
    pub pockets: Pockets,
    /// Three-check: how many more checks each side needs to win, indexed by colour.
    pub checks: [u8; 2],
    /// Racing Kings: whether the position has been mirrored, which makes the first rank the goal.
    pub is_mirrored: bool,
}

impl Extras {
    pub const NONE: Self = Self {
        variant: Variant::Standard,
        end: None,
        promoted: 0,
        pockets: Pockets::EMPTY,
        checks: [0; 2],
        is_mirrored: false,
    };
}

impl Position {
    /// The size of the buffer that [`Position::write_to`] needs. A FEN takes at most 169 bytes of it.
    pub const BUFFER_LEN: usize = 192;

    /// The variant's starting position.
    pub fn start(variant: Variant, options: Options) -> Self {
        let fen = with_rules!(variant, R => R::START);
        Self::from_ascii(variant, fen.as_bytes(), options).expect("a starting position is legal")
    }

    /// Reads a FEN, and checks that it is a position that moves can be played from, or one in which
    /// the game has just ended. It need not be reachable from the starting position.
    ///
    /// Crazyhouse pockets are written as `[Qn]` or as a ninth rank. Three-check counts are written
    /// either as the checks still needed (`3+3`, before the counters) or as the checks already
    /// given (`+0+0`, at the end). Pockets or counts that are left out have their starting values.
    ///
    /// # Errors
    ///
    /// Any error of [`Fen::from_ascii`], or the position is impossible in the variant.
    pub fn from_ascii(variant: Variant, text: &[u8], options: Options) -> Result<Self, FenError> {
        if variant == Variant::Standard {
            return crate::Position::from_ascii(text, options).map(Self::from);
        }
        with_rules!(variant, R => Self::read::<R>(variant, text.trim_ascii(), options))
    }

    fn read<R: VariantRules>(
        variant: Variant,
        text: &[u8],
        options: Options,
    ) -> Result<Self, FenError> {
        let mut extras = Extras { variant, ..Extras::NONE };
        let fen = R::read_fen(text, options, &mut extras)?;
        let pieces = Pieces::of(&fen);
        if !R::HAS_CASTLING && fen.castling.rooks != 0 {
            return Err(super::Violation::NoCastling.into());
        }
        R::check_position(&pieces)?;
        if R::is_in_check(&pieces, !fen.turn) {
            return Err(FenError::OpponentInCheck);
        }
        // Variants that don't track the kings' squares keep these placeholders. `mirror` maps e1
        // and e8 to each other, so a mirrored position still equals the same position read from
        // text.
        let kings = [Square::at(4, 0), Square::at(4, 7)];
        let mut position = Self { chess: crate::Position { fen, kings, in_check: false }, extras };
        position.note_kings::<R>(&pieces);
        position.settle::<R>(&pieces);
        Ok(position)
    }

    /// Records whether the side to move is in check and, if the variant tracks them, the kings'
    /// squares.
    #[inline]
    pub(super) fn note_kings<R: VariantRules>(&mut self, pieces: &Pieces) {
        self.chess.in_check = R::is_in_check(pieces, pieces.turn);
        if R::HAS_STANDARD_STEPS {
            let king = |color| Square::first_of(pieces.army(color).kings);
            self.chess.kings = [king(Color::White), king(Color::Black)];
        }
    }

    /// Records whether a rule of the variant has ended the game, and whether an en passant capture
    /// is legal under the variant's rules.
    #[inline]
    pub(super) fn settle<R: VariantRules>(&mut self, pieces: &Pieces) {
        self.extras.end = R::end(pieces, &self.extras);
        let Some(to) = pieces.en_passant else { return };
        let color = pieces.turn;
        let role = Role::Pawn;
        let step = |from| Step { color, role, from, to, promotion: None, is_en_passant: true };
        let mut takers = Squares(pieces.ours.pawns & attack_origins(color, role, to));
        let is_legal = self.extras.end.is_none()
            && takers.any(|from| R::check_step(pieces, step(from)).is_ok());
        self.chess.fen.en_passant = self.chess.fen.en_passant.with_legality(is_legal);
    }

    /// The rules that it is played by.
    #[inline]
    pub fn variant(&self) -> Variant {
        self.extras.variant
    }

    /// The six fields that every FEN has, without the pockets, promotion marks or counts of checks.
    #[inline]
    pub fn board(&self) -> &Fen {
        &self.chess.fen
    }

    /// The position as a [`crate::Position`], if the game is standard chess or Chess960.
    #[inline]
    pub fn standard(&self) -> Option<&crate::Position> {
        (self.variant() == Variant::Standard).then_some(&self.chess)
    }

    /// How many such pieces a side has in hand. Only in Crazyhouse are there any.
    #[inline]
    pub fn pocket(&self, color: Color, role: Role) -> u8 {
        self.extras.pockets.count(color, role)
    }

    /// The squares of the promoted pieces, which go into a pocket as pawns when they are captured.
    /// The set is empty except in Crazyhouse.
    #[inline]
    pub fn promoted(&self) -> Squares {
        Squares(self.extras.promoted)
    }

    /// In Three-check, how many more checks a side needs to win.
    #[inline]
    pub fn remaining_checks(&self, color: Color) -> Option<u8> {
        (self.variant() == Variant::ThreeCheck).then_some(self.extras.checks[color as usize])
    }

    /// Whether the side to move is in check.
    #[inline]
    pub fn is_check(&self) -> bool {
        self.chess.in_check
    }

    /// Whether the side to move is in check and has no legal move. No move is legal once the game
    /// has ended, so the third check in Three-check counts as checkmate.
    #[inline]
    pub fn is_checkmate(&self) -> bool {
        self.is_check() && !self.has_legal_move()
    }

    /// Whether the side to move has no legal move, though it is not in check and no other rule has ended the game.
    pub fn is_stalemate(&self) -> bool {
        !self.is_check() && !self.is_variant_end() && !self.has_legal_move()
    }

    /// Whether the game has ended in a way that standard chess lacks.
    #[inline]
    pub fn is_variant_end(&self) -> bool {
        self.extras.end.is_some_and(|end| end.cause != Ending::Stalemate)
    }

    /// Whether the pieces that are left allow neither side to win. Play may still go on.
    pub fn is_insufficient_material(&self) -> bool {
        if let Some(standard) = self.standard() {
            return standard.is_insufficient_material();
        }
        let pieces = Pieces::of(self.board());
        with_rules!(self.variant(), R => R::is_insufficient_material(&pieces, &self.extras))
    }

    /// How the game has ended, or `None` if the side to move has a legal move.
    pub fn end(&self) -> Option<End> {
        if self.extras.end.is_some() {
            self.extras.end
        } else if self.has_legal_move() {
            None
        } else if self.is_check() {
            Some(Ending::Checkmate.won_by(!self.board().turn))
        } else {
            Some(Ending::Stalemate.drawn())
        }
    }

    /// The same position, written in another style.
    #[must_use]
    pub fn with_style(mut self, en_passant: EnPassantMode, castling: CastlingNotation) -> Self {
        self.chess.fen = self.chess.fen.with_style(en_passant, castling);
        self
    }

    /// The position flipped as by [`Fen::mirror`], with the two sides' pockets and counts of checks
    /// swapped too.
    ///
    /// The result has the same legal moves and the same end as this position, mirrored. In Racing
    /// Kings its goal is therefore the first rank, which its FEN has no way to record.
    #[inline]
    #[must_use]
    pub fn mirror(&self) -> Self {
        let chess = self.chess.mirror();
        let Extras { variant, end, promoted, pockets, checks, is_mirrored } = self.extras;
        if variant == Variant::Standard {
            return chess.into();
        }
        let extras = Extras {
            variant,
            end: end.map(|end| End { winner: end.winner.map(|winner| !winner), ..end }),
            promoted: promoted.swap_bytes(),
            pockets: pockets.mirror(),
            checks: [checks[1], checks[0]],
            is_mirrored: variant == Variant::RacingKings && !is_mirrored,
        };
        Self { chess, extras }
    }

    /// Writes the FEN, in ASCII, and returns its length. The rest of `out` is scratch space.
    #[inline(always)]
    pub fn write_to(&self, out: &mut [u8; Self::BUFFER_LEN]) -> usize {
        #[inline(never)]
        fn write_any(position: &Position, out: &mut [u8; Position::BUFFER_LEN]) -> usize {
            let len = position.write_epd_to(out);
            position.board().write_counters_to(out, len)
        }
        match self.standard() {
            Some(standard) => standard.fen.write_to(front(out)),
            None => write_any(self, out),
        }
    }

    /// The same as [`Position::write_to`], but without the two counters.
    #[inline(always)]
    pub fn write_epd_to(&self, out: &mut [u8; Self::BUFFER_LEN]) -> usize {
        let len = self.board().write_epd_to(front(out));
        with_rules!(self.variant(), R => R::write_extras(self, out, len))
    }
}

#[inline(always)]
fn front(out: &mut [u8; Position::BUFFER_LEN]) -> &mut [u8; Fen::BUFFER_LEN] {
    out.first_chunk_mut().expect("a variant's buffer is the longer")
}

impl From<crate::Position> for Position {
    #[inline(always)]
    fn from(chess: crate::Position) -> Self {
        Self { chess, extras: Extras::NONE }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::display_written(|out| self.write_to(out), f)
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Position({}, {self})", self.variant())
    }
}
