//! Win percentages, centipawn losses and accuracy, by the formulas of Lichess (lila's
//! `AccuracyPercent.scala` and `AccuracyCP.scala`).

use fen_core::Color;

use super::commands::Score;
use super::{GameFacts, PlyFacts};

/// A greater advantage counts as this one, and so does a mate.
const DECISIVE: i32 = 1000;

/// The logistic curve that Lichess has fitted to the results of its games: the share of the points,
/// from 0 to 1, that a player with this advantage can expect.
pub fn expected_score(centipawns: i32) -> f64 {
    1.0 / (1.0 + (-0.003_682_08 * f64::from(centipawns)).exp())
}

pub fn win_percent(centipawns: i32) -> f64 {
    100.0 * expected_score(centipawns)
}

/// 1 for White and -1 for Black, which turns a value from White's side to that player's.
pub fn sign_of(color: Color) -> i32 {
    if color == Color::White { 1 } else { -1 }
}

/// The accuracy of a move by which the mover's win percent fell this much.
fn accuracy_of(fall: f64) -> f64 {
    if fall <= 0.0 {
        return 100.0;
    }
    // Lichess adds the last point because the analysis is not perfect either.
    (103.166_810_071_164_9 * (-0.043_544_153_867_539_51 * fall).exp() - 3.166_924_740_191_411 + 1.0)
        .clamp(0.0, 100.0)
}

impl PlyFacts<'_> {
    /// The position's value from White's side, within ±[`DECISIVE`]. If the game is over, its
    /// result counts and no evaluation is needed.
    pub fn capped_centipawns(self) -> Option<i32> {
        let ply = self.with_mirror(false);
        let centipawns = ply.centipawns_of_result().or_else(|| {
            Some(match ply.score_or_start()? {
                Score::Centipawns(centipawns) => centipawns.clamp(-DECISIVE, DECISIVE),
                Score::Mate(0) => -sign_of(ply.ply().position.board().turn()) * DECISIVE,
                Score::Mate(moves) => moves.signum() * DECISIVE,
            })
        })?;
        Some(self.oriented(centipawns, |centipawns| -centipawns))
    }

    /// The value of the result, if the rules end the game in this position.
    fn centipawns_of_result(self) -> Option<i32> {
        let position = self.ends_line().then_some(&self.ply().position)?;
        match position.end() {
            Some(end) => Some(end.winner.map_or(0, |winner| sign_of(winner) * DECISIVE)),
            None => (self.is_claimed_draw() || position.is_insufficient_material()).then_some(0),
        }
    }

    /// The values before and after the move, from the mover's side.
    fn movers_centipawns(self) -> Option<[i32; 2]> {
        let ply = self.with_mirror(false);
        let sign = sign_of(ply.mover()?);
        Some([sign * ply.before()?.capped_centipawns()?, sign * ply.capped_centipawns()?])
    }

    pub fn centipawn_loss(self) -> Option<i32> {
        let [before, after] = self.movers_centipawns()?;
        Some((before - after).max(0))
    }

    pub fn accuracy(self) -> Option<f64> {
        let [before, after] = self.movers_centipawns()?.map(win_percent);
        Some(accuracy_of(before - after))
    }
}

/// How well one side played a whole game.
#[derive(Clone, Copy)]
pub struct Performance {
    pub accuracy: f64,
    /// The average centipawn loss.
    pub acpl: f64,
}

impl<'a> GameFacts<'a> {
    /// This is `None` unless every position of the main line has a value and both sides have moved.
    pub fn performance(&'a self, color: Color) -> Option<Performance> {
        let of_both = self.performances.get_or_init(|| {
            let positions = self.main_line_positions();
            let values: Vec<_> =
                positions.map(PlyFacts::capped_centipawns).collect::<Option<_>>()?;
            performances(self.at(0).ply().position.board().turn(), &values)
        });
        of_both.map(|of_both| of_both[color as usize])
    }
}

/// The performances of White and Black, given the value of each position from the start on.
fn performances(first_mover: Color, centipawns: &[i32]) -> Option<[Performance; 2]> {
    let moves = centipawns.len() - 1;
    if moves < 2 {
        return None;
    }
    let percents: Vec<_> = centipawns.iter().copied().map(win_percent).collect();
    // A move counts for more where the game swings. That is measured over the positions that lead
    // up to its result, and the first few moves share one window.
    let width = (moves / 10).clamp(2, 8);
    let weight_of = |index: usize| {
        let start = (index + 2).saturating_sub(width);
        standard_deviation(&percents[start..start + width]).clamp(0.5, 12.0)
    };
    Some([Color::White, Color::Black].map(|color| {
        let sign = sign_of(color);
        let own_moves = (usize::from(color != first_mover)..moves).step_by(2);
        let count = own_moves.len() as f64;
        let [mut weighted, mut weights, mut reciprocals, mut losses] = [0.0; 4];
        for index in own_moves {
            let accuracy = accuracy_of(f64::from(sign) * (percents[index] - percents[index + 1]));
            let weight = weight_of(index);
            weighted += weight * accuracy;
            weights += weight;
            // Without this floor, one move of accuracy 0 would make the harmonic mean 0.
            reciprocals += 1.0 / accuracy.max(1.0);
            losses += f64::from((sign * (centipawns[index] - centipawns[index + 1])).max(0));
        }
        // Rounding may take the weighted mean of perfect moves just past 100.
        let accuracy = ((weighted / weights + count / reciprocals) / 2.0).min(100.0);
        Performance { accuracy, acpl: losses / count }
    }))
}

fn standard_deviation(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()
}

#[cfg(test)]
mod tests {
    use fen_core::Color::*;

    use super::*;

    /// The values and their tolerances are those of lila's `AccuracyPercentTest.scala`.
    #[test]
    fn a_games_accuracy_is_what_lichess_expects() {
        let [perfect, poor, halved] = [(100.0, 1.0), (10.0, 5.0), (50.0, 5.0)];
        for (first_mover, after_moves, expected) in [
            (White, vec![15, 15], [perfect, perfect]),
            (White, vec![-900, -900], [poor, perfect]),
            (White, vec![15, 900], [perfect, poor]),
            (White, vec![-900, 0], [poor, poor]),
            (White, vec![15; 20], [perfect, perfect]),
            (White, [vec![15; 20], vec![-900]].concat(), [halved, perfect]),
            (White, [vec![15; 21], vec![900]].concat(), [perfect, halved]),
            (White, [-50, 15].repeat(5), [(76.0, 8.0); 2]),
            (White, [-50, 15].repeat(50), [(76.0, 8.0); 2]),
            (White, [-135, 15].repeat(50), [(54.0, 8.0); 2]),
            (White, [-435, 15].repeat(50), [(20.0, 8.0); 2]),
            (Black, vec![15, 15], [perfect, perfect]),
            (Black, vec![900, 900], [perfect, poor]),
            (Black, vec![15, -900], [poor, perfect]),
            (Black, vec![900, 0], [poor, poor]),
        ] {
            let found = performances(first_mover, &[&[15], &after_moves[..]].concat()).unwrap();
            for (found, (accuracy, tolerance)) in found.iter().zip(expected) {
                assert!((found.accuracy - accuracy).abs() <= tolerance, "{after_moves:?}");
            }
        }
        assert!(performances(White, &[15]).or(performances(Black, &[15, 15])).is_none());
    }
}
