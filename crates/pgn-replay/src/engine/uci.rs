//! The Universal Chess Interface, as far as one search of one position needs it.

use std::{
    sync::{Arc, atomic::AtomicBool},
    time::{Duration, Instant},
};

use fen_core::{Color, Position};

use super::{Analysis, Settings, process::Process};
use crate::{facts::commands::Score, fault::excerpt};

const CHESS960: &str = "UCI_Chess960";
/// How much of the engine's line is kept.
const LINE_PLIES: usize = 10;
/// Far slower than any alpha-beta engine.
const SLOWEST_NODES_PER_SECOND: u64 = 10_000;

pub struct Uci {
    process: Process,
    pub name: String,
    options: Vec<String>,
    is_chess960: bool,
}

impl Settings {
    /// What follows `go`.
    pub(super) fn limit(&self) -> String {
        let limits = [
            ("nodes", self.nodes),
            ("depth", self.depth.map(u64::from)),
            ("movetime", self.movetime.map(|time| time.as_millis() as u64)),
        ];
        limits
            .iter()
            .filter_map(|(name, value)| Some(format!("{name} {}", (*value)?)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// A depth gives no bound on the time.
    fn longest_search(&self) -> Option<Duration> {
        let by_nodes =
            self.nodes.map(|nodes| Duration::from_secs(nodes / SLOWEST_NODES_PER_SECOND));
        Some(self.movetime.or(by_nodes)? + self.patience)
    }
}

impl Uci {
    pub fn start(settings: &Settings, is_stopped: &Arc<AtomicBool>) -> Result<Self, String> {
        let process = Process::start(&settings.program, is_stopped.clone())
            .map_err(|error| format!("can't be started: {error}"))?;
        let mut uci = Self {
            process,
            name: settings.program.display().to_string(),
            options: Vec::new(),
            is_chess960: false,
        };
        uci.process.send("uci");
        let deadline = Instant::now() + settings.patience;
        loop {
            let line =
                uci.process.read(deadline).and_then(|line| line.ok_or("it timed out".into()));
            let line = line
                .map_err(|cause| format!("{cause} before it said 'uciok'; is it a UCI engine?"))?;
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["uciok"] => break,
                ["id", "name", ref name @ ..] => uci.name = name.join(" "),
                ["option", "name", ref rest @ ..] if uci.options.len() < 10_000 => {
                    uci.options.extend(
                        rest.split(|word| *word == "type").next().map(|name| name.join(" ")),
                    );
                }
                _ => {}
            }
        }
        // With more threads, results would differ from run to run.
        _ = uci.set("Threads", "1");
        settings.options.iter().try_for_each(|(name, value)| uci.set(name, value))?;
        Ok(uci)
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let known = self.options.iter().find(|known| known.eq_ignore_ascii_case(name));
        let known = known.ok_or_else(|| format!("it has no option '{name}'"))?;
        self.process.send(&format!("setoption name {known} value {value}"));
        Ok(())
    }

    pub fn search(
        &mut self,
        settings: &Settings,
        epd: &str,
        position: &Position,
    ) -> Result<Analysis, String> {
        let is_chess960 = position.fen().is_chess960() && position.fen().castling_rooks().len() > 0;
        if is_chess960 != self.is_chess960 {
            self.set(CHESS960, &is_chess960.to_string())?;
            self.is_chess960 = is_chess960;
        }
        // A new game clears the hash, so that the result does not depend on what came before.
        self.process.send("ucinewgame\nisready");
        let deadline = Instant::now() + settings.patience;
        while self.process.read(deadline)?.ok_or_else(hung)? != "readyok" {}
        self.process.send(&format!("position fen {epd} 0 1\ngo {}", settings.limit()));

        let deadline =
            settings.longest_search().and_then(|longest| Instant::now().checked_add(longest));
        let mut progress = Progress::default();
        loop {
            let line = self.next_line(settings, deadline)?;
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["bestmove", best, ..] => return progress.finish(best, position),
                ["info", ref words @ ..] => progress.note(words),
                _ => {}
            }
        }
    }

    /// A silent engine is asked whether it is alive, which it must answer even in a search.
    fn next_line(
        &mut self,
        settings: &Settings,
        deadline: Option<Instant>,
    ) -> Result<String, String> {
        let within =
            |wait: Duration| deadline.into_iter().fold(Instant::now() + wait, Instant::min);
        if let Some(line) = self
            .process
            .read(within(settings.patience / 2 + settings.movetime.unwrap_or_default()))?
        {
            return Ok(line);
        }
        self.process.send("isready");
        self.process.read(within(settings.patience / 2))?.ok_or_else(hung)
    }
}

fn hung() -> String {
    "it hangs: it timed out with no answer (see --engine-timeout)".into()
}

/// What the `info` lines of one search have said. Scores are the mover's.
#[derive(Default)]
struct Progress {
    exact: Option<Score>,
    bound: Option<Score>,
    line: Vec<String>,
}

impl Progress {
    fn note(&mut self, words: &[&str]) {
        let words = words.split(|word| *word == "string").next().unwrap_or_default();
        let after = |key: &str| {
            words.iter().position(|word| *word == key).map_or(&[][..], |at| &words[at + 1..])
        };
        if after("multipv").first().is_some_and(|rank| *rank != "1") {
            return;
        }
        let score = match after("score") {
            ["cp", value, ..] => value
                .parse::<i32>()
                .ok()
                .map(|value| Score::Centipawns(value.clamp(-1 << 24, 1 << 24))),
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

    fn finish(mut self, best: &str, position: &Position) -> Result<Analysis, String> {
        if self.line.first().is_none_or(|first| first != best) {
            self.line = vec![best.into()];
        }
        let mut walker = *position;
        let play = |word: &String| {
            walker.play(word.parse().ok()?).ok().filter(|played| played.role.is_some())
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
