//! Builds an analysis from an engine's `info` and `bestmove` lines.

use fen_core::Color;
use fen_core::variant::{Move, Position};

use super::Analysis;
use super::top_lines::{SentLine, TopLines};
use crate::facts::commands::Score;
use crate::facts::engine_line::EngineLine;
use crate::fault::excerpt;

/// The cap on a reported depth, and on the length of a line. No real search gets deeper.
const MAX_DEPTH: u64 = 255;
/// The cap on a reported score, so that changing its sign can't overflow.
const MAX_CENTIPAWNS: i32 = 1 << 24;

/// What the `info` lines of one search have reported. Scores are for the side to move, as in UCI.
#[derive(Default)]
pub struct SearchInfo {
    /// The highest node count so far.
    pub nodes: u64,
    /// The highest depth so far.
    pub depth: u64,
    exact: Option<Score>,
    /// The last `lowerbound` or `upperbound` score. It is used only if no exact one comes.
    bound: Option<Score>,
    line: Vec<String>,
    /// How many lines are wanted. If it is one, `top_lines` stays empty.
    multipv: u64,
    top_lines: TopLines,
}

impl SearchInfo {
    pub fn new(multipv: u32) -> Self {
        Self { multipv: multipv.into(), ..Self::default() }
    }

    /// Records one line, given the words after `info`.
    pub fn note(&mut self, words: &[&str]) {
        // Everything after `string` is free text, which must not be read as fields.
        let words = words.split(|word| *word == "string").next().unwrap_or_default();
        let after = |key: &str| {
            words.iter().position(|word| *word == key).map_or(&[][..], |at| &words[at + 1..])
        };
        let number = |key| after(key).first()?.parse::<u64>().ok();
        self.nodes = self.nodes.max(number("nodes").unwrap_or(0));
        self.depth = self.depth.max(number("depth").unwrap_or(0).min(MAX_DEPTH));
        let rank = if after("multipv").is_empty() { Some(1) } else { number("multipv") };
        let Some(rank) = rank.filter(|rank| (1..=self.multipv).contains(rank)) else { return };
        let capped = |value: i32| Score::Centipawns(value.clamp(-MAX_CENTIPAWNS, MAX_CENTIPAWNS));
        let score = match after("score") {
            ["cp", value, ..] => value.parse().ok().map(capped),
            ["mate", moves, ..] => moves.parse::<i16>().ok().map(|moves| Score::Mate(moves.into())),
            _ => None,
        };
        let is_bound = words.iter().any(|word| matches!(*word, "lowerbound" | "upperbound"));
        let moves: Vec<String> =
            after("pv").iter().take(MAX_DEPTH as usize).map(|&word| word.into()).collect();
        if let Some(score) = score.filter(|_| self.multipv > 1 && !moves.is_empty()) {
            let line = SentLine { depth: number("depth"), score, is_bound, moves: moves.clone() };
            self.top_lines.note(rank as usize, line);
        }
        if rank > 1 {
            return;
        }
        let slot = if is_bound { &mut self.bound } else { &mut self.exact };
        *slot = score.or(*slot);
        // A line that comes with a bound is often cut short, so it replaces the known line only if
        // its first move differs.
        if !moves.is_empty() && (!is_bound || self.line.first() != moves.first()) {
            self.line = moves;
        }
    }

    /// The analysis once the engine has sent `bestmove`. If no depth was finished for several
    /// lines, it has only the line of that move.
    pub fn finish(mut self, best: &str, position: &Position) -> Result<Analysis, String> {
        let finished = self.top_lines.finished.iter();
        let mut lines = finished
            .map(|line| Ok(from_whites_side(position, line.score, played(position, &line.moves)?)))
            .collect::<Result<Vec<_>, String>>()?;
        if lines.is_empty() {
            if self.line.first().is_none_or(|first| first != best) {
                self.line = vec![best.into()];
            }
            let moves = played(position, &self.line)?;
            let score = self.exact.or(self.bound).ok_or("it gave no score")?;
            lines.push(from_whites_side(position, score, moves));
        }
        Ok(Analysis { score: lines[0].score, lines })
    }
}

/// The moves of a line, up to the first that is not legal. The line's first move must be legal.
fn played(position: &Position, words: &[String]) -> Result<Vec<Move>, String> {
    let mut current = *position;
    let play = |word: &String| {
        current.play(word.parse().ok()?).ok().filter(|played| played.role.is_some())
    };
    let moves: Vec<_> = words.iter().map_while(play).map(|played| played.coordinates).collect();
    if moves.is_empty() {
        return Err(format!("its move '{}' is not legal", excerpt(&words[0])));
    }
    Ok(moves)
}

