//! The account of a run: its counts and its faults.

use std::{
    collections::BTreeMap,
    io::{BufWriter, Write},
};

use serde_json::{Value, json};

use crate::{
    error::{At, Result},
    fault::{Cause, Fault, Severity},
    output::Destination,
    pipeline::Counts,
};

const REPORT_VERSION: u32 = 1;

#[derive(Clone, Default)]
pub struct Tally {
    pub counts: Counts,
    pub faults: BTreeMap<(Severity, Cause), u64>,
}

impl Tally {
    /// Returns how many faults of this kind there have been, this one included.
    pub fn note(&mut self, fault: &Fault) -> u64 {
        let count = self.faults.entry((fault.severity, fault.kind)).or_default();
        *count += 1;
        *count
    }

    pub fn total(&self, severity: Severity) -> u64 {
        self.faults.iter().filter(|((of, _), _)| *of == severity).map(|(_, count)| count).sum()
    }

    pub fn has_rejections(&self) -> bool {
        self.faults.keys().any(|(severity, _)| *severity != Severity::Warning)
    }

    /// All of the report but its list of faults.
    pub fn to_json(&self) -> Value {
        let Counts { written, filtered, rejected, plies, rows } = self.counts;
        let kinds = (self.faults.iter())
            .map(|((severity, kind), count)| json!({ "severity": severity, "kind": kind, "count": count }));
        json!({
            "games": { "read": self.counts.read(), "written": written, "filtered": filtered, "rejected": rejected },
            "plies": plies,
            "rows": rows,
            "fault_counts": kinds.collect::<Vec<_>>(),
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

    pub fn finish(mut self, tally: &Tally) -> Result<Destination> {
        let totals = format!("{:#}", tally.to_json());
        writeln!(self.out, "\n],{}", totals.trim_start_matches('{')).at(Self::NAME)?;
        self.out.into_inner().at(Self::NAME)
    }
}
