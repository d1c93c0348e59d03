//! What a position's past adds to it: repetitions and the fifty-move count.

use fen_core::variant::{Move, Position, Variant};

use super::{PlyFacts, position};
use crate::replay::Node;

/// From this halfmove clock on, the fifty-move rule is within an engine's sight.
const RELEVANT_CLOCK: u32 = 60;
pub const FIFTY_MOVES: u32 = 100;
/// The laws end a game at this halfmove clock, though a file may go on. Every quiet move draws by
/// then, so a longer history would tell an engine nothing, and would cost quadratic time.
const HIGHEST_CLOCK: u32 = 150;

/// The moves that lead to a position since the last capture or pawn move.
#[derive(Clone)]
pub struct History {
    pub start: Position,
    /// The halfmove clock at `start`.
    pub clock: u32,
    pub moves: Vec<Move>,
}

impl<'a> PlyFacts<'a> {
    /// This ply and those before it, back to the last capture or pawn move. A null move ends the
    /// walk too, because engines do not accept one.
    fn reversible_plies(self) -> impl Iterator<Item = PlyFacts<'a>> {
        let is_reversible = |node: &Node| {
            node.played.is_some_and(|played| played.role.is_some())
                && node.position.board().halfmove_clock() > 0
        };
        let back = move |ply: &Self| is_reversible(ply.ply()).then(|| ply.at(ply.ply().parent));
        std::iter::successors(Some(self.with_mirror(false)), back).take(HIGHEST_CLOCK as usize + 1)
    }

    pub fn halfmove_clock(self) -> u32 {
        self.ply().position.board().halfmove_clock()
    }

    /// The history that an engine needs to evaluate this position. It is `None` if the position
    /// alone is enough, so that one search serves every game that reaches it.
    pub fn history(self) -> Option<History> {
        let clock = self.halfmove_clock();
        if clock < RELEVANT_CLOCK && self.reversible_plies().all(|ply| ply.repetition() == 1) {
            return None;
        }
        let mut plies: Vec<_> = self.reversible_plies().map(PlyFacts::ply).collect();
        let start = plies.pop()?.position;
        let moves: Vec<_> =
            plies.iter().rev().filter_map(|ply| Some(ply.played?.coordinates)).collect();
        Some(History { start, clock: clock.min(HIGHEST_CLOCK) - moves.len() as u32, moves })
    }

    /// The next move of this ply's own line.
    pub fn next_in_line(self) -> Option<Self> {
        let replay = self.game.replay;
        if !replay.has_side_lines() {
            return (self.index() < replay.last).then(|| self.at(self.index() as u32 + 1));
        }
        let successors = self.game.successors.get_or_init(|| {
            let mut successors = vec![None; replay.plies.len()];
            for (index, ply) in (0..).zip(&replay.plies).skip(1) {
                if replay.plies[ply.parent as usize].variation == ply.variation {
                    successors[ply.parent as usize] = Some(index);
                }
            }
            successors
        });
        Some(self.at(successors[self.index()]?))
    }

    pub fn ends_line(self) -> bool {
        self.next_in_line().is_none()
    }

    /// Whether the line ends here in a draw by threefold repetition or by the fifty-move rule. If a
    /// move follows, nobody has claimed that draw. In a list of positions, a move is yet to follow.
    pub fn is_claimed_draw(self) -> bool {
        if !self.ends_line() || self.game.is_position {
            return false;
        }
        let position = &self.with_mirror(false).ply().position;
        // Crazyhouse has no fifty-move rule.
        if self.halfmove_clock() >= FIFTY_MOVES && position.variant() != Variant::Crazyhouse {
            return position.end().is_none();
        }
        // This compares only the few positions that can be equal, whereas `repetition` would hash
        // every position of the game.
        let is_same = |ply: &Self| {
            let earlier = &ply.ply().position;
            earlier.board().occupied() == position.board().occupied()
                && position::identity(earlier) == position::identity(position)
        };
        self.reversible_plies().step_by(2).skip(1).filter(is_same).count() >= 2
    }
}

#[cfg(test)]
mod tests {
    use crate::facts::tags::tests::with_game;

    const SHUFFLE: &str = "Nf3 Nf6 Ng1 Ng8 ";

    fn from_clock(clock: u32, moves: &str) -> String {
        format!("[FEN \"7k/8/6K1/8/8/8/8/R7 w - - {clock} 90\"]\n\n{moves}")
    }

    #[test]
    fn history_starts_at_the_last_capture_pawn_move_or_null_move() {
        for (pgn, expected) in [
            ("e4 e5 Nf3 Nf6 Ng1".into(), None),
            (format!("e4 e5 {SHUFFLE}"), Some((0, 4))),
            (format!("e4 e5 {SHUFFLE} Nc3"), Some((0, 5))),
            (format!("e4 e5 {SHUFFLE} d4"), None),
            (format!("e4 -- {SHUFFLE}"), Some((1, 4))),
            (SHUFFLE.repeat(100), Some((0, 150))),
            (from_clock(58, "Rb1"), None),
            (from_clock(59, "Rb1"), Some((59, 1))),
            (from_clock(9999, "Rb1"), Some((149, 1))),
        ] {
            let found =
                with_game(&format!("{pgn} *"), |facts| facts.at(facts.replay.last).history());
            assert_eq!(found.map(|found| (found.clock, found.moves.len())), expected, "{pgn}");
        }
    }

    #[test]
    fn a_draw_is_claimed_only_at_the_end_of_a_line() {
        for (pgn, expected) in [
            (SHUFFLE.into(), &[][..]),
            (SHUFFLE.repeat(2), &[8]),
            (SHUFFLE.repeat(2) + "e4", &[]),
            (SHUFFLE.repeat(2) + "(Ng8) e4", &[9]),
            (from_clock(98, "Rb1"), &[]),
            (from_clock(99, "Rb1"), &[1]),
            (from_clock(99, "Ra8#"), &[]),
        ] {
            let drawn: Vec<_> = with_game(&format!("{pgn} *"), |facts| {
                (0..facts.replay.plies.len())
                    .filter(|&ply| facts.at(ply).is_claimed_draw())
                    .collect()
            });
            assert_eq!(drawn, expected, "{pgn}");
        }
    }
}
