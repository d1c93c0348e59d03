//! Running a job from the command line: batches go to files, and faults to the terminal.

use std::{path::Path, time::Duration};

use super::{
    DONE, REJECTED, say,
    settings::{Output, Settings},
    terminal::Terminal,
};
use crate::{
    error::{Error, Result},
    fault::escape_controls,
    input::{self, Input},
    job::{Job, OnError},
    output::{self, DataFile, Destination, Folder, Recipe},
    pipeline::{Batch, Next, Shared, Stream},
    report::{ReportFile, Tally},
};

const TICK: Duration = Duration::from_millis(100);

pub fn run(settings: Settings) -> Result<u8> {
    let Settings { mut job, engine, inputs, output, rejects, report, is_quiet, warnings } =
        settings;
    let inputs = input::find(&inputs)?;
    let cache = engine.as_ref().and_then(|engine| engine.cache.as_deref());
    let paths =
        [cache, output.as_ref().map(|output| &*output.path), rejects.as_deref(), report.as_deref()];
    output::check_distinct(&paths.into_iter().flatten().collect::<Vec<_>>(), &inputs)?;

    output::cleanup::on_signals();
    for warning in warnings {
        say(&format!("pgn-replay: warning: {}", escape_controls(&warning)));
    }
    job.prepare(engine)?;
    let open = |path: Option<&Path>| path.map(|path| Destination::open(Some(path))).transpose();
    let (rejects, report) =
        (open(rejects.as_deref())?, open(report.as_deref())?.map(ReportFile::new).transpose()?);
    let data = output.map(|output| Data::open(output, &inputs, &mut job)).transpose()?;
    let shares_screen = matches!(&data, Some(Data::File(file)) if file.is_terminal());
    let terminal = Terminal::new(
        inputs.iter().map(Input::size).sum::<Option<u64>>().filter(|_| job.engines.is_none()),
        is_quiet,
        shares_screen,
    );
    let tally = match &data {
        Some(Data::Folder(folder)) if job.parts.is_some_and(|parts| !parts.replays_finished) => {
            folder.totals()
        }
        _ => Tally::default(),
    };
    let mut run = Run { data, rejects, report, tally, terminal };

    let mut stream = Stream::start(job, inputs)?;
    loop {
        match stream.poll(TICK)? {
            Next::Batch(batch) => run.take(batch, &stream.shared)?,
            Next::Pending => {}
            Next::End => return run.finish(&stream.shared.job),
        }
        run.terminal.advance(&stream.shared, &run.tally.counts);
    }
}

enum Data {
    File(DataFile),
    Folder(Box<Folder>),
}

impl Data {
    /// Tells `job` which parts an earlier run has finished.
    fn open(output: Output, inputs: &[Input], job: &mut Job) -> Result<Self> {
        let Output { path, has_header, is_misnamed, folder } = output;
        if is_misnamed {
            return Err(Error::usage(format!(
                "{}: a table is not PGN; did you mean `pgn-replay annotate`?",
                path.display()
            )));
        }
        let Some(settings) = folder else {
            return DataFile::create(&path, job, has_header).map(Self::File);
        };
        let recipe = Recipe::new(settings.table, settings.options, inputs)?;
        let folder =
            Folder::open(&path, settings.extension, has_header, recipe, settings.resume, job)?;
        job.parts.iter_mut().for_each(|parts| parts.finished = folder.finished_parts());
        Ok(Self::Folder(Box::new(folder)))
    }
}

struct Run {
    data: Option<Data>,
    rejects: Option<Destination>,
    report: Option<ReportFile>,
    tally: Tally,
    terminal: Terminal,
}

impl Run {
    fn take(&mut self, batch: Batch, shared: &Shared) -> Result<()> {
        if let Some(Data::Folder(folder)) = &mut self.data {
            folder.turn_to(batch.part, batch.digest, &self.tally)?;
        }
        if shared
            .job
            .parts
            .is_some_and(|parts| batch.part < parts.finished && !parts.replays_finished)
        {
            return Ok(());
        }
        self.tally.counts.add(&batch.counts);
        for fault in &batch.faults {
            self.terminal.show(fault, self.tally.note(fault));
            self.report
                .iter_mut()
                .try_for_each(|report| report.add(fault))
                .map_err(side_failure)?;
        }
        self.rejects
            .iter_mut()
            .try_for_each(|rejects| rejects.write(&batch.rejects))
            .map_err(side_failure)?;
        batch.blocks.into_iter().try_for_each(|(route, block)| match &mut self.data {
            Some(Data::File(file)) => file.write(block, &shared.spare_outputs),
            Some(Data::Folder(folder)) => folder.write(route, block, shared),
            None => Ok(()),
        })
    }

    /// Nothing is put in place until all is written.
    fn finish(self, job: &Job) -> Result<u8> {
        let report = self
            .report
            .map(|report| report.finish(&self.tally))
            .transpose()
            .map_err(side_failure)?;
        let data = match self.data {
            Some(Data::File(file)) => Some(file.finish()?),
            Some(Data::Folder(folder)) => folder.finish(&self.tally, job).map(|()| None)?,
            None => None,
        };
        [data, self.rejects, report].into_iter().flatten().try_for_each(Destination::commit)?;
        self.terminal.finish(&self.tally, job);
        let is_strict = matches!(job.on_error, OnError::Report | OnError::Stop);
        Ok(if is_strict && self.tally.has_rejections() { REJECTED } else { DONE })
    }
}

/// Only the reader of the main output may end the run by closing its pipe.
fn side_failure(error: Error) -> Error {
    Error::Failed(error.to_string())
}
