//! From an engine's `info` and `bestmove` lines to an analysis.

use fen_core::{Color, Position};

use super::Analysis;
use crate::{facts::commands::Score, fault::excerpt};

/// How many plies of the principal variation are kept.
const LINE_PLIES: usize = 10;
/// The cap on a reported depth. No real search gets deeper.
const MAX_DEPTH: u64 = 255;
/// The cap on a reported score, so that changing its sign can't overflow.
const MAX_CENTIPAWNS: i32 = 1 << 24;

/// What the `info` lines of one search have reported. Scores are for the side to move, as in UCI.
#[derive(Default)]
pub struct Progress {
    /// The highest node count so far.
    pub nodes: u64,
    /// The highest depth so far.
    pub depth: u64,
    exact: Option<Score>,
    /// The last `lowerbound` or `upperbound` score. It is used only if no exact one comes.
    bound: Option<Score>,
    line: Vec<String>,
}

impl Progress {
    /// Records one line, given the words after `info`.
    pub fn note(&mut self, words: &[&str]) {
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
        let score = match after("score") {
            ["cp", value, ..] => value
                .parse::<i32>()
                .ok()
                .map(|value| Score::Centipawns(value.clamp(-MAX_CENTIPAWNS, MAX_CENTIPAWNS))),
            ["mate", moves, ..] => moves.parse::<i16>().ok().map(|moves| Score::Mate(moves.into())),
            _ => None,
        };
        let is_bound = words.iter().any(|word| matches!(*word, "lowerbound" | "upperbound"));
        let slot = if is_bound { &mut self.bound } else { &mut self.exact };
        *slot = score.or(*slot);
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
        let sign = if position.fen().turn() == Color::White { 1 } else { -1 };
        let score = match self.exact.or(self.bound).ok_or("it gave no score")? {
            Score::Centipawns(centipawns) => Score::Centipawns(sign * centipawns),
            Score::Mate(moves) => Score::Mate(sign * moves),
        };
        Ok(Analysis { score, line })
    }
}