fn from_whites_side(position: &Position, score: Score, moves: Vec<Move>) -> EngineLine {
    let score = if position.board().turn() == Color::White { score } else { score.mirror() };
    EngineLine { score, moves }
}

#[cfg(test)]
mod tests {
    use super::Score::*;
    use super::*;

    /// The scores and lines after these `info` lines, with Black to move after 1. e4.
    fn lines_of(multipv: u32, lines: &[&str], best: &str) -> Result<Vec<(Score, String)>, String> {
        let position = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1"
            .parse::<fen_core::Position>()
            .unwrap()
            .into();
        let mut info = SearchInfo::new(multipv);
        for line in lines {
            info.note(&line.split(' ').collect::<Vec<_>>());
        }
        let lines = info.finish(best, &position)?.lines;
        Ok(lines.iter().map(|line| (line.score, super::super::uci_text(&line.moves))).collect())
    }

    fn analyse(lines: &[&str], best: &str) -> Result<(Score, String), String> {
        Ok(lines_of(1, lines, best)?.remove(0))
    }

    #[test]
    fn several_lines_all_come_from_the_last_finished_depth() {
        let first =
            ["depth 1 multipv 1 score cp 9 pv e7e5", "depth 1 multipv 2 score cp 5 pv c7c5"];
        let best = "depth 2 multipv 1 score cp 8 pv c7c5";
        let second = "depth 2 multipv 2 score cp 7 pv d7d5";
        let [old, new] = [[(-9, "e7e5"), (-5, "c7c5")], [(-8, "c7c5"), (-7, "d7d5")]]
            .map(|lines| lines.map(|(score, line)| (Centipawns(score), line.to_owned())));
        for (next, expected) in [
            (&[best, second][..], &new),
            (&[second, best], &new),
            (&[best, second, "depth 2 multipv 3 score cp 1 pv a7a6"], &new),
            (&[best], &old),
            (&[best, "depth 1 multipv 2 score cp 9 pv e7e5"], &old),
            (&[best, "depth 2 multipv 2 score cp 7 upperbound pv d7d5"], &old),
            (&[best, "depth 2 multipv 2 score cp 7 pv c7c5"], &old),
        ] {
            assert_eq!(
                lines_of(2, &[&first, next].concat(), "c7c5").unwrap(),
                expected,
                "{next:?}"
            );
        }
        let bound = "depth 1 multipv 1 score cp 9 lowerbound pv e7e5";
        assert_eq!(lines_of(2, &[bound], "e7e5").unwrap(), old[..1]);
    }

    #[test]
    fn keeps_the_last_exact_score_from_whites_side_and_the_best_moves_line() {
        let first = "depth 1 score cp 20 pv e7e5 g1f3";
        for (next, score, line) in [
            ("depth 2 score cp -30 pv e7e5 b1c3", Centipawns(30), "e7e5 b1c3"),
            ("multipv 1 score mate 3", Mate(-3), "e7e5 g1f3"),
            ("multipv 2 score cp 5 pv c7c5", Centipawns(-20), "e7e5 g1f3"),
            ("multipv -2 score cp 5 pv c7c5", Centipawns(-20), "e7e5 g1f3"),
            ("score cp 90 lowerbound pv e7e5", Centipawns(-20), "e7e5 g1f3"),
            ("string score cp 90 pv e7e5", Centipawns(-20), "e7e5 g1f3"),
            ("pv c7c5 g1f3", Centipawns(-20), "e7e5"),
            // The line ends before an illegal move or a null move.
            ("pv e7e5 e4e5 b8c6", Centipawns(-20), "e7e5"),
            ("pv e7e5 0000 b8c6", Centipawns(-20), "e7e5"),
        ] {
            assert_eq!(analyse(&[first, next], "e7e5"), Ok((score, line.into())), "{next}");
        }
    }

    #[test]
    fn needs_a_legal_move_and_at_least_a_bound() {
        assert_eq!(
            analyse(&["score cp 9 upperbound"], "e7e5"),
            Ok((Centipawns(-9), "e7e5".into()))
        );
        assert!(analyse(&["depth 1 pv e7e5"], "e7e5").is_err());
        assert!(analyse(&["score cp 9"], "e7e4").is_err());
    }

    #[test]
    fn nodes_and_depth_never_fall() {
        let mut info = SearchInfo::new(1);
        info.note(&["depth", "7", "seldepth", "12", "nodes", "900"]);
        info.note(&["depth", "6", "nodes", "100"]);
        assert_eq!((info.depth, info.nodes), (7, 900));
    }
}
