//! Writes the files that record what a run has left out: `--rejects`, `--duplicates` and
//! `--report`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::Destination;
use crate::cli::args::Files;
use crate::error::{At, Error, Result};
use crate::fault::Fault;
use crate::report::{self, Report};

/// Ends a file of games that is incomplete. PGN readers skip a line that starts with `%`.
const INCOMPLETE: &str = "% incomplete: the output was closed before all the input was read\n";
const REPORT: &str = "the report";

pub struct FaultFiles {
    rejects: Option<Destination>,
    duplicates: Option<Destination>,
    report: Option<ReportFile>,
}

impl FaultFiles {
    pub fn open(files: &Files) -> Result<Self> {
        let open = |path: &Option<PathBuf>| path.as_deref().map(Destination::open).transpose();
        let rejects = open(&files.rejects)?;
        let duplicates = open(&files.duplicates)?;
        let report = open(&files.report)?;
        Ok(Self {
            rejects,
            duplicates,
            report: report.map(ReportFile::new).transpose().at(REPORT)?,
        })
    }

    pub fn add_faults(&mut self, faults: &[Fault]) -> Result<()> {
        let Some(report) = &mut self.report else { return Ok(()) };
        faults.iter().try_for_each(|fault| report.add(fault)).map_err(hide_kind).at(REPORT)
    }

    pub fn add_rejects(&mut self, games: &[u8]) -> Result<()> {
        add_games(&mut self.rejects, games)
    }

    pub fn add_duplicates(&mut self, games: &[u8]) -> Result<()> {
        add_games(&mut self.duplicates, games)
    }

    /// Returns the files, ready to be put in place.
    pub fn finish(&mut self, report: &Report) -> Result<Vec<Destination>> {
        self.take_files(report).map_err(hide_kind).at(REPORT)
    }

    fn take_files(&mut self, report: &Report) -> io::Result<Vec<Destination>> {
        let report = self.report.take().map(|file| file.finish(report)).transpose()?;
        Ok(self.rejects.take().into_iter().chain(self.duplicates.take()).chain(report).collect())
    }

    /// Returns `error`. If the error only means that the main output's pipe was closed, as `head`
    /// does, the fault files are first put in place with what is known so far.
    pub fn after_error<T>(&mut self, error: Error, report: &mut Report) -> Result<T> {
        if error.is_closed_pipe() {
            report.is_complete = false;
            for games in self.rejects.iter_mut().chain(&mut self.duplicates) {
                games.write(INCOMPLETE.as_bytes())?;
            }
            self.take_files(report).at(REPORT)?.into_iter().try_for_each(Destination::commit)?;
        }
        Err(error)
    }
}

fn add_games(file: &mut Option<Destination>, games: &[u8]) -> Result<()> {
    let Some(file) = file else { return Ok(()) };
    file.write_all(games).map_err(hide_kind).at(file.name())
}

/// Hides the kind of an error, so that a closed pipe counts as a failure. A closed pipe is a clean
/// end only for the main output.
fn hide_kind(error: io::Error) -> io::Error {
    io::Error::other(error)
}

/// The JSON file of `--report`. Faults are written as they arrive, so that a flood of them takes no
/// memory.
struct ReportFile {
    out: BufWriter<Destination>,
    is_empty: bool,
}

impl ReportFile {
    fn new(destination: Destination) -> io::Result<Self> {
        let mut out = BufWriter::new(destination);
        write!(out, "{{\n\"version\": {},\n\"faults\": [", report::VERSION)?;
        Ok(Self { out, is_empty: true })
    }

    fn add(&mut self, fault: &Fault) -> io::Result<()> {
        self.out.write_all(if std::mem::take(&mut self.is_empty) { b"\n" } else { b",\n" })?;
        Ok(serde_json::to_writer(&mut self.out, fault)?)
    }

    fn finish(mut self, report: &Report) -> io::Result<Destination> {
        let totals = format!("{:#}", report.totals_as_json());
        writeln!(self.out, "\n],{}", totals.trim_start_matches('{'))?;
        Ok(self.out.into_inner()?)
    }
}
