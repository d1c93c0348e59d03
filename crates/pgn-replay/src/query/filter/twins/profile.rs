//! Reduces a game to what decides whether it has a twin.

use fen_core::variant::Move;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::occasion::Occasion;
use crate::buffer::Buffer;
use crate::facts::{GameFacts, notes, position};

/// A game that is the beginning of another can be its twin only if it has this many plies.
pub const OPENING_PLIES: usize = 20;

/// What a worker sends to the [`TwinSearch`](super::TwinSearch) for one game.
pub struct Profile {
    pub(super) hashes: GameHashes,
    pub(super) names: [String; 2],
    /// The [`packed_move`] of each move of the main line after the opening.
    pub(super) later_moves: Vec<[u8; 2]>,
}

/// The part of a profile that is kept in memory as it is.
#[derive(Clone, Copy)]
pub(super) struct GameHashes {
    pub number: u64,
    /// The hash of the starting position and the first [`OPENING_PLIES`] moves. All twins share it.
    pub opening: u64,
    /// The same hash, continued to the end of the main line.
    pub line: u64,
    /// The hash of the comments, NAGs and side lines, or 0 if there are none.
    pub notes: u64,
    pub occasion: Occasion,
}

impl Profile {
    /// Returns `None` for a rejected game, whose moves are not all known.
    pub fn of(facts: &GameFacts) -> Option<Self> {
        if facts.is_rejected {
            return None;
        }
        let plies = &facts.replay.plies;
        let start = &plies[0].position;
        // For each ply, the hash of the line that leads to it.
        let mut lines = Vec::with_capacity(plies.len());
        lines.push(position::identity(start) as u64 ^ start.variant() as u64);
        let mut opening = lines[0];
        let mut later_moves = Vec::with_capacity(plies.len().saturating_sub(OPENING_PLIES));
        for ply in &plies[1..] {
            let code = packed_move(ply.played?.coordinates);
            let line = extended(lines[ply.parent as usize], code);
            lines.push(line);
            if ply.variation == 0 && ply.number as usize <= OPENING_PLIES {
                opening = line;
            } else if ply.variation == 0 {
                later_moves.push(code);
            }
        }
        let hashes = GameHashes {
            number: facts.number,
            opening,
            line: lines[facts.replay.last],
            notes: hash_of_notes(facts, &lines),
            occasion: Occasion::of(facts),
        };
        let names = ["White", "Black"].map(|side| facts.game.tag(side).unwrap_or_default().into());
        Some(Self { hashes, names, later_moves })
    }
}

/// The hash of a line with one more move.
pub(super) fn extended(line: u64, code: [u8; 2]) -> u64 {
    xxh3_64_with_seed(&code, line)
}

/// Two bytes that no other move has.
fn packed_move(played: Move) -> [u8; 2] {
    match played {
        Move::Piece { from, to, promotion } => {
            let piece = promotion.map_or(0, |role| role as usize);
            ((piece << 12 | from.index() << 6 | to.index()) as u16).to_le_bytes()
        }
        Move::Drop { role, to } => [to.index() as u8, 0x80 | role as u8],
        _ => [0, 0],
    }
}

/// Programs that save a game reorder its side lines and NAGs, and join or wrap its comments. So the
/// hash is a sum over the plies, and takes only the words of each ply's comments.
fn hash_of_notes(facts: &GameFacts, lines: &[u64]) -> u64 {
    let plies = &facts.replay.plies;
    let mut notes = notes::of(facts.game, facts.replay);
    if notes.is_empty() && !facts.replay.has_side_lines() {
        return 0;
    }
    let side_moves = plies.iter().zip(lines).filter(|(ply, _)| ply.variation > 0);
    let mut sum = side_moves.fold(0_u64, |sum, (_, line)| sum.wrapping_add(*line));
    let place = |(ply, note): &(u32, notes::Note)| (*ply, note.kind());
    notes.sort_by_key(place);
    let mut text = Buffer::default();
    for alike in notes.chunk_by(|one, other| place(one) == place(other)) {
        let (ply, kind) = place(&alike[0]);
        text.clear();
        text.extend(&lines[ply as usize].to_le_bytes());
        text.extend(&kind.to_le_bytes());
        alike.iter().for_each(|(_, note)| note.write_words(&mut text));
        sum = sum.wrapping_add(xxh3_64(&text));
    }
    sum.max(1)
}
