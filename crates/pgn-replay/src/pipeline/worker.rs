//! The work on one chunk: each record of it is written, filtered, rejected or passed over.

use std::{cell::RefCell, io, sync::mpsc::SyncSender};

use super::{
    Batch, Shared,
    batch_writer::{BatchWriter, Halt},
    checker::{Checked, GameChecker},
    ordered::Turn,
    quota::{Allowed, Candidates, Quota},
};
use crate::{
    chunk::{Chunk, Content},
    columns::Need,
    error::{At, Result},
    facts::{GameFacts, position::epd_hash},
    fault::{ChunkFault, Fault, FaultKind, Severity, excerpt},
    job::Job,
    options::OnError,
    pgn::{
        GameText, Record, Records, Span, ends_with_result,
        text::{LineCounter, count_lines, line_end},
    },
    replay::{Replay, too_much_text},
    select,
};

/// What came before a chunk.
#[derive(Clone, Copy, Default)]
pub struct ChunkStart {
    games: u64,
    /// The rest is of the chunk's own source.
    lines: u64,
    has_games: bool,
    has_text: bool,
}

pub struct Turns {
    pub place: Turn<ChunkStart>,
    pub quota: Option<Turn<Quota>>,
}

/// Buffers that a thread keeps from chunk to chunk.
#[derive(Default)]
struct Scratch {
    records: Records,
    replay: Replay,
}

thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

pub fn run(shared: &Shared, mut chunk: Chunk, turns: Turns, out: SyncSender<Result<Batch>>) {
    let mut writer = BatchWriter::new(shared, out);
    if let Err(error) = chunk.load(&shared.text_pool).at(&chunk.source.name) {
        return writer.close(Err(error.into()));
    }
    let outcome =
        SCRATCH.with_borrow_mut(|scratch| work(shared, &chunk, turns, scratch, &mut writer));
    shared.text_pool.give(chunk.text);
    writer.close(outcome);
}

fn work(
    Shared { job, replay_options, .. }: &Shared,
    chunk: &Chunk,
    turns: Turns,
    scratch: &mut Scratch,
    writer: &mut BatchWriter,
) -> Result<(), Halt> {
    let Scratch { records, replay } = scratch;
    writer.check_wanted()?;
    let text: &[u8] = if chunk.content == Content::Games { &chunk.text } else { &[] };
    records.split(text, replay_options.with_notes);
    let (before, after) = take_place(chunk, records, turns.place).ok_or(Halt::Abandoned)?;

    let mut checker = GameChecker::new(job, replay_options, chunk, records, replay);
    let lines = LineCounter::new(&chunk.text, before.lines + 1);
    let mut worker = Worker {
        job,
        chunk,
        lines,
        number: before.games,
        allowed: Allowed::default(),
        rows: Vec::new(),
        writer,
    };
    worker.writer.turn_to(before.games)?;
    if let Some(quota) = turns.quota {
        let candidates = worker.candidates(records, &mut checker);
        worker.allowed = quota.pass(|quota| quota.settle(&candidates)).ok_or(Halt::Abandoned)??;
        worker.check_limit()?;
    }
    if chunk.starts_source && chunk.source.is_in_hidden_folder {
        let message = "it is read from a hidden folder, and may be a copy of other games";
        worker.report_of_source(Severity::Warning, FaultKind::HiddenFolder, message.into())?;
    }
    worker.pass_oversize()?;
    for record in &records.list {
        let game = records.game(text, record, chunk.source.encoding);
        if record.is_game {
            worker.take_game(record, &game, &mut checker)?
        } else {
            worker.pass_prose(&game)?
        }
    }
    worker.end_source(after)
}

/// The places before and after the chunk.
fn take_place(
    chunk: &Chunk,
    records: &Records,
    turn: Turn<ChunkStart>,
) -> Option<(ChunkStart, ChunkStart)> {
    let oversize_games = u64::from(chunk.content == Content::Oversize { is_game: true });
    let games = records.list.iter().filter(|record| record.is_game).count() as u64 + oversize_games;
    let lines = count_lines(&chunk.text);
    turn.pass(|place| {
        if chunk.starts_source {
            *place = ChunkStart { games: place.games, ..ChunkStart::default() };
        }
        let before = *place;
        place.games += games;
        place.lines += lines;
        place.has_games |= games > 0;
        place.has_text |= !records.list.is_empty() || chunk.content != Content::Games;
        (before, *place)
    })
}

struct Worker<'a, 'o> {
    job: &'a Job,
    chunk: &'a Chunk,
    lines: LineCounter<'a>,
    /// The number of the game in hand.
    number: u64,
    allowed: Allowed,
    rows: Vec<u32>,
    writer: &'a mut BatchWriter<'o>,
}

