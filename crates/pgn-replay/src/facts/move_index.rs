//! Gives each possible move a fixed index, for use as the output of a machine learning model.

use fen_core::{Move, Role, Square, variant};

/// The promotions in the alphabetical order of their letters, which is how their moves sort as
/// text.
const PROMOTIONS: [Role; 4] = [Role::Bishop, Role::Knight, Role::Queen, Role::Rook];
const NO_INDEX: i16 = -1;

/// The index of the move between two squares, looked up as `[from][to]`. This is the move without a
/// promotion. Any promotions between those squares take the next four indexes.
static INDEXES: [[i16; 64]; 64] = {
    let mut indexes = [[NO_INDEX; 64]; 64];
    let mut next = 0;
    let mut pair = 0;
    while pair < 64 * 64 {
        let from = by_name(pair / 64);
        let to = by_name(pair % 64);
        if is_queen_or_knight_move(from, to) {
            indexes[from.index()][to.index()] = next;
            next += if can_promote(from, to) { 1 + PROMOTIONS.len() as i16 } else { 1 };
        }
        pair += 1;
    }
    indexes
};

/// The 1,968 moves that a queen, a knight or a promoting pawn can make, sorted as text. The columns
/// `move_index` and `legal_move_indexes` give places in this list, from 0.
///
/// ```
/// let moves: Vec<_> = pgn_replay::indexed_moves().map(|listed| listed.to_string()).collect();
/// assert_eq!((moves.len(), &*moves[0], &*moves[1967]), (1968, "a1a2", "h8h7"));
/// ```
pub fn indexed_moves() -> impl Iterator<Item = Move> {
    let pairs = (0..64 * 64).map(|pair| (by_name(pair / 64), by_name(pair % 64)));
    pairs.filter(|&(from, to)| is_queen_or_knight_move(from, to)).flat_map(|(from, to)| {
        let promotions = PROMOTIONS.into_iter().filter(move |_| can_promote(from, to)).map(Some);
        [None].into_iter().chain(promotions).map(move |promotion| Move::Piece {
            from,
            to,
            promotion,
        })
    })
}

/// The move's index in [`indexed_moves`], or `None` if it is not listed there.
#[inline(always)]
pub fn index_of(coordinates: variant::Move) -> Option<i16> {
    let variant::Move::Piece { from, to, promotion } = coordinates else { return None };
    let index = INDEXES[from.index()][to.index()];
    let Some(role) = promotion else { return (index != NO_INDEX).then_some(index) };
    std::hint::cold_path();
    let place = PROMOTIONS.iter().position(|&other| other == role)?;
    can_promote(from, to).then_some(index + 1 + place as i16)
}

/// The square at index `place` when squares are sorted by name: a1, a2 and so on to h8.
const fn by_name(place: u16) -> Square {
    Square::new(place as u8 / 8, place as u8 % 8).expect("there are 64 squares")
}

const fn is_queen_or_knight_move(from: Square, to: Square) -> bool {
    let files = from.file().abs_diff(to.file());
    let ranks = from.rank().abs_diff(to.rank());
    files + ranks > 0 && (files == ranks || matches!(files * ranks, 0 | 2))
}

const fn can_promote(from: Square, to: Square) -> bool {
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
        assert!(indexed_moves().map(|listed| index_of(listed.into())).eq((0..1968).map(Some)));
    }

    #[test]
    fn any_other_move_has_no_index() {
        for text in ["0000", "a1b4", "e2e4q", "a7c8q", "a7a8k", "N@f3"] {
            assert_eq!(index_of(text.parse().unwrap()), None, "{text}");
        }
    }
}
