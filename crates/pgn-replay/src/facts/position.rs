//! What is worked out from positions.

use std::collections::HashMap;

use fen_core::{CastlingNotation, Color, EnPassantMode, Fen, Move, Position, Role};
use pgn_reader::shakmaty::{
    self, CastlingSide,
    zobrist::{Zobrist64, ZobristValue},
};

use crate::replay::Ply;

/// A hash of the first four fields, as they are written.
pub fn epd_hash(fen: &Fen) -> u128 {
    let mut text = [0; Fen::BUFFER_LEN];
    let len = fen.write_epd_to(&mut text);
    xxhash_rust::xxh3::xxh3_128(&text[..len])
}

/// The same for positions that the laws of chess call the same.
pub fn identity(fen: &Fen) -> u128 {
    epd_hash(&fen.with_style(EnPassantMode::Legal, CastlingNotation::XFen))
}

/// By ply, how often its position has stood on the way to it.
pub fn repetitions(plies: &[Ply]) -> Vec<u32> {
    let keys: Vec<u128> = plies.iter().map(|ply| identity(ply.position.fen())).collect();
    let mut on_path: HashMap<u128, u32> = HashMap::with_capacity(plies.len());
    on_path.insert(keys[0], 1);
    let mut repetitions = vec![1];
    for index in 1..plies.len() {
        // Go from the ply before to this one, by way of the last ply that they share.
        let (mut left, mut entered) = (index - 1, index);
        while left != entered {
            let is_leaving = plies[left].number >= plies[entered].number;
            let (end, change) = if is_leaving { (&mut left, -1) } else { (&mut entered, 1) };
            let count = on_path.entry(keys[*end]).or_default();
            *count = count.saturating_add_signed(change);
            *end = plies[*end].parent as usize;
        }
        repetitions.push(on_path[&keys[index]]);
    }
    repetitions
}

pub fn material(fen: &Fen) -> i32 {
    let value = |square| match fen.piece_at(square) {
        Some((color, role)) => [1, 3, 3, 5, 9, 0][role as usize] * [1, -1][color as usize],
        None => 0,
    };
    fen.occupied().map(value).sum()
}

/// The Polyglot key, from shakmaty's copy of its table.
pub fn zobrist(fen: &Fen) -> u64 {
    let their_color = |color| shakmaty::Color::from_white(color == Color::White);
    let mut key = Zobrist64::default();
    for (square, (color, role)) in
        fen.occupied().filter_map(|square| Some((square, fen.piece_at(square)?)))
    {
        let piece = shakmaty::Role::ALL[role as usize].of(their_color(color));
        key ^= Zobrist64::zobrist_for_piece(shakmaty::Square::ALL[square.index()], piece);
    }
    for rook in fen.castling_rooks() {
        let color = if rook.rank() == 0 { Color::White } else { Color::Black };
        let is_kingside = fen.squares_of(color, Role::King).any(|king| king < rook);
        key ^= Zobrist64::zobrist_for_castling_right(
            their_color(color),
            CastlingSide::from_king_side(is_kingside),
        );
    }
    // Polyglot asks for a pawn beside the one that moved, and not whether it may take.
    if let Some(square) = fen.en_passant(EnPassantMode::Adjacent) {
        key ^=
            Zobrist64::zobrist_for_en_passant_file(shakmaty::File::ALL[usize::from(square.file())]);
    }
    if fen.turn() == Color::White {
        key ^= Zobrist64::zobrist_for_white_turn();
    }
    key.0
}

/// In the order of their text.
pub fn sorted_legal_moves(position: &Position) -> Vec<Move> {
    let mut moves: Vec<Move> = position.legal_moves().collect();
    moves.sort_by_cached_key(|chosen| {
        let mut text = [0; 8];
        let len = chosen.write_to(&mut text);
        u64::from_be_bytes(text) & u64::MAX << (64 - 8 * len)
    });
    moves
}
