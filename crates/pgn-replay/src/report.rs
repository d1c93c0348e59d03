//! The account of a run: its counts and its faults.

use std::io::{BufWriter, Write};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{
    error::{At, Result},
    fault::{Fault, FaultKind, Severity},
    output::Destination,
    pipeline::Counts,
};

const REPORT_VERSION: u32 = 1;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tally {
    pub counts: Counts,
    /// Sorted.
    pub faults: Vec<FaultCount>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct FaultCount {
    pub severity: Severity,
    pub kind: FaultKind,
    pub count: u64,
}

impl Tally {
    /// Returns how many faults of this kind came before it.
    pub fn note(&mut self, &Fault { severity, kind, count, .. }: &Fault) -> u64 {
        let found = self
            .faults
            .binary_search_by_key(&(severity, kind), |entry| (entry.severity, entry.kind));
        let at = found.unwrap_or_else(|at| {
            self.faults.insert(at, FaultCount { severity, kind, count: 0 });
            at
        });
        self.faults[at].count += count;
        self.faults[at].count - count
    }

    pub fn total(&self, severity: Severity) -> u64 {
        self.faults.iter().filter(|entry| entry.severity == severity).map(|entry| entry.count).sum()
    }

    pub fn has_rejections(&self) -> bool {
        self.faults.iter().any(|entry| entry.severity != Severity::Warning)
    }

    /// All of the report but its version and its list of faults.
    pub fn to_json(&self, is_complete: bool) -> Value {
        let Counts { written, filtered, rejected, plies, rows } = self.counts;
        json!({
            "complete": is_complete,
            "games": { "read": self.counts.read(), "written": written, "filtered": filtered, "rejected": rejected },
            "plies": plies,
            "rows": rows,
            "fault_counts": self.faults,
        })
    }
}

/// `--report`. Faults are written as they come, so that a flood of them takes no memory.
pub struct ReportFile {
    out: BufWriter<Destination>,
    is_empty: bool,
}

impl ReportFile {
    const NAME: &str = "the report";

    pub fn new(destination: Destination) -> Result<Self> {
        let mut out = BufWriter::new(destination);
        write!(out, "{{\n\"version\": {REPORT_VERSION},\n\"faults\": [").at(Self::NAME)?;
        Ok(Self { out, is_empty: true })
    }

    pub fn add(&mut self, fault: &Fault) -> Result<()> {
        self.out
            .write_all(if std::mem::take(&mut self.is_empty) { b"\n" } else { b",\n" })
            .at(Self::NAME)?;
        serde_json::to_writer(&mut self.out, fault).at(Self::NAME)
    }

    pub fn finish(mut self, tally: &Tally, is_complete: bool) -> Result<Destination> {
        let totals = format!("{:#}", tally.to_json(is_complete));
        writeln!(self.out, "\n],{}", totals.trim_start_matches('{')).at(Self::NAME)?;
        self.out.into_inner().at(Self::NAME)
    }
}
