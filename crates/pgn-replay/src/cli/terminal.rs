//! Shows the progress bar, the faults and the summary on standard error.

use std::collections::BTreeMap;
use std::time::Instant;

use indicatif::{
    HumanCount, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle,
};

use super::{estimate, say};
use crate::engine::SearchCounts;
use crate::fault::{Fault, FaultKind, Severity};
use crate::options::Command;
use crate::report::{Counts, FaultCount, Report};
use crate::run::Progress;

/// Past this many faults of one kind, the rest are only counted.
const SHOWN_PER_KIND: u64 = 20;

/// What the progress bar measures the run against.
#[derive(Clone, Copy)]
pub enum Extent {
    Unknown,
    Bytes(u64),
    /// About how many games an engine has to evaluate.
    Games(u64),
}

pub struct Terminal {
    extent: Extent,
    bar: ProgressBar,
    started: Instant,
    is_quiet: bool,
    /// How many faults of each kind have come so far.
    counted: BTreeMap<(Severity, FaultKind), u64>,
}

impl Terminal {
    /// `extent` is called only if a bar is drawn. `shares_screen` means that the rows go to a
    /// terminal too, where a progress bar would garble them. `earlier` has the fault counts of the
    /// run that this one resumes.
    pub fn new(
        extent: impl FnOnce() -> Extent,
        is_quiet: bool,
        shares_screen: bool,
        earlier: &Report,
    ) -> Self {
        // indicatif draws nothing unless standard error is a terminal.
        let target = if is_quiet || shares_screen {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr()
        };
        let extent = if target.is_hidden() { Extent::Unknown } else { extent() };
        let (template, length) = match extent {
            Extent::Unknown => ("{spinner} {bytes}  {msg}", None),
            Extent::Bytes(bytes) => {
                ("{wide_bar} {bytes}/{total_bytes}  {msg}  {eta} left", Some(bytes))
            }
            Extent::Games(_) => ("{wide_bar} {msg}", None),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are well-formed");
        let bar = ProgressBar::with_draw_target(length, target).with_style(style);
        let bar = bar.with_finish(ProgressFinish::AndClear);
        let counted = earlier.fault_counts.iter().map(|all| ((all.severity, all.kind), all.count));
        Self { extent, bar, started: Instant::now(), is_quiet, counted: counted.collect() }
    }

    pub fn advance(&self, progress: Progress, counts: &Counts) {
        if self.bar.is_hidden() {
            return;
        }
        let rate =
            |count: u64| HumanCount((count as f64 / self.started.elapsed().as_secs_f64()) as u64);
        let Some(searches) = progress.searches else {
            self.bar.set_position(progress.bytes_read);
            return self.bar.set_message(format!("{} games/s", rate(counts.read())));
        };
        let searched = searches.searched;
        let mut message = format!(
            "{} searched, {}/s",
            counted(searched, "position", "positions"),
            rate(searched)
        );
        if let Extent::Games(games) = self.extent {
            self.bar.set_length(estimate::searches(searches, progress.games_begun, games));
            self.bar.set_position(searched);
            if searched > 0 {
                message += &format!(", {:#} left", HumanDuration(self.bar.eta()));
            }
        } else {
            self.bar.set_position(progress.bytes_read);
        }
        self.bar.set_message(message);
    }

    pub fn show(&mut self, faults: &[Fault]) {
        for fault in faults {
            let earlier = self.counted.entry((fault.severity, fault.kind)).or_default();
            if *earlier < SHOWN_PER_KIND {
                self.bar.suspend(|| say(&fault.to_string()));
            }
            *earlier += fault.count;
        }
    }

    pub fn finish(&self, report: &Report, progress: Progress, command: Command) {
        self.bar.finish_and_clear();
        let cut_short = report.fault_counts.iter().filter(|entry| entry.count > SHOWN_PER_KIND);
        for &FaultCount { severity, kind, count } in cut_short {
            let what = match severity {
                Severity::RejectedGame => "games rejected",
                Severity::RejectedInput => "faults in inputs",
                Severity::Warning => "warnings",
                Severity::IncompleteGame => "games incomplete",
            };
            let count = HumanCount(count);
            let kind = kind.to_string().replace('_', " ");
            say(&format!(
                "{kind}: {count} {what}, {SHOWN_PER_KIND} shown; --report FILE lists them all"
            ));
        }
        if !self.is_quiet {
            say(&summary(report, progress, command, self.started.elapsed().as_secs_f64()));
        }
    }
}

fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { many })
}

fn summary(report: &Report, progress: Progress, command: Command, seconds: f64) -> String {
    let counts = &report.counts;
    let (fate, made) = match command {
        Command::Check => ("sound", counted(counts.plies, "ply", "plies")),
        Command::Annotate => ("annotated", counted(counts.plies, "ply", "plies")),
        Command::Extract => ("written", counted(counts.plies, "ply", "plies")),
        Command::Book => ("counted", counted(counts.rows, "move", "moves")),
        Command::Plies | Command::Games | Command::Positions => {
            ("written", counted(counts.rows, "row", "rows"))
        }
    };
    let [written, filtered, rejected] =
        [counts.written, counts.filtered, counts.rejected].map(HumanCount);
    let read = match command {
        Command::Positions => counted(counts.read(), "position", "positions"),
        _ => counted(counts.read(), "game", "games"),
    };
    let mut line =
        format!("{read} read: {written} {fate}, {filtered} filtered, {rejected} rejected; ");
    for (severity, one, many) in [
        (Severity::RejectedInput, "input fault", "input faults"),
        (Severity::IncompleteGame, "incomplete game", "incomplete games"),
        (Severity::Warning, "warning", "warnings"),
    ] {
        let count = report.total(severity);
        if count > 0 {
            line += &format!("{}; ", counted(count, one, many));
        }
    }
    if let Some(SearchCounts { searched, known, .. }) = progress.searches {
        let searched = counted(searched, "position", "positions");
        line += &format!("{searched} searched, {} known; ", HumanCount(known));
    }
    line + &format!("{made} in {seconds:.2} s")
}
