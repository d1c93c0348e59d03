//! Running a command that reads games: batches go to files, and faults to the terminal.

use std::time::Duration;

use super::{
    DONE, REJECTED,
    output::{self, DataFile, Destination, FaultFiles, Folder, PartFiles},
    say,
    settings::Settings,
    signals,
    terminal::Terminal,
};
use crate::{
    error::{Error, Result},
    fault::{FaultKind, escape_controls},
    options::OnError,
    read::chunk::Portion,
    report::Report,
    run::{Batch, Next, Plan, Stream},
    write::{AnyEncoder, NoOutput},
};

/// How often the progress bar moves while no batch comes.
const TICK: Duration = Duration::from_millis(100);

/// Where the encoder's batches go.
enum Output {
    None,
    File(DataFile),
    Folder(Box<Folder>),
}

pub fn run(settings: Settings) -> Result<u8> {
    let Settings { mut plan, inputs, files, mut format, folder, written, warnings } = settings;
    signals::install_handler();
    warnings.iter().for_each(|warning| warn(warning));
    let encoder: Box<dyn AnyEncoder> =
        format.as_ref().map_or(Box::new(NoOutput), |format| format.encoder());

    // The folder comes first, since the cache and the fault files may be meant to lie in it.
    let folder = match (format.take_if(|_| folder.is_some()), folder) {
        (Some(format), Some((extension, recipe))) => {
            let layout = PartFiles { path: files.output.clone(), extension, format };
            let folder = Folder::open(layout, recipe, files.resume, &plan)?;
            output::check_distinct(&[&written[..], &folder.own_files()].concat(), &[])?;
            Some(folder)
        }
        _ => None,
    };
    let engines = plan.start_engines()?;
    let mut fault_files = FaultFiles::open(files.rejects.as_deref(), files.report.as_deref())?;
    let mut report = Report::default();

    let output = match (folder, format) {
        (Some(folder), _) => start_folder(folder, &mut plan, &mut report),
        (None, Some(format)) => DataFile::create(&files.output, &*format).map(Output::File),
        (None, None) => Ok(Output::None),
    };
    let outcome = output.and_then(|output| {
        let input_bytes =
            inputs.iter().map(Portion::size).sum::<Option<u64>>().filter(|_| engines.is_none());
        let shares_screen = matches!(&output, Output::File(file) if file.is_terminal());
        let terminal = Terminal::new(input_bytes, files.is_quiet, shares_screen);
        let stream = Stream::start(plan, engines, inputs, encoder)?;
        Conversion { stream, output, fault_files: &mut fault_files, report: &mut report, terminal }
            .run()
    });
    if outcome.as_ref().is_err_and(Error::is_closed_pipe) {
        report.is_complete = false;
        fault_files.write_incomplete(&report)?;
    }
    outcome
}

fn warn(warning: &str) {
    say(&format!("pgn-replay: warning: {}", escape_controls(warning)));
}

/// Tells `plan` and `report` of the parts that an earlier run has finished.
fn start_folder(mut folder: Folder, plan: &mut Plan, report: &mut Report) -> Result<Output> {
    folder.start()?.iter().for_each(|warning| warn(warning));
    if let Some(parts) = &mut plan.parts {
        parts.finished = folder.finished_parts();
        *report = folder.totals();
        // Replaying the finished parts counts them anew, except for the engine's faults, since
        // their positions are not searched again.
        if parts.replays_finished {
            report.counts = Default::default();
            report.fault_counts.retain(|faults| faults.kind == FaultKind::EngineFailed);
        }
    }
    Ok(Output::Folder(Box::new(folder)))
}

struct Conversion<'a> {
    stream: Stream,
    output: Output,
    fault_files: &'a mut FaultFiles,
    report: &'a mut Report,
    terminal: Terminal,
}

impl Conversion<'_> {
    fn run(mut self) -> Result<u8> {
        loop {
            match self.stream.poll(TICK)? {
                Next::Batch(batch) => self.write(batch)?,
                Next::Pending => {}
                Next::End => return self.finish(),
            }
            self.terminal.advance(&self.stream, &self.report.counts);
        }
    }

    fn write(&mut self, mut batch: Batch) -> Result<()> {
        if let Output::Folder(folder) = &mut self.output {
            folder.enter_part(batch.part, batch.digest, self.report)?;
        }
        if self.stream.plan().parts.is_some_and(|parts| parts.is_skipped(batch.part)) {
            return Ok(());
        }
        self.report.counts.add(&batch.counts);
        self.report.drop_repeated_hints(&mut batch.faults);
        batch
            .faults
            .iter()
            .for_each(|fault| self.terminal.show(fault, self.report.add_fault(fault)));
        self.fault_files.add(&batch)?;
        batch.outputs.into_iter().try_for_each(|(split_index, batch)| match &mut self.output {
            Output::File(file) => file.write(batch),
            Output::Folder(folder) => folder.write(split_index, batch),
            Output::None => Ok(()),
        })
    }

    /// Nothing is put in place until all is written.
    fn finish(self) -> Result<u8> {
        let (file, folder) = match self.output {
            Output::File(file) => (Some(file.finish()?), None),
            Output::Folder(folder) => (None, Some(folder)),
            Output::None => (None, None),
        };
        let plan = self.stream.plan();
        self.report.is_complete = !plan.stops_at(self.report);
        let fault_files = self.fault_files.finish(self.report)?;
        folder.map(|folder| folder.finish(self.report)).transpose()?;
        file.into_iter().chain(fault_files).try_for_each(Destination::commit)?;
        self.terminal.finish(self.report, &self.stream);
        let is_strict = matches!(plan.options.on_error, OnError::Report | OnError::Stop);
        Ok(if is_strict && self.report.has_rejections() { REJECTED } else { DONE })
    }
}
