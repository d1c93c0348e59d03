//! Writes a book in the Polyglot format, which `facts/book/polyglot.rs` describes.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::ops::AddAssign;

use super::tally::{Counted, PositionBook};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::facts::book::polyglot::{BookEntry, move_code};
use crate::facts::{PlyFacts, position};
use crate::write::{SummaryPiece, SummaryPieces};

pub struct PolyglotBook;

// A book has millions of moves, and packing both structs saves a quarter of their memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(2))]
pub struct PolyglotMove {
    position: u64,
    code: u16,
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed(2))]
pub struct MoverScore {
    /// The mover's 2 × wins + draws.
    points: u64,
    /// This is only compared with `--min-games`, so it may stop at its greatest value.
    games: u32,
}

impl Hash for PolyglotMove {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // All keys of a table have the same top byte, and the product spreads the other bits over
        // it.
        state.write_u64((self.position ^ u64::from(self.code)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    }
}

impl AddAssign for MoverScore {
    fn add_assign(&mut self, other: Self) {
        self.points += other.points;
        self.games = self.games.saturating_add(other.games);
    }
}

impl PositionBook for PolyglotBook {
    type Key = PolyglotMove;
    type Counts = MoverScore;

    fn count(ply: PlyFacts) -> Option<(PolyglotMove, MoverScore)> {
        let code = move_code(ply.played()?)?;
        let position = position::zobrist(ply.before()?.ply().position.board());
        let points = ply.game.score(ply.mover()?).map_or(0, |score| (2.0 * score) as u64);
        Some((PolyglotMove { position, code }, MoverScore { points, games: 1 }))
    }

    /// The tables are then in the order of the file, and can be sorted one at a time.
    fn table_of(key: &PolyglotMove) -> u8 {
        (key.position >> 56) as u8
    }

    fn games(counts: &MoverScore) -> u64 {
        counts.games.into()
    }

    fn write(
        &self,
        tables: impl Iterator<Item = Counted<Self>> + Send + 'static,
    ) -> Result<SummaryPieces> {
        Ok(Box::new(tables.map(|moves| Ok(entries_of(moves)))))
    }
}

/// The entries of some moves. Those of one position have the greatest weight first.
fn entries_of(mut moves: Counted<PolyglotBook>) -> SummaryPiece {
    moves.sort_unstable_by_key(|&(key, score)| (key.position, Reverse(score.points), key.code));
    let mut out = Buffer::default();
    let position_of = |(key, _): &(PolyglotMove, MoverScore)| key.position;
    for moves in moves.chunk_by(|one, other| position_of(one) == position_of(other)) {
        let most = moves[0].1.points;
        for &(PolyglotMove { position, code }, score) in moves {
            out.extend(
                &BookEntry { key: position, code, weight: weight(score.points, most) }.to_bytes(),
            );
        }
    }
    SummaryPiece::new(out, moves.len())
}

/// The weight of a move with these points, in a position whose best move has `most`. It is at least
/// 1, because a weight of 0 would delete the move.
fn weight(points: u64, most: u64) -> u16 {
    let limit = u64::from(u16::MAX);
    let scaled = if most > limit { points * limit / most } else { points };
    scaled.max(1) as u16
}

#[cfg(test)]
mod tests {
    use super::weight;

    #[test]
    fn weights_are_scaled_only_where_they_would_not_fit() {
        assert_eq!([65_535, 7, 0].map(|points| weight(points, 65_535)), [65_535, 7, 1]);
        assert_eq!([131_070, 7, 1].map(|points| weight(points, 131_070)), [65_535, 3, 1]);
    }
}
