//! What can be wrong with a FEN or a move.

use core::fmt;

use crate::{Color, Role, Square, variant::Violation};

/// Why text is not a FEN, or not a legal position. Ranks are numbered 1 to 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FenError {
    /// The placement does not have eight ranks.
    RankCount,
    /// This rank does not describe eight squares.
    RankLength(u8),
    /// This rank has two digits in a row.
    AdjacentDigits(u8),
    /// This byte of the placement is neither a piece nor a digit from 1 to 8.
    Character(u8),
    /// There are not four to six fields with one space between them.
    FieldCount,
    /// The side to move is not `w` or `b`.
    SideToMove,
    /// The castling field is neither `-` nor a list of rights with at most one for each side and
    /// wing.
    CastlingField,
    /// The king or the rook that this castling letter needs is not in place.
    CastlingRight(char),
    /// The en passant field is not `-` or a square that the other side's pawn can have passed.
    EnPassant,
    /// The halfmove clock is not a number of up to nine digits.
    HalfmoveClock,
    /// The move number is not a number of up to nine digits.
    MoveNumber,
    /// This side has no king.
    MissingKing(Color),
    /// This side has several kings.
    ExtraKing(Color),
    /// A pawn stands on the first or the last rank.
    PawnOnBackRank(Square),
    /// The side that is not to move is in check.
    OpponentInCheck,
    /// The position breaks a rule of its variant.
    Variant(Violation),
}

impl fmt::Display for FenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::RankCount => f.write_str("the placement does not have eight ranks"),
            Self::RankLength(rank) => write!(f, "rank {rank} does not have eight squares"),
            Self::AdjacentDigits(rank) => write!(f, "rank {rank} has two digits in a row"),
            Self::Character(byte) => {
                write!(f, "'{}' is neither a piece nor a digit from 1 to 8", byte.escape_ascii())
            }
            Self::FieldCount => f.write_str("expected four to six fields, one space apart"),
            Self::SideToMove => f.write_str("the side to move is not 'w' or 'b'"),
            Self::CastlingField => f.write_str("the castling field is malformed"),
            Self::CastlingRight(letter) => {
                write!(f, "castling right '{letter}' does not fit the king and rooks")
            }
            Self::EnPassant => f.write_str("no pawn can just have passed the en passant square"),
            Self::HalfmoveClock => f.write_str("the halfmove clock is not a number below 10^9"),
            Self::MoveNumber => f.write_str("the move number is not a number below 10^9"),
            Self::MissingKing(color) => write!(f, "there is no {color} king"),
            Self::ExtraKing(color) => write!(f, "there is more than one {color} king"),
            Self::PawnOnBackRank(square) => write!(f, "a pawn stands on {square}"),
            Self::OpponentInCheck => f.write_str("the king of the side not to move is in check"),
            Self::Variant(violation) => violation.fmt(f),
        }
    }
}

/// Why a move can't be played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MoveError {
    /// The square that the move starts from is empty.
    EmptySquare(Square),
    /// The piece on this square belongs to the side that is not to move.
    OpponentsPiece(Square),
    /// The mover's own piece stands on the target square.
    OwnPiece(Square),
    /// No such piece, on the file or rank given, can reach the square.
    Unreachable(Color, Role, Square),
    /// The pieces on these squares can both make the move.
    Ambiguous(Square, Square),
    /// The move is written as a capture, but this square is empty.
    NothingToCapture(Square),
    /// The mover's king would be in check.
    KingInCheck,
    /// A pawn reaches the last rank and no piece is named.
    MissingPromotion,
    /// A promotion is named for another move, or to a pawn or a king.
    BadPromotion,
    /// The right to castle on that wing is gone.
    NoCastlingRight,
    /// A piece stands in the way of castling.
    CastlingBlocked,
    /// The king would castle out of, through or into check.
    CastlingThroughCheck,
    /// The move breaks a rule of the variant.
    Variant(Violation),
}

impl fmt::Display for MoveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::EmptySquare(square) => write!(f, "there is no piece on {square}"),
            Self::OpponentsPiece(square) => {
                write!(f, "the piece on {square} belongs to the side not to move")
            }
            Self::OwnPiece(square) => write!(f, "the mover's own piece stands on {square}"),
            Self::Unreachable(color, role, to) => write!(f, "no {color} {role} can reach {to}"),
            Self::Ambiguous(one, other) => {
                write!(f, "ambiguous: the pieces on {one} and {other} can both make this move")
            }
            Self::NothingToCapture(square) => write!(f, "there is nothing to capture on {square}"),
            Self::KingInCheck => f.write_str("the king would be in check"),
            Self::MissingPromotion => f.write_str("the promotion names no piece"),
            Self::BadPromotion => f.write_str(
                "only a pawn on the last rank promotes, to a queen, rook, bishop or knight",
            ),
            Self::NoCastlingRight => f.write_str("there is no right to castle on that wing"),
            Self::CastlingBlocked => f.write_str("a piece stands in the way of castling"),
            Self::CastlingThroughCheck => {
                f.write_str("the king may not castle out of, through or into check")
            }
            Self::Variant(violation) => violation.fmt(f),
        }
    }
}

/// Text that is not a coordinate move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseMoveError;

impl fmt::Display for ParseMoveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not a coordinate move such as e2e4, e2-e4 or c7c8q")
    }
}

/// Text that is not a move in standard algebraic notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseSanError;

impl fmt::Display for ParseSanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not an algebraic move such as e4, Nxf3+ or O-O")
    }
}

/// Any error of this crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The FEN is malformed or not a legal position.
    Fen(FenError),
    /// The coordinate move is malformed.
    ParseMove(ParseMoveError),
    /// The algebraic move is malformed.
    ParseSan(ParseSanError),
    /// The move can't be played.
    Move(MoveError),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fen(error) => write!(f, "bad FEN: {error}"),
            Self::ParseMove(error) => error.fmt(f),
            Self::ParseSan(error) => error.fmt(f),
            Self::Move(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

macro_rules! causes {
    ($($variant:ident($cause:ty)),*) => {$(
        impl core::error::Error for $cause {}

        impl From<$cause> for Error {
            fn from(cause: $cause) -> Self {
                Self::$variant(cause)
            }
        }
    )*};
}

causes!(Fen(FenError), ParseMove(ParseMoveError), ParseSan(ParseSanError), Move(MoveError));
