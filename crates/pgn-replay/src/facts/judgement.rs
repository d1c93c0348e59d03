//! Finds inaccuracies, mistakes and blunders by Lichess's rule, which compares the evaluations
//! before and after a move.

use fen_core::Color;

use super::accuracy::{expected_score, sign_of};
use super::commands::Score;

/// Lichess's evaluation of the standard starting position.
pub const START: Score = Score::Centipawns(15);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgement {
    Inaccuracy,
    Mistake,
    Blunder,
}

impl Judgement {
    pub const NAMES: [&str; 3] = ["inaccuracy", "mistake", "blunder"];

    /// Judges a move by two scores from White's side. Returns `None` if the move lost too little.
    pub fn of(mover: Color, before: Score, after: Score) -> Option<Self> {
        use Score::{Centipawns, Mate};
        let sign = sign_of(mover);
        // The mover's winning chances, from -1 to 1.
        let chances = |centipawns: i32| 2.0 * expected_score(sign * centipawns) - 1.0;
        // Allowing or missing a mate matters less if the game is one-sided even without the mate.
        let by_advantage = |centipawns: i32| match centipawns {
            1000.. => Self::Inaccuracy,
            701.. => Self::Mistake,
            _ => Self::Blunder,
        };
        match (before, after) {
            (Centipawns(before), Centipawns(after)) => match chances(before) - chances(after) {
                0.3.. => Some(Self::Blunder),
                0.2.. => Some(Self::Mistake),
                0.1.. => Some(Self::Inaccuracy),
                _ => None,
            },
            (Centipawns(before), Mate(after)) if sign * after < 0 => {
                Some(by_advantage(-sign * before))
            }
            (Mate(before), Centipawns(after)) if sign * before > 0 => {
                Some(by_advantage(sign * after))
            }
            (Mate(before), Mate(after)) if sign * before > 0 && sign * after < 0 => {
                Some(Self::Blunder)
            }
            _ => None,
        }
    }

    pub fn as_str(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The NAG for `?!`, `?` or `??`.
    pub fn nag(self) -> u8 {
        [6, 2, 4][self as usize]
    }

    pub fn of_nag(nag: u8) -> Option<Self> {
        [Self::Inaccuracy, Self::Mistake, Self::Blunder].into_iter().find(|own| own.nag() == nag)
    }
}

#[cfg(test)]
mod tests {
    use super::Judgement::*;
    use super::Score::*;
    use super::*;

    #[test]
    fn follows_lichess_for_both_sides() {
        for (before, after, expected) in [
            // A drop of d from 0 takes ln((1 + d) / (1 - d)) / 0.00368208 centipawns: 54.5 for 0.1,
            // 110.1 for 0.2 and 168.1 for 0.3.
            (Centipawns(0), Centipawns(-54), None),
            (Centipawns(0), Centipawns(-55), Some(Inaccuracy)),
            (Centipawns(0), Centipawns(-110), Some(Inaccuracy)),
            (Centipawns(0), Centipawns(-111), Some(Mistake)),
            (Centipawns(0), Centipawns(-168), Some(Mistake)),
            (Centipawns(0), Centipawns(-169), Some(Blunder)),
            (Centipawns(0), Centipawns(500), None),
            (Centipawns(-700), Mate(-3), Some(Blunder)),
            (Centipawns(-701), Mate(-3), Some(Mistake)),
            (Centipawns(-999), Mate(-3), Some(Mistake)),
            (Centipawns(-1000), Mate(-3), Some(Inaccuracy)),
            (Mate(3), Centipawns(700), Some(Blunder)),
            (Mate(3), Centipawns(1000), Some(Inaccuracy)),
            (Mate(3), Mate(-3), Some(Blunder)),
            (Mate(3), Mate(9), None),
            (Mate(1), Mate(0), None),
            (Mate(-9), Mate(-1), None),
        ] {
            let white = Judgement::of(Color::White, before, after);
            let black = Judgement::of(Color::Black, before.mirror(), after.mirror());
            assert_eq!([white, black], [expected; 2], "{before:?} to {after:?}");
        }
    }

    #[test]
    fn nags_are_the_standards() {
        assert_eq!([Mistake, Blunder, Inaccuracy].map(Judgement::nag), [2, 4, 6]);
    }
}
