//! Columns about the position. It is the one after the move, unless the column's meaning says otherwise.

use fen_core::{Color, Fen};

use super::{
    Token,
    list::{Board, Int16List, List, Planes, TextList},
};
use crate::facts::{PlyFacts, position};

pub fn fen(row: PlyFacts<'_>) -> &Fen {
    row.ply().position.fen()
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

pub fn repetition(row: PlyFacts) -> u32 {
    row.repetition()
}

pub fn piece_count(row: PlyFacts) -> u32 {
    fen(row).occupied().bits().count_ones()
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

pub fn zobrist(row: PlyFacts<'_>) -> Token<'_> {
    Token::Hex(position::zobrist(fen(row)))
}

pub fn legal_moves(row: PlyFacts<'_>) -> Option<TextList<'_>> {
    Some(TextList(List::LegalMoves(&row.before()?.ply().position)))
}

pub fn legal_move_indexes(row: PlyFacts<'_>) -> Option<Int16List<'_>> {
    Some(Int16List(List::LegalMoveIndexes(&row.before()?.ply().position)))
}

pub fn board(row: PlyFacts<'_>) -> Board<'_> {
    Board(fen(row))
}

pub fn planes(row: PlyFacts<'_>) -> Planes<'_> {
    Planes(fen(row))
}

/// Defines getters that give another's value at the ply before.
macro_rules! before {
    ($($name:ident = $after:ident -> $type:ty;)+) => {$(
        pub fn $name(row: PlyFacts<'_>) -> Option<$type> {
            row.before().map($after)
        }
    )+};
}

before! {
    fen_before = fen -> &Fen;
    epd_before = epd -> Token<'_>;
    zobrist_before = zobrist -> Token<'_>;
    is_check_before = is_check -> bool;
    piece_count_before = piece_count -> u32;
    material_before = material -> i32;
    white_material_before = white_material -> i32;
    black_material_before = black_material -> i32;
    pieces_before = pieces -> Token<'_>;
    board_before = board -> Board<'_>;
    planes_before = planes -> Planes<'_>;
}
