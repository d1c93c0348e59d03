//! Numbers for moves, as the outputs of a model.

use std::sync::LazyLock;

use fen_core::{Move, Role, Square};

/// In the order of their letters.
const PROMOTIONS: [Role; 4] = [Role::Bishop, Role::Knight, Role::Queen, Role::Rook];

/// By the two squares, the index of the move that does not promote. Its promotions come right after it.
static INDEXES: LazyLock<[[Option<i16>; 64]; 64]> = LazyLock::new(|| {
    let mut indexes = [[None; 64]; 64];
    for (index, listed) in (0..).zip(indexed_moves()) {
        if let Move::Piece { from, to, promotion: None } = listed {
            indexes[from.index()][to.index()] = Some(index);
        }
    }
    indexes
});

/// The 1,968 moves that a queen, a knight or a promoting pawn can make, sorted as text. The columns
/// `move_index` and `legal_move_indexes` give places in this list, from 0.
///
/// ```
/// let moves: Vec<_> = pgn_replay::indexed_moves().map(|listed| listed.to_string()).collect();
/// assert_eq!((moves.len(), &*moves[0], &*moves[1967]), (1968, "a1a2", "h8h7"));
/// ```
pub fn indexed_moves() -> impl Iterator<Item = Move> {
    let squares = || (0..64).filter_map(|at| Square::new(at / 8, at % 8));
    let pairs = squares().flat_map(move |from| squares().map(move |to| (from, to)));
    pairs.filter(|&(from, to)| is_queens_or_knights(from, to)).flat_map(|(from, to)| {
        let promotions = PROMOTIONS.into_iter().filter(move |_| can_promote(from, to)).map(Some);
        [None].into_iter().chain(promotions).map(move |promotion| Move::Piece {
            from,
            to,
            promotion,
        })
    })
}

/// The move's place in [`indexed_moves`].
#[inline]
pub fn index_of(coordinates: Move) -> Option<i16> {
    let Move::Piece { from, to, promotion } = coordinates else { return None };
    let index = INDEXES[from.index()][to.index()]?;
    let Some(role) = promotion else { return Some(index) };
    let place = PROMOTIONS.iter().position(|&other| other == role)?;
    can_promote(from, to).then_some(index + 1 + place as i16)
}

fn is_queens_or_knights(from: Square, to: Square) -> bool {
    let (files, ranks) = (from.file().abs_diff(to.file()), from.rank().abs_diff(to.rank()));
    from != to && (files == ranks || matches!(files * ranks, 0 | 2))
}

fn can_promote(from: Square, to: Square) -> bool {
    matches!((from.rank(), to.rank()), (6, 7) | (1, 0)) && from.file().abs_diff(to.file()) <= 1
}

#[cfg(test)]
mod tests {
    use shakmaty::{Bitboard, attacks};

    use super::*;

    #[test]
    fn the_moves_are_those_that_shakmaty_attacks_with_in_the_order_of_their_text() {
        let mut expected = Vec::new();
        for from in shakmaty::Square::ALL {
            let reach =
                attacks::queen_attacks(from, Bitboard::EMPTY) | attacks::knight_attacks(from);
            expected.extend(reach.into_iter().map(|to| format!("{from}{to}")));
            if [1, 6].contains(&(from.rank() as u8)) {
                for to in attacks::king_attacks(from) & Bitboard::BACKRANKS {
                    expected.extend(["q", "r", "b", "n"].map(|role| format!("{from}{to}{role}")));
                }
            }
        }
        expected.sort();
        assert!(indexed_moves().map(|listed| listed.to_string()).eq(expected));
        assert!(indexed_moves().map(index_of).eq((0..1968).map(Some)));
    }

    #[test]
    fn any_other_move_has_no_index() {
        for text in ["0000", "a1b4", "e2e4q", "a7c8q"] {
            assert_eq!(index_of(text.parse().unwrap()), None, "{text}");
        }
    }
}
