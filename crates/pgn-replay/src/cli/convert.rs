//! Running a job from the command line: batches go to files, and faults to the terminal.

use std::{path::PathBuf, time::Duration};

use super::{
    DONE, REJECTED, account::Account, args::Files, say, settings::Settings, terminal::Terminal,
};
use crate::{
    error::{Error, Result},
    fault::{FaultKind, escape_controls},
    input::{self, Input},
    job::{Job, Product},
    options::OnError,
    output::{self, DataFile, Destination, Folder, Layout, Recipe},
    pipeline::{Batch, Next, Shared, Stream},
};

const TICK: Duration = Duration::from_millis(100);

pub fn run(Settings { mut job, files, folder, warnings }: Settings) -> Result<u8> {
    let Files { inputs, output, format, resume, rejects, report, is_quiet, .. } = files;
    let inputs = input::find(&inputs)?;
    let is_table = matches!(job.product, Product::Table(_));
    let output = (!matches!(job.product, Product::Nothing)).then_some(output);
    let paths = [&job.options.cache, &output, &rejects, &report];
    let paths: Vec<PathBuf> = paths.into_iter().flatten().cloned().collect();
    output::check_distinct(&paths, &inputs)?;
    let is_misnamed = |path: &&PathBuf| {
        is_table && format.is_none() && input::is_pgn_name(&path.to_string_lossy())
    };
    if let Some(path) = output.as_ref().filter(is_misnamed) {
        return Err(Error::path(path, "a table is not PGN; did you mean `pgn-replay annotate`?"));
    }

    super::signals::install_handler();
    warnings.iter().for_each(|warning| warn(warning));
    let has_header = !job.options.no_header;
    // The folder comes first, since the cache and the fault files may be meant to lie in it.
    let open_folder = |((extension, recorded), path)| {
        let recipe = Recipe::new(job.options.command, recorded, &inputs)?;
        Folder::open(Layout { path, extension, has_header }, recipe, resume, &job)
    };
    let folder = folder.zip(output.clone()).map(open_folder).transpose()?;
    if let Some(folder) = &folder {
        output::check_distinct(&[&paths[..], &folder.own_files()].concat(), &[])?;
    }
    job.start_engines()?;
    let mut account = Account::open(rejects.as_deref(), report.as_deref())?;
    let data = match (folder, output) {
        (Some(folder), _) => start_folder(folder, &mut job, &mut account).map(Some),
        (_, Some(path)) => {
            DataFile::create(&path, &job, has_header).map(|file| Some(Data::File(file)))
        }
        (None, None) => Ok(None),
    };
    let outcome = data.and_then(|data| convert(job, inputs, data, &mut account, is_quiet));
    if outcome.as_ref().is_err_and(Error::is_closed_pipe) {
        account.write_incomplete()?;
    }
    outcome
}

fn warn(warning: &str) {
    say(&format!("pgn-replay: warning: {}", escape_controls(warning)));
}

/// Tells `job` and `account` of the parts that an earlier run has finished.
fn start_folder(mut folder: Folder, job: &mut Job, account: &mut Account) -> Result<Data> {
    folder.start(job)?.iter().for_each(|warning| warn(warning));
    if let Some(parts) = &mut job.plan.parts {
        parts.finished = folder.finished_parts();
        account.tally = folder.totals();
        // Replaying the finished parts counts them anew, except for the engine's faults, since
        // their positions are not searched again.
        if parts.replays_finished {
            account.tally.counts = Default::default();
            account.tally.faults.retain(|faults| faults.kind == FaultKind::EngineFailed);
        }
    }
    Ok(Data::Folder(Box::new(folder)))
}

fn convert(
    job: Job,
    inputs: Vec<Input>,
    data: Option<Data>,
    account: &mut Account,
    is_quiet: bool,
) -> Result<u8> {
    let shares_screen = matches!(&data, Some(Data::File(file)) if file.is_terminal());
    let terminal = Terminal::new(
        inputs.iter().map(Input::size).sum::<Option<u64>>().filter(|_| job.engines.is_none()),
        is_quiet,
        shares_screen,
    );
    let mut run = Run { data, account, terminal };
    let mut stream = Stream::start(job, inputs)?;
    loop {
        match stream.poll(TICK)? {
            Next::Batch(batch) => run.take(batch, &stream.shared)?,
            Next::Pending => {}
            Next::End => return run.finish(&stream.shared.job),
        }
        run.terminal.advance(&stream.shared, &run.account.tally.counts);
    }
}

enum Data {
    File(DataFile),
    Folder(Box<Folder>),
}

struct Run<'a> {
    data: Option<Data>,
    account: &'a mut Account,
    terminal: Terminal,
}

impl Run<'_> {
    fn take(&mut self, batch: Batch, shared: &Shared) -> Result<()> {
        if let Some(Data::Folder(folder)) = &mut self.data {
            folder.turn_to(batch.part, batch.digest, &self.account.tally)?;
        }
        if shared.job.parts.is_some_and(|parts| parts.is_skipped(batch.part)) {
            return Ok(());
        }
        self.account.add(&batch, &self.terminal).map_err(side_failure)?;
        batch.blocks.into_iter().try_for_each(|(route, block)| match &mut self.data {
            Some(Data::File(file)) => file.write(block, &shared.output_pool),
            Some(Data::Folder(folder)) => folder.write(route, block, shared),
            None => Ok(()),
        })
    }

    /// Nothing is put in place until all is written.
    fn finish(self, job: &Job) -> Result<u8> {
        let (file, folder) = match self.data {
            Some(Data::File(file)) => (Some(file.finish()?), None),
            Some(Data::Folder(folder)) => (None, Some(folder)),
            None => (None, None),
        };
        let is_complete = !job.was_stopped(&self.account.tally);
        let fault_files = self.account.finish(is_complete).map_err(side_failure)?;
        let tally = &self.account.tally;
        folder.map(|folder| folder.finish(tally, job)).transpose()?;
        file.into_iter().chain(fault_files).try_for_each(Destination::commit)?;
        self.terminal.finish(tally, job);
        let is_strict = matches!(job.options.on_error, OnError::Report | OnError::Stop);
        Ok(if is_strict && tally.has_rejections() { REJECTED } else { DONE })
    }
}

/// Hides the kind of an I/O error in a fault file: a closed pipe there must not pass for a clean end.
fn side_failure(error: Error) -> Error {
    match error {
        Error::Io { place, cause } => Error::Io { place, cause: std::io::Error::other(cause) },
        error => error,
    }
}
