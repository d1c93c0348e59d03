//! Defines the [`Report`] of a run, which counts its games and lists its faults.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

use crate::fault::{Fault, FaultKind, Severity};

/// The version of the report's JSON format, which `docs/formats.md` describes.
pub const VERSION: u32 = 1;
/// The most faults of one severity that a report lists. The rest are only counted, so that a flood
/// of faults can't exhaust memory.
const LISTED_PER_SEVERITY: u64 = 1000;

/// What a run has done. A run that rejects games still ends in `Ok`, so look at
/// [`Self::has_rejections`].
///
/// With serde it has the form of the command's `--report` file, with the faults of [`Self::faults`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[must_use = "the report says whether games were rejected"]
pub struct Report {
    /// How many games, plies and rows there were.
    pub counts: Counts,
    /// How many faults there were of each severity and kind.
    pub fault_counts: Vec<FaultCount>,
    /// The first 1,000 faults of each severity, in input order. To see every fault, use
    /// [`Run::poll`](crate::Run::poll).
    pub faults: Vec<Fault>,
    /// Whether the run went through all its inputs, or reached its limit. A truncated input does
    /// not make a run incomplete; it is reported as a rejection instead.
    pub is_complete: bool,
    /// How many entries of each severity `faults` has.
    listed: BTreeMap<Severity, u64>,
}

/// Each game that is read is written, filtered or rejected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// Games that were replayed and passed the filters, even if none of their rows was chosen.
    pub written: u64,
    /// Games that a filter left out.
    pub filtered: u64,
    /// Games that could not be replayed.
    pub rejected: u64,
    /// Plies in the main lines of the games written.
    pub plies: u64,
    /// Rows that were chosen for the output.
    pub rows: u64,
}

/// How many faults there were of one severity and kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FaultCount {
    /// How serious these faults were.
    pub severity: Severity,
    /// What went wrong.
    pub kind: FaultKind,
    /// How many such faults there were.
    pub count: u64,
}

impl Counts {
    /// All the games that were read.
    pub fn read(&self) -> u64 {
        self.written + self.filtered + self.rejected
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.written += other.written;
        self.filtered += other.filtered;
        self.rejected += other.rejected;
        self.plies += other.plies;
        self.rows += other.rows;
    }
}

impl Report {
    /// Whether anything is missing: a game or an input was rejected, or the engine failed on a game.
    pub fn has_rejections(&self) -> bool {
        self.fault_counts.iter().any(|entry| entry.severity != Severity::Warning)
    }

    /// Adds `faults` to the report. The hint about `--match-comments` is given only once in a run,
    /// so any repeats of it are first removed from `faults`.
    pub(crate) fn add_faults(&mut self, faults: &mut Vec<Fault>) {
        let hint = FaultKind::MatchComments;
        let mut is_given = self.fault_counts.iter().any(|entry| entry.kind == hint);
        faults.retain(|fault| {
            let is_repeat = is_given && fault.kind == hint;
            is_given |= fault.kind == hint;
            !is_repeat
        });
        for fault in faults {
            self.add_fault(fault);
        }
    }

    fn add_fault(&mut self, fault: &Fault) {
        let &Fault { severity, kind, count, .. } = fault;
        let listed = self.listed.entry(severity).or_default();
        if *listed < LISTED_PER_SEVERITY {
            *listed += 1;
            self.faults.push(Fault { text: None, ..fault.clone() });
        }
        let key = |entry: &FaultCount| (entry.severity, entry.kind);
        match self.fault_counts.binary_search_by_key(&(severity, kind), key) {
            Ok(at) => self.fault_counts[at].count += count,
            Err(at) => self.fault_counts.insert(at, FaultCount { severity, kind, count }),
        }
    }

    pub(crate) fn total(&self, severity: Severity) -> u64 {
        self.fault_counts
            .iter()
            .filter(|entry| entry.severity == severity)
            .map(|entry| entry.count)
            .sum()
    }

    /// The report as JSON, without its version and its list of faults.
    pub(crate) fn totals_as_json(&self) -> Value {
        let Counts { written, filtered, rejected, plies, rows } = self.counts;
        json!({
            "complete": self.is_complete,
            "games": { "read": self.counts.read(), "written": written, "filtered": filtered, "rejected": rejected },
            "plies": plies,
            "rows": rows,
            "fault_counts": self.fault_counts,
        })
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut report = self.totals_as_json();
        report["version"] = json!(VERSION);
        report["faults"] = json!(self.faults);
        report.serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_warnings_is_counted_and_hides_no_rejection() {
        let fault = |severity, count| Fault {
            file: "a.pgn".into(),
            line: None,
            game: None,
            severity,
            kind: FaultKind::BadSetup,
            message: String::new(),
            count,
            text: None,
        };
        let mut report = Report::default();
        report.add_faults(&mut vec![fault(Severity::Warning, 2); 1500]);
        assert_eq!((report.faults.len(), report.has_rejections()), (1000, false));
        report.add_fault(&fault(Severity::RejectedGame, 1));
        assert_eq!(
            (report.total(Severity::Warning), report.faults.len(), report.has_rejections()),
            (3000, 1001, true)
        );
    }
}
