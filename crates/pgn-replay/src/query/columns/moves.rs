//! Getters for the columns about the move. Ply 0 has no move, so most of them are absent there.

use std::borrow::Cow;

use fen_core::variant::{Move, San};
use fen_core::{Color, Role, Square};

use super::Token;
use crate::facts::{PlyFacts, move_index};

pub fn ply(row: PlyFacts) -> u32 {
    row.ply().number
}

pub fn move_number(row: PlyFacts) -> Option<u32> {
    Some(row.before()?.ply().position.board().move_number())
}

pub fn side(row: PlyFacts<'_>) -> Option<Token<'_>> {
    Some(Token::Letter(if row.mover()? == Color::White { b'w' } else { b'b' }))
}

pub fn san(row: PlyFacts) -> Option<San> {
    Some(row.played()?.san)
}

pub fn uci(row: PlyFacts) -> Option<Move> {
    Some(row.played()?.coordinates)
}

#[inline(always)]
pub fn move_index(row: PlyFacts) -> Option<i16> {
    move_index::index_of(uci(row)?)
}

pub fn piece(row: PlyFacts) -> Option<Role> {
    row.played()?.role
}

pub fn from(row: PlyFacts) -> Option<Square> {
    let Move::Piece { from, .. } = uci(row)? else { return None };
    Some(from)
}

pub fn to(row: PlyFacts) -> Option<Square> {
    let (Move::Piece { to, .. } | Move::Drop { to, .. }) = uci(row)? else { return None };
    Some(to)
}

pub fn captured(row: PlyFacts) -> Option<Role> {
    row.played()?.captured
}

pub fn promotion(row: PlyFacts) -> Option<Role> {
    let Move::Piece { promotion, .. } = uci(row)? else { return None };
    promotion
}

pub fn is_castle(row: PlyFacts) -> Option<bool> {
    Some(row.played()?.is_castle)
}

pub fn is_en_passant(row: PlyFacts) -> Option<bool> {
    Some(row.played()?.is_en_passant)
}

pub fn movetext_before(row: PlyFacts<'_>) -> Option<Cow<'_, str>> {
    Some(row.before()?.movetext())
}

pub fn variation(row: PlyFacts) -> u32 {
    row.ply().variation
}

pub fn in_book(row: PlyFacts) -> Option<bool> {
    row.is_in_book()
}

pub fn is_novelty(row: PlyFacts) -> Option<bool> {
    row.is_novelty()
}
