//! Runs a command that reads games. It drives a [`Run`], and sends its batches to files and its
//! faults to the terminal.

use std::time::Duration;

use super::output::{self, DataFile, Destination, FaultFiles, Folder, PartFiles};
use super::settings::RunSettings;
use super::terminal::{Extent, Terminal};
use super::{DONE, REJECTED, estimate, resume, say, signals, warn};
use crate::error::Result;
use crate::options::{OnError, Options};
use crate::read::chunk::Portion;
use crate::report::Report;
use crate::run::{Plan, Run, Step};
use crate::write::{AnyBatch, AnyEncoder, NoOutput};

/// How often the progress bar is updated while no batch arrives.
pub const TICK: Duration = Duration::from_millis(100);

const PLAYER_HINT: &str = "No game was chosen. --player takes the whole name, as the games spell it; \
    `pgn-replay games -c white,black` lists the names.";

/// Where the encoder's batches go.
enum Sink {
    None,
    File(DataFile),
    Folder(Box<Folder>),
}

pub fn run(settings: RunSettings) -> Result<u8> {
    let RunSettings { mut plan, inputs, files, mut format, folder, written, warnings } = settings;
    signals::install_handler(advice_after_interrupt(&plan));
    #[cfg(target_os = "macos")]
    allow_more_open_files();
    for warning in &warnings {
        warn(warning);
    }
    let encoder: Box<dyn AnyEncoder> =
        format.as_ref().map_or(Box::new(NoOutput), |format| format.encoder());

    // The folder is created first, since the user may have put the cache or the fault files in it.
    let mut opened_folder = None;
    if let Some((extension, recipe)) = folder
        && let Some(format) = format.take()
    {
        let layout = PartFiles { path: files.output.clone(), extension, format };
        let mut folder = Folder::open(layout, recipe, files.resume, &plan)?;
        output::check_distinct(&[&written[..], &folder.own_files()].concat(), &[])?;
        resume::review_older_parts(&mut folder.manifest, &plan, &files)?;
        opened_folder = Some(folder);
    }
    let engines = plan.start_engines()?;
    let mut fault_files = FaultFiles::open(&files)?;
    let mut earlier = Report::default();
    let mut sink = if let Some(folder) = opened_folder {
        folder.start()?;
        earlier =
            resume::start_after_kept_parts(&folder.manifest, &mut plan, &files, &mut fault_files)?;
        Sink::Folder(Box::new(folder))
    } else if let Some(format) = format {
        let file = DataFile::create(&files.output, &*format);
        Sink::File(file.or_else(|error| fault_files.after_error(error, &mut earlier))?)
    } else {
        Sink::None
    };

    let extent = || {
        let input_bytes = inputs.iter().map(Portion::size).sum::<Option<u64>>();
        let extent = match engines {
            Some(_) => input_bytes
                .and_then(|bytes| estimate::games(&plan, &files, bytes))
                .map(Extent::Games),
            None if plan.options.dedupe => input_bytes.map(|bytes| Extent::Bytes(2 * bytes)),
            None => input_bytes.map(Extent::Bytes),
        };
        extent.unwrap_or(Extent::Unknown)
    };
    let shares_screen = matches!(&sink, Sink::File(file) if file.is_terminal());
    let mut terminal = Terminal::new(extent, files.is_quiet, shares_screen, &earlier);
    let Options { command, on_error, .. } = plan.options;
    let is_for_player = !plan.options.player.is_empty();
    let mut run = Run::start(plan, engines, inputs, encoder, |batch| batch)?;
    run.report = earlier;

    write_all(&mut run, &mut sink, &mut fault_files, &mut terminal)
        .and_then(|()| put_in_place(sink, &mut fault_files, &run.report))
        .or_else(|error| fault_files.after_error(error, &mut run.report))?;
    terminal.finish(&run.report, run.progress, command);
    if is_for_player
        && run.report.counts.written == 0
        && run.report.counts.filtered > 0
        && !files.is_quiet
    {
        say(PLAYER_HINT);
    }
    let is_strict = matches!(on_error, OnError::Report | OnError::Stop);
    Ok(if is_strict && run.report.has_rejections() { REJECTED } else { DONE })
}

/// macOS allows a process 256 open files by default. Each tablebase file stays open once it has
/// been used, and the set for five pieces already has 290.
#[cfg(target_os = "macos")]
fn allow_more_open_files() {
    use rustix::process::{Resource, getrlimit, setrlimit};
    // Some versions of macOS refuse more than this, whatever the hard limit is.
    const OPEN_MAX: u64 = 10_240;
    let mut limit = getrlimit(Resource::Nofile);
    let wanted = limit.maximum.unwrap_or(OPEN_MAX).min(OPEN_MAX);
    if limit.current.is_some_and(|current| current < wanted) {
        limit.current = Some(wanted);
        _ = setrlimit(Resource::Nofile, limit);
    }
}

/// Says what becomes of the engine's work if the run is interrupted.
fn advice_after_interrupt(plan: &Plan) -> Option<String> {
    plan.options.engine.as_ref()?;
    let searches = match &plan.options.cache {
        Some(cache) => format!(
            "the searches so far are saved in {}, and a run with that --cache goes on from here",
            cache.display()
        ),
        None => "the searches so far are not saved; with --cache FILE they would have been".into(),
    };
    let parts = if plan.parts.is_some() { "; --resume keeps the finished parts" } else { "" };
    Some(searches + parts)
}

fn write_all(
    run: &mut Run<AnyBatch>,
    sink: &mut Sink,
    fault_files: &mut FaultFiles,
    terminal: &mut Terminal,
) -> Result<()> {
    loop {
        match (run.step(TICK)?, &mut *sink) {
            (Step::Part { number, digest, engine_failures }, Sink::Folder(folder)) => {
                folder.enter_part(number, digest, engine_failures, &run.report)?
            }
            (Step::Output { file, batch }, Sink::Folder(folder)) => folder.write(file, batch)?,
            (Step::Output { batch, .. }, Sink::File(file)) => file.write(batch)?,
            (Step::Faults(faults), _) => {
                terminal.show(&faults);
                fault_files.add_faults(&faults)?;
            }
            (Step::Rejects(games), _) => fault_files.add_rejects(&games)?,
            (Step::Duplicates(games), _) => fault_files.add_duplicates(&games)?,
            (Step::End, _) => return Ok(()),
            (Step::Part { .. } | Step::Output { .. } | Step::Pending, _) => {}
        }
        terminal.advance(run.progress, &run.report.counts);
    }
}

/// Finishes every file first, so that none is put in place unless all could be written.
fn put_in_place(sink: Sink, fault_files: &mut FaultFiles, report: &Report) -> Result<()> {
    let (file, folder) = match sink {
        Sink::File(file) => (Some(file.finish()?), None),
        Sink::Folder(folder) => (None, Some(folder)),
        Sink::None => (None, None),
    };
    let fault_files = fault_files.finish(report)?;
    if let Some(folder) = folder {
        folder.finish(report)?;
    }
    file.into_iter().chain(fault_files).try_for_each(Destination::commit)
}
