//! Builds an analysis from an engine's `info` and `bestmove` lines.

use fen_core::Color;
use fen_core::variant::Position;

use super::Analysis;
use crate::facts::commands::Score;
use crate::fault::excerpt;

/// How many plies of the principal variation are kept.
const LINE_PLIES: usize = 10;
/// The cap on a reported depth. No real search gets deeper.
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
}

impl SearchInfo {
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
        if after("multipv").first().is_some_and(|rank| *rank != "1") {
            return;
        }
        let capped = |value: i32| Score::Centipawns(value.clamp(-MAX_CENTIPAWNS, MAX_CENTIPAWNS));
        let score = match after("score") {
            ["cp", value, ..] => value.parse().ok().map(capped),
            ["mate", moves, ..] => moves.parse::<i16>().ok().map(|moves| Score::Mate(moves.into())),
            _ => None,
        };
        let is_bound = words.iter().any(|word| matches!(*word, "lowerbound" | "upperbound"));
        let slot = if is_bound { &mut self.bound } else { &mut self.exact };
        *slot = score.or(*slot);
        // A line that comes with a bound is often cut short, so it replaces the known line only if
        // its first move differs.
        if let line @ [first, ..] = after("pv")
            && (!is_bound || self.line.first().is_none_or(|known| known != first))
        {
            self.line = line.iter().take(LINE_PLIES).map(|&word| word.into()).collect();
        }
    }

    /// The analysis once the engine has sent `bestmove`, with the score from White's side.
    pub fn finish(mut self, best: &str, position: &Position) -> Result<Analysis, String> {
        if self.line.first().is_none_or(|first| first != best) {
            self.line = vec![best.into()];
        }
        let mut current = *position;
        let play = |word: &String| {
            current.play(word.parse().ok()?).ok().filter(|played| played.role.is_some())
        };
        let line: Vec<_> =
            self.line.iter().map_while(play).map(|played| played.coordinates).collect();
        if line.is_empty() {
            return Err(format!("its move '{}' is not legal", excerpt(best)));
        }
        let sign = if position.board().turn() == Color::White { 1 } else { -1 };
        let score = match self.exact.or(self.bound).ok_or("it gave no score")? {
            Score::Centipawns(centipawns) => Score::Centipawns(sign * centipawns),
            Score::Mate(moves) => Score::Mate(sign * moves),
        };
        Ok(Analysis { score, line })
    }
}

#[cfg(test)]
mod tests {
    use super::Score::*;
    use super::*;

    /// The score and line after these `info` lines, with Black to move after 1. e4.
    fn analyse(lines: &[&str], best: &str) -> Result<(Score, String), String> {
        let position = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1"
            .parse::<fen_core::Position>()
            .unwrap()
            .into();
        let mut info = SearchInfo::default();
        for line in lines {
            info.note(&line.split(' ').collect::<Vec<_>>());
        }
        let Analysis { score, line } = info.finish(best, &position)?;
        Ok((score, line.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")))
    }

    #[test]
    fn keeps_the_last_exact_score_from_whites_side_and_the_best_moves_line() {
        let first = "depth 1 score cp 20 pv e7e5 g1f3";
        for (next, score, line) in [
            ("depth 2 score cp -30 pv e7e5 b1c3", Centipawns(30), "e7e5 b1c3"),
            ("multipv 1 score mate 3", Mate(-3), "e7e5 g1f3"),
            ("multipv 2 score cp 5 pv c7c5", Centipawns(-20), "e7e5 g1f3"),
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
        let mut info = SearchInfo::default();
        info.note(&["depth", "7", "seldepth", "12", "nodes", "900"]);
        info.note(&["depth", "6", "nodes", "100"]);
        assert_eq!((info.depth, info.nodes), (7, 900));
    }
}