impl<'a> Worker<'a, '_> {
    fn candidates(&mut self, records: &Records, checker: &mut GameChecker) -> Candidates {
        let mut candidates = Candidates::default();
        for (record, number) in
            records.list.iter().filter(|record| record.is_game).zip(self.number + 1..)
        {
            let game = records.game(&self.chunk.text, record, self.chunk.source.encoding);
            let Some(facts) = checker.check(record, &game, number).chosen else { continue };
            if self.job.options.unique {
                select::rows::choose(&self.job.options, &facts, &mut self.rows);
                let fens =
                    self.rows.iter().map(|&row| facts.replay.plies[row as usize].position.fen());
                candidates.hashes.extend(fens.map(epd_hash));
            }
            candidates.ends.push(candidates.hashes.len());
        }
        candidates
    }

    fn check_limit(&self) -> Result<(), Halt> {
        if self.allowed.games == Some(0) { Err(Halt::Finished) } else { Ok(()) }
    }

    fn begin_game(&mut self, text: &[u8]) -> Result<(), Halt> {
        self.number += 1;
        if self.job.parts.is_some() {
            self.writer.turn_to(self.number)?;
            let digest = &mut self.writer.batch.digest;
            *digest = digest.wrapping_add(xxhash_rust::xxh3::xxh3_64_with_seed(text, self.number));
        }
        Ok(())
    }

    fn take_game(
        &mut self,
        record: &Record,
        game: &GameText,
        checker: &mut GameChecker,
    ) -> Result<(), Halt> {
        self.begin_game(game.bytes(game.span))?;
        let Checked { chosen, fault, warnings } = checker.check(record, game, self.number);
        for warning in warnings.into_faults() {
            self.report(Severity::Warning, Some(self.number), warning)?;
        }
        let plies = chosen.as_ref().map(|facts| facts.replay.end().number);
        let engine_fault = chosen.map(|facts| self.write(facts)).transpose()?.flatten();
        match (fault, plies) {
            (Some(fault), _) => {
                self.writer.keep_rejected(game.bytes(game.span));
                self.writer.keep_rejected(b"\n\n");
                self.reject(
                    fault,
                    self.job.options.keep_rejects.then(|| game.text(game.span).into()),
                )?;
                // With no result, it could swallow the game that now follows it.
                let has_result =
                    record.is_closed || ends_with_result(game.bytes(game.span).trim_ascii_end());
                self.writer.write_through(game, Some(if has_result { "\n\n" } else { "\n*\n\n" }));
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

    /// Returns the engine's flaw, if it failed on this game.
    fn write<'f>(&mut self, mut facts: GameFacts<'f>) -> Result<Option<ChunkFault>, Halt>
    where
        'a: 'f,
    {
        let job = self.job;
        self.allowed.games.iter_mut().for_each(|games| *games -= 1);
        select::rows::choose(&job.options, &facts, &mut self.rows);
        if job.options.unique {
            self.rows.retain(|_| self.allowed.is_first.next() == Some(true));
        }
        self.writer.batch.counts.rows += self.rows.len() as u64;
        if job.parts.is_some_and(|parts| parts.is_finished(parts.part_of(self.number))) {
            return Ok(None);
        }
        if job.needs(Need::Line) {
            facts.line = self.lines.line_of(facts.game.span.start());
        }
        let engine_fault = super::evaluate::fill(job, &mut facts, &self.rows)?;
        let split = job
            .options
            .split
            .as_ref()
            .map(|splits| select::draw::split_of(splits, job.options.seed, facts.key()));
        facts.split = split.map(|(_, name)| name);
        let route = job.parts.and(split).map_or(0, |(index, _)| index);
        self.writer.write(route, &facts, &self.rows).map(|()| engine_fault)
    }

    fn reject(&mut self, fault: ChunkFault, text: Option<String>) -> Result<(), Halt> {
        self.writer.batch.counts.rejected += 1;
        let fault = self.place(Severity::RejectedGame, Some(self.number), fault);
        self.writer.report(Fault { text, ..fault })
    }

    fn pass_oversize(&mut self) -> Result<(), Halt> {
        if let Content::Oversize { is_game: true } | Content::Overflow { is_game: true } =
            self.chunk.content
        {
            self.writer.keep_rejected(&self.chunk.text);
        }
        if self.chunk.content != Content::Games && self.job.options.on_error != OnError::Stop {
            let whole = Span::new(0, self.chunk.text.len());
            self.writer.write_through(
                &GameText::new(&self.chunk.text, whole, &[], self.chunk.source.encoding),
                None,
            );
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

    fn pass_prose(&mut self, prose: &GameText) -> Result<(), Halt> {
        let (bytes, at) = (prose.bytes(prose.span), prose.span.start());
        self.writer.write_prose(prose);
        // The standard provides for these two kinds of remark.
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

    fn end_source(&mut self, place: ChunkStart) -> Result<(), Halt> {
        let (kind, message) = match &self.chunk.end {
            Some(Err(error)) if error.kind() == io::ErrorKind::UnexpectedEof => (
                FaultKind::Truncated,
                "the file is truncated; every whole game before the cut was read".into(),
            ),
            Some(Err(error)) => (FaultKind::BadInput, format!("can't be read to its end: {error}")),
            Some(Ok(())) if place.has_text && !place.has_games => {
                (FaultKind::NoGames, "no games found; is it PGN?".into())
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
    ) -> Result<(), Halt> {
        let fault = self.place(severity, None, ChunkFault::new(0, kind, message));
        self.writer.report(Fault { line: None, ..fault })
    }

    fn report(
        &mut self,
        severity: Severity,
        game: Option<u64>,
        fault: ChunkFault,
    ) -> Result<(), Halt> {
        let fault = self.place(severity, game, fault);
        self.writer.report(fault)
    }

    fn place(&mut self, severity: Severity, game: Option<u64>, fault: ChunkFault) -> Fault {
        let (file, line) = (self.chunk.source.name.clone(), Some(self.lines.line_of(fault.at)));
        let ChunkFault { kind, message, count, .. } = fault;
        Fault { file, line, game, severity, kind, message, count, text: None }
    }
}
