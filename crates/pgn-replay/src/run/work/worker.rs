//! The work on one chunk: each record of it is written, filtered, rejected or passed over.

use std::{
    io,
    sync::{atomic::Ordering, mpsc::SyncSender},
};

use super::{
    Batch, Shared,
    batch_writer::{BatchWriter, EarlyExit},
    checker::{GameChecker, Verdict},
    chooser::RowChooser,
    chunk_start::ChunkStart,
    lines::Lines,
    ordered::Turn,
    quota::{Allowed, Candidates, Quota},
};
use crate::{
    error::{At, Result},
    facts::GameFacts,
    fault::{ChunkFault, Fault, FaultKind, Severity, excerpt},
    options::{Command, OnError},
    query::filter,
    read::{
        chunk::{Chunk, Content},
        game::{ParsedGame, Span, too_much_text},
        pgn::{Section, Sections, ends_with_result},
        records::{self, Origins, TableFault},
        text::{count_lines, line_end},
    },
    replay::Replay,
    run::plan::Plan,
    write::{AnyEncoder, Game, Unplayed, UnplayedKind},
};

/// A chunk, and all that a worker needs for it.
pub struct Task {
    pub chunk: Chunk,
    pub start: Turn<ChunkStart>,
    pub quota: Option<Turn<Quota>>,
    pub out: SyncSender<Result<Batch>>,
}

/// Buffers that a thread keeps from chunk to chunk.
#[derive(Default)]
struct Scratch {
    records: Sections,
    replay: Replay,
}

pub fn run(shared: &Shared, tasks: impl Iterator<Item = (Task, Box<dyn AnyEncoder>)>) {
    let mut scratch = Scratch::default();
    for (Task { mut chunk, start, quota, out }, encoder) in tasks {
        if shared.is_cancelled.load(Ordering::Relaxed) {
            continue;
        }
        let mut writer = BatchWriter::new(&shared.plan, encoder, out);
        let origins = chunk.table.take().map(|table| {
            table.into_games(&mut chunk.text, &mut scratch.records, &shared.text_pool)
        });
        let outcome = match chunk.load(&shared.text_pool).at(&chunk.source.name) {
            Ok(()) => {
                work(shared, &chunk, origins.as_ref(), start, quota, &mut scratch, &mut writer)
            }
            Err(error) => Err(error.into()),
        };
        shared.text_pool.give(chunk.text);
        writer.close(outcome);
    }
}

fn work(
    Shared { plan, replay_options, engines, is_cancelled, .. }: &Shared,
    chunk: &Chunk,
    origins: Option<&Origins>,
    start: Turn<ChunkStart>,
    quota: Option<Turn<Quota>>,
    Scratch { records, replay }: &mut Scratch,
    writer: &mut BatchWriter,
) -> Result<(), EarlyExit> {
    let text: &[u8] = if chunk.content == Content::Games { &chunk.text } else { &[] };
    // A table's games were listed as they were written.
    let lines = origins.map_or_else(
        || {
            records.split(text, replay_options.detail);
            count_lines(&chunk.text)
        },
        |origins| origins.lines,
    );
    let (before, after) =
        ChunkStart::advance(start, chunk, lines, records).ok_or(EarlyExit::Cancelled)?;

    let mut checker = GameChecker::new(plan, replay_options, chunk, origins, records, replay);
    let mut worker = Worker {
        plan,
        chooser: RowChooser::new(plan, engines.as_ref()),
        chunk,
        origins,
        lines: Lines::new(chunk, origins, before.lines + 1),
        number: before.games,
        allowed: Allowed::default(),
        writer,
    };
    worker.writer.enter_part_of(before.games)?;
    if let Some(quota) = quota {
        let candidates = worker.candidates(records, &mut checker)?;
        worker.allowed =
            quota.update(|quota| quota.allow(&candidates)).ok_or(EarlyExit::Cancelled)??;
        worker.check_limit()?;
    }
    if chunk.starts_source && chunk.source.is_in_hidden_folder {
        let message = "it is read from a hidden folder, and may be a copy of other games";
        worker.report_of_source(Severity::Warning, FaultKind::HiddenFolder, message.into())?;
    }
    if after.owns_last_game(chunk) {
        worker.pass_oversize()?;
    }
    for record in &records.list {
        if is_cancelled.load(Ordering::Relaxed) {
            return Err(EarlyExit::Cancelled);
        }
        let game = records.game(text, record, chunk.source.encoding);
        if record.is_game {
            worker.take_game(record, &game, &mut checker)?
        } else {
            worker.pass_prose(&game)?
        }
    }
    worker.end_source(after)
}

struct Worker<'a, 'o> {
    plan: &'a Plan,
    chooser: RowChooser<'a>,
    chunk: &'a Chunk,
    origins: Option<&'a Origins>,
    lines: Lines<'a>,
    /// The number of the game in hand.
    number: u64,
    allowed: Allowed,
    writer: &'a mut BatchWriter<'o>,
}

