//! Getters for the columns about the position. This is the position after the move, unless the
//! column's meaning says otherwise.

use fen_core::Color;
use fen_core::variant::Position;

use super::Token;
use super::list::{Board, Int16List, List, Planes, TextList};
use crate::facts::{PlyFacts, position};

pub fn fen(row: PlyFacts<'_>) -> &Position {
    &row.ply().position
}

pub fn epd(row: PlyFacts<'_>) -> Token<'_> {
    Token::Epd(fen(row))
}

pub fn is_check(row: PlyFacts) -> bool {
    row.ply().position.is_check()
}

pub fn is_checkmate(row: PlyFacts) -> bool {
    row.ply().position.is_checkmate()
}

pub fn is_stalemate(row: PlyFacts) -> bool {
    row.ply().position.is_stalemate()
}

pub fn is_insufficient_material(row: PlyFacts) -> bool {
    row.ply().position.is_insufficient_material()
}

pub fn is_variant_end(row: PlyFacts) -> bool {
    row.ply().position.is_variant_end()
}

pub fn repetition(row: PlyFacts) -> u32 {
    row.repetition()
}

pub fn halfmove_clock(row: PlyFacts) -> u32 {
    row.halfmove_clock()
}

pub fn piece_count(row: PlyFacts) -> u32 {
    fen(row).board().occupied().bits().count_ones()
}

pub fn material(row: PlyFacts) -> i32 {
    white_material(row) - black_material(row)
}

pub fn white_material(row: PlyFacts) -> i32 {
    row.material().value(Color::White)
}

pub fn black_material(row: PlyFacts) -> i32 {
    row.material().value(Color::Black)
}

pub fn pieces(row: PlyFacts<'_>) -> Token<'_> {
    Token::Material(row.material())
}

pub fn zobrist(row: PlyFacts<'_>) -> Option<Token<'_>> {
    Some(Token::Hex(position::zobrist(fen(row).standard()?.fen())))
}

pub fn zobrist_before(row: PlyFacts<'_>) -> Option<Token<'_>> {
    row.before().and_then(zobrist)
}

pub fn legal_moves(row: PlyFacts<'_>) -> Option<TextList<'_>> {
    Some(TextList(List::LegalMoves(&row.before()?.ply().position)))
}

pub fn legal_sans(row: PlyFacts<'_>) -> Option<TextList<'_>> {
    Some(TextList(List::LegalSans(&row.before()?.ply().position)))
}

pub fn legal_move_indexes(row: PlyFacts<'_>) -> Option<Int16List<'_>> {
    Some(Int16List(List::LegalMoveIndexes(&row.before()?.ply().position)))
}

pub fn board(row: PlyFacts<'_>) -> Board<'_> {
    Board(fen(row).board())
}

pub fn planes(row: PlyFacts<'_>) -> Planes<'_> {
    Planes(fen(row).board())
}

/// Defines each `_before` getter by applying another getter to the previous ply.
macro_rules! before {
    ($($name:ident = $after:ident -> $type:ty;)+) => {$(
        pub fn $name(row: PlyFacts<'_>) -> Option<$type> {
            row.before().map($after)
        }
    )+};
}

before! {
    fen_before = fen -> &Position;
    epd_before = epd -> Token<'_>;
    is_check_before = is_check -> bool;
    halfmove_clock_before = halfmove_clock -> u32;
    piece_count_before = piece_count -> u32;
    material_before = material -> i32;
    white_material_before = white_material -> i32;
    black_material_before = black_material -> i32;
    pieces_before = pieces -> Token<'_>;
    board_before = board -> Board<'_>;
    planes_before = planes -> Planes<'_>;
}
