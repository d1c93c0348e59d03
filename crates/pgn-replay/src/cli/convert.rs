//! Running a job from the command line: batches go to files, and faults to the terminal.

use std::{
    path::{Path, PathBuf},
    sync::atomic::Ordering,
    time::Duration,
};

use super::{DONE, REJECTED, settings::Settings, terminal::Terminal};
use crate::{
    error::{Error, Result},
    input::{self, Input},
    job::{OnError, Product},
    output::{self, Destination},
    pipeline::{Next, Stream},
    report::{ReportFile, Tally},
    table::TextWriter,
};

const TICK: Duration = Duration::from_millis(100);

pub fn run(settings: Settings) -> Result<u8> {
    let Settings { job, inputs, output, has_header, rejects, report, is_quiet } = settings;
    let inputs = input::find(&inputs)?;
    let output =
        (!matches!(job.product, Product::Nothing)).then(|| output.unwrap_or_else(|| "-".into()));
    let paths: Vec<&Path> =
        [&output, &rejects, &report].into_iter().filter_map(Option::as_deref).collect();
    output::check_distinct(&paths, &inputs)?;

    output::cleanup::on_signals();
    let open = |path: Option<PathBuf>| path.map(|path| Destination::open(Some(&path))).transpose();
    let mut files = Files {
        data: open(output)?,
        rejects: open(rejects)?,
        report: open(report)?.map(ReportFile::new).transpose()?,
    };
    if let (Product::Table(table), Some(data), true) = (&job.product, &mut files.data, has_header) {
        data.write(&TextWriter::new(&table.columns, table.format).header())?;
    }

    let shares_screen = files.data.as_ref().is_some_and(Destination::is_terminal);
    let mut terminal = Terminal::new(inputs.iter().map(Input::size).sum(), is_quiet, shares_screen);
    let mut stream = Stream::start(job, inputs)?;
    let mut tally = Tally::default();
    while let Some(()) = step(&mut stream, &mut files, &mut tally, &terminal)? {
        terminal.advance(stream.shared.bytes_read.load(Ordering::Relaxed), &tally.counts);
    }
    files.commit(&tally)?;
    terminal.finish(&tally, &stream.shared.job);
    let is_strict = matches!(stream.shared.job.on_error, OnError::Report | OnError::Stop);
    Ok(if is_strict && tally.has_rejections() { REJECTED } else { DONE })
}

/// Takes one batch, if one comes soon. `None` at the end.
fn step(
    stream: &mut Stream,
    files: &mut Files,
    tally: &mut Tally,
    terminal: &Terminal,
) -> Result<Option<()>> {
    let batch = match stream.next(TICK)? {
        Next::Batch(batch) => batch,
        Next::Pending => return Ok(Some(())),
        Next::End => return Ok(None),
    };
    tally.counts.add(&batch.counts);
    for fault in &batch.faults {
        terminal.show(fault, tally.note(fault));
        files.report.iter_mut().try_for_each(|report| report.add(fault)).map_err(side_failure)?;
    }
    files
        .rejects
        .iter_mut()
        .try_for_each(|rejects| rejects.write(&batch.rejects))
        .map_err(side_failure)?;
    files.data.iter_mut().try_for_each(|data| data.write(&batch.data))?;
    stream.shared.spare_outputs.give(batch.data);
    Ok(Some(()))
}

/// Only the reader of the main output may end the run by closing its pipe.
fn side_failure(error: Error) -> Error {
    Error::Failed(error.to_string())
}

struct Files {
    data: Option<Destination>,
    rejects: Option<Destination>,
    report: Option<ReportFile>,
}

impl Files {
    /// Nothing is put in place until all is written.
    fn commit(self, tally: &Tally) -> Result<()> {
        let report =
            self.report.map(|report| report.finish(tally)).transpose().map_err(side_failure)?;
        [self.data, self.rejects, report].into_iter().flatten().try_for_each(Destination::commit)
    }
}
