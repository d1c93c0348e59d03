//! Decides which parts of an earlier run are kept, and sets the run up to go on after them.
//!
//! An older release may have read the same input differently. So the first time that its folder is
//! resumed, its parts are compared with the input in a pass that writes nothing. The run itself can
//! then start at the first part that does not fit, and never has to take back what it has written.

use std::sync::Arc;

use super::args::Files;
use super::convert::TICK;
use super::output::{FaultFiles, Manifest, Part};
use super::terminal::{Extent, Terminal};
use super::warn;
use crate::error::Result;
use crate::fault::{Fault, FaultKind, Severity};
use crate::read::input;
use crate::report::Report;
use crate::run::{Parts, Plan, Run, Step};
use crate::write::NoOutput;

/// Drops the parts of an older release that can't be kept from `manifest`, and warns of those that
/// stay. No file is changed.
pub fn review_older_parts(manifest: &mut Manifest, plan: &Plan, files: &Files) -> Result<()> {
    let folder = files.output.display();
    if let Some(name) = manifest.unreliable_value(plan) {
        warn(&format!(
            "{folder}: all parts are made again, \
            because the release that made them got {name} wrong in some games"
        ));
        manifest.keep_parts(0);
    }
    if manifest.is_older() && !manifest.parts.is_empty() {
        let fitting = count_fitting(&manifest.parts, plan, files)?;
        if fitting < manifest.parts.len() {
            warn(&format!(
                "{folder}: the parts from number {fitting} on are made again, because an older \
                release read the games of that part differently, or the input has changed there"
            ));
            manifest.keep_parts(fitting);
        }
    }
    manifest.upgrade();
    if let Some(Part { number, .. }) = manifest.last_older_part() {
        warn(&format!(
            "{folder}: the parts up to number {number} are kept from an older release, and may \
            differ from new ones where it misread glyphs, variants, clocks, evaluations, comments \
            or the records of a table; to have all parts made again, give -o a new folder"
        ));
    }
    if plan.options.engine.is_some()
        && let Some(Part { number, .. }) = manifest.last_part_without_history()
    {
        warn(&format!(
            "{folder}: in the parts up to number {number}, the engine was not told of repetitions \
            or the fifty-move count; to have all parts made again, give -o a new folder"
        ));
    }
    Ok(())
}

/// How many of `parts`, from the first, have the digest and the counts that this release finds.
fn count_fitting(parts: &[Part], plan: &Plan, files: &Files) -> Result<usize> {
    let mut plan = plan.clone();
    // If an engine chooses the rows, counting them costs as much as making the parts again. Then
    // only the digests are compared, unless the run must replay these parts anyway.
    let compares_counts = plan.query.conditions.reach.is_empty()
        || plan.parts.is_some_and(|parts| parts.replays_finished);
    // Every part counts as finished, so that nothing is searched just to fill a column.
    plan.parts = plan.parts.map(|parts| Parts {
        finished: u64::MAX,
        replays_finished: compares_counts,
        ..parts
    });
    let inputs = plan.portions(input::locate(&files.inputs, plan.listed_format())?)?;
    let terminal = Terminal::new(|| Extent::Unknown, files.is_quiet, false, &Report::default());
    let engines = plan.start_engines()?;
    let mut run = Run::start(plan, engines, inputs, Box::new(NoOutput), drop)?;
    let mut fitting = 0;
    let mut digest_so_far = 0_u64;
    while let Some(part) = parts.get(fitting) {
        let step = run.step(TICK)?;
        terminal.advance(run.progress, &run.report.counts);
        let ends_part = match step {
            Step::Part { number, .. } => number != part.number,
            Step::End => true,
            _ => false,
        };
        if ends_part {
            let has_same_counts = !compares_counts || part.totals.counts == run.report.counts;
            if !part.has_digest(std::mem::take(&mut digest_so_far)) || !has_same_counts {
                break;
            }
            fitting += 1;
        }
        if let Step::Part { digest, .. } = step {
            digest_so_far = digest_so_far.wrapping_add(digest);
        }
    }
    Ok(fitting)
}

/// Tells `plan` of the parts that are kept, and returns the report that the run starts with.
pub fn start_after_kept_parts(
    manifest: &Manifest,
    plan: &mut Plan,
    files: &Files,
    fault_files: &mut FaultFiles,
) -> Result<Report> {
    let (Some(parts), Some(last)) = (&mut plan.parts, manifest.parts.last()) else {
        return Ok(Report::default());
    };
    parts.finished = manifest.parts.len() as u64;
    if !parts.replays_finished {
        return Ok(last.totals.to_report());
    }
    // Replaying the parts finds their faults again. Only the engine's must come from the manifest,
    // since the positions are not searched again.
    let failures = manifest.parts.iter().flat_map(|part| part.engine_failures.clone());
    plan.engine_failures = Arc::new(failures.collect());
    let mut faults = Vec::from_iter(older_engine_failures(manifest, files));
    let mut report = Report::default();
    report.add_faults(&mut faults);
    fault_files.add_faults(&faults)?;
    Ok(report)
}

/// An older release only counted the games that the engine failed on, so one fault stands for all.
fn older_engine_failures(manifest: &Manifest, files: &Files) -> Option<Fault> {
    let Part { number, totals, .. } = manifest.last_older_part()?;
    let kind = FaultKind::EngineFailed;
    let count = totals.faults.iter().find(|faults| faults.kind == kind)?.count;
    Some(Fault {
        file: files.output.to_string_lossy().into(),
        line: None,
        game: None,
        severity: Severity::IncompleteGame,
        kind,
        message: format!(
            "the engine failed on games in the parts up to number {number}, \
            and the release that made them did not record which"
        ),
        count,
        text: None,
    })
}