impl<'a> Worker<'a, '_> {
    fn candidates(&mut self, records: &Sections, checker: &mut GameChecker) -> Result<Candidates> {
        let mut candidates = Candidates::default();
        for (record, number) in
            records.list.iter().filter(|record| record.is_game).zip(self.number + 1..)
        {
            let game = records.game(&self.chunk.text, record, self.chunk.source.encoding);
            let Some(mut facts) = checker.check(record, &game, number).chosen else { continue };
            if self.chooser.choose(&mut facts, &mut self.lines)? {
                self.chooser.hash(&mut facts, &mut candidates.hashes)?;
                candidates.ends.push(candidates.hashes.len());
            }
        }
        Ok(candidates)
    }

    fn check_limit(&self) -> Result<(), EarlyExit> {
        if self.allowed.games == Some(0) { Err(EarlyExit::Finished) } else { Ok(()) }
    }

    fn begin_game(&mut self, text: &[u8]) -> Result<(), EarlyExit> {
        self.number += 1;
        if self.plan.parts.is_some() {
            self.writer.enter_part_of(self.number)?;
            let digest = &mut self.writer.batch.digest;
            *digest = digest.wrapping_add(xxhash_rust::xxh3::xxh3_64_with_seed(text, self.number));
        }
        Ok(())
    }

    fn take_game(
        &mut self,
        record: &Section,
        game: &ParsedGame,
        checker: &mut GameChecker,
    ) -> Result<(), EarlyExit> {
        self.begin_game(game.bytes(game.span))?;
        let Verdict { chosen, fault, warnings } = checker.check(record, game, self.number);
        for warning in warnings.into_faults() {
            self.report(Severity::Warning, Some(self.number), warning)?;
        }
        let (mut plies, mut engine_fault) = (None, None);
        if let Some(mut facts) = chosen {
            plies = self.write(&mut facts, fault.is_some())?.then(|| facts.replay.end().number);
            // The run that finished the part has counted its engine's faults.
            engine_fault = self.chooser.finish(&facts).filter(|_| !self.is_in_finished_part());
        }
        match (fault, plies) {
            (Some(fault), _) => {
                match self.origins.and_then(|origins| origins.at(game.span.start())) {
                    Some(origin) => {
                        let text = records::rejected_game(game, origin);
                        let whole = Span::new(0, text.len());
                        self.reject_game(
                            fault,
                            &ParsedGame::new(text.as_bytes(), whole, &[], None),
                            true,
                        )?
                    }
                    None => {
                        let has_result = record.is_closed
                            || ends_with_result(game.bytes(game.span).trim_ascii_end());
                        self.reject_game(fault, game, has_result)?
                    }
                }
            }
            (None, Some(plies)) => {
                self.writer.batch.counts.written += 1;
                self.writer.batch.counts.plies += u64::from(plies);
            }
            (None, None) => self.writer.batch.counts.filtered += 1,
        }
        if let Some(fault) = engine_fault {
            self.report(Severity::IncompleteGame, Some(self.number), fault)?;
        }
        self.check_limit()
    }

    fn is_in_finished_part(&self) -> bool {
        self.plan.parts.is_some_and(|parts| parts.is_finished(parts.part_of(self.number)))
    }

    /// Returns whether the game counts as written, and not as filtered.
    fn write<'f>(&mut self, facts: &mut GameFacts<'f>, is_rejected: bool) -> Result<bool, EarlyExit>
    where
        'a: 'f,
    {
        let Plan { options, needs, parts, .. } = self.plan;
        if !self.chooser.choose(facts, &mut self.lines)? {
            return Ok(false);
        }
        self.allowed.games.iter_mut().for_each(|games| *games -= 1);
        if options.drops_repeats() {
            self.chooser.rows.retain(|_| self.allowed.is_first.next() == Some(true));
        }
        self.writer.batch.counts.rows += self.chooser.rows.len() as u64;
        // `--sample` or `--unique-by` has dropped the game's one row. In `games` it still counts as written,
        // since the summary gives the rows too.
        if self.chooser.rows.is_empty() && !filter::rows::is_per_ply(options) {
            return Ok(!options.command.writes_pgn());
        }
        if !self.is_in_finished_part() {
            self.chooser.search(facts, needs)?;
            let (rows, file) = (&self.chooser.rows, parts.map_or(0, |_| self.chooser.split));
            // `check` has rows for side lines too, but its closure must see only the main line.
            let plies_are_rows = options.command == Command::Plies;
            self.writer.encode(file, &Game { facts, rows, plies_are_rows, is_rejected, needs })?;
        }
        Ok(true)
    }

    fn reject_game(
        &mut self,
        fault: ChunkFault,
        game: &ParsedGame,
        has_result: bool,
    ) -> Result<(), EarlyExit> {
        self.writer.keep_rejected(game.bytes(game.span));
        self.writer.keep_rejected(b"\n\n");
        self.reject(fault, self.plan.options.keep_rejects.then(|| game.text(game.span).into()))?;
        self.writer.pass_through(&Unplayed {
            text: game,
            kind: UnplayedKind::RejectedGame { has_result },
        });
        Ok(())
    }

    fn reject(&mut self, fault: ChunkFault, text: Option<String>) -> Result<(), EarlyExit> {
        self.writer.batch.counts.rejected += 1;
        let fault = self.locate(Severity::RejectedGame, Some(self.number), fault);
        self.writer.report(Fault { text, ..fault })
    }

    fn pass_oversize(&mut self) -> Result<(), EarlyExit> {
        if let Content::Oversize { is_game: true } | Content::Overflow { is_game: true } =
            self.chunk.content
        {
            self.writer.keep_rejected(&self.chunk.text);
        }
        if self.chunk.content != Content::Games && self.plan.options.on_error != OnError::Stop {
            let whole = Span::new(0, self.chunk.text.len());
            let text = &ParsedGame::new(&self.chunk.text, whole, &[], self.chunk.source.encoding);
            self.writer.pass_through(&Unplayed { text, kind: UnplayedKind::Oversize });
        }
        match self.chunk.content {
            Content::Oversize { is_game: true } => {
                self.begin_game(&[])?;
                self.reject(too_much_text(0), None)
            }
            Content::Oversize { is_game: false } => {
                let fault = ChunkFault::new(
                    0,
                    FaultKind::OverLimit,
                    "passed over text that is longer than the limit of a game",
                );
                self.report(Severity::RejectedInput, None, fault)
            }
            _ => Ok(()),
        }
    }

    fn pass_prose(&mut self, prose: &ParsedGame) -> Result<(), EarlyExit> {
        let (bytes, at) = (prose.bytes(prose.span), prose.span.start());
        self.writer.pass_through(&Unplayed { text: prose, kind: UnplayedKind::Prose });
        // The standard allows `%` lines and `;` comments here, so they get no warning.
        let is_remark = |line: &[u8]| matches!(line.trim_ascii().first(), None | Some(b'%' | b';'));
        if bytes.split(|byte| matches!(byte, b'\n' | b'\r')).all(is_remark) {
            return Ok(());
        }
        if bytes.contains(&0) {
            let fault = ChunkFault::new(
                at,
                FaultKind::BadInput,
                "passed over binary data; games may be lost in it",
            );
            return self.report(Severity::RejectedInput, None, fault);
        }
        let line = prose.text(Span::new(at, at + line_end(bytes, 0)));
        let message = format!("passed over text that is not a game: {}", excerpt(&line));
        self.report(Severity::Warning, None, ChunkFault::new(at, FaultKind::NotAGame, message))
    }

    fn end_source(&mut self, end: ChunkStart) -> Result<(), EarlyExit> {
        if let Some(TableFault { kind, message }) =
            self.origins.and_then(|origins| origins.fault.clone())
        {
            return self.report_of_source(Severity::RejectedInput, kind, message);
        }
        let (kind, message) = match &self.chunk.end {
            Some(Err(error)) if error.kind() == io::ErrorKind::UnexpectedEof => (
                FaultKind::Truncated,
                "the file is truncated; every whole game before the cut was read".into(),
            ),
            Some(Err(error)) => (FaultKind::BadInput, format!("can't be read to its end: {error}")),
            // The games may all be in other shards.
            Some(Ok(()))
                if end.has_text && end.source_games == 0 && !self.chunk.source.is_shard =>
            {
                (FaultKind::NoGames, "no games found; if it is not PGN, give --input-format".into())
            }
            _ => return Ok(()),
        };
        self.report_of_source(Severity::RejectedInput, kind, message)
    }

    /// Reports a fault that has no line.
    fn report_of_source(
        &mut self,
        severity: Severity,
        kind: FaultKind,
        message: String,
    ) -> Result<(), EarlyExit> {
        let fault = self.locate(severity, None, ChunkFault::new(0, kind, message));
        self.writer.report(Fault { line: None, ..fault })
    }

    fn report(
        &mut self,
        severity: Severity,
        game: Option<u64>,
        fault: ChunkFault,
    ) -> Result<(), EarlyExit> {
        let fault = self.locate(severity, game, fault);
        self.writer.report(fault)
    }

    fn locate(&mut self, severity: Severity, game: Option<u64>, fault: ChunkFault) -> Fault {
        let (file, line) = (self.chunk.source.name.clone(), Some(self.lines.line_of(fault.at)));
        let is_cut = self.chunk.source.is_shard;
        let line = line.filter(|_| !is_cut);
        let game = game.filter(|_| !is_cut && self.plan.options.shard_of_several().is_none());
        let ChunkFault { kind, message, count, .. } = fault;
        Fault { file, line, game, severity, kind, message, count, text: None }
    }
}
