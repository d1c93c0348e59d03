//! Values computed from positions: hashes, repetitions, material and legal moves.

use std::collections::HashMap;

use fen_core::{CastlingNotation, Color, EnPassantMode, Fen, Move, Position, Role};
use pgn_reader::shakmaty::{
    self, CastlingSide,
    zobrist::{Zobrist64, ZobristValue},
};

use crate::replay::Ply;

/// A hash of the FEN's first four fields, as they are written.
pub fn epd_hash(fen: &Fen) -> u128 {
    let mut text = [0; Fen::BUFFER_LEN];
    let len = fen.write_epd_to(&mut text);
    xxhash_rust::xxh3::xxh3_128(&text[..len])
}

/// A hash that is equal for positions that the repetition rule counts as the same.
pub fn identity(fen: &Fen) -> u128 {
    epd_hash(&fen.with_style(EnPassantMode::Legal, CastlingNotation::XFen))
}

/// For each ply, how often its position has occurred in the line that leads to it, itself included.
pub fn repetitions(plies: &[Ply]) -> Vec<u32> {
    let keys: Vec<u128> = plies.iter().map(|ply| identity(ply.position.fen())).collect();
    let mut on_path: HashMap<u128, u32> = HashMap::with_capacity(plies.len());
    on_path.insert(keys[0], 1);
    let mut repetitions = vec![1];
    for index in 1..plies.len() {
        // `on_path` counts the line to `index - 1`, which may be another variation. Walk both plies
        // up to their common ancestor, removing the old line's positions and adding the new line's.
        let (mut old, mut new) = (index - 1, index);
        while old != new {
            let is_leaving = plies[old].number >= plies[new].number;
            let (end, change) = if is_leaving { (&mut old, -1) } else { (&mut new, 1) };
            let count = on_path.entry(keys[*end]).or_default();
            *count = count.saturating_add_signed(change);
            *end = plies[*end].parent as usize;
        }
        repetitions.push(on_path[&keys[index]]);
    }
    repetitions
}

/// White's material minus Black's, in pawns.
pub fn material(fen: &Fen) -> i32 {
    let value = |square| match fen.piece_at(square) {
        Some((color, role)) => [1, 3, 3, 5, 9, 0][role as usize] * [1, -1][color as usize],
        None => 0,
    };
    fen.occupied().map(value).sum()
}

/// The Polyglot key, from shakmaty's copy of its table.
pub fn zobrist(fen: &Fen) -> u64 {
    let shakmaty_color = |color| shakmaty::Color::from_white(color == Color::White);
    let mut key = Zobrist64::default();
    for (square, (color, role)) in
        fen.occupied().filter_map(|square| Some((square, fen.piece_at(square)?)))
    {
        let piece = shakmaty::Role::ALL[role as usize].of(shakmaty_color(color));
        key ^= Zobrist64::zobrist_for_piece(shakmaty::Square::ALL[square.index()], piece);
    }
    for rook in fen.castling_rooks() {
        let color = if rook.rank() == 0 { Color::White } else { Color::Black };
        let is_kingside = fen.squares_of(color, Role::King).any(|king| king < rook);
        key ^= Zobrist64::zobrist_for_castling_right(
            shakmaty_color(color),
            CastlingSide::from_king_side(is_kingside),
        );
    }
    // Polyglot hashes the en passant file whenever an enemy pawn stands beside the one that moved,
    // even if the capture is illegal.
    if let Some(square) = fen.en_passant(EnPassantMode::Adjacent) {
        key ^=
            Zobrist64::zobrist_for_en_passant_file(shakmaty::File::ALL[usize::from(square.file())]);
    }
    if fen.turn() == Color::White {
        key ^= Zobrist64::zobrist_for_white_turn();
    }
    key.0
}

/// The legal moves, in the alphabetical order of their UCI text.
pub fn sorted_legal_moves(position: &Position) -> Vec<Move> {
    let mut moves: Vec<Move> = position.legal_moves().collect();
    moves.sort_by_cached_key(|legal_move| {
        let mut text = [0; 8];
        let len = legal_move.write_to(&mut text);
        // Big-endian integers sort like their bytes. The mask keeps the first `len` bytes: `e2e4`
        // becomes 0x6532_6534_0000_0000.
        let text_mask = u64::MAX << (64 - 8 * len);
        u64::from_be_bytes(text) & text_mask
    });
    moves
}
