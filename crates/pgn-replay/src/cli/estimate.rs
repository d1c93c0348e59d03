//! Estimates how many positions an engine will search in a run, so that the progress bar can show
//! the time that is left.
//!
//! The bytes read say little here, because reading runs hours ahead of the engines. So the games
//! are first counted without an engine, and the searches of the games so far are scaled up to them.

use super::args::Files;
use super::convert::TICK;
use crate::engine::SearchCounts;
use crate::read::input;
use crate::run::{Plan, Run, Step};
use crate::write::NoOutput;

/// Games are counted in about this much of the input, which takes a fraction of a second.
const SAMPLE_BYTES: u64 = 16 << 20;

/// About how many games the run has yet to read. The inputs must be files, since they are read
/// twice. It is `None` after any error, which the run itself will report.
pub fn games(plan: &Plan, files: &Files, input_bytes: u64) -> Option<u64> {
    let mut plan = plan.clone();
    let finished = plan.parts.take().map_or(0, |parts| parts.finished * parts.games_per_part.get());
    // Without this, the text would be cut into the small chunks that suit an engine.
    plan.options.engine = None;
    // Games are only counted, so the passes before the main one can be left out.
    plan.options.dedupe = false;
    plan.options.book = None;
    let inputs = plan.portions(input::locate(&files.inputs, plan.listed_format()).ok()?).ok()?;
    let mut run = Run::start(plan, None, inputs, Box::new(NoOutput), drop).ok()?;
    let games = loop {
        let has_ended = matches!(run.step(TICK).ok()?, Step::End);
        let games = run.report.counts.read();
        if has_ended {
            break games;
        }
        if games > 0 && run.progress.bytes_read >= SAMPLE_BYTES {
            break scaled(games, input_bytes, run.progress.bytes_read);
        }
    };
    Some(games.saturating_sub(finished))
}

/// About how many positions will have been searched when all `games` are done.
pub fn searches(counts: SearchCounts, games_begun: u64, games: u64) -> u64 {
    scaled(counts.searched + counts.pending, games.max(games_begun), games_begun)
}

fn scaled(count: u64, whole: u64, part: u64) -> u64 {
    (count as f64 * whole as f64 / part.max(1) as f64) as u64
}
