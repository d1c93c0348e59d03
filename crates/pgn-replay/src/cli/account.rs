//! A run's counts, and the files that its faults go to: `--rejects` and `--report`.

use std::path::Path;

use super::terminal::Terminal;
use crate::{
    error::Result,
    output::Destination,
    pipeline::Batch,
    report::{ReportFile, Tally},
};

/// PGN readers pass over a line that starts with `%`.
const INCOMPLETE: &str = "% incomplete: the output was closed before all the input was read\n";

pub struct Account {
    pub tally: Tally,
    rejects: Option<Destination>,
    report: Option<ReportFile>,
}

impl Account {
    pub fn open(rejects: Option<&Path>, report: Option<&Path>) -> Result<Self> {
        let open = |path: Option<&Path>| path.map(|path| Destination::open(Some(path))).transpose();
        Ok(Self {
            tally: Tally::default(),
            rejects: open(rejects)?,
            report: open(report)?.map(ReportFile::new).transpose()?,
        })
    }

    pub fn add(&mut self, batch: &Batch, terminal: &Terminal) -> Result<()> {
        self.tally.counts.add(&batch.counts);
        for fault in &batch.faults {
            terminal.show(fault, self.tally.note(fault));
            self.report.iter_mut().try_for_each(|report| report.add(fault))?;
        }
        self.rejects.iter_mut().try_for_each(|rejects| rejects.write(&batch.rejects))
    }

    /// Returns the files, ready to be put in place.
    pub fn finish(&mut self, is_complete: bool) -> Result<Vec<Destination>> {
        let report = self.report.take().map(|report| report.finish(&self.tally, is_complete));
        Ok(self.rejects.take().into_iter().chain(report.transpose()?).collect())
    }

    /// Puts what is known in place, after the reader of the main output has gone.
    pub fn write_incomplete(mut self) -> Result<()> {
        self.rejects.iter_mut().try_for_each(|rejects| rejects.write(INCOMPLETE.as_bytes()))?;
        self.finish(false)?.into_iter().try_for_each(Destination::commit)
    }
}
