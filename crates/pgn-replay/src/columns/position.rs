//! Columns about the position. It is the one after the move, unless the column's meaning says otherwise.

use fen_core::{Fen, Move};

use super::Token;
use crate::facts::{PlyFacts, position};

pub fn fen(row: PlyFacts<'_>) -> &Fen {
    row.ply().position.fen()
}

pub fn fen_before(row: PlyFacts<'_>) -> Option<&Fen> {
    row.before().map(fen)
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
    position::material(fen(row))
}

pub fn zobrist(row: PlyFacts<'_>) -> Token<'_> {
    Token::Hex(position::zobrist(fen(row)))
}

pub fn legal_moves(row: PlyFacts) -> Option<Vec<Move>> {
    // Few positions have more, so the list seldom grows.
    let mut moves = Vec::with_capacity(64);
    moves.extend(row.before()?.ply().position.legal_moves());
    Some(moves)
}
