//! The rules in which a variant can differ from standard chess.
//!
//! [`VariantRules`] has a constant or a method for each such rule, and its defaults describe
//! standard chess. Each variant is a unit struct in a file of its own, and overrides only what
//! differs. The methods look at the board through [`Pieces`], and keep the variant's own state in
//! [`Extras`]. The code that plays and lists moves is generic over the trait, and [`with_rules`]
//! picks the implementation for a [`Variant`](super::Variant) at run time.

pub(super) mod antichess;
pub(super) mod atomic;
pub(super) mod crazyhouse;
pub(super) mod horde;
pub(super) mod king_of_the_hill;
pub(super) mod racing_kings;
pub(super) mod three_check;

use super::{End, Played, Position, Violation, pieces::Pieces, position::Extras};
use crate::{
    Color, Fen, FenError, MoveError, Options, Role, Square, attack::Army, fen::update::Step,
};

pub(super) trait VariantRules {
    const START: &str = Fen::START;
    /// Whether the pieces on the board have exactly the same legal moves as in standard chess, with
    /// the same effects on the board. If so, the variant can use the fast path of standard chess.
    const HAS_STANDARD_STEPS: bool = false;
    const HAS_CASTLING: bool = true;
    /// Whether a pawn on its own first rank may advance two squares.
    const HAS_FIRST_RANK_PAWNS: bool = false;
    /// The pieces that a pawn may promote to, in the alphabetical order of their letters.
    const PROMOTIONS: &[Role] = &[Role::Bishop, Role::Knight, Role::Queen, Role::Rook];

    /// Reads a FEN. The variant's own fields go into `extras`, and the six standard ones are
    /// returned.
    fn read_fen(text: &[u8], options: Options, _extras: &mut Extras) -> Result<Fen, FenError> {
        Fen::from_ascii(text, options)
    }

    /// Adds the variant's own fields to the EPD in `out[..len]`, and returns the new length.
    #[inline]
    fn write_extras(_: &Position, _out: &mut [u8; Position::BUFFER_LEN], len: usize) -> usize {
        len
    }

    /// Checks the kings and the pawns of a position that has been read.
    fn check_position(pieces: &Pieces) -> Result<(), FenError> {
        pieces.check_one_king_each()?;
        pieces.check_pawns(0)
    }

    /// The pieces of `enemy` that would check a king on `square`, when the `occupied` squares block their lines.
    #[inline(always)]
    fn checkers(enemy: &Army, square: Square, occupied: u64) -> u64 {
        enemy.attackers(square, occupied)
    }

    #[inline(always)]
    fn is_in_check(pieces: &Pieces, color: Color) -> bool {
        let king = pieces.army(color).kings;
        king != 0
            && Self::checkers(pieces.army(!color), Square::first_of(king), pieces.occupied) != 0
    }

    /// Checks whether a pseudo-legal move, which is one that fits the way that the piece moves, is
    /// legal in this variant.
    #[inline(always)]
    fn check_step(pieces: &Pieces, step: Step) -> Result<(), MoveError> {
        check_king_safety::<Self>(pieces, step, pieces.taken_by(step) & !step.to.bit())
    }

    /// If the side to move is obliged to capture, the target square of one such capture.
    #[inline]
    fn compulsory_capture(_: &Pieces) -> Option<Square> {
        None
    }

    /// The squares that are emptied after a move has been made. Only Atomic has any.
    #[inline]
    fn explosion(_: &Pieces, _: Step) -> u64 {
        0
    }

    /// Where the side to move may drop such a piece.
    #[inline]
    fn drop_targets(_: &Position, _: &Pieces, _: Role) -> u64 {
        0
    }

    #[inline]
    fn check_drop(_: &Position, _: &Pieces, _: Role, _: Square) -> Result<(), MoveError> {
        Err(Violation::NoDrops.into())
    }

    /// Updates the variant's own fields after a move.
    #[inline]
    fn record(_: &mut Position, _: Played) {}

    /// How the game has ended, if it has ended by a rule that standard chess lacks.
    #[inline]
    fn end(_: &Pieces, _: &Extras) -> Option<End> {
        None
    }

    /// Whether neither side could ever win.
    fn is_insufficient_material(_: &Pieces, _: &Extras) -> bool {
        false
    }
}

/// Gives [`with_rules`] a type for standard chess. Moves are never played through it, because
/// [`crate::Position`] plays standard chess faster.
pub(super) struct Standard;

impl VariantRules for Standard {}

/// Checks that the mover's king, if it has one, is safe once `step` has been made and the `cleared` squares are empty.
#[inline(always)]
fn check_king_safety<R: VariantRules + ?Sized>(
    pieces: &Pieces,
    step: Step,
    cleared: u64,
) -> Result<(), MoveError> {
    let Step { role, from, to, .. } = step;
    let king = if role == Role::King { to } else { Square::first_of(pieces.ours.kings) };
    let occupied = (pieces.occupied & !from.bit() | to.bit()) & !cleared;
    let checkers = R::checkers(&pieces.theirs, king, occupied) & !(to.bit() | cleared);
    if pieces.ours.kings == 0 || checkers == 0 { Ok(()) } else { Err(MoveError::KingInCheck) }
}

/// Reads a standard FEN from an iterator, so that a variant can filter out its own text first.
fn read_bytes(bytes: impl Iterator<Item = u8>, options: Options) -> Result<Fen, FenError> {
    // No valid FEN is long enough to fill the buffer, so text that does is rejected even if its
    // truncated form can be read.
    let mut text = [0; Fen::BUFFER_LEN];
    let mut len = 0;
    for (slot, byte) in text.iter_mut().zip(bytes) {
        *slot = byte;
        len += 1;
    }
    let fen = Fen::from_ascii(&text[..len], options)?;
    if len < text.len() { Ok(fen) } else { Err(FenError::FieldCount) }
}

/// Compiles `$body` once for each variant, with `$rules` naming that variant's [`VariantRules`]
/// type, and runs the copy for `$variant`.
macro_rules! with_rules {
    ($variant:expr, $rules:ident => $body:expr) => {
        with_rules!($variant, $rules => $body;
            Standard: Standard,
            Crazyhouse: crazyhouse::Crazyhouse,
            Atomic: atomic::Atomic,
            Antichess: antichess::Antichess,
            KingOfTheHill: king_of_the_hill::KingOfTheHill,
            ThreeCheck: three_check::ThreeCheck,
            Horde: horde::Horde,
            RacingKings: racing_kings::RacingKings
        )
    };
    ($variant:expr, $rules:ident => $body:expr; $($name:ident: $($path:ident)::+),+) => {
        match $variant {$(
            $crate::variant::Variant::$name => {
                type $rules = $crate::variant::rules::$($path)::+;
                $body
            }
        )+}
    };
}
pub(super) use with_rules;
